// On a real context. If there is none, these fail.
#include <gtest/gtest.h>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "gl/calls.hpp"
#include "gl/context.hpp"
#include "helpers/random_setup.hpp"
#include "measure/point.hpp"
#include "measure/test_scene.hpp"
#include "platform/system.hpp"
#include "render/judges.hpp"
#include "scene/shot.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

struct Device {
    explicit Device(Api api) : context(open(api)), gpu(api == Api::gles) {}

    static std::unique_ptr<Context> open(Api api) {
        set_default_environment("LP_NUM_THREADS", "0");
#ifdef _WIN32
        return open_context({.kind = ContextKind::glfw}, api == Api::gles);
#else
        return open_context({}, api == Api::gles);
#endif
    }

    std::unique_ptr<Context> context;
    Gpu gpu;
};

void expect_queries_to_agree_with_readback(Api api) {
    Device device(api);
    std::map<Verdict, int> seen;
    for (int seed = 0; seed < 50; ++seed) {
        Dice dice(seed, 1);
        Setup setup = random_setup(dice, api);
        setup.kernel = 64;
        setup.poses = 5;
        const double distance = dice.log_uniform(setup.z_near * 2, setup.z_far / 2);
        const auto mts = measure_point(device.gpu, setup, distance, {}).mts;
        if (!mts) continue;
        TestScene scene(device.gpu, setup);
        // Close to the answer, where one sample decides; and once with black past the far plane.
        std::vector<FloatView> trials{float_view(distance, setup.z_far * 2, 0)};
        for (int pose = 0; pose < 15; ++pose)
            trials.push_back(float_view(distance, *mts * dice.uniform(0.5, 1.2), pose));
        const std::vector<Verdict> verdicts = scene.readback().judge(views_of(trials));
        EXPECT_EQ(scene.judge(Judging::fast).judge(views_of(trials)), verdicts)
            << all_flags(setup) << " --distance " << distance;
        for (const Verdict verdict : verdicts) ++seen[verdict];
    }
    EXPECT_GT(seen[Verdict::clean], 100);
    EXPECT_GT(seen[Verdict::fight], 100);
    EXPECT_GT(seen[Verdict::black_missing], 3);
}

TEST(Queries, AgreeWithReadback) { expect_queries_to_agree_with_readback(Api::gl); }
TEST(Queries, AgreeWithReadbackUnderGles) { expect_queries_to_agree_with_readback(Api::gles); }

TEST(Tiles, AgreeWithOneReadbackAFrame) {
    Device device(Api::gl);
    std::map<Verdict, int> seen;
    for (int seed = 0; seed < 40; ++seed) {
        Dice dice(seed, 2);
        mts::Setup setup = random_setup(dice, Api::gl);
        setup.geometry = GeometryKind::surfaces;
        setup.viewport = dice.pick<Size>({{96, 64}, {1280, 720}});  // tiles that touch, and that do not
        setup.fov = 60;
        setup.tilt = 89;
        if (seed % 5 == 0) setup.samples = 4;
        TestScene scene(device.gpu, setup);
        std::vector<View> views(120);
        for (View& view : views) {
            const double distance = dice.log_uniform(setup.z_near, setup.z_far);
            view = {distance, distance * dice.log_uniform(1e-8, 1), dice.integer(0, 1'000'000)};
        }
        const std::vector<Verdict> verdicts = scene.judge(Method::readback).judge(views);
        const std::vector<Verdict> tiled = scene.judge(Method::fast).judge(views);
        for (std::size_t i = 0; i < views.size(); ++i) {
            EXPECT_EQ(tiled[i] == Verdict::fight, verdicts[i] == Verdict::fight)
                << Replay{setup, views[i]}.command();
            EXPECT_EQ(tiled[i] == Verdict::clean, verdicts[i] == Verdict::clean)
                << Replay{setup, views[i]}.command();
            ++seen[verdicts[i]];
        }
    }
    for (const Verdict verdict :
         {Verdict::clean, Verdict::fight, Verdict::black_missing, Verdict::white_missing})
        EXPECT_GT(seen[verdict], 20);
}

