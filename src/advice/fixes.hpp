// Set-ups that pass, as changes to the one in use: what to do, what it costs, and in which order to consider
// them.
#pragma once

#include <cmath>

#include "results/check.hpp"
#include "settings/engine.hpp"
#include "settings/requirement.hpp"

namespace mts {

// What the user has, needs and can change.
struct Question {
    Setup current;
    Requirements requirements;
    Engine engine;
    Names formats;                    // to try
    double max_near;                  // a near plane beyond this is a last resort
    double room_near = HUGE_VAL;      // one beyond this would clip a room, and never comes first
    std::string decal = "the decal";  // what to call the front surface
};

// What the user allows a fix.
struct FixLimits {
    Engine engine;
    Names formats;  // besides the one in use. If empty, the two usual ones
    std::optional<double> max_near;

    Question question(const Setup& current, const Requirements& requirements) const;
};

// A set-up, and what it was measured to hold.
struct MeasuredSetup {
    Setup setup;
    Requirements requirements;  // those that were asked for, or the nearest that can be had
    std::optional<double> safe{};
    Names warnings{};
    std::optional<double>
        shows_through{};  // how far in front of it a surface can be, and still lose to its offset
    MTS_FIELDS(setup, requirements, safe, warnings, shows_through)
};

struct Fix {
    MeasuredSetup measured;
    Names changes{};
    Names prices{};
    Names code{};             // each a line or several
    Names steps{};            // sentences, for what the engine does without code
    Names checks{};           // the commands that confirm it
    Names kinds{};            // of its changes, for telling fixes that are alike
    int work = 0;             // on a scale that only orders the fixes
    bool is_complete = true;  // it needs no wider gap, and holds at all the distances
    bool clips_a_room = false;
    // With a real engine, one of these two is set.
    std::string confirmed_in{};
    std::string why_only_in_model{};
};

// So that the answer fits on one screen. --json has all the fixes, each with its code.
constexpr int fixes_shown = 4;

// A shader that writes the depth is not moved by a polygon offset.
bool can_offset(const Question& question);

Fix describe_fix(const Question& question, const MeasuredSetup& measured);

// The least work first, and one of each kind.
std::vector<Fix> rank_fixes(const Question& question, const std::vector<MeasuredSetup>& measured_setups);

// Moves the first fix that clips nothing of the scene to the front.
void keep_clipping_from_first(std::vector<Fix>& fixes);

// Such as "the decal shows through ...".
std::string offset_price(const std::string& decal, double shows_through, double distance);

// Whether one of them takes no new shaders, passes or meshes.
bool has_small_fix(const std::vector<Fix>& fixes);

// What this set-up is known to break, each with the command that measures it.
Names artifact_warnings(const Setup& setup);

// A change, as lines to write in the user's engine.

// Fills in the placeholders of an engine's lines, from the set-up after the change. `lift` is how much a gap
// widens.
std::string fill_in(std::string lines, const Setup& setup, double lift = 0);

}  // namespace mts
