#include "scan/scan.hpp"

#include <algorithm>
#include <numeric>

#include "advice/assumptions.hpp"
#include "core/error.hpp"
#include "core/numbers.hpp"
#include "overlap/copies.hpp"
#include "scan/overview.hpp"

namespace mts {
namespace {

constexpr std::size_t max_close_ups = 200;
constexpr std::size_t max_labels = 20;

// Each pair gets these from close by. Only one that has not failed by then gets the rest.
constexpr std::size_t first_inside_views = 2;

}  // namespace

ModelDrawing viewing_of(const World& world, const Setup& setup, const Requirement& range,
                        const PairSearch& search) {
    ModelDrawing viewing{world.model(), setup, range, {search.double_sided}};
    for (const auto& [first, copy] : sort_out_copies(world, search).surplus)
        viewing.drawing.left_out.push_back(copy);
    std::ranges::sort(viewing.drawing.left_out);
    return viewing;
}

Scan::Scan(const World& world, const Runner& runner, ScanRequest request, const Stages& progress)
    : world_(world),
      runner_(runner),
      request_(std::move(request)),
      measured_(world, runner, setup_, range_, request_.search, progress),
      watch_(runner, viewing_of(world, setup_, range_, request_.search), request_.with_pictures) {
    look(progress);
    measured_.uncover(unexplained(), progress("pairs"));
    const Names on_pairs = measured_.notes();
    notes_.insert(notes_.begin(), on_pairs.begin(), on_pairs.end());
    judge();
    write_rows(progress("distances"));
    look_for_cures();
}

void Scan::look(const Stages& progress) {
    if (measured_.pairs().empty() && !measured_.has_hidden()) return;
    std::vector<Suspect> suspects;
    for (std::size_t i = 0; i < measured_.pairs().size(); ++i) {
        const PairGroup* group = measured_.group_of(i);
        if (!measured_.is_safe(i) && !is_surplus(i))
            suspects.push_back(
                {&measured_.pairs()[i], group->result.fight ? group->result.fight->distance : 0});
    }
    std::ranges::stable_sort(suspects, {}, [](const Suspect& suspect) { return -suspect.pair->area; });
    if (!watch_.look(outside_cameras(world_, setup_, range_, suspects), progress("views")))
        throw EnvironmentError("this device cannot draw the whole model with this set-up");
    const std::size_t outside = watch_.views().size();

    std::optional<double> nearest = range_.nearest;
    if (request_.search.include_hidden) nearest = nearest.value_or(2 * setup_.z_near);
    // To an orthographic camera, coming close makes no difference.
    if (nearest && setup_.ortho == 0) {
        const auto inside = inside_cameras(world_, range_, std::max(*nearest, 1.1 * setup_.z_near), suspects);
        for (const bool first : {true, false}) {
            std::vector<OrbitCamera> views;
            for (std::size_t i = 0; i < suspects.size(); ++i) {
                const auto middle = inside[i].begin() + static_cast<std::ptrdiff_t>(
                                                            std::min(first_inside_views, inside[i].size()));
                if (first) views.insert(views.end(), inside[i].begin(), middle);
                if (!first && watch_.seen(suspects[i].pair->parts()).pixels < request_.min_pixels)
                    views.insert(views.end(), middle, inside[i].end());
            }
            watch_.look(views, progress("views inside"));
        }
    }
    notes_.push_back(
        describe_views(world_, watch_.views(), outside, setup_.ortho > 0 ? std::nullopt : nearest));
}

// The pairs that reach the limit in a view, though none of their faces is known to fight.
std::set<PartNumbers> Scan::unexplained() const {
    std::set<PartNumbers> seen = watch_.pairs_with(
        request_.min_pixels > 0 ? request_.min_pixels : default_min_pixels(setup_.view_size()));
    for (std::size_t i = 0; i < measured_.pairs().size(); ++i) {
        if (!measured_.is_safe(i)) seen.erase(measured_.pairs()[i].parts());
    }
    std::erase_if(seen, [&](const PartNumbers& parts) { return request_.search.ignores(parts); });
    return seen;
}

bool Scan::is_surplus(std::size_t pair) const {
    const auto is_left_out = [&](std::uint32_t triangle) {
        return std::ranges::binary_search(watch_.viewing().drawing.left_out, triangle);
    };
    return std::ranges::all_of(measured_.pairs()[pair].contacts, [&](const Contact& contact) {
        return is_left_out(contact.front) || is_left_out(contact.back);
    });
}

void Scan::judge() {
    const std::vector<PartPair>& pairs = measured_.pairs();
    std::set<PartNumbers> unsafe;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        seen_.push_back(&watch_.seen(pairs[i].parts()));
        if (!measured_.is_safe(i)) unsafe.insert(pairs[i].parts());
    }
    failures_ = watch_.failures(unsafe, request_.min_pixels);
    // A copy that is not drawn flickers as much as the worst one in its place that is.
    std::map<const PairGroup*, const WorstView*> worst;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        const WorstView*& so_far = worst.try_emplace(measured_.group_of(i), seen_[i]).first->second;
        if (seen_[i]->pixels > so_far->pixels) so_far = seen_[i];
    }
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        if (measured_.group_of(i) != nullptr && is_surplus(i)) seen_[i] = worst[measured_.group_of(i)];
    }
}

