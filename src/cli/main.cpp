#include "cli/command.hpp"
#include "core/error.hpp"
#include "platform/system.hpp"
#include "platform/workers.hpp"

namespace mts {
namespace {

ExitCode run(const Names& arguments) {
    const auto invocation = parse_arguments(arguments);
    if (!invocation) return exit_yes;
    const auto& [command, flags, mistake] = *invocation;
    if (!mistake.empty()) end_verdicts_named_in(arguments, *command);
    const Outputs outputs = claim_outputs(flags, *command);
    if (!mistake.empty()) throw InputError("{}", mistake);
    const Options options = options_for(*command, flags);
    try {
        return command->run(options, outputs);
    } catch (const InputError& error) {
        throw InputError("{}{}", error.what(), options.origins_of_keys_in(error.what()));
    }
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    const mts::Names arguments = mts::prepare_process(argc, argv);
    mts::serve_if_worker(arguments, mts::answer_request);
    try {
        return mts::run(arguments);
    } catch (const mts::InputError& error) {
        mts::note(std::string("error: ") + error.what());
        return mts::exit_bad_input;
    } catch (const std::bad_alloc&) {
        mts::note("error: there is not enough memory for this input; give it more, or split the input");
        return mts::exit_environment;
    } catch (const std::exception& error) {
        mts::note(std::string("error: ") + error.what());
        return mts::exit_environment;
    }
}
