#include "scan/looking.hpp"

#include <algorithm>

#include "core/random.hpp"
#include "overlap/solids.hpp"
#include "scene/geometry.hpp"

namespace mts {
namespace {

constexpr std::size_t inside_views_per_pair = 8;
constexpr int tries_for_a_clear_line = 24;

// A person looks at a detail from 2 metres, which is 20 times the usual near plane. A large model may be in
// smaller units, so there the camera keeps up to 5 away.
constexpr double closest_in_metres = 2;
constexpr double closest_in_near_planes = 20;
constexpr double closest_in_a_large_model = 5;

// An overlap is first seen from where it fills this many times the usual limit of pixels. A quarter of that
// distance is the usual one: at 1920x1080, the overlap is then a fifth of the view high.
constexpr double plenty = 10;

// Flicker is strongest at about this many times the distance at which it begins.
constexpr double strongest_flicker = 2.5;

// A viewer can get into a room if this many of so many lines from the camera lead out of it.
constexpr int lines_out_needed = 2;
constexpr int lines_out_tried = 64;

Bvh tree_of(const World& world) {
    std::vector<std::uint32_t> members;
    for (std::uint32_t i = 0; i < world.triangles().size(); ++i) {
        if (world.triangles()[i].area > 0) members.push_back(i);
    }
    return {world.triangles(), std::move(members)};
}

glm::dvec3 normal_of(const World& world, const Contact& contact) {
    return world.triangles()[contact.front].normal * (contact.behind ? -1.0 : 1.0);
}

glm::dvec3 just_above(const World& world, const Contact& contact, double distance) {
    return contact.visible_point +
           normal_of(world, contact) * (4.0 * world.triangles()[contact.front].seam_width + 1e-3 * distance);
}

// Nearly face-on at first, where it looks largest.
glm::dvec3 any_way(const glm::dvec3& normal, int attempt, Random& random) {
    const double lean = random.uniform(0.2, 1) * (1 + attempt * attempt / 32.0);
    return glm::normalize(normal + any_perpendicular(random, normal) * lean);
}

OrbitCamera camera_along(const glm::dvec3& target, const glm::dvec3& way, double distance) {
    return {target, glm::degrees(std::atan2(way.x, way.z)), glm::degrees(std::asin(way.y)), distance};
}

class CloseLooks {
public:
    explicit CloseLooks(const ScanJob& job) : job_(job), world_(job.world) {}

    std::vector<OrbitCamera> at(const Suspect& suspect) {
        const std::vector<Contact> contacts = plainest_contacts(*suspect.pair);
        Random random(contacts.front().front);
        std::vector<OrbitCamera> cameras;
        for (const Contact& contact : contacts) {
            if (!cameras.empty()) break;
            for (const double distance : distances_for(suspect, contact)) {
                const auto camera = find_place(contact, distance, random);
                if (camera && camera->distance > suspect.fights_from) cameras.push_back(rounded(*camera));
            }
        }
        return cameras;
    }

private:
    // From how far the faces around this contact that are about as close still fill so many pixels.
    double distance_that_fills(const PartPair& pair, const Contact& contact, double pixels) const {
        double distance = HUGE_VAL;
        // The first round takes in all of them, and the second only those that are in view.
        for (int round = 0; round < 2; ++round) {
            double area = 0;
            for (const Contact& other : pair.contacts) {
                if (other.behind == contact.behind &&
                    other.gap <= 4 * contact.gap + 1e-4 * std::sqrt(pair.area) &&
                    glm::distance(other.visible_point, contact.visible_point) <= distance * lens_.half_height)
                    area += other.area;
            }
            distance = std::sqrt(area / pixels) / lens_.pixel_size();
        }
        return distance;
    }

    std::vector<double> distances_for(const Suspect& suspect, const Contact& contact) const {
        const auto limit = static_cast<double>(job_.rule.min_pixels);
        const double farthest =
            std::min(distance_that_fills(*suspect.pair, contact, limit), job_.range().distance);
        const double first = distance_that_fills(
            *suspect.pair, contact, plenty * static_cast<double>(default_min_pixels(lens_.viewport)));
        const double least = std::max(closest_, strongest_flicker * suspect.fights_from);
        // The rings around the model show only what lies in its box.
        const Box& box = world_.bounds();
        const double rings_from = glm::distance(contact.visible_point, box.centre()) <= box.diagonal() / 2
                                      ? box.diagonal()
                                      : HUGE_VAL;
        std::vector<double> distances;
        for (const double wanted : {first, first / 4, contact.coincident ? first : farthest / 1.5}) {
            const double distance = std::min(std::max(wanted, least), 0.9 * farthest);
            const bool is_new = std::ranges::none_of(
                distances, [&](double other) { return std::abs(std::log2(other / distance)) < 0.5; });
            if (is_new && distance >= std::max(closest_, suspect.fights_from) && distance < rings_from)
                distances.push_back(distance);
        }
        return distances;
    }