void Scan::rank() {
    const std::vector<PartPair>& pairs = measured_.pairs();
    pair_of_row_.resize(pairs.size());
    std::iota(pair_of_row_.begin(), pair_of_row_.end(), 0);
    std::ranges::stable_sort(pair_of_row_, {}, [&](std::size_t i) {
        const PairGroup* group = measured_.group_of(i);
        const bool safe = measured_.is_safe(i);
        const double order = safe ? pairs[i].contacts.front().gap : group->result.safe_to.value_or(-HUGE_VAL);
        return std::tuple(!fails(i), safe, group == nullptr, request_.strict ? 0 : -seen_[i]->pixels, order,
                          -pairs[i].area);
    });
}

void Scan::write_rows(const OnProgress& progress) {
    rank();
    measured_.complete(pair_of_row_, request_.strict, progress);
    rank();
    rows_.reserve(pair_of_row_.size());
    for (const std::size_t pair : pair_of_row_) rows_.push_back(row_for(pair));

    note_unexplained();
    const auto unseen = std::ranges::count_if(
        pair_of_row_, [&](std::size_t i) { return !measured_.is_safe(i) && !fails(i); });
    if (unseen > 0)
        notes_.push_back(describe_unseen(unseen, request_.min_pixels, range_.nearest.has_value()));
}

void Scan::note_unexplained() {
    const std::set<PartNumbers> missed = unexplained();
    if (missed.empty()) return;
    const WorstView& worst = watch_.seen(*std::ranges::max_element(
        missed, {}, [&](const PartNumbers& parts) { return watch_.seen(parts).pixels; }));
    const Names& names = world_.model().parts;
    notes_.push_back(fmt::format(
        "Warning: pairs that flicker in a view, but pass since no faces of theirs overlap and fight: {}. "
        "The worst is {}, in {} pixels at {}.",
        missed.size(), pair_name(names[worst.parts[0]], names[worst.parts[1]]), worst.pixels,
        place_text(worst.at)));
}

bool Scan::fails(std::size_t pair) const {
    return !measured_.is_safe(pair) && (request_.strict || request_.min_pixels == 0 ||
                                        (seen_[pair]->pixels > 0 && failures_.contains(seen_[pair]->parts)));
}

PairInView Scan::worst_view(std::size_t pair) const {
    const auto [low, high] = seen_[pair]->parts;
    const PartPair& own = measured_.pairs()[pair];
    const bool low_in_front = own.front == low || own.back == high;
    return {low_in_front ? low : high, low_in_front ? high : low, seen_[pair]->view};
}

