#include "depth/technique.hpp"

#include <cmath>

namespace mts {
namespace {

using Range = const DepthRange&;

double standard_depth(double w, Range r) { return r.z_far * (w - r.z_near) / (w * (r.z_far - r.z_near)); }
double reversed_depth(double w, Range r) { return r.z_near * (r.z_far - w) / (w * (r.z_far - r.z_near)); }
double finite_slope(double w, Range r) { return r.z_far * r.z_near / (w * w * (r.z_far - r.z_near)); }
double infinite_slope(double w, Range r) { return r.z_near / (w * w); }

double log_scale(Range r) { return 1 / std::log1p(r.k * r.z_far); }
double relative_scale(Range r) { return 1 / std::log(r.z_far / r.z_near); }
double linear_scale(Range r) { return 1 / (r.z_far - r.z_near); }

Technique logarithmic(const char* name, const char* summary, Stage stage) {
    return {.name = name,
            .summary = summary,
            .stage = stage,
            .uses_k = true,
            .depth = [](double w, Range r) { return std::log1p(r.k * w) * log_scale(r); },
            .slope = [](double w, Range r) { return r.k / (r.k * w + 1) * log_scale(r); },
            .glsl = "log(k * w + 1.0) * depth_scale",
            .scale = log_scale};
}

Technique linear(const char* name, const char* summary, Stage stage) {
    return {.name = name,
            .summary = summary,
            .stage = stage,
            .depth = [](double w, Range r) { return (w - r.z_near) * linear_scale(r); },
            .slope = [](double, Range r) { return linear_scale(r); },
            .glsl = "(w - z_near) * depth_scale",
            .scale = linear_scale};
}

}  // namespace

const std::vector<Technique>& builtin_techniques() {
    static const std::vector<Technique> all = {
        {.name = "standard",
         .summary = "the usual perspective matrix",
         .depth = standard_depth,
         .slope = finite_slope},
        {.name = "infinite",
         .summary = "standard, with no far plane",
         .infinite = true,
         .depth = [](double w, Range r) { return 1 - r.z_near / w; },
         .slope = infinite_slope},
        {.name = "reversed",
         .summary = "near is 1 and far is 0; needs clip control",
         .reversed = true,
         .depth = reversed_depth,
         .slope = finite_slope},
        {.name = "reversed-infinite",
         .summary = "reversed, with no far plane",
         .reversed = true,
         .infinite = true,
         .depth = [](double w, Range r) { return r.z_near / w; },
         .slope = infinite_slope},
        logarithmic("log-vertex", "ln(kw+1) / ln(kf+1) in the vertex shader", Stage::vertex),
        logarithmic("log-fragment", "ln(kw+1) / ln(kf+1) through gl_FragDepth", Stage::fragment),
        {.name = "log-relative",
         .summary = "ln(w/n) / ln(f/n) through gl_FragDepth",
         .stage = Stage::fragment,
         .depth = [](double w, Range r) { return std::log(w / r.z_near) * relative_scale(r); },
         .slope = [](double w, Range r) { return relative_scale(r) / w; },
         .glsl = "log(w / z_near) * depth_scale",
         .scale = relative_scale},
        linear("linear", "(w-n) / (f-n) through gl_FragDepth", Stage::fragment),
        linear("linear-vertex", "(w-n) / (f-n) in the vertex shader", Stage::vertex),
        {.name = "layered",
         .summary = "frusta drawn far to near, depth cleared between",
         .split = Split::layers},
        {.name = "partitioned",
         .summary = "frusta that each have a share of glDepthRange",
         .split = Split::parts},
    };
    return all;
}

Names builtin_technique_names() {
    Names names;
    for (const Technique& technique : builtin_techniques()) names.push_back(technique.name);
    return names;
}

const Technique* find_builtin(std::string_view name) {
    std::string wanted = lower(name);
    if (wanted.ends_with(conservative_suffix)) wanted.resize(wanted.size() - conservative_suffix.size());
    for (const Technique& technique : builtin_techniques()) {
        if (technique.name == wanted) return &technique;
    }
    return nullptr;
}

}  // namespace mts
