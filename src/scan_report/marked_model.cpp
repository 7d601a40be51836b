#include "scan_report/summary.hpp"

#include <nlohmann/json.hpp>

namespace mts {
namespace {

using nlohmann::json;

// So that a patch does not fight the model in the viewer. It is a share of the patch's width.
constexpr double lift_share = 0.003;

// Three corners a triangle.
std::vector<glm::dvec3> patch_of(const World& world, const PartPair& pair,
                                 const std::vector<std::uint32_t>& flickering, double reach) {
    const auto flickers = [&](const Contact& contact) {
        return std::ranges::binary_search(flickering, contact.front) ||
               std::ranges::binary_search(flickering, contact.back);
    };
    // The back triangle may be a whole floor, which flickers elsewhere. So only gaps like the narrowest
    // count.
    const bool any_seen = std::ranges::any_of(pair.contacts, flickers);
    double widest = 0;
    for (const Contact& contact : pair.contacts) {
        if (!any_seen || std::ranges::binary_search(flickering, contact.front))
            widest = std::max(widest, contact.gap);
    }
    std::vector<glm::dvec3> corners;
    for (const Contact& contact : pair.contacts) {
        if (any_seen && (!flickers(contact) || contact.gap > std::max(widest, pair.contacts.front().gap)))
            continue;
        const auto overlap = find_overlap(world.triangles()[contact.front], world.triangles()[contact.back],
                                          contact.behind, std::max(reach, 2 * contact.gap));
        for (std::size_t i = 2; overlap && i < overlap->size; ++i) {
            for (const std::size_t corner : {std::size_t{0}, i - 1, i})
                corners.push_back(overlap->storage[corner].point +
                                  overlap->normal * (lift_share * std::sqrt(pair.area)));
        }
    }
    return corners;
}

std::string glb_of(const json& root, std::string data) {
    std::string text = root.dump(-1, ' ', false, json::error_handler_t::replace);
    text.append((4 - text.size() % 4) % 4, ' ');
    const auto word = [](std::size_t value) {
        return std::string{static_cast<char>(value), static_cast<char>(value >> 8),
                           static_cast<char>(value >> 16), static_cast<char>(value >> 24)};
    };
    if (!data.empty()) data = word(data.size()) + std::string("BIN\0", 4) + data;
    return "glTF" + word(2) + word(20 + text.size() + data.size()) + word(text.size()) + "JSON" + text + data;
}

}  // namespace

std::string marked_model(const ScanJob& job, const Scan& scan, const std::vector<ScannedPair>& rows) {
    json root{{"asset", {{"version", "2.0"}, {"generator", "mts scan"}}},
              {"scene", 0},
              {"scenes", {{{"name", "flicker"}}}}};
    std::string data;
    for (std::size_t row = 0; row < rows.size() && rows[row].fails(); ++row) {
        const PartPair& pair = scan.measured.pairs[scan.verdicts[row].pair];
        const std::vector<glm::dvec3> corners =
            patch_of(job.world, pair, scan.views->log.worst_view(pair.parts()).flicker.triangles,
                     scan.limits.safe_gap.value_or(HUGE_VAL));
        // Float32 holds the corners only near their node.
        const glm::dvec3 origin = pair.contacts.front().visible_point;
        root["scenes"][0]["nodes"].push_back(row);
        root["nodes"].push_back(
            {{"name", fmt::format("{} {}: {}", row + 1, pair_name(rows[row].front, rows[row].back),
                                  change_to_model(job, scan, pair))},
             {"translation", {origin.x, origin.y, origin.z}}});
        if (corners.empty()) continue;
        glm::vec3 low(HUGE_VALF);
        glm::vec3 high(-HUGE_VALF);
        const std::size_t start = data.size();
        for (const glm::dvec3& corner : corners) {
            const glm::vec3 place(corner - origin);
            low = glm::min(low, place);
            high = glm::max(high, place);
            data.append(reinterpret_cast<const char*>(&place), sizeof place);
        }
        const std::size_t number = root["nodes"].back()["mesh"] = root["meshes"].size();
        root["meshes"].push_back(
            {{"primitives", {{{"attributes", {{"POSITION", number}}}, {"material", 0}}}}});
        root["bufferViews"].push_back(
            {{"buffer", 0}, {"byteOffset", start}, {"byteLength", data.size() - start}, {"target", 34962}});
        root["accessors"].push_back({{"bufferView", number},
                                     {"componentType", 5126},
                                     {"type", "VEC3"},
                                     {"count", corners.size()},
                                     {"min", {low.x, low.y, low.z}},
                                     {"max", {high.x, high.y, high.z}}});
    }
    if (data.empty()) return glb_of(root, data);
    root["buffers"] = {{{"byteLength", data.size()}}};
    root["materials"] = {
        {{"name", "flicker"},
         {"doubleSided", true},
         {"emissiveFactor", {1, 0, 0}},
         {"pbrMetallicRoughness", {{"baseColorFactor", {1, 0, 0, 1}}, {"metallicFactor", 0}}}}};
    return glb_of(root, std::move(data));
}

std::vector<FaceList> face_lists(const World& world, const PartPair& pair) {
    std::map<std::size_t, std::set<std::uint32_t>> by_piece;
    for (const Contact& contact : pair.contacts) {
        for (const std::uint32_t triangle : {contact.front, contact.back}) {
            const auto piece =
                static_cast<std::size_t>(&world.piece_of(triangle) - world.model().pieces.data());
            by_piece[piece].insert(triangle - world.first_triangle_of(piece));
        }
    }
    std::vector<FaceList> lists;
    for (const auto& [number, triangles] : by_piece) {
        const Piece& piece = world.model().pieces[number];
        lists.push_back({world.model().parts[piece.part],
                         piece.node,
                         piece.primitive,
                         {triangles.begin(), triangles.end()}});
    }
    return lists;
}

}  // namespace mts
