#pragma once

#include <chrono>
#include <string>

#include "settings/options.hpp"

namespace mts {

// However slow the work, a sign of life comes this often.
constexpr double longest_silence_seconds = 10;

// On a terminal's standard error.
void erase_line();

// A bar with the time left on a terminal, and a plain line for each tenth elsewhere.
class Progress {
public:
    Progress(const Options& options, std::string unit);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { erase_bar(); }

    void update(std::size_t done, std::size_t total);
    auto listener() {
        return [this](std::size_t done, std::size_t total) { update(done, total); };
    }
    double seconds() const;
    void erase_bar();

private:
    std::string unit_;
    bool quiet_;
    bool terminal_;
    bool bar_shown_ = false;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    double last_shown_ = 0;
    std::size_t last_tenth_ = 0;
};

}  // namespace mts
