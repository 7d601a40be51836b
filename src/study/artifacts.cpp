#include "study/artifacts.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

#include "render/painter.hpp"
#include "results/columns.hpp"
#include "results/markup.hpp"
#include "results/png.hpp"

namespace mts {
namespace {

// How far the driver puts a vertex from where it belongs, at worst, in pixels.
double shake_of(Gpu& gpu, const Setup& setup, const Shot& shot) {
    Painter painter(gpu, setup, {.capture = true});
    painter.begin({0, 0, 1, 1}, true);
    const glm::dvec2 size(shot.camera.viewport.width, shot.camera.viewport.height);
    double worst = 0;
    for (const Patch& patch : shot.patches) {
        const std::vector<glm::vec4> positions = painter.clip_positions(shot.camera, {&patch, 1});
        const std::vector<glm::vec2> corners = grid_corners(patch.subdivisions);
        for (std::size_t i = 0; i < corners.size(); ++i) {
            if (!(positions[i].w > 0)) return HUGE_VAL;
            const glm::dvec2 drawn =
                (glm::dvec2(positions[i]) / static_cast<double>(positions[i].w) + 1.0) * size / 2.0;
            worst = std::max(
                worst,
                glm::distance(drawn, project(shot.camera, patch.placement * glm::dvec4(corners[i], 0, 1))));
        }
    }
    return worst;
}

void save_images(const CheckedFrame& frame, const ArtifactCase& item, const std::string& folder) {
    std::string name =
        fmt::format("{} {} {}", item.scene->name, technique_label(item.setup), item.setup.format);
    for (const std::string& axis : item.scene->axes) {
        const std::string value = find_setting(axis).text(item.setup);
        if (!value.empty()) name += fmt::format(" {} {}", axis, value);
    }
    const std::string stem =
        fmt::format("{}/{}_{}_", folder, safe_file_name(name), fingerprint(name).substr(1, 6));
    write_png(stem + "rendered.png", frame.rendered);
    write_png(stem + "expected.png", frame.expected);
    write_png(stem + "difference.png", frame.difference);
}

void measure_frames(Gpu& gpu, const ArtifactCase& item, const std::string& folder, Record& row) {
    const bool jitter = item.scene->shots == jitter_shots;
    const Shots shots = item.shots();
    std::optional<CheckedFrame> worst;
    int wrong_frames = 0;
    double shake = 0;
    bool anything_in_view = false;
    for (const Shot& shot : shots) {
        CheckedFrame frame = render_artifact(gpu, item, shot);
        wrong_frames += frame.wrong > 0 ? 1 : 0;
        for (const Pixel& pixel : frame.expected.pixels)
            anything_in_view = anything_in_view || pixel != background;
        if (!worst || frame.wrong > worst->wrong) worst = std::move(frame);
        if (jitter) shake = std::max(shake, shake_of(gpu, item.setup, shot));
    }
    if (!anything_in_view || worst->judged == 0) {
        row.insert({{"status", name_of(Status::clipped)},
                    {"reason", "with this camera and clip range, there is nothing in view to judge"}});
        return;
    }
    row.insert({{"status", name_of(Status::ok)},
                {"wrong_pixels", std::to_string(worst->wrong)},
                {"pixels", std::to_string(worst->judged)},
                {"frames", std::to_string(shots.size())},
                {"wrong_frames", std::to_string(wrong_frames)}});
    if (jitter && std::isfinite(shake)) row["shake_pixels"] = exact(shake);
    if (!std::isfinite(shake))
        row["reason"] = "rounding throws a vertex behind the camera, so its shake has no size";
    if (!folder.empty()) save_images(*worst, item, folder);
}

}  // namespace

CheckedFrame render_artifact(Gpu& gpu, const ArtifactCase& item, const Shot& shot) {
    Painter painter(gpu, item.setup);
    const Rect view{0, 0, shot.camera.viewport.width, shot.camera.viewport.height};
    painter.begin(view, true);
    painter.paint(shot.camera, shot.patches);
    Image rendered;
    painter.read(view, rendered);
    return check_pixels(std::move(rendered), shot, {item.setup.z_near, painter.mapping().farthest()},
                        item.scene->rule);
}

Record measure_artifact(Gpu& gpu, const ArtifactCase& item, const std::string& folder) {
    Record row = start_row(item.setup);
    row.insert({{"scene", item.scene->name}, {"distance", exact(item.distance)}});
    if (item.scene->shots == interpolation_shots) {
        row.insert({{"gap", exact(item.gap)},
                    {"triangle_size", exact(ground_size * item.distance / item.setup.subdivisions)}});
    }
    try {
        measure_frames(gpu, item, folder, row);
    } catch (const Unsupported& lack) {
        row.insert({{"status", name_of(Status::unsupported)}, {"reason", lack.what()}});
    }
    return row;
}

void fill_largest_safe_triangle(Records& rows) {
    std::map<std::string, std::map<double, Record*>> sweeps;
    for (Record& row : rows) {
        if (!row.contains("triangle_size") || row["status"] != name_of(Status::ok)) continue;
        sweeps[join({row["technique"], row["format"], row["k"], row["layers"]}, "\n")]
              [*try_number(row["triangle_size"])] = &row;
    }
    for (const auto& [setup, by_size] : sweeps) {
        std::optional<double> largest;
        for (auto step = by_size.begin(); step != by_size.end() && cell(*step->second, "wrong_pixels") == "0";
             ++step)
            largest = step->first;
        for (const auto& [size, row] : by_size) (*row)["largest_safe_triangle"] = exact(largest);
    }
}

}  // namespace mts
