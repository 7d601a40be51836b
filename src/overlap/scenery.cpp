#include "overlap/scenery.hpp"

namespace mts {
namespace {

// Six sides of a box, clouds, mountains and a ground.
constexpr std::size_t max_backdrop_pieces = 12;

// A backdrop is this many times as large as its subject. A double-sided shell may also be a crate with things
// in it, so it must be larger still.
constexpr double min_backdrop_size = 3;
constexpr double min_double_sided_size = 8;

// Specks are among the smallest pieces, which together have this share of the area.
constexpr double speck_share = 0.001;

struct PlacedPiece {
    std::size_t number;
    Box box{};
    double area = 0;
};

// Whether the pieces lie far around the subject, and face it.
bool is_backdrop(std::span<const PlacedPiece> pieces, const Box& subject, const Model& model,
                 const std::vector<std::span<const Triangle>>& triangles) {
    Box box;
    for (const PlacedPiece& piece : pieces) box.add(piece.box);
    const double size = subject.diagonal();
    const glm::dvec3 sides = box.high - box.low;
    if (box.diagonal() < min_backdrop_size * size || std::min({sides.x, sides.y, sides.z}) < size ||
        glm::distance(glm::clamp(subject.centre(), box.low, box.high), subject.centre()) > size / 2)
        return false;
    double area = 0;
    double facing_in = 0;
    double facing_out = 0;
    for (const PlacedPiece& piece : pieces) {
        const bool both_ways = model.meshes[model.pieces[piece.number].mesh].double_sided &&
                               box.diagonal() >= min_double_sided_size * size;
        for (const Triangle& triangle : triangles[piece.number]) {
            const double height = glm::dot(triangle.normal, subject.centre() - triangle.points[0]);
            area += triangle.area;
            if (std::abs(height) > size / 2)
                (both_ways || height > 0 ? facing_in : facing_out) += triangle.area;
        }
    }
    return facing_in > 0.4 * area && facing_out < 0.05 * area;
}

Box without_specks(std::span<PlacedPiece> pieces) {
    std::ranges::stable_sort(pieces, std::greater{}, &PlacedPiece::area);
    double area = 0;
    for (const PlacedPiece& piece : pieces) area += piece.area;
    Box box;
    double left = area;
    for (const PlacedPiece& piece : pieces) {
        const bool is_far_speck =
            left < speck_share * area && glm::distance(piece.box.centre(), box.centre()) > 2 * box.diagonal();
        if (!is_far_speck) box.add(piece.box);
        left -= piece.area;
    }
    return box;
}

}  // namespace

Scenery find_scenery(const Model& model, const std::vector<std::span<const Triangle>>& triangles) {
    std::vector<PlacedPiece> pieces;
    for (std::size_t number = 0; number < triangles.size(); ++number) {
        PlacedPiece piece{number};
        for (const Triangle& triangle : triangles[number]) {
            if (triangle.area > 0) piece.box.add(triangle);
            piece.area += triangle.area;
        }
        if (piece.area > 0) pieces.push_back(piece);
    }
    std::ranges::stable_sort(pieces, std::greater{},
                             [](const PlacedPiece& piece) { return piece.box.diagonal(); });
    Scenery scenery{{}, std::vector<bool>(model.pieces.size())};
    std::span<PlacedPiece> rest(pieces);
    for (std::size_t count = 1; count < pieces.size() && count <= max_backdrop_pieces; ++count) {
        Box subject;
        for (const PlacedPiece& piece : rest.subspan(count)) subject.add(piece.box);
        if (!is_backdrop(rest.first(count), subject, model, triangles)) continue;
        Box around;
        for (const PlacedPiece& piece : rest.first(count)) {
            scenery.is_backdrop[piece.number] = true;
            around.add(piece.box);
        }
        const glm::dvec3 sides = around.high - around.low;
        scenery.room = std::max({sides.x, sides.y, sides.z}) / 2;
        rest = rest.subspan(count);
        break;
    }
    scenery.subject = without_specks(rest);
    return scenery;
}

}  // namespace mts
