// Depth techniques as plain data. Gilg et al. 2021, section 2, with the forms of Kemen and Ulrich.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/text.hpp"

namespace mts {

// Where the stored depth is decided.
enum class Stage { matrix, vertex, fragment };

// How the clip range is shared out between passes.
enum class Split { none, layers, parts };

struct DepthRange {
    double z_near;
    double z_far;
    double k;
};

// A function of eye depth w.
using DepthFunction = double (*)(double w, const DepthRange& range);

struct Technique {
    std::string name;
    std::string summary{};
    Stage stage = Stage::matrix;
    Split split = Split::none;
    bool reversed = false;
    bool infinite = false;
    bool uses_k = false;
    DepthFunction depth = nullptr;  // null for a user's formula, which only the GPU can evaluate
    DepthFunction slope = nullptr;  // |d depth / d w|
    std::string glsl{};             // the depth, for the vertex and fragment stages
    double (*scale)(const DepthRange&) = nullptr;  // the GLSL's `depth_scale`, worked out once in double
};

const std::vector<Technique>& builtin_techniques();
Names builtin_technique_names();

// `cost` times a variant of each technique that writes gl_FragDepth, and names it with this ending.
constexpr std::string_view conservative_suffix = "+conservative";

// Null if there is none of this name. A variant's name finds the technique that it is a variant of.
const Technique* find_builtin(std::string_view name);

}  // namespace mts
