// A set-up held to a requirement.
#pragma once

#include "results/common.hpp"

namespace mts {

MTS_ENUM(CheckVerdict, fail, pass)

struct Check {
    Setup setup;
    std::string requirement;
    double distance = 0;
    double gap = 0;
    CheckVerdict verdict = CheckVerdict::fail;
    Status status = Status::ok;
    std::optional<double> safe;
    WorstFight worst;
    std::optional<Limit> limited_by;
    std::string cause;  // of a failure, in plain words; otherwise the evidence for limited_by
    std::string reason;
    std::string assumed;
    Names warnings;  // of what cannot change the verdict
    std::optional<Storage> storage;
    bool queries_overruled = false;
    Origin origin;
    std::optional<double> nearest;
    std::optional<double> settles_from;  // only views nearer than this need more than settled_safe
    std::optional<double> settled_safe;
    Fault fault;
    MTS_FIELDS(setup, requirement, distance, gap, verdict, status, safe, worst, limited_by, cause, reason,
               assumed, warnings, storage, queries_overruled, origin, nearest, settles_from, settled_safe,
               fault)

    bool holds(std::optional<double> at_gap) const { return safe && safe <= at_gap && !fault; }
    void judge() { verdict = holds(gap) ? CheckVerdict::pass : CheckVerdict::fail; }
    bool passes() const { return verdict == CheckVerdict::pass; }
};

// A line of advise's table: a check, and how far one setting can go before its verdict changes.
struct AdviceRow {
    Check check;
    std::optional<double> min_near;
    std::optional<double> max_distance;
    std::optional<double> max_triangle_size;
    MTS_FIELDS(check, min_near, max_distance, max_triangle_size)
};

}  // namespace mts
