// What every stage of a scan is given.
#pragma once

#include "advice/fixes.hpp"
#include "scan/fail_rule.hpp"
#include "scan/scan_renderer.hpp"

namespace mts {

struct ScanJob {
    const World& world;
    Question question;  // its one requirement is the range of distances; the gap of that means nothing
    PairSearch search;
    FailRule rule;
    bool with_pictures;
    ScanRenderer& renderer;
    std::function<OnProgress(const char* unit)>
        progress;  // gives a listener for each stage, by what it counts

    const Setup& setup() const { return question.current; }
    const Requirement& range() const { return question.requirements.front(); }
};

}  // namespace mts
