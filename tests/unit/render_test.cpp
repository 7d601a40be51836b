// On a real context. If there is none, these fail.
#include <gtest/gtest.h>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "gl/calls.hpp"
#include "gl/context.hpp"
#include "platform/system.hpp"
#include "random_setup.hpp"
#include "render/plane_rig.hpp"
#include "settings/settings.hpp"
#include "study/point.hpp"
#include "study/reach.hpp"

namespace mts {
namespace {

struct Device {
    explicit Device(Api api) : context(open(api)), gpu(api == Api::gles) {}

    static std::unique_ptr<Context> open(Api api) {
        set_default_environment("LP_NUM_THREADS", "0");
        return open_context({}, api == Api::gles);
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
        const auto mts = try_number(cell(measure_point(device.gpu, setup, distance, {}), "mts"));
        if (!mts) continue;
        PlaneRig rig(device.gpu, setup);
        // Close to the answer, where one sample decides; and once with black past the far plane.
        std::vector<Trial> trials{trial_for(distance, setup.z_far * 2, 0)};
        for (int pose = 0; pose < 15; ++pose)
            trials.push_back(trial_for(distance, *mts * dice.uniform(0.5, 1.2), pose));
        const std::vector<Verdict> verdicts = rig.readback().judge(trials);
        EXPECT_EQ(rig.queries().judge(trials), verdicts) << all_flags(setup) << " --distance " << distance;
        for (const Verdict verdict : verdicts) ++seen[verdict];
    }
    EXPECT_GT(seen[Verdict::clean], 100);
    EXPECT_GT(seen[Verdict::fight], 100);
    EXPECT_GT(seen[Verdict::black_missing], 3);
}

TEST(Queries, AgreeWithReadback) { expect_queries_to_agree_with_readback(Api::gl); }
TEST(Queries, AgreeWithReadbackUnderGles) { expect_queries_to_agree_with_readback(Api::gles); }

TEST(Judges, TellAClippedBlackPlaneFromAHiddenOne) {
    Device device(Api::gl);
    mts::Setup setup;
    setup.technique = "reversed";
    PlaneRig rig(device.gpu, setup);
    const Trial past_far{0x1p24F, 2e9F, 0};
    EXPECT_EQ(rig.glance().judge_one(past_far), Verdict::clean);
    EXPECT_EQ(rig.readback().judge_one(past_far), Verdict::black_missing);
    EXPECT_EQ(rig.queries().judge_one(past_far), Verdict::black_missing);
    EXPECT_EQ(rig.queries().judge_one({2e9F, 3e9F, 0}), Verdict::white_missing);
}

TEST(Rehearsal, SeesWhitesLeadWithoutDrawing) {
    Device device(Api::gl);
    for (const char* technique : {"standard", "reversed", "log-vertex"}) {
        mts::Setup setup;
        setup.technique = technique;
        PlaneRig rig(device.gpu, setup);
        const std::vector<double> clearances =
            rig.queries().clearances(std::vector<Trial>{{64, 64, 3}, {64, 65, 3}, {64, 66, 3}});
        ASSERT_EQ(clearances.size(), 3U);
        EXPECT_EQ(clearances[0], 0);
        EXPECT_GT(clearances[1], 0);
        EXPECT_NEAR(clearances[2] / clearances[1], 2, 0.05);
        EXPECT_EQ(rig.frames(), 0);
    }
}

TEST(Gl, AnErrorStopsAMeasurement) {
    Device device(Api::gl);
    PlaneRig rig(device.gpu, mts::Setup{});
    for (Judge* judge : {&rig.queries(), &rig.readback()}) {
        glEnable(GL_TRIANGLES);
        EXPECT_THROW(judge->judge_one({64, 65, 0}), EnvironmentError);
    }
    EXPECT_THROW(throw_gl_error(GL_CONTEXT_LOST, "testing"), EnvironmentError);
}

}  // namespace
}  // namespace mts
