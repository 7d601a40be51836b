#include "cli/arguments.hpp"
#include "cli/inputs.hpp"
#include "core/log.hpp"
#include "platform/workers.hpp"
#include "runner/requests.hpp"

namespace mts {
namespace {

ExitCode run(const Names& arguments) {
    auto invocation = parse_arguments(arguments);
    if (!invocation) return exit_yes;
    read_inputs(invocation->options, *invocation->command);
    return invocation->command->run(invocation->options);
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
    } catch (const std::exception& error) {
        mts::note(std::string("error: ") + error.what());
        return mts::exit_environment;
    }
}
