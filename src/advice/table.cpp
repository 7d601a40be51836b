#include "advice/table.hpp"

#include <algorithm>

#include "advice/experiments.hpp"
#include "advice/tuning.hpp"

namespace mts {

AdviceRow RowTask::run(Renderer& renderer) const {
    const Check check = known ? *known : hardest_check(renderer, setup, requirements, Detail::usual);
    const Tuner tuner(renderer, setup, requirements, check);
    return {check, tuner.least_near(), tuner.farthest_distance(), tuner.largest_triangle()};
}

std::vector<RowTask> plan_table(const Question& question, std::vector<Setup> named, const Check& verdict) {
    named.front() = question.current;
    for (const Technique& technique : builtin_techniques()) {
        for (const std::string& format : question.formats) {
            const auto same = [&](const Setup& other) {
                return other.technique == technique.name && other.format == format;
            };
            if (std::ranges::none_of(named, same))
                named.push_back(using_technique(question.current, technique.name, format));
        }
    }
    std::vector<RowTask> tasks;
    tasks.reserve(named.size());
    for (const Setup& setup : named) tasks.push_back({setup, question.requirements});
    tasks.front().known = verdict;
    return tasks;
}

}  // namespace mts
