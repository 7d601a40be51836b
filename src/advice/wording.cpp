#include "advice/wording.hpp"

#include <algorithm>

#include "advice/check.hpp"
#include "advice/survey.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

std::string as_block(const std::string& lines, std::size_t width) {
    return lines.empty() ? "" : indented(lines, width) + "\n";
}

std::string summary(const Fix& fix) {
    const bool has_new_gap = contains(fix.kinds, "gap") || fix.measured.safe.value_or(0) == 0;
    return fmt::format("{}.{}", capitalised(join(fix.changes, ", ")),
                       has_new_gap ? "" : fmt::format(" Safe gap: {}.", brief_up(*fix.measured.safe)));
}

std::string price_of(const Fix& fix) {
    return fmt::format("Price: {}.", fix.prices.empty() ? "none" : join(fix.prices, "; "));
}

// What stands under a fix's code.
std::string terms_of(const Fix& fix) {
    Names lines = fix.steps;
    lines.push_back(price_of(fix));
    if (!fix.confirmed_in.empty()) lines.push_back(fmt::format("Confirmed in {}.", fix.confirmed_in));
    if (!fix.why_only_in_model.empty())
        lines.push_back(fmt::format("Confirmed only in our model: {}.", fix.why_only_in_model));
    return join(lines, "\n");
}

// Without the warnings that the user lives with already.
std::string watch_for(const Setup& setup, const Names& known = {}) {
    const auto what = [](const std::string& warning) { return warning.substr(0, warning.find(" (mts ")); };
    std::string text;
    for (const std::string& warning : artifact_warnings(setup)) {
        if (std::ranges::find(known, what(warning), what) == known.end())
            text += fmt::format("  Watch for: {}\n", warning);
    }
    return text;
}

std::string recommendation(const Fix& fix, const Setup& current) {
    std::string text = fmt::format("Fix: {}\n", summary(fix));
    if (!fix.code.empty()) text += fmt::format("\n{}\n", as_block(join(fix.code, "\n"), 4));
    text += as_block(terms_of(fix), 2);
    for (const std::string& warning : fix.measured.warnings) text += fmt::format("  Warning: {}\n", warning);
    text += watch_for(fix.measured.setup, artifact_warnings(current));
    for (const std::string& line : fix.checks) text += fmt::format("  Confirm: {}\n", line);
    return text;
}

std::string numbered(const std::vector<Fix>& fixes, std::size_t from, std::size_t margin) {
    std::string text;
    for (std::size_t i = from; i < std::min<std::size_t>(fixes.size(), fixes_shown); ++i)
        text += fmt::format("{:>{}}. {}", i + 1, margin + 1, listed_fix(fixes[i], margin + 3));
    return text;
}

std::string kinds_of_zero_gap(const Question& question, const Check& verdict,
                              const std::vector<Fix>& for_crossings) {
    return fmt::format(
        "A gap of zero can be several things, and each has its own fix.\n"
        "  A copy: a whole object flickers. Delete one of the two; `mts scan` finds copies in a model.\n"
        "  A crossing: the line where two surfaces cut each other is ragged{}. An offset only moves that "
        "line. {}\n{}{}"
        "  A decal: one surface lies on another, and should be in front. The rest is about that.\n\n",
        verdict.safe ? fmt::format(", where they are within {}", brief_up(*verdict.safe)) : "",
        for_crossings.empty() ? "No set-up that was tried narrows it." : "Finer depth narrows it:",
        numbered(for_crossings, 0, 4),
        can_offset(question) ? "  Lines on faces, as in a wireframe: an offset does not move lines, so give "
                               "the faces one with the other sign. That is not measured here.\n"
                             : "");
}

// It compares no depths, so there is nothing to measure or to tune.
std::string draw_order_text(const Question& question) {
    const Engine& engine = question.engine;
    if (!engine.can("draw-order")) return "";
    return fmt::format(
        "\nFor flat layers whose order you know, as on a map: draw them from the lowest up, with no depth "
        "writes. That needs no tuning.\n"
        "{}{}     Price: a layer that writes no depth hides nothing that is drawn after it.\n",
        as_block(fill_in(engine.lines("draw-order"), question.current), 7),
        as_block(engine.lines("how-draw-order"), 5));
}

