#include "search/judge.hpp"

#include <bit>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

namespace mts {
namespace {

// A small batch is drawn and read in another way than a large one.
constexpr std::size_t large_batch = 256;

// Of the gaps in a sample, one from each run of this many octaves is enough.
constexpr int gap_octaves_alike = 2;

struct Sample {
    std::vector<View> views;
    std::vector<Verdict> verdicts;

    void add(const View& view, Verdict verdict) {
        views.push_back(view);
        verdicts.push_back(verdict);
    }
};

class SamplingJudge final : public Judge {
public:
    SamplingJudge(Judge& quick, const PlantedViews& planted, Sample& sample)
        : quick_(quick), planted_(planted), sample_(sample) {}

    std::vector<Verdict> judge(std::span<const View> views) override {
        const bool plants = !views.empty() && (sample_.views.empty() || views.size() >= large_batch);
        std::vector<Verdict> verdicts = plants ? with_planted(views) : quick_.judge(views);
        for (std::size_t i = 0; i < views.size(); ++i) {
            if (is_worth_keeping(views[i], verdicts[i])) sample_.add(views[i], verdicts[i]);
        }
        return verdicts;
    }

private:
    // They take the next poses, which share no pixels with the batch's own.
    std::vector<Verdict> with_planted(std::span<const View> views) {
        const auto middle = std::ssize(views) / 2;
        std::vector<View> all(views.begin(), views.end());
        int pose = views.back().pose;
        const std::array planted{View{planted_.fight.distance, planted_.fight.gap, ++pose},
                                 View{planted_.hole.distance, planted_.hole.gap, ++pose}};
        all.insert(all.begin() + middle, planted.begin(), planted.end());
        std::vector<Verdict> verdicts = quick_.judge(all);
        const auto first = verdicts.begin() + middle;
        sample_.add(planted[0], first[0]);
        sample_.add(planted[1], first[1]);
        verdicts.erase(first, first + std::ssize(planted));
        return verdicts;
    }

    // Each verdict's first view at each size of distance and of gap; and its 1st, 2nd, 4th, 8th and so on.
    bool is_worth_keeping(const View& view, Verdict verdict) {
        const auto octave = [](double value) { return value == 0 ? 0 : std::ilogb(value); };
        const bool is_new =
            kinds_.emplace(verdict, octave(view.distance), octave(view.gap) / gap_octaves_alike).second;
        return std::has_single_bit(++counts_[verdict]) || is_new;
    }

    Judge& quick_;
    const PlantedViews& planted_;
    Sample& sample_;
    std::set<std::tuple<Verdict, int, int>> kinds_;
    std::map<Verdict, std::size_t> counts_;
};

}  // namespace

bool is_overruled(Judge& quick, Judge& readback, const std::optional<PlantedViews>& planted,
                  const Search& search) {
    if (&quick == &readback) {
        search(readback);
        return false;
    }
    Sample sample;
    std::optional<SamplingJudge> sampling;
    if (planted) sampling.emplace(quick, *planted, sample);
    for (const View& fight : search(sampling ? *sampling : quick)) sample.add(fight, Verdict::fight);
    if (sample.views.empty() || readback.judge(sample.views) == sample.verdicts) return false;
    search(readback);
    return true;
}

}  // namespace mts
