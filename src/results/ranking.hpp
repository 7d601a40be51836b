// Which technique wins on each format.
#pragma once

#include "core/record.hpp"
#include "core/text.hpp"

namespace mts {

// One row for each curve of `measure` rows: label, format, points, resolved, worst_ratio and typical_ratio
// (the largest and the geometric mean of mts / distance), and rank within its format. Curves that resolve
// more distances come first, and among those the lower worst ratio.
Records rank_curves(const Records& rows);

// A sentence for each format that has a winner.
Names winner_sentences(const Records& ranking);

// For the end of a run: the counts by status, the ranking and the winners.
std::string run_summary(const Records& rows, double seconds);

}  // namespace mts
