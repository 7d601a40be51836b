// `advise`'s answer, in plain words. It comes in two parts, since the verdict is known long before the fixes.
#pragma once

#include "advice/fixes.hpp"

namespace mts {

std::string verdict_text(const Check& verdict);

// The fixes, if it fails; and then what the verdict rests on.
std::string fixes_text(const Question& question, const Check& verdict, const std::vector<Fix>& fixes);

// What a reader of the table has to know.
std::string table_remarks(const std::vector<AdviceRow>& table);

}  // namespace mts
