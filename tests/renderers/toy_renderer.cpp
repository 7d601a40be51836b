// A renderer for --renderer that draws nothing: it intersects rays with the two rectangles, and rounds their
// depth to 24 bits. The tests hold the protocol to it, and the benchmark times the protocol with it. It
// shares no code with the program. With any argument, it fits its clip planes to each pass, as OpenSceneGraph
// does.
#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>

#include <glm/gtc/quaternion.hpp>
#include <nlohmann/json.hpp>

namespace {

using Json = nlohmann::json;

glm::dvec3 vector_of(const Json& numbers) {
    return {numbers[0].get<double>(), numbers[1].get<double>(), numbers[2].get<double>()};
}

glm::dquat rotation_of(const Json& pose) {
    return {pose["rotation"][3].get<double>(), vector_of(pose["rotation"])};
}

// Every mesh is a flat grid, whose first and last vertices are opposite corners.
using Corners = std::array<glm::dvec3, 2>;
using Vertices = std::vector<glm::dvec3>;

// The camera as a mesh's own space has it.
struct Surface {
    Surface(const Json& camera, const Json& object, const std::vector<Vertices>& meshes)
        : vertices(meshes.at(object["mesh"])), corners{vertices.front(), vertices.back()} {
        const glm::dquat back = glm::conjugate(rotation_of(object));
        const glm::dvec3 scale = vector_of(object["scale"]);
        eye = back * (vector_of(camera["position"]) - vector_of(object["position"])) / scale;
        axes = glm::mat3_cast(back * rotation_of(camera));
        for (int i = 0; i < 3; ++i) axes[i] /= scale;
    }

    // Not a number where the ray misses it.
    double distance_along(const glm::dvec3& ray) const {
        const glm::dvec3 way = axes * ray;
        const double distance = (corners[0].z - eye.z) / way.z;
        const glm::dvec3 hit = eye + way * distance;
        return hit.x >= corners[0].x && hit.y >= corners[0].y && hit.x <= corners[1].x &&
                       hit.y <= corners[1].y
                   ? distance
                   : NAN;
    }

    const Vertices& vertices;
    Corners corners;
    glm::dvec3 eye;
    glm::dmat3 axes;
};

struct Lens {
    double z_near, z_far, pixel, width, height;
    bool fits;

    Lens fitted_to(const std::string& pass, const std::array<Surface, 2>& surfaces) const {
        std::vector<double> depths;
        for (const char letter : pass) {
            const Surface& surface = surfaces[letter == 'w' ? 0 : 1];
            const glm::dmat3 to_camera = glm::inverse(surface.axes);
            for (const glm::dvec3& vertex : surface.vertices)
                depths.push_back(-(to_camera * (vertex - surface.eye)).z);
        }
        const auto [nearest, farthest] = std::ranges::minmax(depths);
        return {std::max(0.98 * nearest, 0.0005 * std::abs(farthest)),
                1.02 * farthest,
                pixel,
                width,
                height,
                fits};
    }

    char letter_at(int x, int y, const std::string& pass, const std::array<Surface, 2>& surfaces) const {
        const glm::dvec3 ray((x + 0.5 - width / 2) * pixel, (y + 0.5 - height / 2) * pixel, -1);
        char shown = '.';
        double nearest = HUGE_VAL;
        for (const char letter : pass) {
            const double distance = surfaces[letter == 'w' ? 0 : 1].distance_along(ray);
            if (!(distance >= z_near && distance <= z_far)) continue;
            const auto depth = static_cast<double>(static_cast<long>(0x1p24 * (1 - z_near / distance)));
            if (depth <= nearest) std::tie(shown, nearest) = std::tie(letter, depth);
        }
        return shown;
    }
};

Json answer(const Json& view, const Lens& own, const std::vector<Vertices>& meshes) {
    const std::array surfaces{Surface(view["camera"], view["white"], meshes),
                              Surface(view["camera"], view["black"], meshes)};
    const auto [left, bottom, width, height] = view["pixels"].get<std::array<int, 4>>();
    Json passes = Json::array();
    for (const std::string& pass : view["passes"].get<std::vector<std::string>>()) {
        const Lens lens = own.fits ? own.fitted_to(pass, surfaces) : own;
        std::string letters;
        for (int y = bottom; y < bottom + height; ++y) {
            for (int x = left; x < left + width; ++x) letters += lens.letter_at(x, y, pass, surfaces);
        }
        passes.push_back(letters.find_first_not_of(letters[0]) == std::string::npos ? letters.substr(0, 1)
                                                                                    : letters);
    }
    return passes;
}

}  // namespace

int main(int argc, char** /*argv*/) try {
    std::ios::sync_with_stdio(false);
    std::string line;
    std::getline(std::cin, line);
    const Json asked = Json::parse(line);
    const auto [width, height] = asked.value("viewport", std::array{1920, 1080});
    const double fov = asked.value("fov", 50.0);
    const Lens lens{asked.value("near", 0.1),
                    asked.value("far", 2000.0),
                    2 * std::tan(glm::radians(fov) / 2) / height,
                    1.0 * width,
                    1.0 * height,
                    argc > 1};
    std::cout << Json{{"protocol", 1},
                      {"engine", "toy"},
                      {"version", "1.0"},
                      {"device", "software rays"},
                      {"viewport", {width, height}},
                      {"fov", fov},
                      {"near", lens.z_near},
                      {"far", lens.z_far}}
              << std::endl;

    std::vector<Vertices> meshes;
    while (std::getline(std::cin, line)) {
        const Json batch = Json::parse(line);
        for (const Json& mesh : batch["meshes"]) {
            const Json& positions = mesh["positions"];
            Vertices& vertices = meshes.emplace_back();
            for (auto first = positions.begin(); first != positions.end(); first += 3)
                vertices.push_back(vector_of(Json(first, first + 3)));
        }
        Json views = Json::array();
        for (const Json& view : batch["views"]) views.push_back(answer(view, lens, meshes));
        std::cout << Json{{"views", views}} << std::endl;
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
