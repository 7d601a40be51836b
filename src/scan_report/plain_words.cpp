#include "scan_report/summary.hpp"

#include <algorithm>

#include "advice/check.hpp"
#include "core/numbers.hpp"

namespace mts {
namespace {

constexpr std::size_t max_places = 5;

std::string counted(std::size_t count, const char* one) {
    return fmt::format("{} {}{}", count, one, count == 1 ? "" : "s");
}

// As engines and exporters name what is not meant to be drawn with the rest.
bool looks_like_a_helper(const std::string& part) {
    return std::ranges::any_of(
        split("*colonly*,*colbox*,*convcol*,*collision*,*collider*,*-col,*_col,*-col.*,ucx_*,ubx_*,usp_*,ucp_"
              "*,*navmesh*,*occluder*,*hitbox*,*lod1,*lod2,*lod3",
              ','),
        [&](const std::string& pattern) { return matches_pattern(lower(part), pattern); });
}

std::string describe_place(const ScanJob& job, const Scan& scan, const ScannedPair& row,
                           const SummaryLine& line) {
    const PartPair& pair = scan.measured.pairs[scan.verdicts[line.verdict].pair];
    const Contact& narrowest = pair.contacts.front();
    const glm::dvec3 at = row.pixels > 0
                              ? scan.views->log.worst_view(scan.verdicts[line.verdict].shown_by).flicker.at
                              : narrowest.visible_point;
    // To about a thousandth of the model, which is enough to find it.
    const double step = std::pow(
        10, std::floor(std::log10(std::min(job.world.bounds().diagonal(), 100 * std::sqrt(pair.area)))) - 3);
    const std::string lies = narrowest.coincident ? "lies exactly in"
                             : narrowest.gap == 0 ? "meets, at a very flat angle,"
                                                  : fmt::format("is {} in front of", brief(narrowest.gap));
    const std::string flickers =
        !row.fights_from ? "could not be measured"
        : narrowest.gap == 0 || !row.safe_to
            ? "flickers from any distance"
            : fmt::format("flickers from {:g} away", with_digits(*row.fights_from, 2));
    return fmt::format(
        "{}. \"{}\" {} {}, and {}.\n   {} at {}{}. {}.", line.verdict + 1, row.front, lies,
        row.front == row.back ? "another of its own faces" : fmt::format("\"{}\"", row.back), flickers,
        row.pixels > 0 ? counted(static_cast<std::size_t>(*row.pixels), "pixel") : "In no view,",
        place_text(glm::round(at / step) * step + 0.0),
        line.repeats > 0 ? fmt::format(", and {} more like it", line.repeats) : "",
        capitalised(change_to_model(job, scan, pair)));
}

std::string with_code(std::string advice, const Fix& fix) {
    for (const std::string& lines : fix.code) advice += "\n" + indented(lines, 4);
    return advice;
}

std::string thing_to_do(const ScanJob& job, const Scan& scan, const ScannedModel& model,
                        const std::string& marked) {
    for (const ScannedPair& row : std::span(model.rows).first(scan.fixes.failing)) {
        for (const std::string& part : {row.front, row.back}) {
            if (looks_like_a_helper(part))
                return fmt::format(
                    "\"{}\" looks like a collider or another helper. If your engine does not draw it, add "
                    "--skip-part {}",
                    part, shell_quote(part));
        }
    }
    const auto& [failing, curable, of_setup, offset] = scan.fixes;
    if (of_setup.pairs.size() == failing)
        return with_code(
            fmt::format("One change cures {}, as measured: {}.", failing == 1 ? "this" : "them all",
                        describe_changes(of_setup, job.world)),
            of_setup.fix);
    if (offset.pairs.size() == failing && failing <= max_places) {
        Names parts;
        for (const ScannedPair& row : std::span(model.rows).first(failing)) add_once(parts, row.front);
        const std::string named =
            parts.size() == 1 ? fmt::format("\"{}\"", parts.front()) : "the front parts";
        return with_code(fmt::format("Change the model, or {} and scan with --offset-part {}",
                                     describe_offset(job, offset.fix, named), shell_quote(join(parts, ","))),
                         offset.fix);
    }
    const std::string where = marked.empty() ? "--marked patches.glb shows where"
                                             : fmt::format("open {} over it to see where", marked);
    if (of_setup.pairs.empty())
        return fmt::format("No camera setting cures this. Change the model: {}.", where);
    return fmt::format("Change the model: {}. For {} of these, you can instead {}.", where,
                       of_setup.pairs.size(), describe_changes(of_setup, job.world));
}

}  // namespace

void word_plainly(const ScanJob& job, const Scan& scan, const ScanNames& names, const std::string& marked,
                  ScannedModel& model) {
    PlainWords& plain = model.plain;
    const std::size_t failing = scan.fixes.failing;
    plain.verdict = failing > 0 ? fmt::format("fail: {} {} in {}, from up to {} away.", model.path,
                                              job.rule.fails_unseen_pairs() ? "can flicker" : "flickers",
                                              counted(failing, "place"), job.range().distance)
                    : model.unjudged.empty() ? fmt::format("pass: {} shows no flicker, from up to {} away.",
                                                           model.path, job.range().distance)
                                             : "";
    for (const GateCase& item : model.unjudged)
        plain.verdict += fmt::format("{}{}: {}: {}.", plain.verdict.empty() ? "" : "\n", item.outcome,
                                     model.path, item.message);
    std::size_t more = failing;
    for (const SummaryLine& line : std::span(model.lines).first(std::min(model.lines.size(), max_places))) {
        plain.places.push_back(describe_place(job, scan, model.rows[line.verdict], line));
        more -= static_cast<std::size_t>(line.repeats) + 1;
    }
    if (more > 0) plain.places.push_back(fmt::format("... and {} more; --verbose and -o list all.", more));
    if (failing > 0) plain.advice = thing_to_do(job, scan, model, marked);

    const Setup& setup = job.setup();
    plain.assumed = fmt::format("Assumed: {}, near {}{}, {}; {}{}; drawn on {}{}. --verbose says more.",
                                depth_label(setup), as_typed(setup.z_near),
                                pass_technique(setup).infinite ? "" : fmt::format(", far {:g}", setup.z_far),
                                setup.view_size().text(), counted(job.world.triangles().size(), "triangle"),
                                scan.views ? " in " + counted(scan.views->log.cameras.size(), "view") : "",
                                names.origin.renderer.substr(0, names.origin.renderer.find(" (LLVM")),
                                names.origin.software == true ? ", a software renderer" : "");
}

std::string plain_summary(const std::vector<ScannedModel>& models) {
    const bool several = models.size() > 1;
    Names lines;
    std::string assumed;
    if (several) lines.push_back(headline_of(models, false) + "\n");
    for (const ScannedModel& model : models) {
        if (!model.error.empty()) {
            lines.push_back(fmt::format("error: {} was not scanned: {}", model.path, model.error_alone()));
            continue;
        }
        const auto& [verdict, places, advice, own_assumed] = model.plain;
        lines.push_back(verdict);
        if (!places.empty())
            lines.push_back(several ? places.front()
                                    : fmt::format("\n{}\n\n{}\n", join(places, "\n"), advice));
        for (const Note& note : model.notes) {
            if (note.is_warning || !note.in_summary.empty())
                lines.push_back((several ? "   " : "") +
                                (note.in_summary.empty() ? note.text() : note.in_summary));
        }
        assumed = own_assumed;
    }
    if (!assumed.empty())
        lines.push_back(
            several ? "\nScan one model alone for what to do, and what was assumed; --verbose has it for all."
                    : assumed);
    return join(lines, "\n") + "\n";
}

}  // namespace mts
