// Saved results as one page, or as JSON.
#pragma once

#include <string>

#include "core/text.hpp"

namespace mts {

// A page or a plot of more would not be usable.
constexpr std::size_t max_shown_rows = 200'000;

// One page that needs no network, from any mix of measure, cost and artifacts results.
std::string report_page(const Names& paths);

// A result file, however a spreadsheet saved it, as JSON: the command that wrote it, and its rows.
std::string export_results(const std::string& path);

}  // namespace mts
