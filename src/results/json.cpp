// The only user of nlohmann/json, which is slow to compile.
#include "results/json.hpp"

#include <nlohmann/json.hpp>

#include "core/numbers.hpp"
#include "results/columns.hpp"
#include "results/gate.hpp"

namespace mts {
namespace {

using nlohmann::json;

json cells_to_json(const Record& row) {
    // A name may look like a number, and is text all the same.
    static const Names always_text = {"technique", "layer_technique", "label", "name",
                                      "renderer",  "driver",          "file",  "boundaries"};
    json object = json::object();
    for (const auto& [column, text] : row) {
        const auto number = try_number(text);
        object[column] = number && !contains(always_text, column) ? json(*number)
                         : text.empty()                           ? json()
                                                                  : json(text);
    }
    return object;
}

std::string dump(const json& value) {
    return replace_all(value.dump(-1, ' ', false, json::error_handler_t::replace), "<", "\\u003c");
}

}  // namespace

std::string tables_to_json(const std::map<std::string, Records>& tables) {
    json root = {{"schema", result_schema}};
    for (const auto& [name, rows] : tables) {
        json& list = root[name] = json::array();
        for (const Record& row : rows) list.push_back(cells_to_json(row));
    }
    return dump(root) + "\n";
}

std::string to_json(const GateReport& report) {
    std::string text = dump({{"schema", result_schema},
                             {"command", report.command},
                             {"passed", report.failures() == 0},
                             {"failures", report.failures()},
                             {"summary", report.headline},
                             {"notes", report.notes}});
    // A case at a time: a tree of a million of them would take gigabytes.
    text.back() = ',';
    text += "\"cases\":[";
    for (const GateCase& item : report.cases) {
        json object = cells_to_json(item.figures);
        object.update({{"name", item.name},
                       {"outcome", item.outcome},
                       {"passed", !item.failed},
                       {"message", item.message},
                       {"replay", item.replay.empty() ? json() : json(item.replay)}});
        text.append(&item == report.cases.data() ? "\n" : ",\n").append(dump(object));
    }
    return text + "\n]}\n";
}

}  // namespace mts