// On d16, the last stretch before a far plane is stored as the cleared depth, which only a tie gets past.
TEST(Tiles, AgreeWithReadbackAtTheClearedDepth) {
    Device device(Api::gl);
    for (const char* technique : {"standard", "reversed", "layered"}) {
        mts::Setup setup;
        setup.geometry = GeometryKind::surfaces;
        setup.viewport = {320, 240};
        setup.technique = technique;
        setup.format = "d16";
        setup.z_far = setup.technique == "layered" ? 1e10 : 1e5;
        setup.overlap = 0.8;  // the farther layer has both surfaces too, and tells them apart
        TestScene scene(device.gpu, setup);
        std::vector<View> views;
        views.reserve(400);
        for (int pose = 0; pose < 400; ++pose) views.push_back({2e4 + 100.0 * pose, 3e4, pose});
        const std::vector<Verdict> verdicts = scene.judge(Method::readback).judge(views);
        EXPECT_EQ(scene.judge(Method::fast).judge(views), verdicts) << technique;
        for (const Verdict verdict : {Verdict::clean, Verdict::fight})
            EXPECT_GT(std::count(verdicts.begin(), verdicts.end(), verdict), 0) << technique;
    }
}

TEST(Judges, TellAClippedBlackPlaneFromAHiddenOne) {
    Device device(Api::gl);
    mts::Setup setup;
    setup.technique = "reversed";
    TestScene scene(device.gpu, setup);
    const FloatView past_far{0x1p24F, 2e9F, 0};
    EXPECT_EQ(scene.judge(Judging::unproven_readback).judge_one(past_far), Verdict::clean);
    EXPECT_EQ(scene.readback().judge_one(past_far), Verdict::black_missing);
    EXPECT_EQ(scene.judge(Judging::fast).judge_one(past_far), Verdict::black_missing);
    EXPECT_EQ(scene.judge(Judging::fast).judge_one(FloatView{2e9F, 3e9F, 0}), Verdict::white_missing);
}

TEST(PoseRounding, SeesWhitesLeadWithoutDrawing) {
    Device device(Api::gl);
    for (const char* technique : {"standard", "reversed", "log-vertex"}) {
        mts::Setup setup;
        setup.technique = technique;
        TestScene scene(device.gpu, setup);
        const std::vector<double> clearances =
            scene.judge(Judging::fast).clearances(std::vector<View>{{64, 0, 3}, {64, 1, 3}, {64, 2, 3}});
        ASSERT_EQ(clearances.size(), 3U);
        EXPECT_EQ(clearances[0], 0);
        EXPECT_GT(clearances[1], 0);
        EXPECT_NEAR(clearances[2] / clearances[1], 2, 0.05);
        EXPECT_EQ(scene.frames_drawn(), 0);
    }
}

TEST(GlFrameReader, TakesAnyMeshAndAnyView) {
    Device device(Api::gl);
    mts::Setup setup;
    setup.viewport = {320, 240};
    setup.origin_offset = 3;
    const auto pyramid =
        std::make_shared<const Mesh>(std::vector<glm::vec3>{{-9, -9, 0}, {9, -9, 0}, {0, 9, 0}, {0, 0, 1}},
                                     std::vector<std::uint32_t>{0, 1, 3, 1, 2, 3, 2, 0, 3});
    const Object wall{placed({0, 0, -20}, {0, 0, 33}, 50, 50), grid_mesh(3), {1, 1, 1, 1}};
    // The tip is 0.1 in front of the wall, and covers the middle of the view.
    const Object spike{placed({0, 0, -20.9}, {0, 0, 0}, 1, 1), pyramid, {0, 0, 0, 1}};
    const Camera camera = make_camera(setup, setup);
    const std::vector<Frame> frames{{camera, {wall, spike}, {150, 110, 20, 20}},
                                    {camera, {wall, spike}, {5, 5, 30, 10}}};
    GlFrameReader judge(device.gpu, setup);
    EXPECT_EQ(judge.by_readback(frames[0]), Verdict::fight);
    EXPECT_EQ(judge.by_readback(frames[1]), Verdict::clean);
    EXPECT_EQ(judge.by_queries(frames), (std::vector{Verdict::fight, Verdict::clean}));
}

TEST(Gl, AnErrorStopsAMeasurement) {
    Device device(Api::gl);
    TestScene scene(device.gpu, mts::Setup{});
    for (Judge* judge : {&scene.judge(Judging::fast), &scene.readback()}) {
        glEnable(GL_TRIANGLES);
        EXPECT_THROW(judge->judge_one(FloatView{64, 65, 0}), EnvironmentError);
    }
    EXPECT_THROW(throw_gl_error(GL_CONTEXT_LOST, "testing"), EnvironmentError);
}

}  // namespace
}  // namespace mts
