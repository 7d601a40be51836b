#include "study/check.hpp"

#include "render/storage.hpp"
#include "results/columns.hpp"
#include "study/cause.hpp"
#include "study/point.hpp"
#include "study/reach.hpp"
#include "study/safe_gap.hpp"

namespace mts {
namespace {

bool passes(const SafeGap& safe, const Requirement& requirement) {
    return safe.gap && *safe.gap <= requirement.gap;
}

std::string explain(const SafeGap& safe, const Requirement& requirement) {
    if (!safe.gap) return name_of(safe.status) + ": " + safe.reason;
    if (!safe.worst) return "no fight was found at any gap, not even at zero";
    std::string figures =
        fmt::format("the safe gap is {}; {}", brief(*safe.gap), describe_fight(*safe.worst));
    if (passes(safe, requirement) || safe.worst->gap() >= requirement.gap) return figures;
    return figures + fmt::format(", which leaves {} too little margin", brief(requirement.gap));
}

}  // namespace

void validate(const std::vector<Requirement>& requirements, const Setup& setup) {
    const double farthest = map_depth(setup).farthest();
    for (const Requirement& requirement : requirements) {
        if (requirement.distance <= setup.z_near || requirement.distance > farthest) {
            throw InputError("a distance of {} is outside the clip range, {} to {}", requirement.distance,
                             setup.z_near, farthest);
        }
        if (requirement.gap >= farthest - setup.z_near)
            throw InputError("a gap of {} does not fit in the clip range, {} to {}", requirement.gap,
                             setup.z_near, farthest);
    }
}

Record check_requirement(Gpu& gpu, const Setup& setup, const Requirement& requirement) {
    Record row = start_row(setup);
    row.insert({{"requirement", requirement.name},
                {"distance", exact(requirement.distance)},
                {"gap", exact(requirement.gap)},
                {"verdict", "fail"}});
    try {
        row["storage"] = measured_storage(gpu, find_format(setup.format));
        PlaneRig rig(gpu, setup);
        const SafeGap safe = find_safe_gap(rig, setup, {.from = 0, .to = requirement.distance});
        row["status"] = name_of(safe.status);
        row["safe"] = exact(safe.gap);
        row["reason"] = explain(safe, requirement);
        if (passes(safe, requirement)) row["verdict"] = "pass";
        const float reached = Reach(setup).farthest();
        if (safe.gap && reached < static_cast<float>(requirement.distance))
            row["reason"] += fmt::format("; checked up to {:.7g}, as far as the planes fit", reached);
        if (safe.disagreed) row["reason"] += std::string("; ") + disagreement;
        if (safe.worst)
            row.insert({{"worst_distance", exact(safe.worst->white)},
                        {"worst_gap", exact(safe.worst->gap())},
                        {"worst_pose", exact(safe.worst->pose)}});
        if (safe.worst && safe.status != Status::clipped) {
            const Cause cause =
                find_cause(gpu, setup, *safe.worst, safe.disagreed ? Method::readback : Method::fast);
            row.insert({{"limited_by", cause.name}, {"cause", cause.explanation}});
        }
    } catch (const Unsupported& lack) {
        row["status"] = name_of(Status::unsupported);
        row["reason"] = std::string("unsupported: ") + lack.what();
    }
    return row;
}

std::optional<Failure> first_failure(Gpu& gpu, const Setup& setup,
                                     const std::vector<Requirement>& requirements, Look look) {
    try {
        validate(setup);
        validate(requirements, setup);
    } catch (const InputError&) {
        return Failure{};  // a set-up that a search made up, not one that the user gave
    }
    try {
        PlaneRig rig(gpu, setup);
        for (const Requirement& requirement : requirements) {
            const SafeGap safe = find_safe_gap(rig, setup,
                                               {.from = 0,
                                                .to = requirement.distance,
                                                .required = requirement.gap,
                                                .glimpse = look == Look::glimpse});
            if (!passes(safe, requirement)) return safe.worst ? Failure{safe.worst->white} : Failure{};
        }
    } catch (const Unsupported&) {
        return Failure{};
    }
    return std::nullopt;
}

}  // namespace mts
