#include "results/damage.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "results/columns.hpp"

namespace mts {
namespace {

[[noreturn]] void points_were_lost(const std::string& evidence) {
    throw InputError(
        "{}: a spreadsheet has taken decimal points for thousands separators. Import the original again, "
        "with English as the language of its numbers",
        evidence);
}

}  // namespace

void check_measurement(const Record& row) {
    const auto distance = try_number(cell(row, "distance"));
    if (!distance || *distance <= 0) throw InputError("distance must be a number greater than 0");
    const Status status = parse_status(cell(row, "status"));
    const auto mts = try_number(cell(row, "mts"));
    if (status == Status::ok && (!mts || *mts < 0))
        throw InputError("the status is ok, but mts is empty or negative");
    if (mts == 0.0 && !cell(row, "fights_at").empty()) {
        throw InputError(
            "mts is 0 although a gap fights, so it was rounded away. Save the file with more digits");
    }
}

void check_for_lost_points(const Record& settings) {
    for (const char* share : {"tolerance", "overlap"}) {
        if (try_number(cell(settings, share)) >= 1.0)
            points_were_lost(fmt::format("{} cannot be {}", share, cell(settings, share)));
    }
}

void BaselineCheck::add(const Record& row) {
    const double ms = try_number(cell(row, "ms")).value_or(0);
    const double ratio = try_number(cell(row, "ratio")).value_or(0);
    if (ms <= 0 || ratio <= 0) return;
    std::string group;
    for (const char* column : {"renderer", "viewport", "format", "workload"})
        group += cell(row, column) + "\n";
    const double baseline = baseline_ms_.try_emplace(group, ms / ratio).first->second;
    if (std::abs(std::log10(ms / ratio / baseline)) > 2.5)
        points_were_lost("ms and ratio do not fit the rows above");
}

}  // namespace mts
