// All that a scan knows of drawing. OpenGL is behind it in scan_gl/, and a rule in tests.
#pragma once

#include "scan/face_tasks.hpp"
#include "scan/flicker.hpp"

namespace mts {

class ScanRenderer {
public:
    virtual ~ScanRenderer() = default;

    virtual ScanLimits find_limits(const ScanLimitsTask& task) = 0;

    // Draws pairs of faces by themselves.
    virtual std::vector<FacesResult> measure(const std::vector<FacesTask>& tasks,
                                             const OnProgress& progress) = 0;

    // Draws the whole model from each camera. Empty if the device lacks something.
    virtual std::optional<std::vector<ViewFlicker>> look(const ModelDrawing& drawing,
                                                         const std::vector<OrbitCamera>& cameras,
                                                         const OnProgress& progress) = 0;
};

}  // namespace mts
