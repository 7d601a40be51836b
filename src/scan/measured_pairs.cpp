#include "scan/measured_pairs.hpp"

#include <algorithm>

#include "advice/assumptions.hpp"
#include "core/numbers.hpp"
#include "scan/plan.hpp"

namespace mts {
namespace {

// A change of set-up gets all the views on this many of the narrowest gaps, and a share of them on the rest.
constexpr std::ptrdiff_t fully_confirmed = 4;
constexpr int other_views_divisor = 32;

// Finding how far a pair is safe takes most of a scan's time, and decides no verdict. So past this many pairs
// that pass, it gets a share of the views.
constexpr std::size_t max_with_all_views = 12;
constexpr int fewer_views_divisor = 16;

constexpr std::size_t max_faces_around = 20'000;

// The pair's triangles around a contact that are of the same two pieces, each in its mesh's own space.
std::array<std::vector<glm::vec3>, 2> faces_around(const World& world, const PartPair& pair,
                                                   const Contact& contact) {
    const auto normal_of = [&](const Contact& one) {
        return world.triangles()[one.front].normal * (one.behind ? -1.0 : 1.0);
    };
    const glm::dvec3 normal = normal_of(contact);
    std::vector<Contact> nearby{contact};
    // In nearly the same plane, so that nothing comes between them and the camera.
    std::ranges::copy_if(pair.contacts, std::back_inserter(nearby), [&](const Contact& other) {
        const glm::dvec3 way = other.visible_point - contact.visible_point;
        return &world.piece_of(other.front) == &world.piece_of(contact.front) &&
               &world.piece_of(other.back) == &world.piece_of(contact.back) &&
               glm::dot(normal_of(other), normal) > 0.99 &&
               std::abs(glm::dot(way, normal)) <= 0.02 * glm::length(way);
    });
    std::ranges::stable_sort(nearby, {}, [&](const Contact& other) {
        return glm::distance(other.visible_point, contact.visible_point);
    });
    nearby.resize(std::min(nearby.size(), max_faces_around));
    std::array<std::vector<glm::vec3>, 2> corners;
    std::set<std::uint32_t> taken;
    for (const Contact& other : nearby) {
        for (const std::size_t side : {0U, 1U}) {
            const std::uint32_t triangle = side == 0 ? other.front : other.back;
            if (taken.insert(triangle).second)
                std::ranges::copy(world.face(triangle).corners, std::back_inserter(corners[side]));
        }
    }
    return corners;
}

}  // namespace

MeasuredPairs::MeasuredPairs(const World& world, const Runner& runner, const Setup& setup,
                             const Requirement& range, PairSearch search, const Stages& progress)
    : world_(world), runner_(runner), setup_(setup), range_(range), search_(std::move(search)) {
    if (world.longest_edge() == 0) {
        notes_.emplace_back("The model has no triangles with any area, so there was nothing to scan.");
        return;
    }
    find(progress);
    measure(progress("pairs"));
}

Names MeasuredPairs::notes() const {
    Names notes = notes_;
    if (has_hidden())
        notes.insert(
            notes.begin(),
            fmt::format("Pairs that are inside closed solids, and left out: {}. --include-hidden scans them.",
                        hidden_.size()));
    return notes;
}

bool MeasuredPairs::disagreed() const {
    return limits_.disagreed ||
           std::ranges::any_of(groups_, [](const PairGroup& group) { return group.result.disagreed; });
}

void MeasuredPairs::find(const Stages& progress) {
    limits_ = runner_.run_one(ScanLimitsTask{hardest_surfaces(world_, setup_, range_.distance), range_});
    // Where no grid is drawn, the pairs that one would put at risk are listed all the same.
    const double predicted =
        limits_.snapping_shows ? 0 : snapping_error(setup_, range_.distance, gpu_subpixel_bits);
    search_.reach =
        std::min(std::max(limits_.safe_gap.value_or(HUGE_VAL), predicted), world_.bounds().diagonal());
    // An orthographic view is zoomed at will, so nothing is too small for it.
    const double pixel =
        make_camera(setup_, setup_).pixel_size() * std::max(setup_.z_near, range_.nearest.value_or(0));
    search_.min_area = setup_.ortho > 0 ? 0 : pixel * pixel;
    FoundPairs found = find_pairs(world_, search_, progress("triangles"));
    pairs_ = std::move(found.pairs);
    hidden_ = std::move(found.hidden);
    notes_ = found.notes;
    notes_.push_back(
        limits_.safe_gap
            ? fmt::format("Any two of its faces are safe from a gap of {}.", brief_up(*limits_.safe_gap))
            : "No gap is safe for its largest faces, so pairs of any gap were looked for.");
    if (!limits_.undrawn.empty())
        notes_.push_back(fmt::format("Warning: for its largest faces, {}.", limits_.undrawn));
    if (limits_.settled) notes_.push_back(describe_settling(limits_.settled->from, limits_.settled->gap));
}

FacesTask MeasuredPairs::task_for(const PairGroup& group, const Conditions& change) const {
    FacesTask task{change.setup, {}, change.range};
    for (const Contact& contact : group.contacts) task.faces.push_back(faces_of(world_, contact));
    if (!change.moves_to_origin) return task;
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

void MeasuredPairs::measure_groups(const std::vector<std::size_t>& pairs, double clear_gap,
                                   const OnProgress& progress) {
    const std::size_t first = groups_.size();
    for (const auto& like : group_like_pairs(world_, pairs_, pairs, clear_gap))
        groups_.push_back({like, hardest_contacts(world_, pairs_[like.front()])});
    const bool many = groups_.size() > max_with_all_views;
    runner_.run(
        groups_.size() - first,
        [&](std::size_t i) {
            FacesTask task = task_for(groups_[first + i], {setup_, range_});
            task.ends_at_first_fight = many;
            return task;
        },
        [&](std::size_t i, const FacesResult& result) {
            groups_[first + i].result = result;
            groups_[first + i].views = many && result.fight ? 0 : setup_.views;
        },
        progress);
}

void MeasuredPairs::complete(const std::vector<std::size_t>& worst_first, bool with_all_views,
                             const OnProgress& progress) {
    std::vector<PairGroup*> waiting;
    std::size_t spare = max_with_all_views;
    for (const std::size_t pair : worst_first) {
        if (group_of(pair) == nullptr || group_of(pair)->views > 0) continue;
        PairGroup& group = groups_[static_cast<std::size_t>(group_of(pair) - groups_.data())];
        // Faces that touch fight at once, which is quick to show.
        const bool touch = group.contacts.front().gap == 0;
        group.views = with_all_views || touch || spare > 0 ? setup_.views
                                                           : std::max(setup_.views / fewer_views_divisor, 1);
        if (!touch && spare > 0) --spare;
        waiting.push_back(&group);
    }
    runner_.run(
        waiting.size(),
        [&](std::size_t i) {
            FacesTask task = task_for(*waiting[i], {with(setup_, &Setup::views, waiting[i]->views), range_});
            if (task.setup.views < setup_.views) task.known_fight = waiting[i]->result.fight;
            return task;
        },
        [&](std::size_t i, const FacesResult& result) { waiting[i]->result = result; }, progress);
}

void MeasuredPairs::measure(const OnProgress& progress) {
    std::vector<std::size_t> measured;
    for (std::size_t i = 0; i < pairs_.size(); ++i) {
        if (!pairs_[i].alike && !search_.ignores(pairs_[i].parts())) measured.push_back(i);
    }
    const double clear_gap =
        std::max(limits_.safe_gap.value_or(HUGE_VAL), std::numeric_limits<double>::min());
    measure_groups(measured, clear_gap, progress);
    // If the narrowest of the wide gaps fails after all, it says nothing of the others.
    if (!groups_.empty() && groups_.back().contacts.front().gap >= clear_gap &&
        !groups_.back().result.passes()) {
        const std::vector<std::size_t> wide = groups_.back().pairs;
        groups_.pop_back();
        measure_groups(wide, HUGE_VAL, {});
    }
    index_groups();
}

void MeasuredPairs::uncover(const std::set<PartNumbers>& seen, const OnProgress& progress) {
    if (seen.empty()) return;
    PairSearch search = search_;
    search.only = seen;
    search.include_hidden = true;
    std::vector<std::size_t> changed;
    for (PartPair& pair : find_pairs(world_, search).pairs) {
        if (pair.alike) continue;
        hidden_.erase(pair.parts());
        auto known = std::ranges::find(pairs_, pair.parts(), &PartPair::parts);
        if (known == pairs_.end()) known = pairs_.emplace(known);
        *known = std::move(pair);
        changed.push_back(static_cast<std::size_t>(known - pairs_.begin()));
    }
    measure_groups(changed, HUGE_VAL, progress);
    index_groups();
}

// A pair that was measured twice gets the later result.
void MeasuredPairs::index_groups() {
    group_of_.resize(pairs_.size());
    for (const PairGroup& group : groups_) {
        for (const std::size_t pair : group.pairs) group_of_[pair] = &group;
    }
}

MeasuredPairs::Groups MeasuredPairs::passing(const Groups& groups, Conditions change, int views) const {
    change.setup.views = std::max(views, 1);
    std::vector<FacesTask> tasks;
    for (const PairGroup* group : groups)
        tasks.emplace_back(task_for(*group, change)).ends_at_first_fight = true;
    const std::vector<FacesResult> results = runner_.gather(tasks);
    Groups passed;
    for (std::size_t i = 0; i < groups.size(); ++i) {
        if (results[i].passes()) passed.push_back(groups[i]);
    }
    return passed;
}

std::set<std::size_t> MeasuredPairs::cured_by(const Conditions& change,
                                              const std::set<std::size_t>& tried) const {
    const auto is_tried = [&](std::size_t pair) { return tried.contains(pair); };
    Groups groups;
    for (const PairGroup& group : groups_) {
        if (std::ranges::any_of(group.pairs, is_tried)) groups.push_back(&group);
    }
    Groups cured = passing(groups, change, change.setup.views / other_views_divisor);
    const auto passes_now = [](const PairGroup* group) { return group->result.passes(); };
    if (std::erase_if(cured, passes_now) <
        static_cast<std::size_t>(std::ranges::count_if(groups, passes_now)))
        return {};
    while (!cured.empty()) {
        const auto end = cured.begin() + std::min(fully_confirmed, std::ssize(cured));
        const Groups held = passing({cured.begin(), end}, change, change.setup.views);
        const bool all_held = std::ssize(held) == end - cured.begin();
        cured.insert(cured.erase(cured.begin(), end), held.begin(), held.end());
        if (all_held) break;
    }
    std::set<std::size_t> pairs;
    for (const PairGroup* group : cured)
        std::ranges::copy_if(group->pairs, std::inserter(pairs, pairs.end()), is_tried);
    return pairs;
}

bool MeasuredPairs::suffers_from_origin(std::size_t pair) const {
    const std::optional<View>& fight = group_of(pair)->result.fight;
    if (!fight) return false;
    Conditions change{setup_, range_, true};
    if (setup_.ortho == 0) change.range.distance = std::min(range_.distance, 2 * fight->distance);
    return !passing({group_of(pair)}, change, setup_.views / other_views_divisor).empty();
}

FacesReplayTask MeasuredPairs::close_up_of(const PairGroup& group) const {
    auto [front, back] = faces_around(world_, pairs_[group.pairs.front()], group.fighting());
    return {setup_, faces_of(world_, group.fighting()), *group.result.fight, front, back, range_.distance};
}

}  // namespace mts
