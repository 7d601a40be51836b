#include "scene/surfaces.hpp"

#include <gtest/gtest.h>

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "helpers/random_setup.hpp"

namespace mts {
namespace {

glm::dvec3 vertex(const Object& object, std::size_t index) {
    return object.placement * glm::dvec4(object.mesh->positions[object.mesh->indices[index]], 1);
}

double longest_edge_of(const Object& object) {
    double longest = 0;
    for (std::size_t i = 0; i < object.mesh->indices.size(); ++i)
        longest =
            std::max(longest, glm::distance(vertex(object, i), vertex(object, i / 3 * 3 + (i + 1) % 3)));
    return longest;
}

// The eye depth at which the ray meets the mesh, if it does.
std::optional<double> hit(const Ray& ray, const Object& object) {
    const glm::dmat4 to_mesh = glm::inverse(object.placement);
    const glm::dvec3 origin = glm::dvec3(to_mesh * glm::dvec4(ray.origin, 1)) - object.mesh->centre;
    const glm::dvec3 direction = to_mesh * glm::dvec4(ray.direction, 0);
    const double depth = -origin.z / direction.z;
    const glm::dvec3 at = glm::abs(origin + direction * depth);
    return at.x <= object.mesh->extent.x / 2 && at.y <= object.mesh->extent.y / 2 ? std::optional(depth)
                                                                                  : std::nullopt;
}

TEST(Surfaces, AreAGapApartAndCoverTheJudgedPixels) {
    for (int seed = 0; seed < 3000; ++seed) {
        Dice dice(seed, 0);
        mts::Setup setup = default_setup(GeometryKind::surfaces);
        setup.fov = dice.pick<double>({1, 60, 120});
        setup.viewport = dice.pick<Size>({{1920, 1080}, {64, 64}, {3, 2}});
        setup.ortho = dice.one_in(4) ? 30 : 0;
        const double distance = dice.log_uniform(2, 1e5);
        setup.triangle_size = distance * dice.log_uniform(1e-4, 100);
        const View view{distance, distance * dice.log_uniform(1e-6, 0.01), dice.integer(0, 1'000'000'000)};
        const Frame frame = Surfaces(setup, setup, {1, 1e9}, false).frame(view);

        const glm::dvec3 normal = glm::normalize(glm::dvec3(frame.white().placement[2]));
        for (const std::size_t i : {0U, 1U, 2U})
            ASSERT_NEAR(glm::dot(vertex(frame.white(), 0) - vertex(frame.black(), i), normal) / view.gap, 1,
                        1e-5)
                << seed;
        const Rect& area = frame.area;
        for (const double x : {area.x + 0.5, area.x + area.width - 0.5}) {
            for (const double y : {area.y + 0.5, area.y + area.height - 0.5}) {
                const auto depth = hit(frame.camera.ray(x, y), frame.white());
                ASSERT_TRUE(depth && hit(frame.camera.ray(x, y), frame.black())) << seed;
                ASSERT_NEAR(*depth / distance, 1, 0.12) << seed;
            }
        }
    }
}

TEST(Surfaces, HaveTrianglesUpToTheSizeThatReachBehindTheCameraAtEveryTilt) {
    const mts::Setup setup = default_setup(GeometryKind::surfaces);
    const Surfaces surfaces(setup, setup, {1, 1e9}, false);
    double longest = 0;
    int behind = 0;
    int overhead = 0;
    int grazing = 0;
    for (int pose = 0; pose < 1000; ++pose) {
        const Frame frame = surfaces.frame({500, 1, pose});
        longest = std::max({longest, longest_edge_of(frame.white()), longest_edge_of(frame.black())});
        behind += depth_span(frame.black()).nearest < 0 ? 1 : 0;
        const glm::dvec3 normal = glm::normalize(glm::dvec3(frame.white().placement[2]));
        overhead += normal.z > 0.99999 ? 1 : 0;
        grazing +=
            glm::dot(normal, glm::normalize(frame.camera.ray(frame.area.x, frame.area.y).direction)) > -0.1
                ? 1
                : 0;
    }
    EXPECT_GT(longest, 1990);
    EXPECT_LE(longest, 2000.001);
    EXPECT_GT(behind, 200);
    EXPECT_GT(overhead, 50);
    EXPECT_GT(grazing, 50);
}

}  // namespace
}  // namespace mts
