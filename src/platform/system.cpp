#include "platform/system.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

namespace mts {

int available_cores() {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
    return std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)));
}

bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

void set_default_environment(const char* name, const char* value) { setenv(name, value, 0); }

void say_on_interrupt(const std::string& message) {
    static std::string text;
    static pid_t speaker = 0;  // workers inherit the handler, and stay silent
    text = "\nInterrupted. " + message + "\n";
    speaker = getpid();
    struct sigaction action {};
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    action.sa_handler = [](int signal) {
        [[maybe_unused]] const ssize_t written =
            getpid() == speaker ? write(STDERR_FILENO, text.data(), text.size()) : 0;
        (void)raise(signal);
    };
    for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

void report_write_failures() {
    (void)std::signal(SIGPIPE, SIG_IGN);
    (void)std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace mts
