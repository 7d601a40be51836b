// Tables and markup, in which text from users and drivers stays text.
#pragma once

#include "core/cell.hpp"
#include "core/encoding.hpp"

namespace mts {

std::string escape_xml(std::string_view text);
std::string escape_markdown(std::string_view text);

// Letters, digits and a few marks only, so that no name can lead out of a folder.
std::string safe_file_name(std::string_view text);

// Aligned columns for people, with long numbers shortened. Columns that are empty throughout are left out.
std::string to_text_table(const Names& columns, const Rows& rows);

}  // namespace mts
