// Verdicts without colour or readback. Whatever the queries cannot settle is read back after all.
#include "gl/calls.hpp"
#include "render/plane_rig.hpp"

namespace mts {

// "Black never passes LEQUAL against white" is "white always passes LESS against black". Drawn in that
// order, two full counts show that white won and that both planes were there, with no third draw.
void PlaneRig::issue_counts(const Pair& pair, std::size_t pass, const QuerySet& queries) {
    painter_.clear_depth();
    painter_.let_ties_through(true);
    run_query(GL_SAMPLES_PASSED, queries[0], [&] { painter_.draw(planes_.camera(), pair[1], pass); });
    painter_.let_ties_through(false);
    glDepthMask(GL_FALSE);
    run_query(GL_SAMPLES_PASSED, queries[1], [&] { painter_.draw(planes_.camera(), pair[0], pass); });
}

// With only "did any sample pass?", each plane's cover is shown by finding no cleared depth behind it.
void PlaneRig::issue_booleans(const Pair& pair, std::size_t pass, const QuerySet& queries) {
    for (const std::size_t plane : {1U, 0U}) {
        painter_.clear_depth();
        painter_.draw(planes_.camera(), pair[plane], pass);
        glDepthMask(GL_FALSE);
        run_query(GL_ANY_SAMPLES_PASSED, queries[plane], [&] { painter_.draw_at_cleared_depth(); });
    }
    run_query(GL_ANY_SAMPLES_PASSED, queries[2], [&] { painter_.draw(planes_.camera(), pair[1], pass); });
}

std::optional<Verdict> PlaneRig::verdict_of(const QuerySet& queries) const {
    if (exact_counts_) {
        const auto full = static_cast<GLuint>(planes_.kernel().area());
        if (query_result(queries[0]) != full) return std::nullopt;
        return query_result(queries[1]) == full ? Verdict::clean : Verdict::fight;
    }
    if (query_result(queries[2]) != 0) return Verdict::fight;
    if (query_result(queries[0]) != 0 || query_result(queries[1]) != 0) return std::nullopt;
    return Verdict::clean;
}

PlaneRig::Verdicts PlaneRig::by_queries(std::span<const Trial> trials) {
    if (query_sets_.size() < trials.size()) query_sets_.resize(trials.size());
    painter_.begin(planes_.kernel(), false);
    std::vector<bool> issued;
    for (const Trial& trial : trials) {
        const Pair pair = patches(trial);
        // Across layers, depth alone does not say which plane is seen.
        const auto pass = painter_.only_pass_of(pair);
        if (pass) {
            ++frames_;
            (this->*(exact_counts_ ? &PlaneRig::issue_counts : &PlaneRig::issue_booleans))(
                pair, *pass, query_sets_[issued.size()]);
        }
        issued.push_back(pass.has_value());
    }
    Verdicts verdicts;
    for (std::size_t i = 0; i < trials.size(); ++i) {
        const auto verdict = issued[i] ? verdict_of(query_sets_[i]) : std::nullopt;
        verdicts.push_back(verdict ? *verdict : readback_.judge_one(trials[i]));
    }
    check_gl("running occlusion queries");
    return verdicts;
}

}  // namespace mts
