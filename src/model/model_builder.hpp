// What every reader hands its findings to. It refuses, with InputError, what is inconsistent or past a limit.
#pragma once

#include <algorithm>
#include <unordered_map>

#include "model/model.hpp"

namespace mts {

struct ModelCamera {
    double z_near;
    double z_far;   // infinite if there is no far plane
    double height;  // the vertical field of view in degrees, or what an orthographic camera sees
    double aspect;  // 0 if unknown
    bool ortho;
};

class ModelBuilder {
public:
    // Returns its number. `name` is for messages.
    std::uint32_t add_mesh(ModelMesh mesh, const std::string& name);
    void place(std::uint32_t mesh, const std::string& part, const glm::dmat4& transform);
    void add_alias(const std::string& alias, const std::string& part);

    // The first one that makes sense is kept.
    void offer_camera(const ModelCamera& camera);
    void note(const std::string& text) {
        if (std::ranges::count(model_.notes, Note{text}) == 0) model_.notes.push_back({text});
    }

    Model finish() { return std::move(model_); }

private:
    Model model_;
    std::unordered_map<std::string, std::uint32_t> part_numbers_;
    std::size_t placed_triangles_ = 0;
    std::size_t stored_vertices_ = 0;
};

void require_at_most(std::size_t count, std::size_t limit, std::string_view what);

}  // namespace mts
