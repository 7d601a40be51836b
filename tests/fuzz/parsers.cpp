// Every parser of text gets every input. It may refuse it; anything else that goes wrong is a finding.
#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "attempt.hpp"
#include "core/encoding.hpp"
#include "options/explain.hpp"
#include "options/sources.hpp"
#include "options/sweep.hpp"
#include "tables/columns.hpp"
#include "tables/csv.hpp"
#include "tables/parts.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

void fuzz_values(std::string_view text) {
    attempt([&] {
        const std::vector<double> distances = parse_distances(text);
        require(!distances.empty() && distances.front() > 0 &&
                std::is_sorted(distances.begin(), distances.end()));
    });
    attempt([&] {
        const Shard shard = parse_shard(text);
        require(shard.index >= 1 && shard.index <= shard.count);
    });
    attempt([&] { parse_names("format", text, format_names()); });
    attempt([&] { read_cell_number(text, decimal_mark_shown(text)); });
    for (const Setting& setting : settings()) {
        Setup setup;
        attempt([&] { setting.field.read(setup, text); });
    }
    require(unguard_formula(guard_formula(text)) == text);
}

// What is read must be written so that it reads the same again.
void fuzz_results(const std::string& text) {
    parse_results(text, "input", [](const ReadRow& row) {
        if (!std::holds_alternative<const Point*>(row.result)) return;
        const Names& header = measure_columns();
        const std::string written = csv_row(header, to_row(row.point()));
        if (written.find('\n') + 1 != written.size()) return;  // line ends inside cells are normalised
        parse_results(decode_text(csv_header(header) + written, "again"), "again", [&](const ReadRow& again) {
            require(again.point().distance == row.point().distance && again.point().mts == row.point().mts);
        });
    });
}

void fuzz_config(const std::string& text);

// What explain writes must be a config, and what the setting keeps must read as itself.
void fuzz_matrix(const std::string& text) {
    attempt([&] {
        const std::vector<double> numbers = parse_projection(text);
        require(parse_projection(exact_list(numbers)) == numbers);
        own_matrix(numbers);
    });
    attempt([&] { fuzz_config(explain_matrix(read_matrix_text(text), ClipRange::auto_).config); });
}

void fuzz_config(const std::string& text) {
    Names keys{"distances"};
    for (const Setting& setting : settings()) keys.push_back(setting.name);
    const Options options = read_config(text, "input", Source::config, keys);
    read_distances(options, sweep_with_near(options).front());
    read_requirements(options);
}

}  // namespace
}  // namespace mts

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(data, data + size);
    if (size < 64) mts::fuzz_values(bytes);
    mts::attempt([&] {
        const std::string text = mts::decode_text(bytes, "input");
        mts::attempt([&] { mts::fuzz_results(text); });
        mts::fuzz_matrix(text);
        mts::fuzz_config(text);
    });
    return 0;
}
