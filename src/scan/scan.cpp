#include "scan/scan.hpp"

#include <algorithm>
#include <numeric>

#include "advice/assumptions.hpp"
#include "advice/remedies.hpp"
#include "core/error.hpp"
#include "core/numbers.hpp"
#include "platform/system.hpp"
#include "scan/marks.hpp"
#include "scan/overview.hpp"

namespace mts {
namespace {

constexpr std::size_t max_close_ups = 200;

// A change of set-up gets all the views on this many of the narrowest gaps, and a share of them on the rest.
constexpr std::ptrdiff_t fully_confirmed = 4;
constexpr int other_views_divisor = 32;

struct ReadRequest {
    ModelFiles files;
    MTS_FIELDS(files)

    Model run() const {
        const std::string too_large = fmt::format("{}: reading it is past the limit of {} GiB of memory",
                                                  files.path, max_model_memory >> 30);
        fail_past_memory(max_model_memory, too_large);
        limit_memory(max_model_memory);
        try {
            return read_model(files);
        } catch (const std::bad_alloc&) {
            throw InputError("{}", too_large);
        }
    }
};

}  // namespace

Model read_model_apart(const ModelFiles& files, double timeout_seconds) {
    try {
        WorkerPool own;  // the cap on memory cannot be lifted again
        return send_request(own, ReadRequest{files}, timeout_seconds);
    } catch (const WorkerLost& lost) {
        if (const auto advice = ifc4_advice(files))
            throw InputError("{}: its reader failed. {}", files.path, *advice);
        throw InputError(
            "{}: {}", files.path,
            lost.ending.empty()
                ? fmt::format("its reader made no progress for {} s. The file may be damaged; if it is only "
                              "large, raise --timeout",
                              timeout_seconds)
                : fmt::format("its reader crashed ({}). The file is damaged, or uses what the reader lacks; "
                              "try exporting it as glTF",
                              lost.ending));
    }
}

Scan::Scan(const World& world, const Runner& runner, ScanRequest request, const Stages& progress)
    : world_(world), runner_(runner), request_(std::move(request)) {
    if (world.longest_edge() == 0) {
        notes_.emplace_back("The model has no triangles with any area, so there was nothing to scan.");
        return;
    }
    find(progress);
    measure(progress("pairs"));
    write_rows();
    look_for_one_cure();
}

void Scan::find(const Stages& progress) {
    const Setup surfaces = hardest_surfaces(world_, setup_, range_.distance);
    const ScanLimits limits = runner_.run_one(ScanLimitsTask{surfaces, range_});
    safe_gap_ = limits.safe_gap;
    snapping_shows_ = limits.snapping_shows;
    const double predicted = snapping_shows_ ? 0 : snapping_error(setup_, range_.distance, gpu_snapping_bits);
    request_.search.reach =
        std::min(std::max(safe_gap_.value_or(HUGE_VAL), predicted), world_.bounds().diagonal());
    // An orthographic view is zoomed at will, so nothing is too small for it.
    request_.search.min_area = setup_.ortho > 0
                                   ? 0
                                   : std::pow(make_camera(setup_, setup_).pixel_size() *
                                                  std::max(setup_.z_near, range_.nearest.value_or(0)),
                                              2);
    FoundPairs found = find_pairs(world_, request_.search, progress("triangles"));
    pairs_ = std::move(found.pairs);
    notes_ = found.notes;
    notes_.push_back(
        safe_gap_ ? fmt::format("Any two of its faces are safe from a gap of {}.", brief_up(*safe_gap_))
                  : "No gap is safe for its largest faces, so pairs of any gap were looked for.");
    if (limits.settled) notes_.push_back(describe_settling(limits.settled->from, limits.settled->gap));
}

FacesTask Scan::task_for(const Group& group, const Setup& setup) const {
    FacesTask task{setup, {}, range_};
    for (const Contact& contact : group.contacts) task.faces.push_back(faces_of(world_, contact));
    return task;
}

void Scan::measure_groups(const std::vector<std::size_t>& pairs, double clear_gap,
                          const OnProgress& progress) {
    const std::size_t first = groups_.size();
    for (const auto& like : group_like_pairs(world_, pairs_, pairs, clear_gap))
        groups_.push_back({like, hardest_contacts(world_, pairs_[like.front()])});
    runner_.run(
        groups_.size() - first, [&](std::size_t i) { return task_for(groups_[first + i], setup_); },
        [&](std::size_t i, const FacesResult& result) { groups_[first + i].result = result; }, progress);
}

void Scan::measure(const OnProgress& progress) {
    const std::vector<bool>& ignored = request_.search.ignored;
    std::vector<std::size_t> measured;
    for (std::size_t i = 0; i < pairs_.size(); ++i) {
        if (!pairs_[i].alike && !ignored[pairs_[i].front] && !ignored[pairs_[i].back]) measured.push_back(i);
    }
    const double clear_gap = std::max(safe_gap_.value_or(HUGE_VAL), std::numeric_limits<double>::min());
    measure_groups(measured, clear_gap, progress);
    // If the narrowest of the wide gaps fails after all, it says nothing of the others.
    if (!groups_.empty() && groups_.back().contacts.front().gap >= clear_gap &&
        !groups_.back().result.passes()) {
        const std::vector<std::size_t> wide = groups_.back().pairs;
        groups_.pop_back();
        measure_groups(wide, HUGE_VAL, {});
    }
    group_of_.resize(pairs_.size());
    for (const Group& group : groups_) {
        for (const std::size_t pair : group.pairs) group_of_[pair] = &group;
    }
}

ScannedPair Scan::row_for(std::size_t index) const {
    const PartPair& pair = pairs_[index];
    const Names& names = world_.model().parts;
    const glm::dvec3& at = pair.contacts.front().visible_point;
    ScannedPair row;
    row.setup = setup_;
    row.front = names[pair.front];
    row.back = names[pair.back];
    row.gap = with_digits(pair.contacts.front().gap, 6);
    row.area = with_digits(pair.area, 6);
    row.at = fmt::format("({:.7g}, {:.7g}, {:.7g})", at.x, at.y, at.z);
    row.distance = range_.distance;
    row.nearest = range_.nearest;
    row.model = request_.model;
    row.origin = origin_of(runner_.device().info);
    row.verdict = CheckVerdict::pass;
    const Group* group = group_of_[index];
    if (group == nullptr) {
        row.reason = pair.alike ? "duplicates that look the same, so a fight would not show; not measured"
                                : "accepted by --ignore-part; not measured";
        return row;
    }
    const FacesResult& result = group->result;
    row.status = result.status;
    row.safe_to = result.safe_to;
    row.reason = explain_pair(pair, result, range_.distance);
    if (const PartPair& first = pairs_[group->pairs.front()]; &first != &pair)
        row.measured_on = pair_name(names[first.front], names[first.back]);
    if (result.fight) {
        const Contact& contact = group->fighting();
        row.fights_from = result.fight->distance;
        row.replay =
            fmt::format("{} --replay {}", scan_line(request_.model_words, row.setup, *row.fights_from),
                        FightNumbers{contact.front, contact.back, contact.behind, result.fight->pose}.text());
        row.cure = cure_for(row, pair, safe_gap_);
    }
    if (!result.passes()) row.verdict = CheckVerdict::fail;
    if (result.passes() && !snapping_shows_)
        row.warning = predict_snapping_fights(row.setup, range_.distance, row.gap).value_or("");
    return row;
}

void Scan::write_rows() {
    pair_of_row_.resize(pairs_.size());
    std::iota(pair_of_row_.begin(), pair_of_row_.end(), 0);
    std::ranges::stable_sort(pair_of_row_, {}, [&](std::size_t index) {
        const Group* group = group_of_[index];
        const bool passes = group == nullptr || group->result.passes();
        const double order =
            passes ? pairs_[index].contacts.front().gap : group->result.safe_to.value_or(-HUGE_VAL);
        return std::tuple(passes, group == nullptr, order, -pairs_[index].area);
    });
    rows_.reserve(pairs_.size());
    for (const std::size_t index : pair_of_row_) rows_.push_back(row_for(index));
}

std::vector<const Scan::Group*> Scan::passing(const std::vector<const Group*>& groups, Setup setup,
                                              int views) const {
    setup.views = std::max(views, 1);
    std::vector<FacesTask> tasks;
    for (const Group* group : groups) tasks.emplace_back(task_for(*group, setup)).ends_at_first_fight = true;
    const std::vector<FacesResult> results = runner_.gather(tasks);
    std::vector<const Group*> passed;
    for (std::size_t i = 0; i < groups.size(); ++i) {
        if (results[i].passes()) passed.push_back(groups[i]);
    }
    return passed;
}

// None, if it breaks a pair that passes now.
std::vector<const Scan::Group*> Scan::cured_by(const Setup& changed,
                                               const std::vector<const Group*>& apart) const {
    std::vector<const Group*> cured = passing(apart, changed, changed.views / other_views_divisor);
    const auto passes_now = [](const Group* group) { return group->result.passes(); };
    if (std::erase_if(cured, passes_now) < static_cast<std::size_t>(std::ranges::count_if(apart, passes_now)))
        return {};
    while (!cured.empty()) {
        const auto end = cured.begin() + std::min(fully_confirmed, std::ssize(cured));
        const std::vector<const Group*> held = passing({cured.begin(), end}, changed, changed.views);
        const bool all_held = std::ssize(held) == end - cured.begin();
        cured.insert(cured.erase(cured.begin(), end), held.begin(), held.end());
        if (all_held) break;
    }
    return cured;
}

// No depth set-up can separate coincident faces, so they are left out.
void Scan::look_for_one_cure() {
    std::vector<const Group*> apart;
    std::size_t touching = 0;
    std::size_t curable = 0;
    double min_safe_to = range_.distance;
    for (const Group& group : groups_) {
        const bool touch = group.contacts.front().gap == 0;
        if (!touch) apart.push_back(&group);
        if (group.result.passes()) continue;
        (touch ? touching : curable) += group.pairs.size();
        if (!touch) min_safe_to = std::min(min_safe_to, group.result.safe_to.value_or(0));
    }
    if (touching > 0)
        notes_.push_back(
            fmt::format("Failing pairs whose faces touch, which no set-up cures: {}.", touching));
    if (curable == 0) return;

    Fix best;
    std::vector<const Group*> best_cured;
    std::size_t most = 0;
    for (const Fix& change : fixes_to_try(request_.question, min_safe_to)) {
        const std::vector<const Group*> cured =
            most < curable ? cured_by(change.remedy.setup, apart) : std::vector<const Group*>{};
        std::size_t count = 0;
        for (const Group* group : cured) count += group->pairs.size();
        if (count > most) std::tie(best, best_cured, most) = std::tie(change, cured, count);
    }
    if (most == 0) {
        notes_.emplace_back("No other near plane, buffer or technique that was tried cures a pair.");
        return;
    }
    notes_.push_back(fmt::format(
        "One change cures {}, confirmed by measurement: {}. To scan with it: {}",
        most < curable ? fmt::format("{} of the {} with a gap", most, curable)
        : touching > 0 ? "all the others"
                       : "them all",
        join(best.changes, ", "),
        scan_line(request_.model_words, best.remedy.setup, range_.distance) + nearest_flag(range_.nearest)));
    notes_.push_back(fmt::format("In {}:\n    {}", request_.question.engine.lines("name"),
                                 replace_all(join(best.code, "\n"), "\n", "\n    ")));
    for (std::size_t i = 0; i < rows_.size(); ++i) {
        if (rows_[i].fights_from && std::ranges::count(best_cured, group_of_[pair_of_row_[i]]) > 0)
            rows_[i].cure += fmt::format("; or {}", join(best.changes, ", "));
    }
}

void Scan::take_pictures(const std::function<std::string(const std::string&, const Image&)>& save) {
    if (world_.longest_edge() == 0) return;
    std::vector<const PartPair*> failing;
    std::vector<const Group*> shown;
    std::map<const Group*, std::string> close_ups;
    for (std::size_t i = 0; i < rows_.size() && rows_[i].fails(); ++i) {
        failing.push_back(&pairs_[pair_of_row_[i]]);
        const Group* group = group_of_[pair_of_row_[i]];
        if (group->result.fight && close_ups.try_emplace(group).second) shown.push_back(group);
    }
    if (shown.size() > max_close_ups) {
        notes_.push_back(fmt::format("Only the worst {} fights have a close-up; --replay draws any other.",
                                     max_close_ups));
        shown.resize(max_close_ups);
    }
    MarkedModel marked = mark_model(world_, failing);
    const std::string overview = save(
        "overview",
        runner_.run_one(OverviewTask{std::move(marked.corners), std::move(marked.marked), marked.pointers}));
    runner_.run(
        shown.size(),
        [&](std::size_t i) {
            const Group& group = *shown[i];
            auto [front, back] = faces_around(world_, pairs_[group.pairs.front()], group.fighting());
            return FacesReplayTask{
                setup_,         faces_of(world_, group.fighting()), *group.result.fight, front, back,
                range_.distance};
        },
        [&](std::size_t i, const FacesReplay& replay) {
            const PartPair& pair = pairs_[shown[i]->pairs.front()];
            const Names& names = world_.model().parts;
            close_ups[shown[i]] =
                save(fmt::format("{:03} {}", i + 1, pair_name(names[pair.front], names[pair.back])),
                     replay.picture);
        });
    for (std::size_t i = 0; i < rows_.size(); ++i) {
        rows_[i].overview = overview;
        rows_[i].picture = close_ups[group_of_[pair_of_row_[i]]];
    }
}

}  // namespace mts
