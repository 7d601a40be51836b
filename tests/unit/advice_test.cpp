// Causes and fixes on a renderer whose fights follow a rule, so that the right answers are known.
#include <gtest/gtest.h>

#include "advice/check.hpp"
#include "advice/experiments.hpp"
#include "unit/fake_judge.hpp"

namespace mts {
namespace {

// Surfaces fight when they are less than one step of the depth buffer apart.
class StepRenderer final : public FakeRenderer {
public:
    std::unique_ptr<Judge> make_judge(const Setup& setup, const FrameSource& /*source*/,
                                      Judging /*judging*/) override {
        return std::make_unique<RuleJudge>([mapping = map_depth(setup)](const View& view) {
            return fight_if(view.gap < mapping.step_at(view.distance));
        });
    }
};

struct Advice {
    Check verdict;
    std::vector<Fix> fixes;
};

// For a gap of 0.05 up to 500, in an engine that can change only this.
Advice advice_on_steps(const std::string& format, const std::string& change) {
    StepRenderer renderer;
    Question question{
        default_setup(GeometryKind::surfaces), {{"", 500, 0.05}}, {{{change, "{near}"}}, {}}, {"d24"}, 10};
    question.current.format = format;
    question.current.z_near = format == "d16" ? 1 : 0.1;
    question.current.views = 300;
    const Check verdict = hardest_check(renderer, question.current, question.requirements, Detail::all);
    return {verdict, find_fixes(question, verdict, [&](const std::vector<Experiment>& experiments) {
                std::vector<std::optional<MeasuredSetup>> measured_setups;
                measured_setups.reserve(experiments.size());
                for (const Experiment& experiment : experiments)
                    measured_setups.push_back(experiment.run(renderer));
                return measured_setups;
            })};
}

TEST(Advice, MovesTheNearPlaneLittleFartherThanItMust) {
    const auto [verdict, fixes] = advice_on_steps("d24", "near");
    EXPECT_TRUE(verdict.cause.starts_with("The near plane, 0.1, is too close")) << verdict.cause;
    ASSERT_EQ(fixes.size(), 2U);
    // A step is z^2 / (near * 2^24), and the safe gap is up to twice that.
    const double least = 500.0 * 500 / (0.05 * 0x1p24);
    EXPECT_GT(fixes[0].measured.setup.z_near, 1.5 * least);
    EXPECT_LT(fixes[0].measured.setup.z_near, 4 * least);
    EXPECT_EQ(fixes[1].kinds, Names{"gap"});
}

TEST(Advice, OffersOnlyWhatTheEngineCanChange) {
    const auto [verdict, fixes] = advice_on_steps("d16", "format");
    EXPECT_TRUE(verdict.cause.starts_with("The depth buffer has only 16 bits")) << verdict.cause;
    ASSERT_FALSE(fixes.empty());
    EXPECT_EQ(fixes[0].changes, Names{"use a d24 buffer"});
    for (const Fix& fix : fixes) EXPECT_EQ(fix.measured.setup.z_near, 1);
}

}  // namespace
}  // namespace mts
