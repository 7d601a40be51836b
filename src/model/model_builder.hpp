// What every reader hands its findings to. It refuses, with InputError, what is inconsistent or past a limit.
#pragma once

#include <algorithm>
#include <unordered_map>

#include "model/mask.hpp"

namespace mts {

class ModelBuilder {
public:
    // Returns its number. `name` is for messages.
    std::uint32_t add_mesh(ModelMesh mesh, const std::string& name);
    void place(std::uint32_t mesh, const std::string& part, const glm::dmat4& transform, int node = -1,
               int primitive = -1);
    void add_alias(const std::string& alias, const std::string& part);

    // The first one that makes sense is kept.
    void offer_camera(const ModelCamera& camera);
    void note(const std::string& text, bool is_warning = false) {
        if (std::ranges::count(model_.notes, Note{text, is_warning}) == 0)
            model_.notes.push_back({text, is_warning});
    }
    // For what has no surface, or is not in the scene. `what` is a plural.
    void leave_out(const std::string& what, std::size_t count = 1) { left_out_[what] += count; }
    // For what may hold faces, and could not be read.
    void lose(const std::string& what, std::size_t count = 1) { lost_[what] += count; }

    // Gives the mesh the holes of the texture that `read` returns. If that cannot be opened, a warning says
    // so.
    void cut_out(ModelMesh& mesh, const MaskSource& source, const std::function<std::string()>& read);

    Model finish();

private:
    Model model_;
    std::unordered_map<std::string, std::uint32_t> part_numbers_;
    std::map<std::string, std::size_t> left_out_;
    std::map<std::string, std::size_t> lost_;
    std::map<MaskSource, std::optional<std::uint32_t>> masks_;
    std::size_t placed_triangles_ = 0;
    std::size_t stored_vertices_ = 0;
};

// Adds the triangles of a polygon of the mesh's vertices.
void add_polygon(ModelMesh& mesh, std::vector<std::uint32_t> corners);

// Moves each vertex by the weighted sum of its joints' matrices.
struct JointWeight {
    std::size_t vertex;
    std::size_t joint;
    double weight;
};
void pose(ModelMesh& mesh, const std::vector<glm::dmat4>& joints, const std::vector<JointWeight>& weights);

void require_at_most(std::size_t count, std::size_t limit, std::string_view what);

}  // namespace mts
