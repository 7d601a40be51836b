// A user's own projection matrix: what camera it is, and in whose convention.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "depth/mapping.hpp"

namespace mts {

// [row][column], for column vectors, whichever way the numbers were listed.
using Matrix = std::array<std::array<double, 4>, 4>;

Matrix matrix_from(const std::vector<double>& numbers, bool by_rows);

// A projection as if it were right-handed with y up, and the signs that turn that into the user's.
//
//   | scale_x  0        shift_x  0      |                   | scale_x  0        0      shift_x |
//   | 0        scale_y  shift_y  0      |   or, when        | 0        scale_y  0      shift_y |
//   | 0        0        scale    offset |   orthographic,   | 0        0        scale  offset  |
//   | 0        0        -1       0      |                   | 0        0        0      1       |
struct OwnMatrix {
    bool ortho = false;
    bool by_rows = false;
    std::array<double, 2> scale{};
    std::array<double, 2> shift{};
    DepthRow row{};
    std::array<double, 3> signs{1, 1, 1};  // of the first three columns

    bool left_handed() const { return signs[2] < 0; }
    bool reversed() const { return ortho ? row.scale > 0 : row.offset > 0; }

    // The vertical field of view in degrees, as if it were centred; or the orthographic height.
    double view_height() const;

    // The matrix does not hold its clip range. This is the one that its convention usually has.
    bool usually_zero_to_one() const;

    Names convention() const;
    void set_convention(const Names& words);

    // The 16 numbers, in the user's order.
    std::vector<double> numbers() const;
};

// All that a convention can have. One with none of them is right-handed, with y up, and listed by columns.
const Names& convention_words();

// Empty unless the numbers, in this order, have the zeros of a projection.
std::optional<OwnMatrix> as_projection(const std::vector<double>& numbers, bool by_rows);

// A set-up's `projection`, as float32. By columns if both orders would do.
OwnMatrix own_matrix(const std::vector<double>& numbers);

struct ClipPlanes {
    std::string technique;
    double z_near;
    double z_far;  // infinite if there is none
};

ClipPlanes clip_planes(const DepthRow& row, bool ortho, bool zero_to_one);

}  // namespace mts
