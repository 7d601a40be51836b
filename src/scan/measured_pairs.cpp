#include "scan/measured_pairs.hpp"

#include <algorithm>

#include "scan/plan.hpp"

namespace mts {
namespace {

// Finding how far a pair is safe takes most of a scan's time, and decides no verdict. So past this many pairs
// that pass, it gets a share of the views.
constexpr std::size_t max_with_all_views = 12;
constexpr int fewer_views_divisor = 16;

void screen(const ScanJob& job, MeasuredPairs& measured, const std::vector<std::size_t>& pairs,
            double clear_gap) {
    std::vector<PairGroup>& groups = measured.groups;
    const std::size_t first = groups.size();
    for (const auto& like : group_like_pairs(job.world, measured.pairs, pairs, clear_gap)) {
        for (const std::size_t pair : like) measured.group_numbers[pair] = groups.size();
        groups.push_back({like, hardest_contacts(job.world, measured.pairs[like.front()])});
    }
    const bool many = groups.size() > max_with_all_views;
    std::vector<FacesTask> tasks;
    for (const PairGroup& group : std::span(groups).subspan(first))
        tasks.emplace_back(task_for(job.world, group, {job.setup(), job.range()})).ends_at_first_fight = many;
    std::size_t next = first;
    for (const FacesResult& result : job.renderer.measure(tasks, job.progress("pairs"))) {
        groups[next].result = result;
        groups[next++].views = many && result.fight ? 0 : job.setup().views;
    }
}

}  // namespace

FacesTask task_for(const World& world, const PairGroup& group, const Conditions& conditions) {
    FacesTask task{conditions.setup, {}, conditions.range};
    for (const Contact& contact : group.contacts) task.faces.push_back(faces_of(world, contact));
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

MeasuredPairs with_safe_distances(const ScanJob& job, MeasuredPairs measured,
                                  const std::vector<std::size_t>& worst_first) {
    const int all_views = job.setup().views;
    std::vector<PairGroup*> waiting;
    std::vector<FacesTask> tasks;
    std::size_t spare = max_with_all_views;
    for (const std::size_t pair : worst_first) {
        if (measured.group_of(pair) == nullptr || measured.group_of(pair)->views > 0) continue;
        PairGroup& group = *waiting.emplace_back(&measured.groups[measured.group_numbers.at(pair)]);
        // Faces that touch fight at once, which is quick to show.
        const bool touch = group.contacts.front().gap == 0;
        group.views =
            job.rule.strict || touch || spare > 0 ? all_views : std::max(all_views / fewer_views_divisor, 1);
        if (!touch && spare > 0) --spare;
        tasks.push_back(
            task_for(job.world, group, {with(job.setup(), &Setup::views, group.views), job.range()}));
        if (group.views < all_views) tasks.back().known_fight = group.result.fight;
    }
    auto group = waiting.begin();
    for (const FacesResult& result : job.renderer.measure(tasks, job.progress("distances")))
        (*group++)->result = result;
    return measured;
}

}  // namespace mts
