// Each pair of a model by itself: whether it can fight, and from what distance, whatever else is in the way.
#pragma once

#include <set>

#include "overlap/pairs.hpp"
#include "runner/runner.hpp"
#include "scan/face_tasks.hpp"

namespace mts {

// Gives a listener for each stage, by what it counts.
using Stages = std::function<OnProgress(const char* unit)>;

// Like pairs, which share a measurement.
struct PairGroup {
    std::vector<std::size_t> pairs;  // the first is the one that is measured
    std::vector<Contact> contacts;
    FacesResult result{};
    int views = 0;  // behind its safe_to; 0 if that is still to be found

    const Contact& fighting() const {
        return contacts[static_cast<std::size_t>(result.fight->pose) % contacts.size()];
    }
};

// What a pair is measured again with.
struct Conditions {
    Setup setup;
    Requirement range;
    bool moves_to_origin = false;
};

class MeasuredPairs {
public:
    // It fills in the search's reach and least area. Where there are many pairs, it only finds out which are
    // safe.
    MeasuredPairs(const World& world, const Runner& runner, const Setup& setup, const Requirement& range,
                  PairSearch search, const Stages& progress);

    // Finds and measures these again, with the faces that seemed to be inside closed solids.
    void uncover(const std::set<PartNumbers>& seen, const OnProgress& progress);

    // Finds how far the others are safe. `worst_first` has all the pairs. Unless `with_all_views`, only the
    // first few get them.
    void complete(const std::vector<std::size_t>& worst_first, bool with_all_views,
                  const OnProgress& progress);

    const std::vector<PartPair>& pairs() const { return pairs_; }
    bool has_hidden() const { return !hidden_.empty(); }
    Names notes() const;
    const ScanLimits& limits() const { return limits_; }
    // Whether readback overruled the quick judge in any measurement.
    bool disagreed() const;

    // Null for a pair that needs no measurement.
    const PairGroup* group_of(std::size_t pair) const { return group_of_[pair]; }
    bool is_safe(std::size_t pair) const {
        return group_of(pair) == nullptr || group_of(pair)->result.passes();
    }

    // Those of `tried` that are safe after a change. None, if it breaks one that is safe now.
    std::set<std::size_t> cured_by(const Conditions& change, const std::set<std::size_t>& tried) const;

    // Whether it is safe up to twice as far as its nearest fight, once the model is at the origin.
    bool suffers_from_origin(std::size_t pair) const;

    // Its fight, with the faces around it.
    FacesReplayTask close_up_of(const PairGroup& group) const;

private:
    using Groups = std::vector<const PairGroup*>;

    void find(const Stages& progress);
    void measure_groups(const std::vector<std::size_t>& pairs, double clear_gap, const OnProgress& progress);
    void measure(const OnProgress& progress);
    void index_groups();
    FacesTask task_for(const PairGroup& group, const Conditions& change) const;
    Groups passing(const Groups& groups, Conditions change, int views) const;

    const World& world_;
    const Runner& runner_;
    const Setup& setup_;
    const Requirement& range_;
    PairSearch search_;
    ScanLimits limits_;
    std::vector<PartPair> pairs_;
    std::set<PartNumbers> hidden_;
    std::vector<PairGroup> groups_;
    Groups group_of_;
    Names notes_;
};

}  // namespace mts
