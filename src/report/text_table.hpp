#pragma once

#include "core/cell.hpp"

namespace mts {

// Aligned columns for people, with long numbers shortened. Columns that are empty throughout are left out.
std::string to_text_table(const Names& columns, const Rows& rows);

}  // namespace mts
