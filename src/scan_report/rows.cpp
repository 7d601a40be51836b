#include <algorithm>

#include "advice/check.hpp"
#include "core/error.hpp"
#include "core/numbers.hpp"
#include "platform/files.hpp"
#include "scan_report/pictures.hpp"
#include "scan_report/summary.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

// A move is offered only if it is small beside the overlap, and a few pixels at the scan's distance.
constexpr double max_lift_of_width = 0.1;
constexpr double max_lift_of_distance = 0.003;

// Where only some of the overlap is coincident, that is what matters.
std::string describe_contact(const PartPair& pair) {
    const Contact& narrowest = pair.contacts.front();
    double coincident = 0;
    for (const Contact& contact : pair.contacts)
        coincident += contact.coincident && contact.behind == narrowest.behind ? contact.area : 0;
    if (narrowest.coincident)
        return fmt::format("coincident, over an area of {}", brief(std::min(coincident, pair.area)));
    return fmt::format("{}, over an area of {}",
                       narrowest.gap == 0 ? fmt::format("they meet at {} degrees",
                                                        brief(glm::degrees(std::asin(narrowest.slope))))
                                          : fmt::format("a gap of {}", brief(narrowest.gap)),
                       brief(pair.area));
}

std::string explain_pair(const PartPair& pair, const FacesResult& result, double distance) {
    const std::string text = describe_contact(pair) + "; ";
    if (result.status != Status::ok)
        return fmt::format("{}{}: {}", text, name_of(result.status), result.reason);
    if (!result.fight) return fmt::format("{}safe up to {}", text, distance);
    return fmt::format("{}fights from {}, and is safe {}", text, brief(result.fight->distance),
                       result.safe_to ? "up to " + brief_down(*result.safe_to) : "at no distance");
}

const char* removal_for(const Contact& narrowest) {
    return narrowest.gap > 0      ? "remove the face that is covered"
           : narrowest.coincident ? "remove one of the two faces"
                                  : "cut one face off where they meet";
}

// The move to the gap that is safe for any two of the model's triangles, if it is small enough to offer.
std::optional<double> lift_for(const ScanJob& job, const Scan& scan, const PartPair& pair) {
    const Contact& narrowest = pair.contacts.front();
    const double lift = scan.limits.safe_gap.value_or(0) - narrowest.gap;
    // Faces that cross may lie deeper than they are apart, so no one amount is right.
    if (lift <= 0 || (narrowest.gap == 0 && !narrowest.coincident)) return std::nullopt;
    const double most = std::min(max_lift_of_width * std::sqrt(pair.area),
                                 max_lift_of_distance * std::abs(job.range().distance));
    return lift <= most ? std::optional(lift) : std::nullopt;
}

std::string cure_in_model(const ScanJob& job, const Scan& scan, const PartPair& pair) {
    const char* removal = removal_for(pair.contacts.front());
    const auto lift = lift_for(job, scan, pair);
    if (!lift) return removal;
    const std::string move =
        fmt::format("move {} by {} along the face's normal, to a gap of {}",
                    pair.front == pair.back ? "the front face" : job.world.model().parts[pair.front],
                    brief_up(*lift), brief_up(*scan.limits.safe_gap));
    return pair.contacts.front().coincident ? fmt::format("{}, or {}", removal, move)
                                            : fmt::format("{}, or {}", move, removal);
}

std::string describe_pixels(long pixels, long together) {
    if (pixels == 0) return "no view shows it";
    return fmt::format(
        "{} {} in its worst view{}", pixels, pixels == 1 ? "pixel flickers" : "pixels flicker",
        together > 0 ? fmt::format(", and small pairs like it add up to {} in one view", together) : "");
}

std::string cures_of(const ScanJob& job, const Scan& scan, std::size_t pair, const ScannedPair& row) {
    const auto& [failing, curable, of_setup, offset] = scan.fixes;
    Names cures;
    if (offset.pairs.contains(pair)) cures.push_back(describe_offset(job, offset.fix, row.front));
    const bool setup_cures = row.fails() && of_setup.pairs.contains(pair);
    if (setup_cures) cures.push_back(describe_changes(of_setup, job.world));
    if (row.fights_from && !(setup_cures && of_setup.moves_to_origin))
        cures.push_back(cure_in_model(job, scan, scan.measured.pairs[pair]));
    return join(cures, "; or ");
}

