// Each triangle looks along its normal for larger ones. So a ground triangle never has to list what stands on
// it.
#include "overlap/pairs.hpp"

#include <atomic>
#include <bit>
#include <future>

#include "overlap/solids.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

// Close pairs are worth a row even where they pass: within this share of the model, and of the triangle.
constexpr double listed_share_of_model = 0.002;
constexpr double listed_share_of_triangle = 0.1;

constexpr std::size_t contacts_per_cause = 4;

// Threads take this many triangles at a time. It is fixed, so that their number changes no result.
constexpr std::size_t triangles_per_batch = 8192;
constexpr std::size_t min_triangles_with_progress = 50'000;

struct Findings {
    std::map<PartNumbers, PartPair> different;
    std::map<PartNumbers, PartPair> alike;
    std::set<PartNumbers> hidden;
    std::set<PartNumbers> back_to_back;
    std::size_t in_deep_stacks = 0;

    void add(Findings more) {
        for (const auto kind : {&Findings::different, &Findings::alike}) {
            for (const auto& [parts, pair] : more.*kind) {
                PartPair& whole = (this->*kind)[parts];
                whole.area += pair.area;
                whole.contacts.insert(whole.contacts.end(), pair.contacts.begin(), pair.contacts.end());
            }
        }
        hidden.merge(more.hidden);
        back_to_back.merge(more.back_to_back);
        in_deep_stacks += more.in_deep_stacks;
    }
};

class PairFinder {
public:
    PairFinder(const World& world, const PairSearch& search, const Bvh& tree)
        : world_(world), triangles_(world.triangles()), search_(search), tree_(tree) {}

    Findings around(std::span<const std::uint32_t> triangles) {
        for (const std::uint32_t triangle : triangles) {
            const double reach = std::max(
                search_.reach, std::min(listed_share_of_model * world_.bounds().diagonal(),
                                        listed_share_of_triangle * std::sqrt(triangles_[triangle].area)));
            for (const std::uint32_t other : larger_neighbours(triangle, reach))
                consider(std::min(triangle, other), std::max(triangle, other), reach);
        }
        return std::move(found_);
    }

    Findings of_surplus(const Copies& copies) {
        for (const auto& [first, copy] : copies.surplus) consider(first, copy, 0);
        return std::move(found_);
    }

private:
    bool is_double_sided(std::uint32_t triangle) const {
        return search_.double_sided || world_.mesh_of(triangle).double_sided;
    }

    // In a deep stack, only the nearest.
    std::vector<std::uint32_t> larger_neighbours(std::uint32_t number, double reach) {
        const Triangle& triangle = triangles_[number];
        Box box;
        box.add(triangle);
        std::vector<std::uint32_t> found;
        for (bool first_try = true;; first_try = false) {
            std::vector<std::uint32_t> within;
            const glm::dvec3 half_size =
                (box.high - box.low) / 2.0 + static_cast<double>(triangle.seam_width);
            tree_.sweep({box.centre(), half_size, triangle.normal, -reach, reach}, [&](std::uint32_t other) {
                const bool one_side_shows_both = glm::dot(triangle.normal, triangles_[other].normal) > 0 ||
                                                 is_double_sided(number) || is_double_sided(other);
                if (std::pair(triangles_[other].area, other) <= std::pair(triangle.area, number)) return true;
                if (one_side_shows_both && lie_close(triangle, triangles_[other], reach))
                    within.push_back(other);
                if (!one_side_shows_both && !world_.model().states_culling)
                    note_if_back_to_back(number, other, reach);
                return within.size() <= max_stacked_layers;
            });
            if (!within.empty()) found = within;
            if (first_try && within.size() > max_stacked_layers) ++found_.in_deep_stacks;
            if (within.size() <= max_stacked_layers || reach <= triangle.seam_width) return found;
            reach /= 8;
        }
    }

    void note_if_back_to_back(std::uint32_t a, std::uint32_t b, double reach) {
        const PartNumbers parts = part_numbers(world_, a, b);
        if (!found_.back_to_back.contains(parts) && lie_close(triangles_[a], triangles_[b], reach))
            found_.back_to_back.insert(parts);
    }

