// Seeded set-ups across all techniques, formats and scene settings, and views that no search has seen.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>

#include "measure/test_scene.hpp"
#include "settings/setup.hpp"

namespace mts {

// The standard's distributions differ between libraries, so only its engine is used.
class Dice {
public:
    Dice(int seed, int stream)
        : engine_(static_cast<std::uint64_t>(seed) << 32 | static_cast<std::uint64_t>(stream)) {}

    double uniform(double low, double high) {
        return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
    }
    double log_uniform(double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); }
    int integer(int low, int end) { return static_cast<int>(uniform(low, end)); }
    bool one_in(int count) { return integer(0, count) == 0; }

    template <class T>
    T pick(const std::vector<T>& items) {
        return items[static_cast<std::size_t>(integer(0, static_cast<int>(items.size())))];
    }

private:
    std::mt19937_64 engine_;
};

inline Setup random_setup(Dice& dice, Api api) {
    Setup setup;
    setup.api = api;
    setup.technique = dice.pick(builtin_technique_names());
    setup.format = dice.pick(format_names());
    setup.z_near = dice.pick<double>({0.01, 0.1, 1, 10});
    setup.z_far = dice.pick<double>({2000, 1e5, 1e7, 1e9});
    setup.k = dice.pick<double>({1, 0.001});
    setup.layers = dice.integer(2, 5);
    setup.overlap = dice.pick<double>({0, 0.01, 0.05});
    if (dice.one_in(4))
        setup.clip_range = dice.pick<ClipRange>({ClipRange::zero_to_one, ClipRange::negative_one_to_one});
    if (dice.one_in(4)) setup.tilt = dice.pick<double>({-45, 30, 60, 80, 88});
    if (dice.one_in(4)) setup.origin_offset = dice.pick<double>({700, 1e4, 6.4e6});
    if (dice.one_in(3))
        setup.transform = dice.pick<Transform>({Transform::precomposed, Transform::camera_relative});
    if (dice.one_in(6)) setup.far_subdivisions = dice.pick<int>({1, 7});
    if (dice.one_in(12)) setup.samples = 4;
    if (dice.one_in(5)) {
        setup.viewport = {1280, 720};
        setup.fov = 60;
        setup.kernel_at = dice.pick<KernelAt>({KernelAt::centre, KernelAt::corner});
    }
    // Only where they have a meaning.
    Setup bolder = setup;
    if (dice.one_in(6)) bolder.ortho = 10;
    if (dice.one_in(8)) bolder.polygon_offset = {-1, -2};
    return why_meaningless(bolder) ? setup : bolder;
}

inline Setup on_surfaces(Setup setup, Dice& dice, double distance) {
    setup.geometry = GeometryKind::surfaces;
    setup.grid = {gpu_subpixel_bits};
    setup.viewport = dice.pick<Size>({{1920, 1080}, {1920, 1080}, {1280, 720}, {640, 480}});
    setup.fov = dice.pick<double>({20, 50, 60, 90});
    setup.tilt = dice.one_in(4) ? dice.pick<double>({0, 45, 80}) : 89;
    if (dice.one_in(2)) setup.triangle_size = distance * dice.log_uniform(0.01, 50);
    return setup;
}

// Half are in the farthest octave, and half are spread evenly. Or all are spread `by_octave`, which puts most
// of them close to the camera, on triangles that may be millions of times their distance.
inline std::vector<View> fresh_views(Dice& dice, const Setup& setup, double to, double gap, int count,
                                     bool by_octave = false) {
    const FittingRange range(setup);
    const double from = range.nearest();
    to = std::min<double>(to, range.farthest());
    const int first_pose = dice.integer(200'000'000, 900'000'000);
    std::vector<View> views;
    for (int i = 0; i < count; ++i) {
        const double distance = by_octave ? dice.log_uniform(from, to)
                                          : dice.uniform(i % 2 == 0 ? std::max(from, to / 2) : from, to);
        views.push_back({distance, gap * dice.uniform(1, 1.1), first_pose + i});
    }
    return views;
}

}  // namespace mts
