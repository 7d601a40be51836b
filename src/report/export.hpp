#pragma once

#include <string>

namespace mts {

// A result file, however a spreadsheet saved it, as JSON: the command that wrote it, and its rows.
std::string export_results(const std::string& path);

}  // namespace mts
