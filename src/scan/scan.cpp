#include "scan/scan.hpp"

#include "advice/experiments.hpp"
#include "scan/plan.hpp"

namespace mts {

Scan scan_model(const ScanJob& job) {
    Scan scan;
    auto& [limits, left_out, measured, views, verdicts, fixes] = scan;
    if (job.world.longest_edge() == 0) return scan;

    limits = job.renderer.find_limits(
        {hardest_surfaces(job.world, job.setup(), job.range().distance), job.range()});
    const PairSearch search = search_within(limits, job);
    FoundPairs found = find_pairs(job.world, search, job.progress("triangles"));
    left_out = found.left_out;
    measured = screen_pairs(job, std::move(found.pairs), limits.safe_gap);
    if (measured.pairs.empty() && left_out.hidden.empty()) return scan;

    views = look_at_model(job, measured);
    measured = confirm_passes(job, std::move(measured), *views);
    // Back to the overlaps: faces that seemed to be inside a solid are not, if a view shows them.
    if (const auto unexplained = unexplained_flicker(job, measured, views->log); !unexplained.empty()) {
        std::vector<PartPair> uncovered = find_hidden_pairs(job.world, search, unexplained);
        for (const PartPair& pair : uncovered) left_out.hidden.erase(pair.parts());
        measured = confirm_passes(job, with_pairs(job, std::move(measured), std::move(uncovered)), *views);
    }
    verdicts = decide(job.rule, measured, *views);

    // Back to the views: each fix is drawn again.
    fixes = find_cures(job, measured, *views, verdicts);
    return scan;
}

Scan scan_with_offset_parts(ScanJob& job) {
    const std::vector<Fix> offsets = offsets_to_try(job.question);
    if (offsets.empty())
        throw InputError("--offset-part: this engine or depth technique has no polygon offset");
    for (const Fix& offset : offsets) {
        job.question.current = offset.measured.setup;
        Scan scan = scan_model(job);
        const bool is_too_weak = std::ranges::any_of(scan.verdicts, [&](const PairVerdict& verdict) {
            const PartPair& pair = scan.measured.pairs[verdict.pair];
            return verdict.fails &&
                   job.world.model().has_offset(pair.front) != job.world.model().has_offset(pair.back);
        });
        if (!is_too_weak || &offset == &offsets.back()) return scan;
    }
    return {};
}

}  // namespace mts
