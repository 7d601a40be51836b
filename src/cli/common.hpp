// The steps that most commands share.
#pragma once

#include "cli/command.hpp"
#include "results/gate.hpp"
#include "study/lab.hpp"

namespace mts {

// The options that name a file to write.
const Names& file_outputs();

// The paper's techniques and formats, wherever the user has named none.
void default_to_paper(Options& options);

DeviceRequest device_request(const Options& options, Api api);

// Checks that every output can be written, opens the device, says which it is, and vets users' formulas.
Lab prepare(const Options& options, const std::vector<Setup>& setups);
void prepare_outputs(const Options& options);

// To --output, or else to standard output, which is checked before `make` does its work.
ExitCode emit_document(Options& options, const std::function<std::string()>& make);

// Text for people, with control characters made harmless.
void print(std::string_view text);

// To standard output, unless that carries data.
void tell(const Options& options, std::string_view text);

// CSV to --output, or else a table of the `shown` columns for people.
void emit(const Options& options, const Names& columns, const Records& rows, const Names& shown);

// For rows with a status: throws EnvironmentError if all are unsupported, after emitting them where that
// replaces no earlier result.
void emit_measured(const Options& options, const Names& columns, const Records& rows, const Names& shown);

void require_some_supported(const Records& rows);

// Warns of buffers, shader precisions and kernels that are not what was asked for.
void warn_of_surprises(const Records& rows);

ExitCode emit_gate(const Options& options, const GateReport& report);
void save_snapshots(const Options& options, const Lab& lab, const std::vector<Replay>& replays);

}  // namespace mts
