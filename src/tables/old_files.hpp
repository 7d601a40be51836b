// All that lets the files of earlier releases open. tests/fixtures/releases has such files.
#pragma once

#include "results/point.hpp"
#include "settings/settings.hpp"

namespace mts {

// The columns that a part's checksum covers.
const Names& checksum_columns();

// A set-up's share of a plan's fingerprint.
std::string stored_key(const Setup& setup);

// Before 1.4, a fault was told only in the `reason`.
bool has_fault(const Point& point);

// Presets have since learnt how their engines multiply matrices, and how many samples they take. A result
// does not name its preset, so these are all the other set-ups that its config may mean today.
std::vector<Setup> setups_meant_today(const Setup& setup, const std::string& version);

}  // namespace mts
