// A scan from start to end: measures each pair by itself, looks at the whole model, and writes a row for each
// pair.
#pragma once

#include "scan/cures.hpp"
#include "scan/wording.hpp"

namespace mts {

struct ScanRequest {
    Question question;        // its one requirement is the range of distances; the gap of that means nothing
    std::string model;        // its path
    std::string model_words;  // the same for a shell, with the flags that it takes to scan it again
    std::string rule_words;   // the flags that say which pairs fail, each with a space before it
    PairSearch search;
    long min_pixels = 1;
    bool strict = false;
    bool with_pictures = false;
};

ModelDrawing viewing_of(const World& world, const Setup& setup, const Requirement& range,
                        const PairSearch& search);

class Scan {
public:
    Scan(const World& world, const Runner& runner, ScanRequest request, const Stages& progress);

    // Worst first.
    std::vector<ScannedPair>& rows() { return rows_; }
    bool disagreed() const { return measured_.disagreed(); }
    const Names& notes() const { return notes_; }

    // Equal for rows that repeat the same two meshes.
    std::string repeat_key(std::size_t row) const;

    // Calls `save` with each picture, and keeps what it returns in the rows.
    void take_pictures(
        const std::function<std::string(const std::string& label, const Image& picture)>& save);

private:
    const PartPair& pair_at(std::size_t row) const { return measured_.pairs()[pair_of_row_[row]]; }
    PairInView worst_view(std::size_t pair) const;

    void look(const Stages& progress);
    std::set<PartNumbers> unexplained() const;
    bool is_surplus(std::size_t pair) const;
    void judge();
    void rank();
    void write_rows(const OnProgress& progress);
    void note_unexplained();
    bool fails(std::size_t pair) const;
    ScannedPair row_for(std::size_t pair) const;
    void look_for_cures();
    void note_cure(const ModelFix& cure, std::size_t curable, std::size_t failing);
    void note_code(const Fix& fix);

    const World& world_;
    const Runner& runner_;
    ScanRequest request_;
    const Setup& setup_ = request_.question.current;
    const Requirement& range_ = request_.question.requirements.front();
    MeasuredPairs measured_;
    FlickerLog watch_;
    std::vector<const WorstView*> seen_;  // by pair
    Failures failures_;
    std::vector<ScannedPair> rows_;
    std::vector<std::size_t> pair_of_row_;
    Names notes_;
};

}  // namespace mts
