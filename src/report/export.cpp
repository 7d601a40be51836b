#include "report/export.hpp"

#include "core/error.hpp"
#include "report/json.hpp"
#include "report/page.hpp"
#include "tables/columns.hpp"
#include "tables/reader.hpp"

namespace mts {

std::string export_results(const std::string& path) {
    std::string text;
    std::size_t count = 0;
    const std::string command = read_results(path, [&](const ReadRow& read) {
        read.require_finished();
        if (++count > max_shown_rows) throw InputError("past the limit of {} rows", max_shown_rows);
        Row row = std::visit([](const auto* result) { return to_row(*result); }, read.result);
        row["technique_label"] =
            std::visit([](const auto* result) { return technique_label(result->setup); }, read.result);
        if (read.place != nullptr) row["part"] = read.place->part.text();
        text.append(count > 1 ? ",\n" : "\n").append(to_json(row));
    });
    if (count == 0 && command != "scan") throw InputError("{} has no rows", path);
    return fmt::format(R"({{"schema":{},"command":"{}","rows":[{})", result_schema, command, text) + "\n]}\n";
}

}  // namespace mts
