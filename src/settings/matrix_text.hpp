// Sixteen numbers out of the text that a library, an engine or a frame debugger prints.
#pragma once

#include <string_view>
#include <vector>

#include "depth/own_matrix.hpp"

namespace mts {

constexpr std::size_t max_matrix_bytes = 64 << 10;

struct PrintedMatrix {
    std::vector<double> numbers;
    std::vector<double> errors;  // how far printing may have moved each
    bool looks_like_rows;

    // In the order that the text suggests, or else in the other. Empty if it is not a projection by itself.
    std::optional<OwnMatrix> projection() const;
};

// A projection may lie among other numbers, as in a log. If there are several, `which` chooses, counting from
// 1. Throws InputError, with the cause.
PrintedMatrix read_matrix_text(std::string_view text, std::optional<int> which = {});

// For the setting: the numbers of a projection, as float32.
std::vector<double> parse_projection(std::string_view text);

}  // namespace mts