std::string gap_needed(const Check& check) {
    if (check.status == Status::unsupported) return "could not be measured here; " + check.reason;
    return check.safe && !check.fault ? "needs a gap of " + brief_up(*check.safe) : "has no safe gap";
}

std::string doubt_text(const SiblingVerdict& doubt) {
    std::string text = fmt::format("  {}: {} ({}).\n    How to tell: {}\n", doubt.sibling.name,
                                   gap_needed(doubt.check), doubt.sibling.flags, doubt.sibling.tell);
    for (std::size_t i = 0; i < std::min<std::size_t>(doubt.fixes.size(), 2); ++i)
        text += (i == 0 ? "    Fix: " : "    Or: ") + listed_fix(doubt.fixes[i], 6);
    return text;
}

}  // namespace

std::string setup_text(const Setup& setup) {
    if (setup.is_engines_own())
        return setup.technique + (setup.moves_its_near_plane() ? "" : " with near " + as_typed(setup.z_near));
    return fmt::format("{} on {}{} with near {}", technique_label(setup), setup.format,
                       contains(setup.assumed, "format") ? " (assumed)" : "", as_typed(setup.z_near));
}

std::string listed_fix(const Fix& fix, std::size_t margin) {
    return fmt::format("{}\n{}{}", summary(fix), as_block(join(fix.code, "\n"), margin + 2),
                       as_block(terms_of(fix), margin));
}

std::string verdict_text(const Check& verdict) {
    std::string text = fmt::format("Your set-up, {}, {} \"{}\".\n  {}.\n", setup_text(verdict.setup),
                                   verdict.passes()                        ? "passes"
                                   : verdict.status == Status::unsupported ? "was not judged for"
                                                                           : "fails",
                                   verdict.requirement, capitalised(verdict.reason));
    if (!verdict.passes() && !verdict.cause.empty()) text += fmt::format("Cause: {}\n", verdict.cause);
    return text;
}

std::string fixes_text(const Question& question, const Check& verdict, const std::vector<Fix>& fixes,
                       const std::vector<Fix>& for_crossings) {
    std::string text = "\n";
    if (verdict.gap == 0 && !question.current.has_polygon_offset())
        text += kinds_of_zero_gap(question, verdict, for_crossings);
    if (verdict.gap > 0 && std::ranges::none_of(fixes, &Fix::is_complete))
        text += fmt::format("No set-up that was tried for {} keeps this gap at all these distances.\n",
                            question.engine.lines("name"));
    if (fixes.empty()) {
        text +=
            "Try a nearer --distance, a smaller --triangle-size or a wider --gap, to find where it begins to "
            "hold.\n";
    } else {
        text += recommendation(fixes.front(), question.current);
    }
    if (fixes.size() > 1) text += "\nOther fixes, each confirmed by measurement:\n" + numbered(fixes, 1, 2);
    if (verdict.gap == 0 || question.current.has_polygon_offset()) return text + draw_order_text(question);
    return text +
           "If one surface is a decal on the other, add --gap 0: an offset or a draw order may then serve.\n";
}

std::string survey_text(const std::vector<Check>& checks, std::optional<double> gap) {
    const Check& farthest = checks.back();
    std::string text = fmt::format(
        "Your set-up is {}. Two surfaces can flicker if they are closer than the safe gap:\n\n"
        "  {:<18}safe gap\n",
        setup_text(farthest.setup), "seen from up to");
    for (const Check& check : checks) {
        const std::string yours =
            !gap ? "" : fmt::format("your gap of {:g} {}", *gap, check.holds(gap) ? "holds" : "fails");
        text += "  " +
                std::string(trim(fmt::format(
                    "{:<18}{:<11}{}", as_typed(check.distance),
                    check.safe ? brief_up(*check.safe) : "none: " + check.reason + ". ", yours))) +
                "\n";
    }
    if (farthest.fault) text += fmt::format("\nAt any gap: {}.\n", farthest.fault.fault);
    if (farthest.holds(gap) || farthest.cause.empty()) return text;
    return text + fmt::format("\nWhat limits it: {}\n", farthest.cause);
}

