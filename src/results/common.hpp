// The parts that several kinds of result share. A field's name is its column's; docs/results.md has the
// meanings. A field is optional if a result, or a file that a user has cut down, can lack it.
#pragma once

#include "scene/geometry.hpp"
#include "settings/setup.hpp"

namespace mts {

constexpr int result_schema = 1;

MTS_ENUM(Status, ok, unresolved, clipped, unsupported)
MTS_ENUM(Limit, format, vertex, arithmetic, snapping, triangle_size)

struct Version {
    std::string tool_version;
    std::optional<int> schema;
    MTS_FIELDS(tool_version, schema)
};

Version this_version();

// What measured a result.
struct Origin {
    std::string renderer;
    std::string driver;
    std::optional<bool> software;
    Version version;
    MTS_FIELDS(renderer, driver, software, version)
};

// The fight that sets a safe gap.
struct WorstFight {
    std::optional<double> worst_distance;
    std::optional<double> worst_gap;
    std::optional<int> worst_pose;
    MTS_FIELDS(worst_distance, worst_gap, worst_pose)

    static WorstFight of(const std::optional<View>& view);
    std::optional<View> view() const;
};

// What no gap cures: a crack, a surface that is not drawn, or distances that could not be looked at.
struct Fault {
    std::string fault;                     // in words, with its cure; empty if there is none
    std::optional<double> fault_distance;  // these three are a view that shows it
    std::optional<double> fault_gap;
    std::optional<int> fault_pose;
    MTS_FIELDS(fault, fault_distance, fault_gap, fault_pose)

    explicit operator bool() const { return !fault.empty(); }
    void add(const std::string& words, const std::optional<View>& view = {});
    std::optional<View> view() const { return WorstFight{fault_distance, fault_gap, fault_pose}.view(); }
};

// Why a device that stores and computes so has not drawn this set-up, if it has not.
std::optional<std::string> why_not_as_asked(const Setup& setup, const std::optional<Storage>& storage,
                                            std::optional<int> shader_bits);

// A fight, with all that it takes to draw it again.
struct Replay {
    Setup setup;
    View view;
    MTS_FIELDS(setup, view)

    // With no other pose, among which a view that is not drawn whole would be left out.
    static Replay alone(Setup setup, const View& view);

    // The probe that does so.
    std::string command() const;
};

}  // namespace mts
