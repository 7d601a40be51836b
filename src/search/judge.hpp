// All that the searches know of rendering.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "core/fields.hpp"
#include "core/numbers.hpp"
#include "scene/geometry.hpp"

namespace mts {

// A view as the paper's searches hold it: both objects at float32 distances.
struct FloatView {
    float white;
    float black;
    int pose;

    double gap() const { return static_cast<double>(black) - white; }
    operator View() const { return {white, gap(), pose}; }
};

enum class Verdict {
    clean,          // both planes covered the kernel, and white won everywhere
    fight,          // some black shows
    black_missing,  // all white, but black was clipped or lost to the cleared depth, so that proves nothing
    white_missing,  // the background shows
};

// A view of surfaces in which either is not drawn proves nothing, and is left out. That must leave a fair
// number: steep views lose the black surface past the far plane long before face-on ones do.
inline bool enough_were_drawn(long long clean, long long views) { return clean > 0 && 10 * clean >= views; }

// `fast` judges many views at once, and is held to readback, which draws each in a frame of its own.
MTS_ENUM(Method, fast, readback)

// Views in, a verdict for each out. OpenGL is behind it here, and a rule in tests.
class Judge {
public:
    virtual ~Judge() = default;

    // A GPU takes as long to answer for thousands of views as for one, so ask for as many as are known.
    virtual std::vector<Verdict> judge(std::span<const View> views) = 0;

    // Whether the white object, drawn alone, leaves some of its pixels uncovered.
    virtual bool has_holes(const View& view) { return judge_one(view) == Verdict::white_missing; }

    // For each view, a number that is lower the likelier it is to fight; or nothing. It draws no frame, and
    // only ever decides in which order frames are drawn.
    virtual std::vector<double> clearances(std::span<const View> /*views*/) { return {}; }

    virtual long long frames_drawn() const { return 0; }

    Verdict judge_one(const View& view) { return judge({&view, 1}).front(); }
};

inline std::vector<View> views_of(std::span<const FloatView> trials) {
    return {trials.begin(), trials.end()};
}

// The view for a distance and a gap as a user gives them: black is at float32(distance + gap).
inline FloatView float_view(double distance, double gap, int pose) {
    return {static_cast<float>(distance), float_behind(distance, gap), pose};
}

// The quick judge rests on more of the driver than readback does, and a driver can get that wrong. So each
// search holds it to readback on its own device.

// Views that are slipped into the search's batches, so that all the answers are tried even where the search
// meets only clean views. They need only be likely to fight, or to have a hole: readback has the last word.
struct PlantedViews {
    View fight;
    View hole;
};

// Returns the fights on which its result rests.
using Search = std::function<std::vector<View>(Judge&)>;

// Searches with the quick judge, and reads back those fights and a sample of all the other verdicts. If any
// differs, it searches again by readback, and returns true. Without `planted`, there is no sample.
bool is_overruled(Judge& quick, Judge& readback, const std::optional<PlantedViews>& planted,
                  const Search& search);

// A search decides one step at a time, and a GPU makes each step wait. So the search names the views that it
// may need next, and they are drawn together. Its answers are the same either way.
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
