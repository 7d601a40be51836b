#include "render/plane_rig.hpp"

#include <bit>

namespace mts {
namespace {

// Each channel's bits that are set in every pixel, and in any. The compiler vectorises this.
std::pair<Pixel, Pixel> bits_in_all_and_any(const Image& image) {
    std::uint32_t all = ~0U;
    std::uint32_t any = 0;
    for (const Pixel& pixel : image.pixels) {
        all &= std::bit_cast<std::uint32_t>(pixel);
        any |= std::bit_cast<std::uint32_t>(pixel);
    }
    return {std::bit_cast<Pixel>(all), std::bit_cast<Pixel>(any)};
}

}  // namespace

PixelCounts count_pixels(const Image& image) {
    PixelCounts counts;
    for (const Pixel& pixel : image.pixels) {
        counts.black += pixel.r < 255 ? 1 : 0;
        counts.background += pixel.g < pixel.r ? 1 : 0;
    }
    return counts;
}

PlaneRig::PlaneRig(Gpu& gpu, const Setup& setup)
    : gpu_(gpu),
      setup_(setup),
      planes_(setup, setup.ortho),
      painter_(gpu, setup),
      // OpenGL ES has no counting queries, and under multisampling OpenGL may count all of a fragment's
      // samples when any one passes.
      exact_counts_(!gpu.device().es && setup.samples == 1) {}

PlaneRig::Pair PlaneRig::patches(const Trial& trial) const {
    return {planes_.white(trial.white, trial.pose), planes_.black(trial.black, trial.pose)};
}

const Image& PlaneRig::render(std::span<const Patch> patches, const Rect& area, bool ties) {
    ++frames_;
    painter_.begin(area, true);
    painter_.let_ties_through(ties);
    painter_.paint(planes_.camera(), patches);
    painter_.read(area, image_);
    return image_;
}

const Image& PlaneRig::picture(const Trial& trial, const Rect& area, bool ties) {
    return render(patches(trial), area, ties);
}

long PlaneRig::white_holes(const Trial& trial) {
    return count_pixels(render(std::array{patches(trial)[0]}, planes_.kernel())).background;
}

PlaneRig::Verdicts PlaneRig::by_glance(std::span<const Trial> trials) {
    Verdicts verdicts;
    for (const Trial& trial : trials) {
        const Pixel all = bits_in_all_and_any(picture(trial)).first;
        verdicts.push_back(all.r != 255   ? Verdict::fight
                           : all.g != 255 ? Verdict::white_missing
                                          : Verdict::clean);
    }
    return verdicts;
}

PlaneRig::Verdicts PlaneRig::by_readback(std::span<const Trial> trials) {
    Verdicts verdicts = by_glance(trials);
    for (std::size_t i = 0; i < trials.size(); ++i) {
        if (verdicts[i] != Verdict::clean) continue;
        const Image& black_alone = render(std::array{patches(trials[i])[1]}, planes_.kernel());
        if (bits_in_all_and_any(black_alone).second.r != 0) verdicts[i] = Verdict::black_missing;
    }
    return verdicts;
}

}  // namespace mts
