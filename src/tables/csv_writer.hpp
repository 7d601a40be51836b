// RFC 4180, with text kept from running as a spreadsheet formula.
#pragma once

#include <string>

#include "core/cell.hpp"

namespace mts {

std::string csv_header(const Names& columns);
std::string csv_row(const Names& columns, const Row& row);
std::string to_csv(const Names& columns, const Rows& rows);

// Text that a spreadsheet would evaluate gets an apostrophe in front, which the reader takes off again.
std::string guard_formula(std::string_view text);
std::string_view unguard_formula(std::string_view text);

}  // namespace mts
