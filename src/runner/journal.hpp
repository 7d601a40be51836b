// Keeps finished points beside the output, in OUTPUT.partial, until the whole result can replace it.
#pragma once

#include <string>

#include "platform/files.hpp"
#include "tables/parts.hpp"

namespace mts {

// A point as a file holds it.
struct SavedPoint {
    Point point;
    std::optional<PlaceInPlan> place;
};

class Journal {
public:
    // Without `resume`, an earlier run's journal is moved aside.
    Journal(const std::string& output, bool resume);
    Journal(const Journal&) = delete;
    Journal& operator=(const Journal&) = delete;
    ~Journal();

    const std::string& path() const { return path_; }
    bool holds_rows() const { return holds_rows_; }
    bool was_begun() const { return was_begun_; }  // by an earlier run, even if that finished no point

    // What an earlier run finished. A last row that was cut short is dropped.
    const std::vector<SavedPoint>& recovered() const { return recovered_; }

    void append(const Point& point, const PlaceInPlan& place);
    void discard();

private:
    std::string path_;
    AppendFile file_;
    std::vector<SavedPoint> recovered_;
    bool holds_rows_ = false;
    bool was_begun_ = false;
};

}  // namespace mts
