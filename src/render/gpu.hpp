// The current context's device, with the objects that are worth keeping from one point to the next.
#pragma once

#include <list>
#include <map>
#include <memory>
#include <string>

#include "gl/device.hpp"
#include "gl/grid_mesh.hpp"
#include "gl/program.hpp"
#include "gl/target.hpp"
#include "settings/setup.hpp"

namespace mts {

// A pair of files in shaders/, and what to put in front of them.
struct ShaderRecipe {
    std::string name;
    Names defines{};
    std::string formula{};  // GLSL for technique_depth(), if the shaders call it
    bool formula_in_vertex = false;
    bool formula_in_fragment = false;
    Precision precision = Precision::highp;
    bool capture = false;  // gl_Position goes to transform feedback
};

class Gpu {
public:
    explicit Gpu(bool es);

    const DeviceInfo& device() const { return device_; }

    std::shared_ptr<const Program> program(const ShaderRecipe& recipe);
    std::shared_ptr<const Target> target(const Format& format, Size size, int samples);
    const GridMesh& grid(int subdivisions);

    // One triangle over the viewport, for the screen shaders.
    void draw_screen() const;

    // Depth test on, everything else off. Each user starts here, so that no result depends on the one before.
    void reset_state() const;

    // Remembers the answer of an experiment on the device.
    template <class Measure>
    const std::string& remembered(const std::string& question, const Measure& measure) {
        const auto found = answers_.find(question);
        return found != answers_.end() ? found->second : answers_.emplace(question, measure()).first->second;
    }

private:
    template <class T>
    using Recent = std::list<std::pair<std::string, std::shared_ptr<const T>>>;

    DeviceInfo device_;
    VertexArray no_attributes_;
    Recent<Program> programs_;
    Recent<Target> targets_;
    std::map<int, GridMesh> grids_;
    std::map<std::string, std::string> answers_;
};

}  // namespace mts
