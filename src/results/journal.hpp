// Keeps finished points beside the output, in OUTPUT.partial, until the whole result can replace it.
#pragma once

#include <string>

#include "core/record.hpp"
#include "platform/files.hpp"

namespace mts {

class Journal {
public:
    // Without `resume`, an earlier run's journal is moved aside.
    Journal(const std::string& output, bool resume);
    Journal(const Journal&) = delete;
    Journal& operator=(const Journal&) = delete;
    ~Journal();

    const std::string& path() const { return path_; }
    bool holds_rows() const { return holds_rows_; }

    // What an earlier run finished. A last row that was cut short is dropped.
    const Records& recovered() const { return recovered_; }

    void append(const Record& stamped_row);
    void discard();

private:
    std::string path_;
    AppendFile file_;
    Records recovered_;
    bool holds_rows_ = false;
};

}  // namespace mts
