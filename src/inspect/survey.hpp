#pragma once

#include "results/common.hpp"

namespace mts {

// What a device really gives for one depth format.
struct FormatSurvey {
    int highp_bits = 0;
    std::optional<int> mediump_bits;
    std::string format;
    Status status = Status::ok;
    Storage asked;
    std::optional<Storage> storage;
    std::optional<double> offset_unit;
    std::optional<double> offset_unit_steps;
    int bytes_per_sample = 0;
    std::string reason;
    std::optional<int> snapping_bits;  // empty if depth does not follow snapped vertices
    MTS_FIELDS(highp_bits, mediump_bits, format, status, asked, storage, offset_unit, offset_unit_steps,
               bytes_per_sample, reason, snapping_bits)
};

class Gpu;

// What was asked for, what the buffer really is, and the size of an offset unit.
FormatSurvey survey_format(Gpu& gpu, const Format& format);

}  // namespace mts
