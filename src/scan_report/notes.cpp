#include <algorithm>

#include "advice/check.hpp"
#include "core/numbers.hpp"
#include "overlap/pairs.hpp"
#include "scan_report/summary.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

template <class... Values>
void add_note(Notes& notes, fmt::format_string<Values...> sentence, Values&&... values) {
    notes.push_back({fmt::format(sentence, std::forward<Values>(values)...)});
}

void note_pairs_found(const LeftOut& left_out, const ScanLimits& limits, Notes& notes) {
    if (!left_out.hidden.empty())
        add_note(notes, "Pairs that are inside closed solids, and left out: {}. --include-hidden scans them.",
                 left_out.hidden.size());
    if (left_out.specks > 0)
        add_note(notes, "Pairs that are smaller than a pixel even at the near plane, and left out: {}.",
                 left_out.specks);
    if (left_out.back_to_back > 0)
        notes.push_back(warning(
            fmt::format("pairs that lie back to back, and are left out: {}. The file does not say "
                        "whether back faces are drawn; if your renderer draws them, add --double-sided.",
                        left_out.back_to_back)));
    if (left_out.surplus_copies)
        add_note(notes, "Where a triangle has over {} copies, the rest are paired only with the first.",
                 max_copies);
    if (left_out.in_deep_stacks > 0)
        add_note(notes,
                 "{} triangles lie in stacks of over {} layers, and are paired only with the nearest. Scan "
                 "again once those are mended.",
                 left_out.in_deep_stacks, max_stacked_layers);
    notes.push_back(
        {limits.safe_gap
             ? fmt::format("Any two of its faces are safe from a gap of {}.", brief_up(*limits.safe_gap))
             : "No gap is safe for its largest faces, so pairs of any gap were looked for."});
    if (limits.settled) notes.push_back({describe_settling(limits.settled->from, limits.settled->gap)});
}

std::string describe_cameras(const World& world, const ModelViews& views) {
    if (views.outside == 0) return "No view from outside is within the distances.";
    const std::span cameras(views.log.cameras);
    const auto [first, last] = std::ranges::minmax(cameras.first(views.outside), {}, &OrbitCamera::distance);
    return fmt::format(
        "Views assumed: {} from outside, {} to {} away, {}{}.", views.outside, brief(first.distance),
        brief(last.distance),
        world.model().y_is_up ? "level with it or above"
                              : "from all sides, since the file does not say where up is",
        (views.close > 0 ? fmt::format("; {} closer to a pair", views.close) : "") +
            (views.nearest ? fmt::format("; and {} from as close as {} to a pair",
                                         cameras.size() - views.outside - views.close, brief(*views.nearest))
                           : ""));
}

void note_doubtful_passes(const ScanJob& job, const Scan& scan, Notes& notes) {
    const FlickerLog& log = scan.views->log;
    if (const std::set<PartNumbers> missed = unexplained_flicker(job, scan.measured, log); !missed.empty()) {
        const PairFlicker& worst =
            log.worst_view(std::ranges::max(missed, {}, [&](const auto& parts) { return log.pixels(parts); }))
                .flicker;
        const Names& parts = job.world.model().parts;
        notes.push_back(warning(fmt::format(
            "pairs that flicker in a view, but pass since no faces of theirs overlap and fight: {}. "
            "The worst is {}, in {} pixels at {}.",
            missed.size(), pair_name(parts[worst.parts[0]], parts[worst.parts[1]]), worst.pixels,
            place_text(worst.at))));
    }
    const auto unseen = std::ranges::count_if(scan.verdicts, [&](const PairVerdict& verdict) {
        return scan.measured.can_fight(verdict.pair) && !verdict.fails;
    });
    if (unseen == 0) return;
    const char* closer = job.range().nearest ? "A smaller --nearest looks closer"
                                             : "--nearest Z lets the camera go inside and close";
    const bool any_fails = scan.verdicts.front().fails;
    notes.push_back({fmt::format("pairs that can fight, but pass since no view shows {} pixels of it: {}. "
                                 "{}, and --strict fails them all.",
                                 job.rule.min_pixels, unseen, closer),
                     true,
                     fmt::format("{}{} {} too small or too hidden to see from here.{}", unseen,
                                 any_fails ? " more" : "", unseen == 1 ? "overlap is" : "overlaps are",
                                 !scan.views->not_approached.empty()
                                     ? " Scan again after mending, for a closer look at them."
                                 : any_fails ? ""
                                             : fmt::format(" {}.", closer))});
}