    void consider(std::uint32_t a, std::uint32_t b, double reach) {
        if (!search_.only.empty() && !search_.only.contains(part_numbers(world_, a, b))) return;
        // Of coincident faces, that of the smaller part counts as the front one, like a marking on its road.
        if (world_.area_of(world_.piece_of(b).part) < 0.999 * world_.area_of(world_.piece_of(a).part))
            std::swap(a, b);
        const bool opposed = glm::dot(triangles_[a].normal, triangles_[b].normal) < 0;
        bool counted = false;
        for (const bool behind_a : {false, true}) {
            const bool behind_b = behind_a != opposed;
            if ((behind_a && !is_double_sided(a)) || (behind_b && !is_double_sided(b))) continue;
            const auto a_in_front = find_overlap(triangles_[a], triangles_[b], behind_a, reach);
            const bool seen = a_in_front && add(a, b, behind_a, *a_in_front, counted);
            const auto b_in_front = a_in_front && a_in_front->coincident
                                        ? std::nullopt
                                        : find_overlap(triangles_[b], triangles_[a], behind_b, reach);
            counted = (b_in_front && add(b, a, behind_b, *b_in_front, counted)) || seen;
        }
    }

    bool add(std::uint32_t front, std::uint32_t back, bool behind, const Overlap& overlap, bool counted) {
        const bool alike = world_.look_alike(front, back, overlap);
        // The inside of a thin plate is no duplicate of its outside.
        if (alike && !overlap.coincident && glm::dot(triangles_[front].normal, triangles_[back].normal) < 0)
            return false;
        const PartNumbers parts = part_numbers(world_, front, back);
        const double clearance = 2.0 * (triangles_[front].seam_width + triangles_[back].seam_width);
        const auto point = search_.include_hidden ? overlap.centre().point
                                                  : solids_.visible_point(front, overlap, clearance);
        if (!point) {
            if (!alike) found_.hidden.insert(parts);
            return false;
        }
        PartPair& pair = (alike ? found_.alike : found_.different)[parts];
        if (!counted) pair.area += overlap.area;
        pair.contacts.push_back({front, back, behind, overlap.coincident,
                                 overlap.coincident ? 0 : std::max(overlap.narrowest().gap, 0.0),
                                 overlap.area, static_cast<float>(overlap.slope), *point});
        return true;
    }

    const World& world_;
    const std::vector<Triangle>& triangles_;
    const PairSearch& search_;
    const Bvh& tree_;
    Solids solids_{world_, tree_};
    Findings found_;
};

FoundPairs collect(Findings all, const World& world, const PairSearch& search, bool has_surplus) {
    FoundPairs found;
    std::erase_if(all.hidden, [&](const auto& parts) {
        return all.different.contains(parts) || all.alike.contains(parts);
    });
    for (auto& entry : all.alike) entry.second.alike = true;
    all.different.merge(all.alike);
    const std::size_t specks =
        std::erase_if(all.different, [&](const auto& entry) { return entry.second.area < search.min_area; });
    for (auto& entry : all.different) {
        PartPair& pair = found.pairs.emplace_back(std::move(entry.second));
        // The same gap from either side may differ in its last bits, and the view from the front names
        // the pair.
        std::ranges::sort(pair.contacts, {}, [](const Contact& contact) {
            return std::tuple(!contact.coincident, contact.gap * (contact.behind ? 1.001 : 1), contact.behind,
                              -contact.area, contact.front, contact.back);
        });
        pair.front = world.piece_of(pair.contacts.front().front).part;
        pair.back = world.piece_of(pair.contacts.front().back).part;
    }
    found.left_out = {std::move(all.hidden), specks, all.back_to_back.size(), has_surplus,
                      all.in_deep_stacks};
    return found;
}

// Equal for copies, whichever corner they start from.
std::array<double, 9> place_key(const Triangle& triangle) {
    std::array<std::array<double, 3>, 3> corners{};
    for (std::size_t i = 0; i < 3; ++i)
        corners[i] = {triangle.points[i].x, triangle.points[i].y, triangle.points[i].z};
    std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
    return std::bit_cast<std::array<double, 9>>(corners);
}

}  // namespace

FoundPairs find_pairs(const World& world, const PairSearch& search, const OnProgress& progress) {
    Copies copies = sort_out_copies(world, search);
    if (!search.only.empty()) {
        std::vector<bool> wanted(world.model().parts.size());
        for (const auto& [low, high] : search.only) wanted[low] = wanted[high] = true;
        std::erase_if(copies.kept,
                      [&](std::uint32_t triangle) { return !wanted[world.piece_of(triangle).part]; });
    }
    const Bvh tree(world.triangles(), std::move(copies.kept));
    const std::span members(tree.members());
    std::vector<std::packaged_task<Findings()>> batches;
    std::vector<std::future<Findings>> results;
    for (std::size_t first = 0; first < members.size(); first += triangles_per_batch) {
        const auto batch = members.subspan(first, std::min(triangles_per_batch, members.size() - first));
        results.push_back(
            batches.emplace_back([&, batch] { return PairFinder(world, search, tree).around(batch); })
                .get_future());
    }
    std::atomic<std::size_t> next = 0;
    std::vector<std::future<void>> threads(
        std::min(batches.size(), static_cast<std::size_t>(available_cores())));
    for (std::future<void>& thread : threads) {
        thread = std::async(std::launch::async, [&] {
            for (std::size_t batch = next++; batch < batches.size(); batch = next++) batches[batch]();
        });
    }
    Findings all;
    for (std::size_t batch = 0; batch < results.size(); ++batch) {
        all.add(results[batch].get());
        if (progress && members.size() > min_triangles_with_progress)
            progress(std::min((batch + 1) * triangles_per_batch, members.size()), members.size());
    }
    all.add(PairFinder(world, search, tree).of_surplus(copies));
    return collect(std::move(all), world, search, !copies.surplus.empty());
}

