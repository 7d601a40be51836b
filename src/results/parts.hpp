// Rows that are only part of a plan: a shard's, or those of a run that has not finished.
#pragma once

#include <string>

#include "core/record.hpp"
#include "core/text.hpp"

namespace mts {

struct Shard {
    int index = 1;  // from 1
    int count = 1;
};

// "I/N".
Shard parse_shard(std::string_view text);

struct PlanStamp {
    std::string plan;  // a fingerprint of all its settings and distances
    std::size_t setups;
    std::size_t distances;
    Shard shard;
};

// Fills the columns that part_table() adds. `point` counts from 0.
void stamp_part(Record& row, const PlanStamp& stamp, std::size_t point, bool finished);

bool is_unfinished(const Record& row);

// False if the row has been edited or rounded since it was stamped.
bool checksum_holds(const Record& row);

// Equal for rows of the same settings.
std::string setup_key(const Record& row);

// Equal for rows of the same settings and distance.
std::string point_key(const Record& row);

// The CSV of one unsharded run. Throws InputError naming the points that are missing, repeated or in
// conflict.
std::string merge_files(const Names& paths);

}  // namespace mts
