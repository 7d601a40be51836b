#include "tables/csv.hpp"

#include <csv.h>
#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/numbers.hpp"

namespace mts {
namespace {

// libcsv, fed a line at a time, so that errors have a line and no exception crosses its C frames.
class LineParser {
public:
    explicit LineParser(char delimiter, bool keep_spaces = false) : keep_spaces_(keep_spaces) {
        csv_init(&parser_, CSV_STRICT);
        csv_set_delim(&parser_, static_cast<unsigned char>(delimiter));
        csv_set_space_func(
            &parser_, keep_spaces ? +[](unsigned char) { return 0; }
                                  : +[](unsigned char letter) { return letter == ' ' ? 1 : 0; });
    }
    LineParser(const LineParser&) = delete;
    LineParser& operator=(const LineParser&) = delete;
    ~LineParser() { csv_free(&parser_); }

    // False if a quote is out of place.
    bool feed(std::string_view line) {
        if (complete_) cells_.clear();
        complete_ = false;
        return parse(line) && parse("\n");
    }

    // False inside a quoted cell that goes on in the next line.
    bool complete() const { return complete_; }
    const Names& cells() const { return cells_; }

private:
    bool parse(std::string_view text) {
        const auto on_cell = [](void* bytes, std::size_t size, void* self) {
            auto* parser = static_cast<LineParser*>(self);
            const std::string_view cell(static_cast<const char*>(bytes), size);
            parser->cells_.emplace_back(parser->keep_spaces_ ? cell : trim(cell));
        };
        const auto on_row = [](int, void* self) { static_cast<LineParser*>(self)->complete_ = true; };
        return csv_parse(&parser_, text.data(), text.size(), on_cell, on_row, this) == text.size();
    }

