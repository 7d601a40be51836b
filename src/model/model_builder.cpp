#include "model/model_builder.hpp"

#include <algorithm>
#include <cmath>

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/numbers.hpp"
#include "platform/workers.hpp"

namespace mts {
namespace {

constexpr std::size_t longest_part_name = 300;

// Valid UTF-8 on one line. Where that loses bytes, their fingerprint keeps two names apart.
std::string clean_name(const std::string& written) {
    std::string name(trim(one_line(valid_text(written))));
    if (!is_utf8(written)) return fmt::format("{} {}", excerpt(name), fingerprint(written));
    if (name.size() <= longest_part_name) return name.empty() ? "unnamed" : name;
    std::size_t end = longest_part_name;
    while ((name[end] & 0xC0) == 0x80) --end;
    return fmt::format("{}... {}", name.substr(0, end), fingerprint(name));
}

template <class Vector>
bool is_finite(const Vector& vector) {
    return !glm::any(glm::isnan(vector)) && !glm::any(glm::isinf(vector));
}

}  // namespace

void require_at_most(std::size_t count, std::size_t limit, std::string_view what) {
    if (count > limit) throw InputError("past the limit of {} {}", limit, what);
}

std::uint32_t ModelBuilder::add_mesh(ModelMesh mesh, const std::string& name) {
    require_at_most(mesh.indices.size() / 3, max_model_triangles, "triangles");
    require_at_most(stored_vertices_ += mesh.positions.size(), max_model_vertices, "vertices");
    for (const std::uint32_t index : mesh.indices) {
        if (index >= mesh.positions.size())
            throw InputError("'{}' uses vertex {}, and has only {}", clean_name(name), index,
                             mesh.positions.size());
        if (!is_finite(mesh.positions[index]))
            throw InputError("vertex {} of '{}' has a coordinate that is not finite", index,
                             clean_name(name));
    }
    model_.meshes.push_back(std::move(mesh));
    heartbeat();
    return static_cast<std::uint32_t>(model_.meshes.size() - 1);
}

void ModelBuilder::place(std::uint32_t mesh, const std::string& part, const glm::dmat4& transform, int node,
                         int primitive) {
    for (int column = 0; column < 4; ++column) {
        if (!is_finite(glm::vec4(transform[column])))
            throw InputError("the transform of '{}' is not finite in float32", clean_name(part));
    }
    if (model_.meshes[mesh].indices.empty()) return;
    require_at_most(placed_triangles_ += model_.meshes[mesh].indices.size() / 3, max_model_triangles,
                    "triangles");
    require_at_most(model_.pieces.size() + 1, max_model_pieces, "instances of meshes");
    const auto [named, added] =
        part_numbers_.try_emplace(clean_name(part), static_cast<std::uint32_t>(model_.parts.size()));
    if (added) model_.parts.push_back(named->first);
    model_.pieces.push_back({named->second, mesh, transform, node, primitive});
    heartbeat();
}

void ModelBuilder::cut_out(ModelMesh& mesh, const MaskSource& source,
                           const std::function<std::string()>& read) {
    const auto [known, added] = masks_.try_emplace(source);
    try {
        if (auto mask = added ? read_mask(read(), source) : std::nullopt) {
            known->second = static_cast<std::uint32_t>(model_.masks.size());
            model_.masks.push_back(std::move(*mask));
        }
    } catch (const InputError& error) {
        note(fmt::format("the texture {} could not be opened, so its faces count as whole: {}.",
                         clean_name(source.name), clean_name(error.what())),
             true);
    }
    mesh.mask = known->second;
    if (!mesh.mask) mesh.mask_places.clear();
    heartbeat();
}

Model ModelBuilder::finish() {
    const auto counts = [](const std::map<std::string, std::size_t>& by_kind) {
        Names items;
        for (const auto& [what, count] : by_kind) items.push_back(fmt::format("{}: {}", what, count));
        return join(items, "; ");
    };
    if (!left_out_.empty()) {
        const std::string line = fmt::format("Left out: {}.", counts(left_out_));
        model_.notes.push_back({line, false, line});
    }
    if (!lost_.empty() && model_.pieces.empty())
        throw InputError("none of its faces could be read: {}", counts(lost_));
    if (!lost_.empty())
        note(fmt::format("a part of the file could not be read, and was not scanned: {}.", counts(lost_)),
             true);
    model_.is_partial = !lost_.empty();
    return std::move(model_);
}

void ModelBuilder::add_alias(const std::string& alias, const std::string& part) {
    model_.aliases[clean_name(alias)] = clean_name(part);
}

void ModelBuilder::offer_camera(const ModelCamera& camera) {
    if (model_.camera) return;
    const bool sound =
        camera.z_far > camera.z_near && camera.height > 1e-6 &&
        (camera.ortho ? std::isfinite(camera.z_far) : camera.z_near > 0 && camera.height < 179);
    if (!sound) return note("A camera in the model has no usable planes or field of view, and is left out.");
    model_.camera = camera;
}

}  // namespace mts
