// What differs between operating systems. Each has a file of its own that implements this.
#pragma once

#include <cstdio>
#include <optional>
#include <string>

#include "core/text.hpp"

namespace mts {

// main() calls this first, and gets its arguments as UTF-8. A closed stream or a file size limit becomes an
// error to report, where by default it kills the process.
Names prepare_process(int argc, const char* const* argv);

// Ties this process's life to its parent's. Returns the stream that was standard output, which from now on
// goes to standard error, since some drivers print there.
std::FILE* become_worker();

// Starts this worker again, if the dynamic linker has to be told where a driver is. Only workers do this, so
// adapters never see the variable that it sets.
void restart_to_reach_driver(const Names& arguments);

// How to run a user's command line, so that nothing it starts outlives this process. Its file 3 must be a
// pipe from this process.
struct ShellCall {
    Names words;
    bool in_own_group;  // of processes
};
ShellCall prepare_shell_call(const std::string& command);

// Ends all that such a call has started. Without `force`, they may clean up first.
void end_shell_call(int process, bool force);

// Past this, allocations fail. It holds for the rest of the process's life.
void limit_memory(std::size_t bytes);

// Prints this if Ctrl-C or SIGTERM ends the process. The exit status stays that of the signal.
void say_on_interrupt(const std::string& message);

int available_cores();
bool input_is_terminal();

// One that understands escape sequences.
bool errors_go_to_terminal();

// Leaves a value that the user has set alone.
void set_default_environment(const char* name, const char* value);

// What a shared library of this name and major version may be called here.
Names library_names(const std::string& name, int version);

std::string how_to_get_a_driver();

// Such as "Segmentation fault".
std::string describe_exit(long long status, int signal);

// Of libuv's error numbers.
std::string describe_error(int error);
bool is_out_of_space(int error);

// False if another process has locked this open file. The lock ends when the file is closed.
bool try_lock(int file);

bool is_device_name(const std::string& path);
bool names_are_equal(const std::string& a, const std::string& b);

// The files that a pattern with * or ? stands for, where the shell leaves that to the program. Otherwise, or
// if there are none, the pattern itself.
Names expand_wildcards(const std::string& pattern);

// A shared library, which stays loaded until the process ends: drivers do not all survive being unloaded.
class SharedLibrary {
public:
    using Function = void (*)();

    // The first of `names` that loads, from `folder`, or from the system's places if that is empty. If none
    // does, `error` gets the first one's reason.
    static std::optional<SharedLibrary> load(const std::string& folder, const Names& names,
                                             std::string& error);

    // Null if it has none of this name.
    Function find(const char* name) const;

private:
    explicit SharedLibrary(void* handle) : handle_(handle) {}

    void* handle_;
};

}  // namespace mts
