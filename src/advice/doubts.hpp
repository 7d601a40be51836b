// Whoever asks for advice sees flicker. So a pass means that something was assumed wrongly, or that it is no
// z-fighting.
#pragma once

#include "advice/fixes.hpp"

namespace mts {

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
