// Two parts of a model that can fight.
#pragma once

#include "results/check.hpp"

namespace mts {

inline std::string pair_name(const std::string& front, const std::string& back) {
    return front == back ? front + " with itself" : front + " over " + back;
}

struct ScannedPair {
    Setup setup;
    std::string front;
    std::string back;
    double gap = 0;
    double area = 0;
    std::optional<double> safe_to;
    std::optional<double> fights_from;
    CheckVerdict verdict = CheckVerdict::fail;
    Status status = Status::ok;
    std::string reason;
    std::string cure;
    std::string warning;
    std::string measured_on;  // the like pair whose measurement this row shares, if it does
    std::string at;           // a place in the model's world where it can be seen
    std::optional<double> distance;
    std::string model;
    std::string replay;
    std::string picture;  // these two from the result's folder
    std::string overview;
    Origin origin;
    std::optional<double> nearest;
    std::optional<long> pixels;      // the most that flicker in one view of the whole model
    std::optional<long> min_pixels;  // empty under the strict rule
    std::string pixels_at;
    std::string pixels_replay;
    MTS_FIELDS(setup, front, back, gap, area, safe_to, fights_from, verdict, status, reason, cure, warning,
               measured_on, at, distance, model, replay, picture, overview, origin, nearest, pixels,
               min_pixels, pixels_at, pixels_replay)

    bool fails() const { return verdict == CheckVerdict::fail; }
};

}  // namespace mts