std::vector<PartPair> find_hidden_pairs(const World& world, PairSearch search, std::set<PartNumbers> parts) {
    search.only = std::move(parts);
    search.include_hidden = true;
    std::vector<PartPair> pairs = find_pairs(world, search).pairs;
    std::erase_if(pairs, [](const PartPair& pair) { return pair.alike; });
    return pairs;
}

namespace {

// For each cause of error, a score that is lower where a contact suffers more from it.

double by_depth_step(const Contact& contact, const Triangle& /*front*/, const Triangle& /*back*/) {
    return contact.gap;
}

double by_triangle_size(const Contact& contact, const Triangle& front, const Triangle& back) {
    return contact.gap / std::max(front.longest_edge(), back.longest_edge());
}

double by_large_coordinates(const Contact& contact, const Triangle& front, const Triangle& back) {
    return contact.gap / std::max(front.seam_width, back.seam_width);
}

// Of equal gaps, the largest area is the one that is seen most.
double by_area(const Contact& contact, const Triangle& /*front*/, const Triangle& /*back*/) {
    return contact.gap - contact.area * 1e-12;
}

}  // namespace

std::vector<Contact> hardest_contacts(const World& world, const PartPair& pair) {
    std::set<std::size_t> chosen;
    std::vector<std::pair<double, std::size_t>> scores(pair.contacts.size());
    for (const auto score : {by_depth_step, by_triangle_size, by_large_coordinates, by_area}) {
        for (std::size_t i = 0; i < scores.size(); ++i) {
            const Contact& contact = pair.contacts[i];
            scores[i] = {score(contact, world.triangles()[contact.front], world.triangles()[contact.back]),
                         i};
        }
        const auto end =
            scores.begin() + static_cast<std::ptrdiff_t>(std::min(contacts_per_cause, scores.size()));
        std::partial_sort(scores.begin(), end, scores.end());
        std::for_each(scores.begin(), end, [&](const auto& entry) { chosen.insert(entry.second); });
    }
    std::vector<Contact> contacts;
    contacts.reserve(chosen.size());
    for (const std::size_t index : chosen) contacts.push_back(pair.contacts[index]);
    return contacts;
}

FacePair faces_of(const World& world, const Contact& contact) {
    return {world.face(contact.front), world.face(contact.back), contact.behind};
}

Copies sort_out_copies(const World& world, const PairSearch& search) {
    const std::vector<Triangle>& triangles = world.triangles();
    std::vector<std::uint32_t> order;
    for (std::uint32_t i = 0; i < triangles.size(); ++i) {
        if (triangles[i].area > 0) order.push_back(i);
    }
    std::vector<double> sums(triangles.size());  // quicker to compare, and nearly always enough
    for (const std::uint32_t i : order) {
        for (const double coordinate : place_key(triangles[i])) sums[i] = sums[i] * 1.37 + coordinate;
    }
    const auto rank = [&](std::uint32_t i) {
        return std::tuple(place_key(triangles[i]), bool{search.ignored[world.piece_of(i).part]},
                          !search.double_sided && !world.mesh_of(i).double_sided, i);
    };
    std::ranges::sort(order, [&](std::uint32_t a, std::uint32_t b) {
        return sums[a] != sums[b] ? sums[a] < sums[b] : rank(a) < rank(b);
    });
    Copies copies;
    for (std::size_t i = 0, first = 0; i < order.size(); ++i) {
        if (sums[order[i]] != sums[order[first]] ||
            place_key(triangles[order[i]]) != place_key(triangles[order[first]]))
            first = i;
        if (i - first < max_copies) {
            copies.kept.push_back(order[i]);
        } else {
            copies.surplus.emplace_back(order[first], order[i]);
        }
    }
    return copies;
}

}  // namespace mts
