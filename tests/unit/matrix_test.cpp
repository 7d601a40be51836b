// The matrices are GLM's own, and so is the text of two of the forms.
#define GLM_ENABLE_EXPERIMENTAL
#include <gtest/gtest.h>

#include <sstream>

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <glm/gtx/io.hpp>
#include <glm/gtx/string_cast.hpp>

#include "helpers/random_setup.hpp"
#include "options/explain.hpp"
#include "options/sources.hpp"
#include "options/sweep.hpp"
#include "scene/camera.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

Setup explained(const std::string& text, ClipRange clip_range = ClipRange::auto_) {
    const Options options =
        read_config(explain_matrix(read_matrix_text(text), clip_range).config, "explained", Source::config,
                    {"technique", "clip-range", "near", "far", "fov", "ortho"});
    return single_setup(options);
}

std::string doubts_of(const std::string& text) {
    return join(explain_matrix(read_matrix_text(text), ClipRange::auto_).doubts, "\n");
}

struct Form {
    const char* open;
    const char* line;  // {0} is its index, and {1} to {4} its numbers
    const char* between;
    const char* close;
    bool by_rows;
};

const std::vector<Form> forms = {
    {"[", "{1},{2},{3},{4}", ",", "]", false},
    {R"({"isMatrix4": true, "id": 7, "elements": [)", "{1}, {2}, {3}, {4}", ", ", "]}", false},
    {"", "{1}\t{2}\t{3}\t{4}", "\n", "\n", true},
    {"[", "X{0}: ({1}, {2}, {3}, {4})", ", ", "]", false},
    {"const float m[4][4] = { // 60 degrees\n", "{{{1}f, {2}f, {3}f, {4}f}}", ",\n", "};", false},
    {"", "proj.row{0}  {1}, {2}, {3}, {4}  float4", "\r\n", "", true},
    {"", "row {0} {1} {2} {3} {4}", "\n", "", true},
    {"", "[{0}]: {1} {2} {3} {4}", "\n", "", true},
};

std::string print(const glm::mat4& matrix, const Form& form) {
    const glm::mat4 listed = form.by_rows ? glm::transpose(matrix) : matrix;
    Names lines;
    for (int i = 0; i < 4; ++i)
        lines.push_back(
            fmt::format(fmt::runtime(form.line), i, listed[i][0], listed[i][1], listed[i][2], listed[i][3]));
    return form.open + join(lines, form.between) + form.close;
}

struct RandomCamera {
    Setup setup;
    glm::mat4 matrix;
};

RandomCamera random_camera(Dice& dice) {
    Setup setup;
    const bool zero_to_one = dice.one_in(2);
    const bool reversed = dice.one_in(3);
    setup.clip_range = zero_to_one ? ClipRange::zero_to_one : ClipRange::negative_one_to_one;
    setup.z_near = with_digits(dice.log_uniform(0.01, 9), 1);
    setup.z_far = with_digits(setup.z_near * dice.log_uniform(10, 1e4), 2);
    setup.fov = dice.integer(10, 120);
    setup.ortho = dice.one_in(3) ? dice.integer(3, 900) : 0;
    if (setup.ortho > 0 && !reversed && dice.one_in(2)) setup.z_near = -dice.integer(0, 2) * setup.z_far;
    setup.technique = reversed ? "reversed" : "standard";
    const double first = reversed ? setup.z_far : setup.z_near;
    const double last = reversed ? setup.z_near : setup.z_far;
    const double up = setup.ortho > 0 ? setup.ortho / 2 : std::tan(glm::radians(setup.fov) / 2) * first;
    const double aside = dice.one_in(4) ? 0.3 * up : 0;
    const auto make = setup.ortho > 0 ? (zero_to_one ? glm::orthoRH_ZO<double> : glm::orthoRH_NO<double>)
                                      : (zero_to_one ? glm::frustumRH_ZO<double> : glm::frustumRH_NO<double>);
    glm::dmat4 matrix = make(aside - 1.5 * up, aside + 1.5 * up, -up, up, first, last);
    if (dice.one_in(3)) matrix[2] *= -1;  // left-handed
    if (dice.one_in(3)) matrix[1][1] *= -1;
    return {setup, glm::mat4(matrix)};
}

void expect_same_camera(const Setup& found, const Setup& made, double tolerance = 0) {
    EXPECT_EQ(found.technique, made.technique);
    EXPECT_NEAR(found.z_near, made.z_near, tolerance * made.z_near);
    EXPECT_NEAR(found.z_far, made.z_far, tolerance * made.z_far);
    EXPECT_EQ(found.ortho, made.ortho);
    EXPECT_NEAR(made.ortho > 0 ? made.fov : found.fov, made.fov, tolerance * made.fov);
}

