// Each pair of a model by itself: whether it can fight, and from what distance, whatever else is in the way.
#pragma once

#include "scan/job.hpp"

namespace mts {

// What a scan measures: how far, how wide a gap, and which pairs can share a measurement.

// For a perspective camera.
double twice_fitting_distance(const Box& box, const Setup& setup);

// Twice the distance at which the model fits the view, or farther if an overlap may begin to flicker there
// and still show. It is within the clip range, and within any backdrop.
double default_scan_distance(const World& world, const Setup& setup, double nearest, PairSearch search,
                             const FailRule& rule);

// Surfaces that are as hard as any two of the model's triangles can be: as large, and as far from the origin.
// Wider gaps than their safe one cannot fight.
Setup hardest_surfaces(const World& world, Setup setup, double distance);

// The job's search, with its reach and its least area.
PairSearch search_within(const ScanLimits& limits, const ScanJob& job);

// Indices into `pairs`. The first of each group has the narrowest gap, and is measured for all. Gaps from
// `clear_gap` up are far from fighting, and form one group.
std::vector<std::vector<std::size_t>> group_like_pairs(const World& world, const std::vector<PartPair>& pairs,
                                                       const std::vector<std::size_t>& measured,
                                                       double clear_gap);

// Like pairs, which share a measurement.
struct PairGroup {
    std::vector<std::size_t> pairs;  // the first is the one that is measured
    std::vector<Contact> contacts;
    FacesResult result{};
    int views = 0;  // behind its result

    const Contact& fighting() const {
        return contacts[static_cast<std::size_t>(result.fight->pose) % contacts.size()];
    }
};

struct MeasuredPairs {
    std::vector<PartPair> pairs;
    std::vector<PairGroup> groups{};
    std::map<std::size_t, std::size_t> group_numbers{};  // by pair

    // Null for a pair that needs no measurement.
    const PairGroup* group_of(std::size_t pair) const {
        return group_numbers.contains(pair) ? &groups[group_numbers.at(pair)] : nullptr;
    }
    std::set<PartNumbers> measured_parts() const {
        std::set<PartNumbers> parts;
        for (const auto& [pair, group] : group_numbers) parts.insert(pairs[pair].parts());
        return parts;
    }
    bool can_fight(std::size_t pair) const {
        return group_of(pair) != nullptr && !group_of(pair)->result.passes();
    }
};

// What a pair is measured under.
struct Conditions {
    Setup setup;
    Requirement range;
    bool at_origin = false;
    bool front_has_offset = false;
};

FacesTask task_for(const World& world, const PairGroup& group, const Conditions& conditions);

// The share of the views that is enough wherever a result decides nothing.
int few_views(const Setup& setup);

// Many pairs get only a few views each. Gaps from `safe_gap` up are not expected to fight.
MeasuredPairs screen_pairs(const ScanJob& job, std::vector<PartPair> pairs, std::optional<double> safe_gap);

// Screens more pairs. Each takes the place of the one of the same two parts, if there is one.
MeasuredPairs with_pairs(const ScanJob& job, MeasuredPairs measured, std::vector<PartPair> more);

// Unless they have had them already.
void give_all_views(const ScanJob& job, MeasuredPairs& measured, const std::vector<std::size_t>& pairs);

}  // namespace mts