    bool keep_spaces_;
    csv_parser parser_{};
    Names cells_;
    bool complete_ = false;
};

std::string_view take_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

// A spreadsheet that expects semicolons takes a line of commas for one cell. It saves that in quotes of its
// own, and pads it with semicolons. Any other line comes back as it is.
std::string unwrapped(std::string_view line, char delimiter) {
    if (delimiter != ',') return std::string(line);
    line = line.substr(0, line.find_last_not_of(';') + 1);
    if (!line.starts_with('"')) return std::string(line);
    LineParser parser(';', true);
    return parser.feed(line) && parser.complete() ? join(parser.cells(), ";") : std::string(line);
}

void require_short(std::size_t bytes, std::string_view name, std::size_t line) {
    if (bytes > max_line_bytes)
        throw InputError("{}:{}: the row is past the limit of {} MiB", name, line, max_line_bytes >> 20);
}

bool all_digits(std::string_view text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

// Such as "1,234,567", with `separator` for the comma.
bool is_grouped(std::string_view whole, char separator) {
    if (whole.starts_with('-') || whole.starts_with('+')) whole.remove_prefix(1);
    const Names groups = split(whole, separator);
    return groups.size() > 1 && groups[0].size() <= 3 && !groups[0].starts_with('0') &&
           all_digits(groups[0]) && std::all_of(groups.begin() + 1, groups.end(), [](const auto& group) {
               return group.size() == 3 && all_digits(group);
           });
}

char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

// The apostrophe itself is guarded, so that text which starts with one comes back unchanged.
bool needs_guard(std::string_view text) {
    return !text.empty() && std::string_view("=+-@\t\r'").find(text.front()) != std::string_view::npos;
}

std::string csv_cell(const Cell& cell) {
    std::string guarded = to_text(cell);
    if (std::holds_alternative<std::string>(cell)) guarded = guard_formula(guarded);
    // Semicolons and tabs too: a spreadsheet that splits on them would otherwise start a new cell there.
    if (guarded.find_first_of(",;\t\"\r\n") == std::string::npos) return guarded;
    return fmt::format("\"{}\"", replace_all(guarded, "\"", "\"\""));
}

}  // namespace

CsvLayout find_layout(std::string_view text, std::string_view name) {
    if (trim(text).empty()) throw InputError("{} is empty", name);
    for (std::size_t line = 1; !text.empty() && line <= max_title_lines; ++line) {
        const std::string_view candidate = take_line(text);
        require_short(candidate.size(), name, line);
        for (const char delimiter : {',', ';', '\t', '|'}) {
            LineParser parser(delimiter);
            if (!parser.feed(unwrapped(candidate, delimiter)) || !parser.complete()) continue;
            Names header;
            for (const std::string& written : parser.cells())
                header.push_back(replace_all(replace_all(lower(written), " ", "_"), "-", "_"));
            if (contains(header, "technique") && contains(header, "format"))
                return {delimiter, header, text, line + 1};
        }
    }
    throw InputError(
        "{} is not a result file: no header with the columns technique and format in its first {} lines",
        name, max_title_lines);
}

std::size_t count_rows(const CsvLayout& layout) {
    std::size_t rows = 0;
    std::ptrdiff_t quotes = 0;
    for (std::string_view text = layout.body; !text.empty();) {
        const std::string_view line = take_line(text);
        rows += quotes % 2 == 0 && line.find_first_not_of(",;\t|\" ") != std::string_view::npos ? 1 : 0;
        quotes += std::ranges::count(line, '"');
    }
    return rows;
}

void for_each_csv_row(const CsvLayout& layout, std::string_view name,
                      const std::function<bool(std::size_t, const Names&)>& row) {
    LineParser parser(layout.delimiter);
    std::string_view text = layout.body;
    std::size_t open_bytes = 0;  // of a row that is not yet complete
    std::size_t start = 0;
    for (std::size_t line = layout.first_line; !text.empty(); ++line) {
        const std::string_view written = take_line(text);
        require_short(written.size(), name, line);
        const std::string piece =
            open_bytes == 0 ? unwrapped(written, layout.delimiter) : std::string(written);
        if (open_bytes == 0 && trim(piece).empty()) continue;
        if (open_bytes == 0) start = line;
        open_bytes += piece.size() + 1;
        require_short(open_bytes, name, start);
        if (!parser.feed(piece))
            throw InputError("{}:{}: truncated row: a quotation mark is out of place", name, start);
        if (!parser.complete()) continue;
        open_bytes = 0;
        const Names& cells = parser.cells();
        const bool blank =
            std::all_of(cells.begin(), cells.end(), [](const auto& text) { return text.empty(); });
        if (!blank && !row(start, cells)) return;
    }
    if (open_bytes != 0)
        throw InputError("{}:{}: truncated row: the file ends inside a quoted cell", name, start);
}

std::optional<char> decimal_mark_shown(std::string_view number) {
    const auto last = number.find_last_of(".,");
    if (last == std::string_view::npos) return std::nullopt;
    const char mark = number[last];
    if (!is_grouped(number, mark)) return mark;
    // One group could be three decimals; two cannot.
    return number.find(mark) == last ? std::nullopt : std::optional(other_mark(mark));
}

double read_cell_number(std::string_view number, std::optional<char> mark) {
    if (mark == '.') {
        if (const auto plain = try_number(number)) return *plain;
    }
    std::string text = replace_all(number, "\xE2\x88\x92", "-");  // a typeset minus
    for (const char* separator : {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x99", "'"})
        text = replace_all(text, separator, " ");
    if (is_grouped(text.substr(0, text.find_first_of(".,")), ' ')) std::erase(text, ' ');
    if (!mark && text.find_first_of(".,") != std::string::npos) {
        throw InputError(
            "'{}' is ambiguous: nothing in the file shows whether that is a decimal mark or a thousands "
            "separator. Save the file with decimal points and no separators",
            excerpt(number));
    }
    if (mark) {
        const auto point = text.find(*mark);
        const auto last_separator = text.rfind(other_mark(*mark));
        if (last_separator != std::string::npos &&
            (last_separator > point || !is_grouped(text.substr(0, point), other_mark(*mark)))) {
            throw InputError("'{}' is ambiguous: other numbers in the file have '{}' as their decimal mark",
                             excerpt(number), *mark);
        }
        std::erase(text, other_mark(*mark));
        std::replace(text.begin(), text.end(), *mark, '.');
    }
    const auto value = try_number(text);
    if (!value) throw InputError("'{}' is not a number", excerpt(number));
    return *value;
}

std::string guard_formula(std::string_view text) {
    return fmt::format("{}{}", needs_guard(text) ? "'" : "", text);
}

std::string_view unguard_formula(std::string_view text) {
    return text.starts_with('\'') && needs_guard(text.substr(1)) ? text.substr(1) : text;
}

std::string csv_header(const Names& columns) { return join(columns, ",") + "\r\n"; }

std::string csv_row(const Names& columns, const Row& row) {
    Names cells;
    for (const std::string& column : columns) cells.push_back(csv_cell(cell_at(row, column)));
    return csv_header(cells);
}

std::string to_csv(const Names& columns, const Rows& rows) {
    std::string text = csv_header(columns);
    for (const Row& row : rows) text += csv_row(columns, row);
    return text;
}

}  // namespace mts
