// Frames that each load one part of the pipeline.
#pragma once

#include <string>

#include "scene/shot.hpp"

namespace mts {

struct Workload {
    std::string name;
    bool heavy_shader;
    std::vector<Object> (*objects)(const Camera& camera, const DepthSpan& clip);
};

const std::vector<Workload>& workloads();
Names workload_names();
const Workload& find_workload(std::string_view name);

}  // namespace mts
