#include "scan/face_tasks.hpp"

#include "core/error.hpp"
#include "measure/safe_gap.hpp"

namespace mts {

ScanLimits ScanLimitsTask::run(Renderer& renderer) const {
    try {
        renderer.require_as_asked(surfaces);
        TestScene scene(renderer, surfaces);
        const SafeGap safe = find_safe_gap(scene, {.from = range.nearest.value_or(surfaces.z_near),
                                                   .to = range.distance,
                                                   .sides_of_cracks = false,
                                                   .finds_settling = !range.nearest,
                                                   .must_be_drawn = false});
        return {safe.gap, renderer.bits_in_depth(surfaces).has_value(), safe.settled,
                safe.undrawn_up_to ? safe.reason : "", safe.disagreed};
    } catch (const Unsupported& lack) {
        throw EnvironmentError(
            "this set-up is not supported: {}. `mts devices` shows what each device can do", lack.what());
    }
}

FacesResult FacesTask::run(Renderer& renderer) const {
    try {
        const FacesInTurn source(faces, setup, setup);
        Sampler sampler = sampler_for(setup, range.nearest.value_or(setup.z_near), range.distance);
        // Under an orthographic camera, precision is much the same at all distances, so six octaves will do.
        if (setup.ortho > 0)
            sampler.origin = sampler.nearest -
                             std::max((sampler.farthest - sampler.nearest) / 64, float_step(sampler.nearest));
        const auto readback = renderer.make_judge(setup, source, Judging::readback);
        const auto quick =
            renderer.has_quick_judge() ? renderer.make_judge(setup, source, Judging::fast) : nullptr;
        PlantedViews planted = planted_views(setup, sampler.farthest);
        planted.fight.gap = -own_gap;
        planted.hole.gap = own_gap;
        DistanceResult found;
        const bool disagreed =
            is_overruled(quick ? *quick : *readback, *readback, planted, [&](Judge& judge) {
                found = find_safe_distance(sampler, setup.views, ends_at_first_fight, judge);
                return found.nearest_fight ? std::vector{*found.nearest_fight} : std::vector<View>{};
            });
        if (!found.nearest_fight && !found.safe_to)
            return {Status::clipped, "too few views show both faces", {}, {}, disagreed};
        return {Status::ok, "", found.safe_to == sampler.farthest ? range.distance : found.safe_to,
                found.nearest_fight, disagreed};
    } catch (const Unsupported& lack) {
        return {Status::unsupported, lack.what(), {}, {}};
    }
}

}  // namespace mts
