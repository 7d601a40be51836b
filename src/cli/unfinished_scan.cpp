#include "cli/unfinished_scan.hpp"

#include "platform/paths.hpp"
#include "platform/system.hpp"
#include "tables/csv_writer.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

constexpr const char* unfinished = "This scan did not finish, so it is no pass.";
constexpr const char* first_columns = "front,back,";

}  // namespace

UnfinishedScan::UnfinishedScan(const Outputs& outputs)
    : path_(!outputs.output.empty() && !is_stream(outputs.output) ? outputs.output + ".partial"
                                                                  : new_temporary_path("mts-scan.csv")),
      file_(path_),
      private_paths_(outputs.private_paths) {
    ScannedPair marker;
    marker.front = marker.back = "(unfinished scan)";
    marker.reason = unfinished;
    const std::string start = to_csv(scan_columns(), {to_row(marker)});
    require_unfinished_run(path_, first_columns);
    if (!start.starts_with(read_file(path_, max_result_bytes))) {
        keep_as_old(path_, first_columns);
        warn(fmt::format("an unfinished scan's rows are now in {}.old", path_));
    }
    file_.truncate(0);
    file_.append(start);
    say_on_interrupt(where() + ".");
}

void UnfinishedScan::add(const std::vector<ScannedPair>& rows) {
    std::string text;
    for (const ScannedPair& row : rows) text += csv_row(scan_columns(), private_paths_.hidden(to_row(row)));
    file_.append(text);
}

}  // namespace mts