std::string improvements_text(const Question& question, const Check& known,
                              const std::vector<Fix>& improvements) {
    const std::string distance = as_typed(known.distance);
    return (improvements.empty()
                ? fmt::format("\nNothing that was tried for {} halves the safe gap at {}.\n",
                              question.engine.lines("name"), distance)
                : fmt::format("\nWhat helps most at {}:\n{}", distance, numbered(improvements, 0, 2))) +
           "Surfaces that touch flicker under any set-up, and need an offset or a lift: for those, add --gap "
           "0.\n";
}

std::string side_effects_text(const Check& verdict, std::optional<double> shows_through) {
    return (shows_through ? fmt::format("  Your offset's price: {}.\n",
                                        offset_price("the front surface", *shows_through, verdict.distance))
                          : "") +
           (verdict.setup.is_engines_own() ? "" : watch_for(verdict.setup));
}

std::string remarks_text(const Check& verdict, const Engine& engine) {
    std::string text;
    for (const Note& remark : remarks_on(verdict, engine)) text += "\n" + remark.text();
    return text + "\n";
}

std::string table_remarks(const std::vector<AdviceRow>& table) {
    const bool cracked = std::ranges::any_of(table, [](const AdviceRow& row) {
        const Check& check = row.check;
        return split_of(check.setup) != Split::none && check.setup.overlap == 0 &&
               (check.status == Status::clipped || check.fault);
    });
    return cracked ? "\nThe table's layers have no overlap, and crack where they meet. A fix with layers "
                     "adds one.\n"
                   : "";
}

std::string doubted_pass_text(const Check& verdict, const std::string& pass_text,
                              const std::vector<SiblingVerdict>& siblings) {
    std::string failing;
    Names passing;
    for (const SiblingVerdict& doubt : siblings) {
        if (doubt.check.passes()) {
            passing.push_back(doubt.sibling.flags);
        } else {
            failing += doubt_text(doubt);
        }
    }
    std::string text;
    if (!failing.empty())
        text = fmt::format("\"{}\" fails on set-ups that you may really be on:\n{}\n", verdict.requirement,
                           failing);
    text += pass_text;
    if (!passing.empty())
        text += fmt::format("  {} also passes with {}.\n",
                            verdict.setup.is_engines_own() ? "Our model of it" : "It",
                            join(passing, ", and with "));
    return text;
}

bool is_clearly_worse(const Check& sibling, const Check& known) {
    return !sibling.safe || (known.safe && sibling.safe > 2 * *known.safe);
}

std::string worse_siblings_text(const Check& known, const std::vector<SiblingVerdict>& siblings) {
    std::string text;
    for (const SiblingVerdict& doubt : siblings) {
        if (is_clearly_worse(doubt.check, known)) text += doubt_text(doubt);
    }
    return text.empty() ? ""
                        : fmt::format(
                              "\nSet-ups that you may really be on, and that are poor at {}. To learn more "
                              "of one, ask again with its flags:\n{}",
                              as_typed(known.distance), text);
}

std::string look_alikes_text(const Setup& setup) {
    return fmt::format(
        "\nIf surfaces flicker with a wider gap than the safe one, look for these:\n"
        "  A mesh that is there twice, or faces that touch: it flickers from close by too. `mts scan` finds "
        "them.\n"
        "  A depth pre-pass, or a shader that writes gl_FragDepth: turn it off. Two passes agree only with "
        "an invariant gl_Position.\n"
        "  Whole objects that pop: translucent ones swap places, or culling or a level of detail acts. Turn "
        "each off in turn.\n"
        "  One surface that shimmers alone. Shadow acne goes when you turn shadows off: raise the light's "
        "bias. A fine texture needs mipmaps.\n"
        "Or rounding has closed the gap. Try the mesh without compression{}.\n",
        setup.origin_offset == 0 ? "; far from the world's origin, ask again with --origin-offset" : "");
}

}  // namespace mts