    bool is_reachable(const glm::dvec3& eye, Random& random) const {
        int lines_out = 0;
        for (int i = 0; i < lines_out_tried && lines_out < lines_out_needed; ++i) {
            const double rise = world_.model().y_is_up ? random.uniform(0, 0.5) : random.uniform(-1, 1);
            const glm::dvec3 way =
                any_perpendicular(random, {0, 1, 0}) * std::sqrt(1 - rise * rise) + glm::dvec3(0, rise, 0);
            lines_out += std::isinf(solids_->free_distance(eye, way, HUGE_VAL)) ? 1 : 0;
        }
        return lines_out == lines_out_needed;
    }

    // In the open if it can be, and otherwise in a room that has an opening.
    std::optional<OrbitCamera> find_place(const Contact& contact, double distance, Random& random) {
        if (!solids_) solids_.emplace(world_, tree_.emplace(tree_of(world_)), true);
        const glm::dvec3 target = just_above(world_, contact, closest_);
        std::optional<OrbitCamera> best;
        for (int attempt = 0; attempt < tries_for_a_clear_line; ++attempt) {
            const glm::dvec3 way = any_way(normal_of(world_, contact), attempt, random);
            const bool is_open = solids_->is_seen_from_afar(target, way, job_.search.double_sided);
            const OrbitCamera camera = camera_along(
                target, way, is_open ? distance : 0.9 * solids_->free_distance(target, way, distance / 0.9));
            if (camera.eye().y < floor_of(world_) || camera.distance < closest_) continue;
            if ((is_open || !best || camera.distance > best->distance) &&
                (is_open || is_reachable(camera.eye(), random)))
                best = camera;
            if (is_open) break;
        }
        // A tie goes to the back face, as it may in a renderer that draws in another order.
        if (best) best->later_wins = contact.back > contact.front;
        return best;
    }

    const ScanJob& job_;
    const World& world_;
    Camera lens_ = make_camera(job_.setup(), job_.setup());
    double closest_ = std::max({closest_in_metres, closest_in_near_planes* job_.setup().z_near,
                                job_.range().nearest.value_or(0),
                                std::min(world_.bounds().diagonal() / 4, closest_in_a_large_model)});
    std::optional<Bvh> tree_;  // built when first needed
    std::optional<Solids> solids_;
};

}  // namespace

CamerasBySuspect close_cameras(const ScanJob& job, const std::vector<Suspect>& suspects) {
    CloseLooks looks(job);
    CamerasBySuspect cameras;
    for (const Suspect& suspect : suspects) cameras.push_back(looks.at(suspect));
    return cameras;
}

CamerasBySuspect inside_cameras(const World& world, const Requirement& range, double nearest,
                                const std::vector<Suspect>& suspects) {
    const Bvh tree = tree_of(world);
    const Solids solids(world, tree);

    // As near to `wanted` as the walls allow.
    const auto look_at = [&](const Contact& contact, double wanted, Random& random) {
        const glm::dvec3 normal = normal_of(world, contact);
        OrbitCamera best{just_above(world, contact, nearest)};
        for (int attempt = 0; attempt < tries_for_a_clear_line && best.distance < wanted; ++attempt) {
            const glm::dvec3 way = any_way(normal, attempt, random);
            double room = 0.95 * solids.free_distance(best.target, way, wanted / 0.9);
            if (way.y < 0) room = std::min(room, (floor_of(world) - best.target.y) / way.y);
            if (room > best.distance) best = camera_along(best.target, way, std::min(room, wanted));
        }
        return best;
    };

    CamerasBySuspect views;
    for (const auto& [pair, fights_from] : suspects) {
        std::vector<OrbitCamera>& own = views.emplace_back();
        const std::vector<Contact> contacts = plainest_contacts(*pair);
        Random random(pair->contacts.front().front);
        for (std::size_t i = 0; i < inside_views_per_pair; ++i) {
            // Coincident faces are plainest from close by. Others fight more from farther off, but look
            // smaller.
            const Contact& contact = contacts[i / 2 % contacts.size()];
            const double wanted = contact.coincident
                                      ? nearest
                                      : std::max(nearest, 2 * fights_from) * static_cast<double>(1 << i % 3);
            OrbitCamera view =
                look_at(contact, std::min(wanted, std::max(nearest, 0.9 * range.distance)), random);
            view.later_wins = i % 2 == 0;
            if (view.distance >= std::max(nearest, contact.coincident ? 0 : fights_from))
                own.push_back(rounded(view));
        }
    }
    return views;
}

}  // namespace mts
