#include "tables/compare.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/numbers.hpp"
#include "core/text.hpp"

namespace mts {

void ChangeSummary::add(double distance, Effect effect, std::optional<double> ratio) {
    ++judged_;
    if (effect == Effect::unchanged) return;
    Stretch& stretch = stretches_[{effect, ratio.has_value()}];
    stretch.distances.push_back(distance);
    if (ratio) stretch.factors.push_back(std::max(*ratio, 1 / *ratio));
}

std::string ChangeSummary::text_of(Effect effect, const Stretch& stretch) const {
    const auto& distances = stretch.distances;
    const std::string where = distances.size() == 1 ? "at " + brief(distances.front())
                                                    : fmt::format("from {} to {}", brief(distances.front()),
                                                                  brief(distances.back()));
    const std::string share = fmt::format("{} of {} distances", distances.size(), judged_ + unjudged_);
    const char* way = effect == Effect::regression ? "worse" : "better";
    if (stretch.factors.empty())
        return fmt::format("{} {}, where one of the two has a fault, or no gap ({})", way, where, share);
    std::vector<double> factors = stretch.factors;
    std::ranges::sort(factors);
    const auto times = [](double factor) { return fmt::format("{:g}", with_digits(factor, 2)); };
    const std::string least = times(factors.front());
    const std::string most = times(factors.back());
    return fmt::format("{} times {} {} ({}{})", times(factors[factors.size() / 2]), way, where, share,
                       least == most ? "" : fmt::format("; {} to {} times", least, most));
}

std::string ChangeSummary::text() const {
    Names parts;
    for (const auto& [kind, stretch] : stretches_) parts.push_back(text_of(kind.first, stretch));
    if (parts.empty() && judged_ > 0)
        parts.push_back(
            fmt::format("no better and no worse at {} of {} distances", judged_, judged_ + unjudged_));
    if (unjudged_ > 0)
        parts.push_back(fmt::format("not compared at {} of {}", unjudged_, judged_ + unjudged_));
    return join(parts, "; ");
}

}  // namespace mts