ScannedPair Scan::row_for(std::size_t index) const {
    const PartPair& pair = measured_.pairs()[index];
    const Names& names = world_.model().parts;
    ScannedPair row;
    row.setup = setup_;
    row.front = names[pair.front];
    row.back = names[pair.back];
    row.gap = with_digits(pair.contacts.front().gap, 6);
    row.area = with_digits(pair.area, 6);
    row.at = place_text(pair.contacts.front().visible_point);
    row.distance = range_.distance;
    row.nearest = range_.nearest;
    row.model = request_.model;
    row.origin = origin_of(runner_.device().info);
    row.verdict = fails(index) ? CheckVerdict::fail : CheckVerdict::pass;
    if (!request_.strict) row.min_pixels = request_.min_pixels;
    const WorstView& seen = *seen_[index];
    row.pixels = seen.pixels;
    const PairGroup* group = measured_.group_of(index);
    if (group == nullptr) {
        if (watch_.views().empty() && !pair.alike) row.pixels.reset();
        row.reason = pair.alike ? "duplicates that look the same, so a fight would not show; not measured"
                                : "accepted by --ignore-part; not measured";
        return row;
    }
    const FacesResult& result = group->result;
    row.setup.views = group->views;
    row.status = result.status;
    row.safe_to = result.safe_to;
    row.reason = explain_pair(pair, result, range_.distance);
    if (const PartPair& first = measured_.pairs()[group->pairs.front()]; &first != &pair)
        row.measured_on = pair_name(names[first.front], names[first.back]);
    if (result.fight) {
        const Contact& contact = group->fighting();
        row.fights_from = result.fight->distance;
        row.replay =
            replay_line(request_.model_words, row.setup, {"", *row.fights_from},
                        FightNumbers{contact.front, contact.back, contact.behind, result.fight->pose}.text());
        row.cure = cure_in_model(row, pair, measured_.limits().safe_gap);
    }
    if (seen.pixels > 0) {
        row.pixels_at = place_text(seen.at);
        row.pixels_replay = replay_line(request_.model_words, setup_, range_, worst_view(index).text());
    }
    if (result.passes()) {
        if (seen.pixels >= std::max(request_.min_pixels, 1L))
            row.warning = fmt::format(
                "its narrowest faces were measured to be safe, yet {} pixels show the wrong face in one view",
                seen.pixels);
    } else if (row.fails()) {
        const auto failure = failures_.find(seen.parts);
        row.reason = fmt::format(
            "{}; {}", describe_pixels(seen.pixels, failure == failures_.end() ? 0 : failure->second),
            row.reason);
    } else {
        row.warning = fmt::format("it can fight, but {}", describe_pixels(seen.pixels, 0));
    }
    return row;
}

void Scan::note_code(const Fix& fix) {
    if (fix.code.empty()) return;
    notes_.push_back(fmt::format("In {}:\n    {}", request_.question.engine.lines("name"),
                                 replace_all(join(fix.code, "\n"), "\n", "\n    ")));
}

void Scan::note_cure(const ModelFix& cure, std::size_t curable, std::size_t failing) {
    if (curable < failing)
        notes_.push_back(fmt::format("Failing pairs whose faces touch, which no depth set-up cures: {}.",
                                     failing - curable));
    if (curable == 0) return;
    if (cure.pairs.empty()) {
        notes_.emplace_back("No other near plane, buffer or technique that was tried cures a pair.");
        return;
    }
    const std::string scan_again =
        cure.moves_to_origin ? ""
                             : fmt::format(" To scan with it: {}{}",
                                           scan_line(request_.model_words, cure.fix.measured.setup, range_),
                                           request_.rule_words);
    notes_.push_back(fmt::format(
        "{} {}, confirmed by measurement: {}.{}",
        cure.moves_to_origin ? "The cause is the distance from the origin. This cures" : "One change cures",
        cure.pairs.size() < curable ? fmt::format("{} of the {} with a gap", cure.pairs.size(), curable)
        : curable < failing         ? "all the others"
                                    : "them all",
        describe_cure(cure, world_), scan_again));
    note_code(cure.fix);
}

