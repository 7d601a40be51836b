#include "platform/system.hpp"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>

namespace mts {

int available_cores() {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
    return std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)));
}

bool input_is_terminal() { return isatty(STDIN_FILENO) != 0; }

bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

void set_default_environment(const char* name, const char* value) { setenv(name, value, 0); }

void say_on_interrupt(const std::string& message) {
    static std::string text;
    text = "\nInterrupted. " + message + "\n";
    struct sigaction action {};
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    action.sa_handler = [](int signal) {
        [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text.data(), text.size());
        (void)raise(signal);
    };
    for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

std::FILE* become_worker() {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);  // elsewhere, the next heartbeat finds the pipe closed
#endif
#ifdef __GLIBC__
    // llvmpipe frees and allocates its command blocks for every frame. Handing them back to the kernel each
    // time was 44% of a check's profile.
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
#endif
    std::FILE* channel = fdopen(dup(STDOUT_FILENO), "wb");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    return channel;
}

Names library_names(const std::string& name, [[maybe_unused]] int version) {
#ifdef __APPLE__
    return {"lib" + name + ".dylib"};
#else
    return {"lib" + name + ".so." + std::to_string(version), "lib" + name + ".so"};
#endif
}

std::string describe_exit(long long status, int signal) {
    return signal != 0 ? strsignal(signal) : "it exited with " + std::to_string(status);
}

void prepare_process() {
    // Or the next file that is opened would take a closed stream's number. Writing to these still fails.
    for (int number = 0; number <= STDERR_FILENO; ++number) {
        if (fcntl(number, F_GETFD) < 0) open("/dev/null", O_RDONLY);
    }
    (void)std::signal(SIGPIPE, SIG_IGN);
    (void)std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace mts