TEST(Explain, GivesBackRandomCamerasInEveryForm) {
    for (int seed = 0; seed < 400; ++seed) {
        Dice dice(seed, 0);
        const auto [setup, matrix] = random_camera(dice);
        const std::string text = print(matrix, dice.pick(forms));
        SCOPED_TRACE(text);
        expect_same_camera(explained(text, setup.clip_range), setup);
    }
}

TEST(Projection, ReachesTheShaderBitForBitAndReplaysFromItsFlags) {
    for (int seed = 0; seed < 400; ++seed) {
        Dice dice(seed, 1);
        const auto [made, matrix] = random_camera(dice);
        const Options options = Options{}.with_defaults(
            {{"projection", print(matrix, dice.pick(forms))}, {"clip-range", name_of(made.clip_range)}});
        const mts::Setup setup = single_setup(options);
        const DepthMapping mapping = map_depth(setup);
        const Camera camera = make_camera(setup, setup);
        const Matrices drawn =
            narrow_matrices(camera, depth_row(mapping, mapping.passes[0].range), glm::dmat4(1));
        ASSERT_TRUE(drawn.projection == matrix) << options.text("projection");
        // What the camera takes for the top right corner is drawn there, at whichever end y is flipped to.
        const Ray ray = camera.ray(200, 200);
        const glm::vec4 clip = drawn.projection * drawn.view * glm::vec4(ray.origin + ray.direction * 5.0, 1);
        ASSERT_NEAR(clip.x / clip.w, 1, 1e-5);
        ASSERT_NEAR(clip.y / clip.w, 1, 1e-5);
        ASSERT_EQ(all_flags(setup).find("--near"), std::string::npos);
    }
}

TEST(Explain, ReadsWhatGlmPrints) {
    const glm::mat4 matrix = glm::perspective(glm::radians(45.0F), 16 / 9.0F, 0.1F, 5000.0F);
    mts::Setup made;
    made.z_near = 0.1;
    made.z_far = 5000;
    made.fov = 45;
    expect_same_camera(explained(glm::to_string(matrix)), made);
    std::ostringstream three_decimals;
    three_decimals << matrix;
    EXPECT_EQ(explained(three_decimals.str()).z_near, 0.1);
    EXPECT_EQ(explained(three_decimals.str()).technique, "infinite");
    EXPECT_NE(doubts_of(three_decimals.str()).find("or absent: the digits have lost it"), std::string::npos);
    EXPECT_EQ(explained(glm::to_string(glm::infinitePerspective(1.0F, 1.0F, 0.5F))).technique, "infinite");
    EXPECT_EQ(explained(glm::to_string(glm::perspectiveLH_ZO(1.0F, 1.0F, 0.25F, 100.0F))).z_near, 0.25);
    EXPECT_EQ(explained(glm::to_string(glm::ortho(0.0F, 800.0F, 600.0F, 0.0F, -5.0F, 5.0F)),
                        ClipRange::negative_one_to_one)
                  .z_near,
              -5);
}

TEST(Explain, RecoversAPerspectiveProjectionFromItsProductWithAView) {
    for (int seed = 0; seed < 200; ++seed) {
        Dice dice(seed, 2);
        const auto [setup, matrix] = random_camera(dice);
        const glm::vec3 eye(dice.uniform(-9, 9), dice.uniform(-9, 9), dice.uniform(1, 9));
        const glm::mat4 view =
            glm::scale(glm::lookAt(eye, {1, 2, 0}, {0, 0, 1}), glm::vec3(dice.pick<float>({1, 0.5F})));
        const std::string text = print(matrix * view, dice.pick(forms));
        SCOPED_TRACE(text);
        if (setup.ortho > 0) {
            EXPECT_THROW(explained(text), InputError);
            continue;
        }
        expect_same_camera(explained(text, setup.clip_range), setup, 0.02);
        EXPECT_NE(doubts_of(text).find("product with a view"), std::string::npos);
    }
}

TEST(Numbers, AreReadAsCodeSpellsThem) {
    for (const char* text : {"1500.f", "1.5e3F", "1500d", "1500.0L", "1'500", "1_500.0_f32", "1500f64"})
        EXPECT_EQ(parse_number(text), 1500) << text;
}

}  // namespace
}  // namespace mts
