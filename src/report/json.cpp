#include "report/json.hpp"

#include <nlohmann/json.hpp>

namespace mts {
namespace {

using nlohmann::json;

json cells_to_json(const Row& row) {
    json object = json::object();
    for (const auto& [column, cell] : row) {
        object[column] = std::visit(
            []<class T>(const T& value) {
                if constexpr (std::is_same_v<T, std::monostate>) {
                    return json();
                } else {
                    return json(value);
                }
            },
            cell);
    }
    return object;
}

std::string dump(const json& value) {
    return replace_all(value.dump(-1, ' ', false, json::error_handler_t::replace), "<", "\\u003c");
}

}  // namespace

std::string tables_to_json(const std::map<std::string, Rows>& tables) {
    json root = {{"schema", result_schema}};
    for (const auto& [name, rows] : tables) {
        json& list = root[name] = json::array();
        for (const Row& row : rows) list.push_back(cells_to_json(row));
    }
    return dump(root) + "\n";
}

std::string to_json(const Row& row) { return dump(cells_to_json(row)); }

std::string to_json(const GateReport& report) {
    std::string text = dump({{"schema", result_schema},
                             {"command", report.command},
                             {"passed", report.passes()},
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
                       {"passed", item.passes()},
                       {"message", item.message},
                       {"replay", item.replay.empty() ? json() : json(item.replay)}});
        for (const auto& [part, node, primitive, triangles] : item.faces)
            object["faces"].push_back({{"part", part},
                                       {"node", node < 0 ? json() : json(node)},
                                       {"primitive", primitive < 0 ? json() : json(primitive)},
                                       {"triangles", triangles}});
        text.append(&item == report.cases.data() ? "\n" : ",\n").append(dump(object));
    }
    return text + "\n]}\n";
}

}  // namespace mts
