#include "advice/doubts.hpp"

#include <algorithm>

#include "advice/diagnosis.hpp"
#include "advice/wording.hpp"

namespace mts {
namespace {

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