void note_fixes(const ScanJob& job, const ModelFixes& fixes, const ScanNames& names, Notes& notes) {
    const auto note_code = [&](const Fix& fix) {
        if (!fix.code.empty())
            add_note(notes, "In {}:\n{}", job.question.engine.lines("name"),
                     indented(join(fix.code, "\n"), 4));
    };
    const auto& [failing, curable, of_setup, offset] = fixes;
    if (curable < failing)
        add_note(notes, "Failing pairs whose faces touch, which no depth set-up cures: {}.",
                 failing - curable);
    if (!of_setup.pairs.empty()) {
        const Setup& setup = of_setup.fix.measured.setup;
        add_note(notes, "{} {}, confirmed by measurement: {}.{}",
                 of_setup.moves_to_origin ? "The cause is the distance from the origin. This cures"
                                          : "One change cures",
                 of_setup.pairs.size() < curable
                     ? fmt::format("{} of the {} with a gap", of_setup.pairs.size(), curable)
                 : curable < failing ? "all the others"
                                     : "them all",
                 describe_changes(of_setup, job.world),
                 of_setup.moves_to_origin
                     ? ""
                     : fmt::format(" To scan with it: {}{}",
                                   scan_line(names, setup, job.range(), grid_for_verdicts(setup)),
                                   names.rule_words));
        note_code(of_setup.fix);
    } else if (curable > 0) {
        add_note(notes, "No other near plane, buffer or technique that was tried cures a pair.");
    }
    if (offset.pairs.empty()) return;
    add_note(notes, "Failing pairs whose front part is a decal, which an offset cures: {}.",
             offset.pairs.size());
    note_code(offset.fix);
}

}  // namespace

std::string describe_scan(const World& world, const Setup& setup) {
    return fmt::format("Scanned {} triangles in {} parts, for {}; {}{}. Up to safe_to, {}.",
                       world.triangles().size(), world.model().parts.size(), depth_label(setup),
                       describe_guesses(setup).empty() ? "" : "assuming " + describe_guesses(setup),
                       describe_camera(setup), describe_rate(setup));
}

std::optional<std::string> describe_misfit(const World& world, const Setup& setup) {
    const double size = world.bounds().diagonal();
    if (world.longest_edge() == 0 || setup.ortho > 0 || size <= map_depth(setup).farthest())
        return std::nullopt;
    // Few things are over 50 metres across and yet modelled in centimetres.
    const bool in_millimetres = size > 5000;
    return fmt::format(
        "the model is {:g} across, and does not fit before the far plane at {:g}. If it is in {}, scale it "
        "by {}. Or give --far {:.0f}, and a --near to match",
        with_digits(size, 3), setup.z_far, in_millimetres ? "millimetres" : "centimetres",
        in_millimetres ? 0.001 : 0.01, round_up(10 * size, 1));
}

Notes notes_on(const ScanJob& job, const Scan& scan, const ScanNames& names) {
    if (job.world.longest_edge() == 0) return {};
    Notes notes;
    if (const auto misfit = describe_misfit(job.world, job.setup())) notes.push_back(warning(*misfit + "."));
    Names backdrop;
    for (std::size_t i = 0; i < job.world.model().pieces.size(); ++i) {
        if (job.world.scenery().is_backdrop[i])
            add_once(backdrop, job.world.model().parts[job.world.model().pieces[i].part]);
    }
    if (!backdrop.empty()) {
        const std::string line =
            fmt::format("The camera stayed inside \"{}\", which looks like a sky or a backdrop.",
                        join(backdrop, "\", \""));
        notes.push_back({line, false, line});
    }
    note_pairs_found(scan.left_out, scan.limits, notes);
    if (!scan.views) return notes;
    notes.push_back({describe_cameras(job.world, *scan.views)});
    note_doubtful_passes(job, scan, notes);
    if (std::ranges::any_of(scan.measured.groups,
                            [&](const PairGroup& group) { return group.views < job.setup().views; }))
        add_note(notes, "Most pairs had {} views each, so their safe_to is rougher. --strict gives each {}.",
                 few_views(job.setup()), job.setup().views);
    note_fixes(job, scan.fixes, names, notes);
    return notes;
}

}  // namespace mts
