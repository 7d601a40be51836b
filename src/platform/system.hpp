// What the program asks of its process and its terminal.
#pragma once

#include <string>

namespace mts {

int available_cores();
bool errors_go_to_terminal();

// Leaves a value that the user has set alone.
void set_default_environment(const char* name, const char* value);

// Makes a closed pipe or a file size limit an error to report, where by default it kills the process.
void report_write_failures();

// Prints this if Ctrl-C or SIGTERM ends the process. The exit status stays that of the signal.
void say_on_interrupt(const std::string& message);

}  // namespace mts
