#include "results/report.hpp"

#include <algorithm>
#include <filesystem>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "results/curves.hpp"
#include "results/gate.hpp"
#include "results/json.hpp"
#include "results/parts.hpp"
#include "results/ranking.hpp"
#include "results/reader.hpp"

namespace mts {
namespace {

constexpr std::size_t max_report_rows = 200'000;

Record only(const Record& row, const Names& columns) {
    Record kept;
    for (const std::string& column : columns) {
        if (!cell(row, column).empty()) kept[column] = cell(row, column);
    }
    return kept;
}

// The tables that the page's scripts read. Settings are stored once a curve.
class PageData {
public:
    PageData() {
        for (const char* name : {"files", "findings", "curves", "points", "cost", "artifacts"}) tables_[name];
    }

    void add_file(const std::string& path, const std::string& shown) {
        const std::string file = std::to_string(tables_["files"].size());
        Records measured;
        Names devices;
        Record about{{"name", shown}};
        read_results(path, [&](const ReadRow& read) {
            if (++rows_ > max_report_rows)
                throw InputError("a report is limited to {} rows", max_report_rows);
            const Record& row = read.cells;
            if (is_unfinished(row))
                throw InputError("this run did not finish; complete it with `mts measure --resume`");
            if (devices.size() < 20) add_once(devices, cell(row, "renderer") + ", " + cell(row, "driver"));
            about.merge(only(row, {"software", "part"}));
            if (read.kind.name == "measure") {
                add_point(measured.emplace_back(row), file);
            } else {
                tables_[read.kind.name].emplace_back(row).insert(
                    {{"source", file}, {"label", row_label(row)}});
            }
        });
        if (devices.empty()) throw InputError("{} has no rows", path);
        about["renderer"] = join(devices, "; ");
        tables_["files"].push_back(about);
        for (const std::string& sentence : winner_sentences(rank_curves(measured)))
            tables_["findings"].push_back({{"source", file}, {"text", sentence}});
    }

    std::string json() const { return tables_to_json(tables_); }

private:
    void add_point(const Record& row, const std::string& file) {
        const Setup setup = setup_from_cells(row);
        Record curve = setup_cells(setup);
        const auto [found, added] =
            curve_numbers_.try_emplace(file + setup_key(curve), tables_["curves"].size());
        if (added) {
            curve.insert({{"source", file},
                          {"label", technique_label(setup)},
                          {"probe", "mts probe " + all_flags(setup)}});
            tables_["curves"].push_back(curve);
        }
        Record point = only(row, {"distance", "status", "mts", "fights_at", "safe", "predicted",
                                  "vertex_limit", "limited_by", "reason"});
        point["curve"] = std::to_string(found->second);
        if (const auto worst = read_worst_fight(row)) point["worst_probe"] = Replay{setup, *worst}.command();
        tables_["points"].push_back(std::move(point));
    }

    std::map<std::string, Records> tables_;
    std::map<std::string, std::size_t> curve_numbers_;
    std::size_t rows_ = 0;
};

// The bare name, so that a page that is passed on does not show its author's folders; more only to tell files
// apart.
std::string shown_name(const std::string& path, const Names& paths) {
    const std::filesystem::path whole(path);
    const auto namesakes = std::count_if(paths.begin(), paths.end(), [&](const auto& other) {
        return std::filesystem::path(other).filename() == whole.filename();
    });
    return (namesakes > 1 ? whole.parent_path().filename() / whole.filename() : whole.filename()).string();
}

}  // namespace

std::string report_page(const Names& paths) {
    PageData data;
    for (const std::string& path : paths) data.add_file(path, shown_name(path, paths));

    std::string scripts;
    for (const char* name :
         {"dom", "theory", "state", "curves", "panels", "details", "explorer", "extras", "main"}) {
        scripts += embedded(fmt::format("src/results/page/{}.js", name));
    }
    const std::string_view library = embedded("chart.min.js");
    std::string page =
        replace_all(embedded("src/results/page/page.html"), "@STYLE@", embedded("src/results/page/page.css"));
    page = replace_all(page, "@LIBRARY@", library.substr(0, library.find("//# sourceMappingURL")));
    page = replace_all(page, "@SCRIPTS@", scripts);
    // Last, so that nothing in the users' text is taken for a placeholder.
    return replace_all(page, "@DATA@", data.json());
}

}  // namespace mts
