// Judges that follow a rule, for testing the searches against answers that are known.
#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <numeric>

#include "core/error.hpp"
#include "measure/renderer.hpp"

namespace mts {

using Rule = std::function<Verdict(const View&)>;

class RuleJudge final : public Judge {
public:
    explicit RuleJudge(Rule rule) : rule_(std::move(rule)) {}

    std::vector<Verdict> judge(std::span<const View> views) override {
        ++batches;
        std::vector<Verdict> verdicts;
        for (const View& view : views) verdicts.push_back(rule_(view));
        return verdicts;
    }

    int batches = 0;

private:
    Rule rule_;
};

// A sound device, of which a test supplies the judges.
class FakeRenderer : public Renderer {
public:
    std::unique_ptr<FrameReader> make_reader(const Setup& /*setup*/) override {
        throw Unsupported("it has no pixels");
    }
    bool has_quick_judge() const override { return true; }
    Origin origin() const override { return {}; }
    Storage storage(const Format& format) override { return {format.bits, format.floating}; }
    int shader_bits(Precision /*precision*/) override { return 23; }
    std::optional<int> snapping_bits(Size /*viewport*/) override { return 8; }
    std::vector<double> formula_depths(const Setup& /*setup*/, const DepthRange& /*range*/,
                                       const std::vector<double>& /*distances*/) override {
        throw Unsupported("it has no shaders");
    }
};

inline FloatView float_view_of(const View& view) { return float_view(view.distance, view.gap, view.pose); }

// For the paper's searches.
class FakeJudge : public Judge {
public:
    explicit FakeJudge(std::function<Verdict(const FloatView&)> rule) : rule(std::move(rule)) {}

    std::vector<Verdict> judge(std::span<const View> views) override {
        std::vector<Verdict> verdicts;
        for (const View& view : views) verdicts.push_back(rule(float_view_of(view)));
        frames += views.size();
        return verdicts;
    }

    std::vector<double> clearances(std::span<const View> views) override {
        std::vector<double> hints;
        for (std::size_t i = 0; hint && i < views.size(); ++i) hints.push_back(hint(float_view_of(views[i])));
        return hints;
    }

    std::function<Verdict(const FloatView&)> rule;
    std::function<double(const FloatView&)> hint;
    std::size_t frames = 0;
};

inline Verdict fight_if(bool fights) { return fights ? Verdict::fight : Verdict::clean; }

// In [0, 1), and the same whenever the arguments are.
inline double noise(int seed, int pose, float position = 0) {
    std::uint64_t bits = static_cast<std::uint64_t>(seed) * 1'000'003 + static_cast<std::uint64_t>(pose);
    bits = bits << 32 ^ bits >> 32 ^ std::bit_cast<std::uint32_t>(position);
    for (int round = 0; round < 3; ++round) bits = (bits ^ bits >> 31) * 0x9E3779B97F4A7C15 + 1;
    return static_cast<double>(bits >> 11) * 0x1p-53;
}

inline std::vector<int> first_poses(int count) {
    std::vector<int> poses(static_cast<std::size_t>(count));
    std::iota(poses.begin(), poses.end(), 0);
    return poses;
}

}  // namespace mts
