// `advise`'s answer, in plain words. It comes in parts, since the verdict is known long before the fixes.
#pragma once

#include "advice/fixes.hpp"

namespace mts {

// Such as "standard on d24 with near 0.1".
std::string setup_text(const Setup& setup);

// A fix in a list: what to do, its code and its price. `margin` is as wide as what stands before its first
// line.
std::string listed_fix(const Fix& fix, std::size_t margin);

std::string verdict_text(const Check& verdict);

// For a set-up that fails. `for_crossings` are the improvements that would narrow the line where two surfaces
// cross.
std::string fixes_text(const Question& question, const Check& verdict, const std::vector<Fix>& fixes,
                       const std::vector<Fix>& for_crossings);

// The safe gap at each distance, what limits the last, and how a gap that the user named fares.
std::string survey_text(const std::vector<Check>& checks, std::optional<double> gap);
std::string improvements_text(const Question& question, const Check& known,
                              const std::vector<Fix>& improvements);

// What the set-up in use is known to break. `shows_through` is the price of its polygon offset.
std::string side_effects_text(const Check& verdict, std::optional<double> shows_through);

// What the verdict rests on.
std::string remarks_text(const Check& verdict, const Engine& engine);

// What a reader of the table has to know.
std::string table_remarks(const std::vector<AdviceRow>& table);

// Whoever asks for advice sees flicker. So a pass means that something was assumed wrongly, or that it is no
// z-fighting.
struct SiblingVerdict {
    Sibling sibling;
    Check check;
    std::vector<Fix> fixes{};
};

// Those that fail, each with how to tell and its fix; then `pass_text`, which is about the set-up as it was
// given.
std::string doubted_pass_text(const Check& verdict, const std::string& pass_text,
                              const std::vector<SiblingVerdict>& siblings);

bool is_clearly_worse(const Check& sibling, const Check& known);

// For a survey: those that are clearly worse than `known`.
std::string worse_siblings_text(const Check& known, const std::vector<SiblingVerdict>& siblings);

std::string look_alikes_text(const Setup& setup);

}  // namespace mts
