// A gap that holds over a whole stretch of distances: the worst fight found there, plus a margin.
#pragma once

#include "measure/test_scene.hpp"
#include "results/common.hpp"

namespace mts {

struct SafeQuery {
    double from;
    double to;
    std::optional<Trial> known{};  // a fight that is known already
    Method method = Method::fast;
    // Only whether this gap is safe is of interest, so the search ends as soon as it is not.
    std::optional<double> required{};
    // A short look for fights that would rule `required` out. Finding none is a hint, not a result.
    bool quick = false;
};

struct SafeGap {
    Status status = Status::ok;
    std::optional<double> gap{};
    std::optional<View> worst{};
    std::string reason{};  // why there is no gap
    bool disagreed = false;
};

// For messages, such as "a gap of 0.5 fights at 499".
std::string describe_fight(const View& fight);

SafeGap find_safe_gap(TestScene& scene, const SafeQuery& query);

}  // namespace mts
