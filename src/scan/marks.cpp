#include "scan/marks.hpp"

#include <algorithm>
#include <set>

namespace mts {
namespace {

// Of the model's radius: about six pixels.
constexpr double min_seen_side = 0.02;
constexpr std::size_t max_pointers = 200;
constexpr std::size_t max_faces_around = 20'000;

}  // namespace

MarkedModel mark_model(const World& world, const std::vector<const PartPair*>& failing) {
    const glm::dvec3 centre = world.bounds().centre();
    const double radius = world.bounds().diagonal() / 2;
    const auto fitted = [&](const glm::dvec3& point) { return glm::vec3((point - centre) / radius); };
    MarkedModel model;
    model.corners.reserve(3 * world.triangles().size());
    for (const Triangle& triangle : world.triangles()) {
        if (triangle.area > 0)
            std::ranges::transform(triangle.points, std::back_inserter(model.corners), fitted);
    }
    for (const PartPair* pair : failing) {
        for (const Contact& contact : pair->contacts) {
            const auto overlap = find_overlap(world.triangles()[contact.front],
                                              world.triangles()[contact.back], contact.behind, HUGE_VAL);
            for (std::size_t i = 1; overlap && i + 1 < overlap->size; ++i) {
                for (const std::size_t corner : {std::size_t{0}, i, i + 1})
                    model.marked.push_back(fitted(overlap->storage[corner].point));
            }
        }
        if (std::sqrt(pair->area) < min_seen_side * radius && model.pointers.size() < max_pointers)
            model.pointers.push_back(fitted(pair->contacts.front().visible_point));
    }
    return model;
}

std::array<std::vector<glm::vec3>, 2> faces_around(const World& world, const PartPair& pair,
                                                   const Contact& contact) {
    const auto normal_of = [&](const Contact& one) {
        return world.triangles()[one.front].normal * (one.behind ? -1.0 : 1.0);
    };
    const glm::dvec3 normal = normal_of(contact);
    std::vector<Contact> nearby{contact};
    // In nearly the same plane, so that nothing comes between them and the camera.
    std::ranges::copy_if(pair.contacts, std::back_inserter(nearby), [&](const Contact& other) {
        const glm::dvec3 way = other.visible_point - contact.visible_point;
        return &world.piece_of(other.front) == &world.piece_of(contact.front) &&
               &world.piece_of(other.back) == &world.piece_of(contact.back) &&
               glm::dot(normal_of(other), normal) > 0.99 &&
               std::abs(glm::dot(way, normal)) <= 0.02 * glm::length(way);
    });
    std::ranges::stable_sort(nearby, {}, [&](const Contact& other) {
        return glm::distance(other.visible_point, contact.visible_point);
    });
    nearby.resize(std::min(nearby.size(), max_faces_around));
    std::array<std::vector<glm::vec3>, 2> corners;
    std::set<std::uint32_t> taken;
    for (const Contact& other : nearby) {
        for (const std::size_t side : {0U, 1U}) {
            const std::uint32_t triangle = side == 0 ? other.front : other.back;
            if (taken.insert(triangle).second)
                std::ranges::copy(world.face(triangle).corners, std::back_inserter(corners[side]));
        }
    }
    return corners;
}

}  // namespace mts
