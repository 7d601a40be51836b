// A search decides one step at a time, and a GPU makes each step wait. So the search names the views that it
// may need next, and they are drawn together. Its answers are the same either way.
#pragma once

#include <map>
#include <tuple>

#include "search/judge.hpp"

namespace mts {

class Lookahead final : public Judge {
public:
    explicit Lookahead(Judge& judge) : judge_(judge) {}

    bool knows(const View& view) const { return known_.contains(key(view)); }

    void prepare(std::span<const View> views) {
        const std::vector<Verdict> verdicts = judge(views);
        for (std::size_t i = 0; i < views.size(); ++i) known_[key(views[i])] = verdicts[i];
    }

    std::vector<Verdict> judge(std::span<const View> views) override {
        std::vector<View> unknown;
        for (const View& view : views) {
            if (!knows(view)) unknown.push_back(view);
        }
        const std::vector<Verdict> fresh = unknown.empty() ? std::vector<Verdict>{} : judge_.judge(unknown);
        std::vector<Verdict> verdicts;
        auto next = fresh.begin();
        for (const View& view : views) verdicts.push_back(knows(view) ? known_.at(key(view)) : *next++);
        return verdicts;
    }

private:
    using Key = std::tuple<int, double, double>;
    static Key key(const View& view) { return {view.pose, view.distance, view.gap}; }

    Judge& judge_;
    std::map<Key, Verdict> known_;
};

}  // namespace mts
