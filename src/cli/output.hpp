// How a command's results reach people and files.
#pragma once

#include "cli/command.hpp"
#include "tables/columns.hpp"

namespace mts {

// To --output, or else to standard output.
ExitCode emit_document(const Outputs& outputs, const std::string& text);

// Text for people, with control characters made harmless.
void print(std::string_view text);

// To standard output, unless that carries data.
void tell(const Outputs& outputs, std::string_view text);

// CSV to --output, or else a table of the `shown` columns for people.
void emit_rows(const Outputs& outputs, const Names& columns, Rows rows, const Names& shown);

template <class Result>
void emit(const Outputs& outputs, const Names& columns, const std::vector<Result>& results,
          const Names& shown) {
    Rows rows = to_rows(results);
    const bool near_varies = std::ranges::any_of(results, [&](const Result& result) {
        return setup_in(result)->z_near != setup_in(results.front())->z_near;
    });
    for (std::size_t i = 0; outputs.output.empty() && i < rows.size(); ++i)
        rows[i]["technique"] = technique_label(*setup_in(results[i]), near_varies);
    emit_rows(outputs, columns, std::move(rows), shown);
}

template <class Result>
bool none_supported(const std::vector<Result>& results) {
    return !results.empty() && std::all_of(results.begin(), results.end(), [](const Result& result) {
        return result.status == Status::unsupported;
    });
}

// Throws EnvironmentError if all are unsupported.
template <class Result>
void require_some_supported(const std::vector<Result>& results) {
    if (!none_supported(results)) return;
    throw EnvironmentError(
        "nothing that was asked for is supported: {}. `mts devices` shows what each device can do",
        results.front().reason);
}

bool would_replace_a_file(const Outputs& outputs);

// Emits, and then requires some support. Rows that are all unsupported replace no earlier result.
template <class Result>
void emit_measured(const Outputs& outputs, const Names& columns, const std::vector<Result>& results,
                   const Names& shown) {
    if (!none_supported(results) || !would_replace_a_file(outputs)) emit(outputs, columns, results, shown);
    require_some_supported(results);
}

ExitCode exit_code_of(Finding verdict);

// The files come first, since whoever reads the text may have gone.
ExitCode emit_gate(const Outputs& outputs, const GateReport& report, const std::string& text);

}  // namespace mts