void Scan::look_for_cures() {
    std::vector<std::size_t> failing;
    std::ranges::copy_if(pair_of_row_, std::back_inserter(failing),
                         [&](std::size_t pair) { return fails(pair); });
    if (failing.empty()) return;
    const CureSearch search(world_, request_.question, measured_, failing);
    const ModelFix change = request_.strict ? search.by_strict_rule()
                                            : search.by_what_is_seen(runner_, watch_, request_.min_pixels);
    const auto curable = std::ranges::count_if(
        failing, [&](std::size_t pair) { return search.may_be_cured(pair, request_.strict); });
    note_cure(change, static_cast<std::size_t>(curable), failing.size());

    const ModelFix offset = change.moves_to_origin ? ModelFix{} : search.for_decals();
    if (!offset.pairs.empty()) {
        notes_.push_back(fmt::format("Failing pairs whose front part is a decal, which an offset cures: {}.",
                                     offset.pairs.size()));
        note_code(offset.fix);
    }
    for (std::size_t i = 0; i < failing.size(); ++i) {
        Names cures;
        if (offset.pairs.contains(failing[i]))
            cures.push_back(replace_all(describe_cure(offset, world_), "the decal", rows_[i].front));
        if (change.pairs.contains(failing[i])) cures.push_back(describe_cure(change, world_));
        const bool origin_is_cause = change.moves_to_origin && change.pairs.contains(failing[i]);
        if (!origin_is_cause && !rows_[i].cure.empty()) cures.push_back(rows_[i].cure);
        rows_[i].cure = join(cures, "; or ");
    }
}

std::string Scan::repeat_key(std::size_t row) const {
    const PartPair& pair = pair_at(row);
    const auto shape = [&](std::uint32_t part) { return fmt::format("{:.4g}", world_.area_of(part)); };
    return fmt::format("{} {} {} {:.2g} {}", shape(pair.front), shape(pair.back), pair.front == pair.back,
                       pair.contacts.front().gap, rows_[row].fails());
}

void Scan::take_pictures(const std::function<std::string(const std::string&, const Image&)>& save) {
    if (world_.longest_edge() == 0) return;
    OverviewTask overview{world_.model(), watch_.viewing().drawing, {}, {}};
    std::vector<std::size_t> seen_rows;
    std::vector<std::size_t> unseen_rows;
    std::set<std::string> labelled;
    // Rows share a picture if they share its source.
    std::map<const void*, std::string> pictures;
    const auto source_of = [&](std::size_t row) -> const void* {
        const std::size_t pair = pair_of_row_[row];
        return seen_[pair]->pixels > 0 ? static_cast<const void*>(seen_[pair]) : measured_.group_of(pair);
    };
    for (std::size_t row = 0; row < rows_.size() && rows_[row].fails(); ++row) {
        const WorstView& seen = *seen_[pair_of_row_[row]];
        if (overview.labels.size() < max_labels && labelled.insert(repeat_key(row)).second)
            overview.labels.push_back(
                {static_cast<int>(row) + 1,
                 seen.pixels > 0 ? seen.at : pair_at(row).contacts.front().visible_point});
        if (!pictures.try_emplace(source_of(row)).second) continue;
        overview.cells.insert(overview.cells.end(), seen.cells.begin(), seen.cells.end());
        if (pictures.size() <= max_close_ups && (seen.pixels > 0 || rows_[row].fights_from))
            (seen.pixels > 0 ? seen_rows : unseen_rows).push_back(row);
    }
    if (pictures.size() > max_close_ups)
        notes_.push_back(fmt::format("Only the worst {} fights have a close-up; --replay draws any other.",
                                     max_close_ups));

    const std::string overview_path = save("overview", runner_.run_one(overview));
    const auto keep = [&](std::size_t row, const Image& picture) {
        pictures[source_of(row)] =
            save(fmt::format("{:03} {}", row + 1, pair_name(rows_[row].front, rows_[row].back)), picture);
    };
    std::vector<PairInView> views;
    views.reserve(seen_rows.size());
    for (const std::size_t row : seen_rows) views.push_back(worst_view(pair_of_row_[row]));
    const std::vector<CloseUp> close_ups = watch_.close_ups(views);
    for (std::size_t i = 0; i < close_ups.size(); ++i) keep(seen_rows[i], close_ups[i].picture);
    runner_.run(
        unseen_rows.size(),
        [&](std::size_t i) {
            return measured_.close_up_of(*measured_.group_of(pair_of_row_[unseen_rows[i]]));
        },
        [&](std::size_t i, const FacesReplay& replay) { keep(unseen_rows[i], replay.picture); });
    for (std::size_t row = 0; row < rows_.size(); ++row) {
        rows_[row].overview = overview_path;
        if (rows_[row].fails()) rows_[row].picture = pictures[source_of(row)];
    }
}

}  // namespace mts
