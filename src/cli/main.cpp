#include "cli/arguments.hpp"
#include "cli/inputs.hpp"
#include "core/log.hpp"
#include "platform/workers.hpp"
#include "runner/messages.hpp"

namespace mts {
namespace {

ExitCode run(int argc, const char* const* argv) {
    auto invocation = parse_arguments(argc, argv);
    if (!invocation) return exit_yes;
    read_inputs(invocation->options, *invocation->command);
    return invocation->command->run(invocation->options);
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    mts::prepare_process();
    mts::serve_if_worker(argc, argv, mts::answer_encoded);
    try {
        return mts::run(argc, argv);
    } catch (const mts::InputError& error) {
        mts::note(std::string("error: ") + error.what());
        return mts::exit_bad_input;
    } catch (const std::exception& error) {
        mts::note(std::string("error: ") + error.what());
        return mts::exit_environment;
    }
}
