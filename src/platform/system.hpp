// What the program asks of its process and its terminal.
#pragma once

#include <cstdio>
#include <string>

#include "core/text.hpp"

namespace mts {

int available_cores();
bool input_is_terminal();
bool errors_go_to_terminal();

// Leaves a value that the user has set alone.
void set_default_environment(const char* name, const char* value);

// Makes a closed stream or a file size limit an error to report, where by default it kills the process.
void prepare_process();

// Ties this process's life to its parent's. Returns the stream that was standard output, which from now on
// goes to standard error, since some drivers print there.
std::FILE* become_worker();

// What a shared library of this name and major version may be called here.
Names library_names(const std::string& name, int version);

// Such as "Segmentation fault".
std::string describe_exit(long long status, int signal);

// Prints this if Ctrl-C or SIGTERM ends the process. The exit status stays that of the signal.
void say_on_interrupt(const std::string& message);

}  // namespace mts
