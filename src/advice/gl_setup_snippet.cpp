#include "advice/gl_setup_snippet.hpp"

#include <fmt/format.h>

#include "scene/camera.hpp"

namespace mts {
namespace {

std::string gl_format_name(const Format& format) {
    const char* suffix = format.floating ? "F" : "";
    return format.stencil ? fmt::format("GL_DEPTH{}{}_STENCIL8", format.bits, suffix)
                          : fmt::format("GL_DEPTH_COMPONENT{}{}", format.bits, suffix);
}

std::string matrix_lines(const Setup& setup, const DepthMapping& mapping, const DepthRange& range) {
    const Camera camera = make_camera(setup, setup);
    const glm::mat4 matrix(projection_matrix(camera, depth_row(mapping, range)) * convention(camera));
    const bool by_rows = setup.projection.empty() || own_matrix(setup.projection).by_rows;
    std::string text = fmt::format(
        "  // projection for {:g} to {:g} at {}, {}, {}\n", range.z_near,
        mapping.technique.infinite ? mapping.farthest() : range.z_far, setup.view_size().text(),
        setup.ortho > 0 ? fmt::format("{:g} high", setup.ortho) : fmt::format("{:g} degrees", setup.fov),
        by_rows ? "row by row" : "a column to a line, as you gave it");
    for (int row = 0; row < 4; ++row) {
        text += "  //";
        for (int column = 0; column < 4; ++column)
            text += fmt::format(" {:>15}", (by_rows ? matrix[column][row] : matrix[row][column]) + 0.0F);
        text += "\n";
    }
    return text;
}

std::string shader_lines(const DepthMapping& mapping, const DepthRange& range) {
    const Technique& technique = mapping.technique;
    if (technique.stage == Stage::matrix) return "";
    std::string text =
        fmt::format("  // GLSL, with w = gl_Position.w, z_clip = gl_Position.z, z_near = {}, z_far = {}",
                    range.z_near, range.z_far);
    if (technique.uses_k) text += fmt::format(", k = {}", range.k);
    if (technique.scale != nullptr)
        text += fmt::format(", depth_scale = {}", static_cast<float>(technique.scale(range)));
    if (technique.stage == Stage::fragment)
        return text + fmt::format("\n  //   gl_FragDepth = {};\n", technique.glsl);
    return text + fmt::format("\n  //   gl_Position.z = {} * w;\n",
                              mapping.zero_to_one ? "(" + technique.glsl + ")"
                                                  : "(2.0 * (" + technique.glsl + ") - 1.0)");
}

}  // namespace

std::string gl_setup_snippet(const Setup& setup) {
    const DepthMapping mapping = map_depth(setup);
    const bool reversed = mapping.technique.reversed;
    const bool es = setup.api == Api::gles;
    std::string text = fmt::format("  glRenderbufferStorage(GL_RENDERBUFFER, {}, width, height);\n",
                                   gl_format_name(mapping.format));
    if (mapping.zero_to_one)
        text += es ? "  glClipControlEXT(GL_LOWER_LEFT_EXT, GL_ZERO_TO_ONE_EXT);\n"
                   : "  glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);\n";
    text += fmt::format("  glClearDepth{}({});\n  glDepthFunc({});\n", es ? "f" : "",
                        reversed ? "0.0" : "1.0", reversed ? "GL_GEQUAL" : "GL_LEQUAL");
    if (setup.has_polygon_offset()) {
        const double sign = reversed ? -1 : 1;
        text += fmt::format(
            "  glEnable(GL_POLYGON_OFFSET_FILL);  // for the decal only\n  glPolygonOffset({}, {});\n",
            sign * setup.polygon_offset[0], sign * setup.polygon_offset[1]);
    }
    if (es)
        text += fmt::format("  // GLSL: precision {} float;\n",
                            setup.precision == Precision::highp ? "highp" : "mediump");
    if (setup.transform == Transform::camera_relative)
        text +=
            "  // model translation = float(object - camera), subtracted in double; the view matrix only "
            "rotates\n";
    for (auto pass = mapping.passes.rbegin(); pass != mapping.passes.rend(); ++pass) {
        if (mapping.split == Split::layers) text += "  glClear(GL_DEPTH_BUFFER_BIT);\n";
        if (mapping.split == Split::parts)
            text += fmt::format("  glDepthRange{}({}, {});\n", es ? "f" : "", pass->window_near,
                                pass->window_far);
        text += matrix_lines(setup, mapping, pass->range) + shader_lines(mapping, pass->range);
    }
    return text;
}

}  // namespace mts
