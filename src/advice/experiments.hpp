// The adviser: which changes are worth trying, of those that the engine offers.
#pragma once

#include <functional>

#include "advice/fixes.hpp"
#include "advice/tuning.hpp"
#include "measure/renderer.hpp"

namespace mts {

// What an experiment searches for, from its set-up.
enum class Aim {
    as_it_is,
    near_plane,
    tighter_range,
    plane_ratio,
    smaller_triangles,
    fewest_layers,
    best_k,
    polygon_offset,
    // These give up part of the requirements.
    wider_gap,
    from_farther,
    polygon_offset_from_farther,
    up_to_nearer,
};

struct Experiment {
    Aim aim = Aim::as_it_is;
    Setup setup;
    Requirements requirements;
    Check known;  // of the set-up in use
    bool is_in_use = false;
    OffsetRange offset_range{};
    MTS_FIELDS(aim, setup, requirements, known, is_in_use, offset_range)

    std::optional<MeasuredSetup> run(Renderer& renderer) const;
    std::optional<MeasuredSetup> search(Renderer& renderer) const;
};

using RunExperiments =
    std::function<std::vector<std::optional<MeasuredSetup>>(const std::vector<Experiment>&)>;

// For a set-up whose check fails. Each fix is confirmed by measurement.
std::vector<Fix> find_fixes(const Question& question, const Check& verdict, const RunExperiments& run);

// For a caller that measures in its own way, and has found surfaces safe only up to `safe_to`.
std::vector<Fix> fixes_to_try(const Question& question, double safe_to);

// Polygon offsets for such a caller, the weakest first. None if the engine or the technique has no use for
// one.
std::vector<Fix> offsets_to_try(const Question& question);

// Other buffers and techniques that the engine has, and that need no tuning.
std::vector<Setup> other_depth_setups(const Question& question, const Setup& base);

// Mistakes such as mediump are in the way of every technique. Each set-up has one more of them taken away.
std::vector<Setup> without_obstacles(const Question& question, const Check& known);

Setup using_technique(Setup setup, const std::string& technique, const std::string& format);

}  // namespace mts