ScannedPair row_of(const ScanJob& job, const Scan& scan, const ScanNames& names, const PairVerdict& verdict) {
    const PartPair& pair = scan.measured.pairs[verdict.pair];
    const Names& parts = job.world.model().parts;
    const WorstView& worst = scan.views->log.worst_view(verdict.shown_by);
    const long pixels = worst.flicker.pixels;
    ScannedPair row;
    row.setup = job.setup();
    row.front = parts[pair.front];
    row.back = parts[pair.back];
    row.gap = with_digits(pair.contacts.front().gap, 6);
    row.area = with_digits(pair.area, 6);
    row.at = place_text(pair.contacts.front().visible_point);
    row.distance = job.range().distance;
    row.nearest = job.range().nearest;
    row.model = names.model;
    row.origin = names.origin;
    row.verdict = verdict.fails ? CheckVerdict::fail : CheckVerdict::pass;
    if (!job.rule.strict) row.min_pixels = job.rule.min_pixels;
    row.pixels = pixels;
    const PairGroup* group = scan.measured.group_of(verdict.pair);
    if (group == nullptr) {
        if (scan.views->log.cameras.empty() && !pair.alike) row.pixels.reset();
        row.reason = pair.alike ? "duplicates that look the same, so a fight would not show; not measured"
                                : "accepted by --ignore-part; not measured";
        return row;
    }
    const FacesResult& result = group->result;
    row.setup.views = group->views;
    row.status = result.status;
    row.safe_to = result.safe_to;
    row.reason = explain_pair(pair, result, job.range().distance);
    if (group->views < job.setup().views) row.reason += fmt::format(", in {} views", group->views);
    if (const PartPair& first = scan.measured.pairs[group->pairs.front()]; &first != &pair)
        row.measured_on = pair_name(parts[first.front], parts[first.back]);
    if (result.fight) {
        const Contact& contact = group->fighting();
        row.fights_from = result.fight->distance;
        row.replay =
            fmt::format("{} --replay {}", scan_line(names, row.setup, {"", *row.fights_from}, {}),
                        FightNumbers{contact.front, contact.back, contact.behind, result.fight->pose}.text());
    }
    row.cure = cures_of(job, scan, verdict.pair, row);
    if (pixels > 0) {
        row.pixels_at = place_text(worst.flicker.at);
        row.pixels_replay = fmt::format("{} --replay {}", scan_line(names, job.setup(), job.range(), {}),
                                        PairInView::of(pair, worst).text());
    }
    if (row.fails()) {
        row.reason = fmt::format("{}; {}", describe_pixels(pixels, verdict.together), row.reason);
    } else if (!result.passes()) {
        row.warning = fmt::format("it can fight, but {}", describe_pixels(pixels, 0));
        if (scan.views->not_approached.contains(pair.parts()))
            row.warning += "; it was not looked at closely, since the model had failed already";
    } else if (pixels >= std::max(job.rule.min_pixels, 1L)) {
        row.warning = fmt::format(
            "its narrowest faces were measured to be safe, yet {} pixels show the wrong face in one view",
            pixels);
    }
    return row;
}

}  // namespace

std::string FightNumbers::text() const {
    return fmt::format("{}/{}/{}/{}", front, back, behind ? "back" : "front", pose);
}

FightNumbers FightNumbers::parse(std::string_view text) {
    const Names words = split(text, '/');
    if (words.size() != 4)
        throw InputError("'{}' is not of the form TRIANGLE/TRIANGLE/SIDE/POSE", excerpt(text));
    const auto number = [&](std::size_t i) { return parse_integer(words[i], 0, 2'000'000'000); };
    return {static_cast<std::uint32_t>(number(0)), static_cast<std::uint32_t>(number(1)),
            parse_name("side", words[2], {"front", "back"}) == 1, number(3)};
}

ScanNames ScanNames::of(const ModelFile& file, const Origin& origin) {
    const ScanChoices& choices = file.choices;
    std::string words = shell_quote(file.path.starts_with('-') ? path_from(".", file.path) : file.path);
    for (const auto& [name, is_on] : {std::pair{"allow-outside-files", choices.allow_outside},
                                      {"double-sided", choices.double_sided},
                                      {"include-hidden", choices.include_hidden}}) {
        if (is_on) words += fmt::format(" --{}", name);
    }
    for (const auto& [name, text] : {std::pair{"ignore-part", choices.ignored},
                                     {"skip-part", choices.skipped},
                                     {"offset-part", choices.offset},
                                     {"ground", exact(choices.ground)}}) {
        if (!text.empty()) words += fmt::format(" --{}={}", name, shell_quote(text));
    }
    return {one_line(file.path), words,
            choices.strict       ? " --strict"
            : choices.min_pixels ? fmt::format(" --min-pixels {}", *choices.min_pixels)
                                 : "",
            origin};
}

std::string scan_line(const ScanNames& names, const Setup& setup, const Requirement& range,
                      SubpixelGrid default_grid) {
    const std::string flags = replace_all(all_flags(setup, default_grid, true), " --geometry surfaces", "");
    return fmt::format("mts scan {} {} --distance {}{}{}", names.model_words, flags, range.distance,
                       setup.device_flags, nearest_flag(range.nearest));
}

std::string describe_changes(const ModelFix& fix, const World& world) {
    Names changes = fix.fix.changes;
    if (fix.moves_to_origin) {
        const double away = world.farthest_from_origin() + std::abs(fix.fix.measured.setup.origin_offset);
        changes.insert(
            changes.begin(),
            fmt::format("move the model to the origin (it is {} from there, where float32 has steps of {})",
                        brief(away), brief(float_step(away))));
    }
    return join(changes, ", and ");
}

std::string place_text(const glm::dvec3& point) {
    return fmt::format("({:.7g}, {:.7g}, {:.7g})", point.x, point.y, point.z);
}

std::string describe_offset(const ScanJob& job, const Fix& fix, const std::string& part) {
    Question question = job.question;
    question.decal = part;
    question.current.polygon_offset = {0, 0};  // other parts may have it already
    return join(describe_fix(question, fix.measured).changes, ", and ");
}

std::string change_to_model(const ScanJob& job, const Scan& scan, const PartPair& pair) {
    const auto lift = lift_for(job, scan, pair);
    if (!lift) return removal_for(pair.contacts.front());
    return fmt::format("{}move the front face out by {}",
                       pair.contacts.front().coincident ? "remove one of the two faces, or " : "",
                       brief_up(*lift));
}

std::vector<ScannedPair> rows_of(const ScanJob& job, const Scan& scan, const ScanNames& names) {
    std::vector<ScannedPair> rows;
    rows.reserve(scan.verdicts.size());
    for (const PairVerdict& verdict : scan.verdicts) rows.push_back(row_of(job, scan, names, verdict));
    return rows;
}

}  // namespace mts
