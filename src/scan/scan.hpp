// A scan from start to end: finds a model's pairs here, and has the workers measure them.
#pragma once

#include "advice/fixes.hpp"
#include "runner/runner.hpp"
#include "scan/plan.hpp"
#include "scan/reading/read_model.hpp"
#include "scan/wording.hpp"

namespace mts {

// In a worker of its own, under a cap on memory. A crash or a hang there becomes an InputError.
Model read_model_apart(const ModelFiles& files, double timeout_seconds);

struct ScanRequest {
    Question question;        // its one requirement is the range of distances; the gap of that means nothing
    std::string model;        // its path
    std::string model_words;  // the same for a shell, with the flags that it takes to scan it again
    PairSearch search;        // the scan fills in its reach and least area
};

class Scan {
public:
    // `progress` gives a listener for each stage, by what it counts.
    using Stages = std::function<OnProgress(const char* unit)>;

    Scan(const World& world, const Runner& runner, ScanRequest request, const Stages& progress);

    // Worst first.
    std::vector<ScannedPair>& rows() { return rows_; }
    const Names& notes() const { return notes_; }

    // Calls `save` with each picture, and keeps what it returns in the rows.
    void take_pictures(
        const std::function<std::string(const std::string& label, const Image& picture)>& save);

private:
    struct Group {
        std::vector<std::size_t> pairs;  // the first is the one that is measured
        std::vector<Contact> contacts;
        FacesResult result{};

        const Contact& fighting() const {
            return contacts[static_cast<std::size_t>(result.fight->pose) % contacts.size()];
        }
    };

    void find(const Stages& progress);
    void measure_groups(const std::vector<std::size_t>& pairs, double clear_gap, const OnProgress& progress);
    void measure(const OnProgress& progress);
    FacesTask task_for(const Group& group, const Setup& setup) const;
    ScannedPair row_for(std::size_t pair) const;
    void write_rows();
    std::vector<const Group*> passing(const std::vector<const Group*>& groups, Setup setup, int views) const;
    std::vector<const Group*> cured_by(const Setup& changed, const std::vector<const Group*>& apart) const;
    void look_for_one_cure();

    const World& world_;
    const Runner& runner_;
    ScanRequest request_;
    const Setup& setup_ = request_.question.current;
    const Requirement& range_ = request_.question.requirements.front();
    std::optional<double> safe_gap_;  // for any two of its triangles
    bool snapping_shows_ = true;
    std::vector<PartPair> pairs_;
    std::vector<Group> groups_;
    std::vector<const Group*> group_of_;  // by pair; null for one that needs no measurement
    std::vector<ScannedPair> rows_;
    std::vector<std::size_t> pair_of_row_;
    Names notes_;
};

}  // namespace mts
