#include <fcntl.h>
#include <sched.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <utility>

#include "core/error.hpp"
#include "platform/system.hpp"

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

// Some containers get NVIDIA's driver in a folder that only a CUDA image tells the dynamic linker of. The
// linker reads its variable at the start alone.
void restart_to_reach_driver(const Names& arguments) {
    const std::string folder = "/usr/local/nvidia/lib64";
    const char* given = std::getenv("LD_LIBRARY_PATH");
    Names folders = given != nullptr && *given != 0 ? split(given, ':') : Names{};
    if (contains(folders, folder) || access((folder + "/libEGL_nvidia.so.0").c_str(), R_OK) != 0) return;
    folders.push_back(folder);
    setenv("LD_LIBRARY_PATH", join(folders, ":").c_str(), 1);
    execl(arguments[0].c_str(), arguments[0].c_str(), arguments[1].c_str(), nullptr);
}

std::FILE* become_worker() {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);  // elsewhere, the next heartbeat finds the pipe closed
#endif
#ifdef __GLIBC__
    // llvmpipe frees and allocates its command blocks for every frame. Handing them back to the kernel each
    // time was 44% of a check's profile.
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
#endif
    std::FILE* channel = fdopen(dup(STDOUT_FILENO), "wb");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    return channel;
}

ShellCall prepare_shell_call(const std::string& command) {
#ifdef __linux__
    prctl(PR_SET_CHILD_SUBREAPER, 1);  // so that what leaves the group can still be found
#endif
    // However this process ends, its pipe closes, and the watcher in the brackets then ends the group.
    const char* script =
        "(trap '' TERM; read -r _ <&3; kill -s TERM 0; sleep 1; kill -s KILL 0) > /dev/null 2>&1 & "
        "exec 3<&- /bin/sh -c \"$1\"";
    return {{"/bin/sh", "-c", script, "sh", command}, true};
}

void end_shell_call(int process, bool force) {
    kill(-process, force ? SIGKILL : SIGTERM);
#ifdef __linux__
    // Each round adopts the children of those that it ends.
    for (bool found = force; std::exchange(found, false);) {
        std::error_code no_matter;
        for (const auto& entry : std::filesystem::directory_iterator("/proc", no_matter)) {
            std::string line;
            std::getline(std::ifstream(entry.path() / "stat"), line);
            // "PID (NAME) STATE PARENT ...", where the name may hold anything.
            const std::size_t name_end = line.rfind(") ");
            if (name_end == std::string::npos || std::stoi(line.substr(name_end + 4)) != getpid()) continue;
            const int child = std::stoi(line);
            // Workers stay in this process's own group.
            if (child != process && getpgid(child) != getpgrp() && kill(child, SIGKILL) == 0)
                found = waitpid(child, nullptr, 0) == child || found;
        }
    }
#endif
}

Names library_names(const std::string& name, [[maybe_unused]] int version) {
#ifdef __APPLE__
    return {"lib" + name + ".dylib"};
#else
    return {"lib" + name + ".so." + std::to_string(version), "lib" + name + ".so"};
#endif
}

std::string how_to_get_a_driver() {
    return R"(Install a graphics driver:
  For AMD, Intel or no GPU, Mesa: apt install libegl1 libegl-mesa0 libgl1-mesa-dri, or
    dnf install mesa-libEGL mesa-dri-drivers.
  For NVIDIA, the part of its driver that has libEGL_nvidia.so.0: libnvidia-gl-VERSION on Ubuntu. A container
    gets it with NVIDIA_DRIVER_CAPABILITIES=compute,graphics,utility.
--context glfw also needs a display, such as xvfb-run gives.)";
}

std::string describe_exit(long long status, int signal) {
    return signal != 0 ? strsignal(signal) : "it exited with " + std::to_string(status);
}

Names prepare_process(int argc, const char* const* argv) {
    // Or the next file that is opened would take a closed stream's number. Writing to these still fails.
    for (int number = 0; number <= STDERR_FILENO; ++number) {
        if (fcntl(number, F_GETFD) < 0) open("/dev/null", O_RDONLY);
    }
    (void)std::signal(SIGPIPE, SIG_IGN);
    (void)std::signal(SIGXFSZ, SIG_IGN);
    return {argv, argv + argc};
}

void limit_memory(std::size_t bytes) {
    rlimit limit{};
    getrlimit(RLIMIT_DATA, &limit);
    limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, bytes);
    setrlimit(RLIMIT_DATA, &limit);
}

// Here libuv's numbers are those of errno, negated.
std::string describe_error(int error) { return std::strerror(-error); }
bool is_out_of_space(int error) { return -error == ENOSPC || -error == EFBIG || -error == EDQUOT; }

bool try_lock(int file) { return flock(file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }
bool is_device_name(const std::string& path) { return path == "/dev/stdout" || path == "/dev/stderr"; }
bool names_are_equal(const std::string& a, const std::string& b) { return a == b; }
Names expand_wildcards(const std::string& pattern) { return {pattern}; }

}  // namespace mts
