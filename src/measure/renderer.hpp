// Whatever draws the views: OpenGL in this process, or the user's own renderer. Measurements and advice know
// nothing else of rendering.
#pragma once

#include <memory>

#include "core/error.hpp"
#include "measure/frame_reader.hpp"
#include "results/common.hpp"

namespace mts {

// How a judge reaches its verdicts.
enum class Judging {
    fast,
    readback,           // each view in a frame of its own
    unproven_readback,  // the paper's loop, which takes a black object that is not drawn for a hidden one
};

// Beyond this, float32 positions in a game's viewport are as coarse as the grid would be.
constexpr int finest_snapping_bits = 12;

class Renderer {
public:
    virtual ~Renderer() = default;

    // The source must outlive the judge. Throws Unsupported if the renderer lacks something.
    virtual std::unique_ptr<Judge> make_judge(const Setup& setup, const FrameSource& source,
                                              Judging judging) = 0;

    virtual std::unique_ptr<FrameReader> make_reader(const Setup& setup) = 0;

    // If not, readback judges every view.
    virtual bool has_quick_judge() const = 0;

    virtual Origin origin() const = 0;

    // How the user's engine differs from what they expect of it. It fails whatever is measured there.
    virtual Fault unexpected() const { return {}; }

    // Bits of the grid to which vertices snap within a pixel. Empty if depth does not follow that grid.
    virtual std::optional<int> snapping_bits(Size viewport) = 0;

    // The rest are found by experiment, since a driver's own queries only repeat what was asked for. The
    // user's own renderer allows none, and nor can its set-up be changed for a control measurement.
    virtual bool allows_experiments() const { return true; }

    // Throws Unsupported if there is no such format.
    virtual Storage storage(const Format& format) = 0;

    // Bits after the point in the shaders' arithmetic, in the coarser stage: 23 for float32, 10 for float16.
    virtual int shader_bits(Precision precision) = 0;

    // What a user's own formula gives at these distances, in the pass with this range.
    virtual std::vector<double> formula_depths(const Setup& setup, const DepthRange& range,
                                               const std::vector<double>& distances) = 0;

    // Throws Unsupported if the device would draw something else in the set-up's place.
    void require_as_asked(const Setup& setup) {
        if (!allows_experiments()) return;
        const auto bits =
            setup.precision == Precision::highp ? std::nullopt : std::optional(shader_bits(setup.precision));
        if (const auto reason = why_not_as_asked(setup, storage(find_format(setup.format)), bits))
            throw Unsupported(*reason);
    }

    // The set-up's grid, unless the device snaps as coarsely by itself.
    std::optional<int> added_bits(const Setup& setup) {
        const std::optional<int> asked = setup.grid.bits;
        return asked && asked < snapping_bits(setup.view_size()).value_or(*asked + 1) ? asked : std::nullopt;
    }

    // Of the grid that depth follows under this set-up, whether it is added or the device's own.
    std::optional<int> bits_in_depth(const Setup& setup) {
        const std::optional<int> added = added_bits(setup);
        return added && added <= finest_snapping_bits ? added : snapping_bits(setup.view_size());
    }
};

}  // namespace mts
