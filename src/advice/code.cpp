#include "advice/fixes.hpp"

#include <fmt/format.h>

#include "advice/check.hpp"
#include "core/numbers.hpp"
#include "scene/camera.hpp"

namespace mts {
namespace {

std::string gl_format_name(const Format& format) {
    const char* suffix = format.floating ? "F" : "";
    return format.stencil ? fmt::format("GL_DEPTH{}{}_STENCIL8", format.bits, suffix)
                          : fmt::format("GL_DEPTH_COMPONENT{}{}", format.bits, suffix);
}

// In the convention and order of the matrix that the user pasted, so that it can take its place.
std::string matrix_lines(const Setup& setup, const DepthMapping& mapping, const DepthRange& range) {
    const Camera camera = make_camera(setup, setup);
    OwnMatrix own{.ortho = camera.ortho,
                  .scale = {1 / (camera.half_height * camera.aspect), 1 / camera.half_height}};
    own.set_convention(setup.convention);
    if (!setup.projection.empty()) own = own_matrix(with_matching_projection(setup).projection);
    own.row = depth_row(mapping, range);
    std::string text = fmt::format(
        "const float projection[16] = {{  // near {}, {}; a {} to a line\n", as_typed(range.z_near),
        mapping.technique.infinite ? "no far plane" : "far " + as_typed(range.z_far),
        own.by_rows ? "row" : "column");
    const std::vector<double> numbers = own.numbers();
    for (std::size_t i = 0; i < numbers.size(); ++i)
        text += fmt::format("{}{}{}", i % 4 == 0 ? "    " : " ", numbers[i] + 0.0,
                            i == 15      ? "};\n"
                            : i % 4 == 3 ? ",\n"
                                         : ",");
    return text;
}

std::string shader_lines(const DepthMapping& mapping, const DepthRange& range) {
    const Technique& technique = mapping.technique;
    if (technique.stage == Stage::matrix) return "";
    std::string text =
        fmt::format("// GLSL, with w = gl_Position.w, z_clip = gl_Position.z, z_near = {}, z_far = {}",
                    range.z_near, range.z_far);
    if (technique.uses_k) text += fmt::format(", k = {}", range.k);
    if (technique.scale != nullptr)
        text += fmt::format(", depth_scale = {}", static_cast<float>(technique.scale(range)));
    if (technique.stage == Stage::fragment)
        return text + fmt::format("\n//   gl_FragDepth = {};\n", technique.glsl);
    return text + fmt::format("\n//   gl_Position.z = {} * w;\n",
                              mapping.zero_to_one ? "(" + technique.glsl + ")"
                                                  : "(2.0 * (" + technique.glsl + ") - 1.0)");
}

// Each pass declares a matrix of the same name.
std::string in_own_block(const std::string& lines, const DepthRange& range) {
    const std::string draw =
        fmt::format("// draw what reaches into {} .. {}", as_typed(range.z_near), as_typed(range.z_far));
    return "{\n" + indented(lines + draw, 4) + "\n}\n";
}

std::string projection_lines(const Setup& setup) {
    const DepthMapping mapping = map_depth(setup);
    std::string text;
    for (auto pass = mapping.passes.rbegin(); pass != mapping.passes.rend(); ++pass) {
        if (mapping.split == Split::layers) text += "glClear(GL_DEPTH_BUFFER_BIT);\n";
        if (mapping.split == Split::parts)
            text += fmt::format("glDepthRange{}({}, {});\n", setup.api == Api::gles ? "f" : "",
                                pass->window_near, pass->window_far);
        const std::string lines =
            matrix_lines(setup, mapping, pass->range) + shader_lines(mapping, pass->range);
        text += mapping.split == Split::none ? lines : in_own_block(lines, pass->range);
    }
    return std::string(trim(text));
}

std::string technique_lines(const Setup& setup) {
    const DepthMapping mapping = map_depth(setup);
    const bool reversed = mapping.technique.reversed;
    const bool es = setup.api == Api::gles;
    const char* clip_control = es ? "glClipControlEXT(GL_LOWER_LEFT_EXT, GL_ZERO_TO_ONE_EXT);\n"
                                  : "glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);\n";
    return fmt::format("{}glClearDepth{}({});\nglDepthFunc({});\n{}", mapping.zero_to_one ? clip_control : "",
                       es ? "f" : "", reversed ? "0.0" : "1.0", reversed ? "GL_GEQUAL" : "GL_LEQUAL",
                       projection_lines(setup));
}

}  // namespace

std::string fill_in(std::string lines, const Setup& setup, double lift) {
    const double factor = setup.polygon_offset[0];
    const double units = setup.polygon_offset[1];
    // OpenGL adds the offset to the stored depth, and towards the camera is upwards when that is reversed.
    const double stored_sign = pass_technique(setup).reversed ? -1 : 1;
    const std::map<std::string, double> numbers{{"near", setup.z_near},
                                                {"far", setup.z_far},
                                                {"fov", setup.fov},
                                                {"ratio", setup.plane_ratio},
                                                {"lift", lift},
                                                {"factor", factor},
                                                {"units", units},
                                                {"-units", -units},
                                                {"stored-factor", stored_sign * factor},
                                                {"stored-units", stored_sign * units}};
    for (const auto& [name, value] : numbers) {
        const std::string text = as_typed(value + 0.0);
        const std::string with_point = text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
        lines = replace_all(replace_all(lines, fmt::format("{{{}}}", name), text),
                            fmt::format("{{{}.}}", name), with_point);
    }
    lines = replace_all(lines, "{gl-format}", gl_format_name(find_format(setup.format)));
    return replace_all(replace_all(lines, "{gl-projection}", projection_lines(setup)), "{gl-technique}",
                       technique_lines(setup));
}

}  // namespace mts
