#include "scan/measured_pairs.hpp"

#include <algorithm>

namespace mts {
namespace {

// With no more groups than this, all the views take only a second or two.
constexpr std::size_t few_groups = 12;

void measure_groups(const ScanJob& job, const std::vector<PairGroup*>& groups, const char* unit) {
    std::vector<FacesTask> tasks;
    tasks.reserve(groups.size());
    for (const PairGroup* group : groups)
        tasks.push_back(
            task_for(job.world, *group, {with(job.setup(), &Setup::views, group->views), job.range()}));
    auto group = groups.begin();
    for (const FacesResult& result : job.renderer.measure(tasks, job.progress(unit)))
        (*group++)->result = result;
}

void screen(const ScanJob& job, MeasuredPairs& measured, const std::vector<std::size_t>& pairs,
            double clear_gap) {
    std::vector<PairGroup>& groups = measured.groups;
    const std::size_t first = groups.size();
    for (const auto& like : group_like_pairs(job.world, measured.pairs, pairs, clear_gap)) {
        for (const std::size_t pair : like) measured.group_numbers[pair] = groups.size();
        groups.push_back({like, hardest_contacts(job.world, measured.pairs[like.front()])});
    }
    const bool all_count =
        groups.size() <= few_groups || job.rule.fails_unseen_pairs() || job.rule.warnings_fail;
    std::vector<PairGroup*> added;
    for (PairGroup& group : std::span(groups).subspan(first)) {
        const bool stands_for_wide_gaps = group.contacts.front().gap >= clear_gap;
        added.emplace_back(&group)->views =
            all_count || stands_for_wide_gaps ? job.setup().views : few_views(job.setup());
    }
    measure_groups(job, added, "pairs");
}

}  // namespace

FacesTask task_for(const World& world, const PairGroup& group, const Conditions& conditions) {
    FacesTask task{conditions.setup, {}, conditions.range};
    for (const Contact& contact : group.contacts) task.faces.push_back(faces_of(world, contact));
    for (FacePair& faces : task.faces) faces.front.has_offset |= conditions.front_has_offset;
    if (!conditions.at_origin) return task;
    task.setup.transform = Transform::camera_relative;
    for (FacePair& faces : task.faces) {
        for (Face* face : {&faces.front, &faces.back}) {
            const glm::vec3 origin = face->corners.front();
            for (glm::vec3& corner : face->corners) corner -= origin;
            face->transform *= translation_matrix(origin);
        }
    }
    return task;
}

int few_views(const Setup& setup) { return std::max(setup.views / 32, std::min(setup.views, 32)); }

MeasuredPairs screen_pairs(const ScanJob& job, std::vector<PartPair> pairs, std::optional<double> safe_gap) {
    MeasuredPairs measured{std::move(pairs)};
    std::vector<std::size_t> wanted;
    for (std::size_t i = 0; i < measured.pairs.size(); ++i) {
        if (!measured.pairs[i].alike && !job.search.ignores(measured.pairs[i].parts())) wanted.push_back(i);
    }
    const double clear_gap = std::max(safe_gap.value_or(HUGE_VAL), std::numeric_limits<double>::min());
    screen(job, measured, wanted, clear_gap);
    // If the narrowest of the wide gaps fails after all, it says nothing of the others.
    std::vector<PairGroup>& groups = measured.groups;
    if (!groups.empty() && groups.back().contacts.front().gap >= clear_gap &&
        !groups.back().result.passes()) {
        const std::vector<std::size_t> wide = groups.back().pairs;
        groups.pop_back();
        screen(job, measured, wide, HUGE_VAL);
    }
    return measured;
}

MeasuredPairs with_pairs(const ScanJob& job, MeasuredPairs measured, std::vector<PartPair> more) {
    std::vector<std::size_t> changed;
    for (PartPair& pair : more) {
        auto known = std::ranges::find(measured.pairs, pair.parts(), &PartPair::parts);
        if (known == measured.pairs.end()) known = measured.pairs.emplace(known);
        *known = std::move(pair);
        changed.push_back(static_cast<std::size_t>(known - measured.pairs.begin()));
    }
    screen(job, measured, changed, HUGE_VAL);
    return measured;
}

void give_all_views(const ScanJob& job, MeasuredPairs& measured, const std::vector<std::size_t>& pairs) {
    std::vector<PairGroup*> lacking;
    for (const std::size_t pair : pairs) {
        if (measured.group_of(pair) == nullptr) continue;
        PairGroup& group = measured.groups[measured.group_numbers.at(pair)];
        if (std::exchange(group.views, job.setup().views) < job.setup().views) lacking.push_back(&group);
    }
    measure_groups(job, lacking, "pairs that were seen");
}

}  // namespace mts
