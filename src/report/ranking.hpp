// Which technique wins on each format.
#pragma once

#include <map>

#include "results/point.hpp"

namespace mts {

// Curves that resolve more distances come first, and among those the one whose worst gap is the least share
// of its distance.
class Ranking {
public:
    void add(const Point& point);

    // A sentence for each format that has a winner.
    Names winners() const;

    // For the end of a run: the counts by status, the ranking and the winners.
    std::string run_summary(double seconds, long waits) const;

private:
    struct Score {
        std::string label;
        std::string format;
        int points = 0;
        int resolved = 0;
        double worst = 0;  // of mts / distance
        double log_sum = 0;

        double typical() const;
    };

    std::vector<Score> ranked() const;

    std::vector<Score> scores_;
    std::map<std::string, std::size_t> index_of_;
    std::map<std::string, int> statuses_;
    double resolved_frames_ = 0;
};

}  // namespace mts
