// What a scan measures: how far, how wide a gap, and which pairs can share a measurement.
#pragma once

#include "scan/job.hpp"

namespace mts {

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

}  // namespace mts
