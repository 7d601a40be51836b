#include "results/reader.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "platform/encoding.hpp"
#include "platform/files.hpp"
#include "results/csv_dialect.hpp"
#include "results/csv_writer.hpp"
#include "results/damage.hpp"

namespace mts {
namespace {

const TableKind& kind_of(const Names& header, const std::string& name) {
    const TableKind& kind = contains(header, "workload")       ? cost_table()
                            : contains(header, "wrong_pixels") ? artifacts_table()
                            : contains(header, "plan_size")    ? part_table()
                                                               : measure_table();
    for (const std::string& column : kind.required) {
        if (!contains(header, column))
            throw InputError("{} has no column '{}', which a result of `mts {}` needs", name, column,
                             kind.name);
    }
    return kind;
}

class Reader {
public:
    Reader(std::string_view text, const std::string& name)
        : name_(name), layout_(find_layout(text, name)), kind_(kind_of(layout_.header, name)) {
        if (static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) >
            max_result_rows + max_title_lines) {
            throw InputError("{} is past the limit of {} rows", name, max_result_rows);
        }
        const Names& header = layout_.header;
        for (const Column& column : kind_.columns) {
            const auto found = std::find(header.begin(), header.end(), column.name);
            if (found == header.end()) continue;
            if (std::count(found, header.end(), column.name) > 1) {
                throw InputError("{}:{}: the column '{}' is there twice", name, layout_.first_line - 1,
                                 column.name);
            }
            const bool setting = is_setting_column(column.name);
            slots_.push_back({&column, static_cast<std::size_t>(found - header.begin()), setting,
                              &(setting ? written_settings_ : row_)[column.name], ""});
            needed_cells_ = std::max(needed_cells_, slots_.back().index + 1);
        }
        find_decimal_mark();
    }

    void read(const RowVisitor& visit) {
        for_each_csv_row(layout_, name_, [&](std::size_t line, const Names& cells) {
            try {
                const bool same_setup = take(cells);
                visit({kind_, line, row_, same_setup});
            } catch (const InputError& error) {
                throw InputError("{}:{}: {}", name_, line, error.what());
            }
            return true;
        });
    }

private:
    struct Slot {
        const Column* column;
        std::size_t index;
        bool setting;
        std::string* value;
        std::string written;  // in the row before; most cells repeat, and need not be parsed again
    };

    void find_decimal_mark() {
        for_each_csv_row(layout_, name_, [&](std::size_t, const Names& cells) {
            for (const Slot& slot : slots_) {
                if (!mark_ && slot.column->kind == CellKind::number && slot.index < cells.size())
                    mark_ = decimal_mark_shown(cells[slot.index]);
            }
            return !mark_;
        });
        if (!mark_ && layout_.delimiter == ',') mark_ = '.';
    }

    std::string canonical(CellKind kind, std::string_view written) const {
        const std::string_view text = unguard_formula(written);
        if (kind == CellKind::text || text.empty()) return std::string(text);
        return kind == CellKind::keyword ? lower(text) : exact(read_cell_number(text, mark_));
    }

    void require_whole(const Names& cells) const {
        const auto surplus =
            cells.begin() + static_cast<std::ptrdiff_t>(std::min(cells.size(), layout_.header.size()));
        if (cells.size() < needed_cells_ ||
            std::any_of(surplus, cells.end(), [](const auto& text) { return !text.empty(); })) {
            throw InputError("torn row: {} cells under a header of {}", cells.size(), layout_.header.size());
        }
    }

    // Returns whether the settings are those of the row before.
    bool take(const Names& cells) {
        require_whole(cells);
        bool same_setup = !std::exchange(first_row_, false);
        for (Slot& slot : slots_) {
            if (slot.written == cells[slot.index]) continue;
            slot.written = cells[slot.index];
            *slot.value =
                located(slot.column->name, [&] { return canonical(slot.column->kind, slot.written); });
            same_setup = same_setup && !slot.setting;
            // The schema is checked as soon as it is known, before a newer file's cells can fail in other
            // ways.
            if (slot.column->name == "schema" && try_number(*slot.value) > result_schema) {
                throw InputError("schema {} is newer than this mts reads ({}); upgrade mts", *slot.value,
                                 result_schema);
            }
        }
        if (!same_setup) take_settings();
        if (kind_.name == "measure") {
            if (!has_status_) row_["status"] = cell(row_, "mts").empty() ? "unresolved" : "ok";
            check_measurement(row_);
        }
        if (kind_.name == "cost") baselines_.add(row_);
        return same_setup;
    }

    void take_settings() {
        for (const char* column : {"technique", "format", "near", "far", "precision"}) {
            if (written_settings_.contains(column) && cell(written_settings_, column).empty())
                throw InputError("torn row: {} is empty", column);
        }
        check_for_lost_points(written_settings_);
        for (auto& [column, text] : setup_cells(setup_from_cells(written_settings_)))
            row_[column] = std::move(text);
    }

    const std::string& name_;
    CsvLayout layout_;
    const TableKind& kind_;
    bool has_status_ = contains(layout_.header, "status");
    std::optional<char> mark_;
    Record written_settings_;
    Record row_;
    std::vector<Slot> slots_;
    BaselineCheck baselines_;
    std::size_t needed_cells_ = 0;
    bool first_row_ = true;
};

}  // namespace

void parse_results(std::string_view text, const std::string& name, const RowVisitor& visit) {
    Reader(text, name).read(visit);
}

void read_results(const std::string& path, const RowVisitor& visit) {
    parse_results(decode_text(read_file(path, max_result_bytes), path), path, visit);
}

void require_measure_row(const ReadRow& row) {
    if (row.kind.name != "measure")
        throw InputError("this is a result of `mts {}`, not of `mts measure`", row.kind.name);
}

}  // namespace mts
