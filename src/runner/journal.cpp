#include "runner/journal.hpp"

#include <algorithm>

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/log.hpp"
#include "tables/columns.hpp"
#include "tables/csv_writer.hpp"
#include "tables/reader.hpp"

namespace mts {

constexpr std::string_view journal_start = "schema,technique,";

Journal::Journal(const std::string& output, bool resume) : path_(output + ".partial"), file_(path_) {
    const std::string header = csv_header(part_columns());
    std::string bytes = read_file(path_, max_result_bytes);
    was_begun_ = resume && !bytes.empty();
    const bool as_written = header.starts_with(std::string_view(bytes).substr(0, header.size()));
    // A row is written with its line end, so one without was cut short by a kill or a full disk. Other
    // versions' journals have other columns, but start alike.
    if (!resume) require_unfinished_run(path_, journal_start);
    if (as_written || bytes.starts_with(journal_start)) bytes.resize(bytes.rfind('\n') + 1);
    if (as_written && bytes.size() <= header.size()) bytes.clear();

    Rows rows;
    if (!bytes.empty() && resume) {
        parse_results(decode_text(bytes, path_), path_, [&](const ReadRow& row) {
            if (row.place == nullptr)
                throw InputError("this is not the file of an unfinished run; move it away");
            recovered_.push_back({row.point(), *row.place});
            Row& saved = rows.emplace_back(to_row(row.point()));
            saved.merge(to_row(*row.place));  // with its old checksum, so that an edit still shows
        });
    } else if (!bytes.empty()) {
        keep_as_old(path_, journal_start);
        warn(
            fmt::format("starting afresh; an unfinished run's points are now in {}.old. --resume would have "
                        "gone on with them",
                        path_));
    }
    holds_rows_ = !recovered_.empty();
    if (holds_rows_ && as_written) {
        file_.truncate(bytes.size());
        return;
    }
    // A file that a spreadsheet has saved cannot be appended to as it is.
    if (holds_rows_) keep_as_old(path_, journal_start);
    file_.truncate(0);
    file_.append(to_csv(part_columns(), rows));
}

Journal::~Journal() {
    if (!holds_rows_ && !was_begun_) file_.remove();
}

void Journal::append(const Point& point, const PlaceInPlan& place) {
    file_.append(csv_row(part_columns(), part_row(point, place)));
    holds_rows_ = true;
}

void Journal::discard() { holds_rows_ = was_begun_ = false; }

}  // namespace mts
