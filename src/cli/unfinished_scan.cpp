#include "cli/unfinished_scan.hpp"

#include "platform/paths.hpp"
#include "platform/system.hpp"
#include "tables/csv_writer.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

constexpr const char* unfinished = "This scan did not finish, so it is no pass.";

}  // namespace

void mark_reports_unfinished(Options options) {
    // Any other file may turn out to be one that a model needs.
    for (const char* name : {"junit", "markdown", "json"}) {
        const std::string path = options.text(name);
        const std::string start = options.has(name) && !is_stream(path) && file_exists(path)
                                      ? read_file(path, max_result_bytes).substr(0, 100)
                                      : "";
        if (is_stream(path) || (!start.empty() && start.find("mts scan") == std::string::npos &&
                                !start.starts_with(R"({"command":"scan")")))
            options.erase(name);
    }
    write_gate_files(options, {"scan", unfinished, {}, {{"the whole scan", "unfinished", true, unfinished}}});
}

UnfinishedScan::UnfinishedScan(const Options& options)
    : path_(options.has("output") && !is_stream(options.text("output")) ? options.text("output") + ".partial"
                                                                        : new_temporary_path("mts-scan.csv")),
      file_(path_) {
    ScannedPair marker;
    marker.front = marker.back = "(unfinished scan)";
    marker.reason = unfinished;
    const std::string start = to_csv(scan_columns(), {to_row(marker)});
    if (const std::string earlier = read_file(path_, max_result_bytes); !start.starts_with(earlier)) {
        write_file(path_ + ".old", earlier);
        warn(fmt::format("an unfinished scan's rows are now in {}.old", path_));
    }
    file_.truncate(0);
    file_.append(start);
    say_on_interrupt(where() + ".");
}

void UnfinishedScan::add(const std::vector<ScannedPair>& rows) {
    std::string text;
    for (const ScannedPair& row : rows) text += csv_row(scan_columns(), to_row(row));
    file_.append(text);
}

}  // namespace mts
