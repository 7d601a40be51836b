#pragma once

#include <chrono>
#include <string>

#include "external/external_renderer.hpp"
#include "settings/requirement.hpp"

namespace mts {

// A bar with the time left on a terminal, and a plain line for each tenth elsewhere.
class Progress {
public:
    Progress(bool quiet, std::string unit);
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

// For work whose length is not known.
void count_views_aloud(ExternalRenderer& renderer);

// A real engine is slow, so one check shows its progress in views, and says what fewer of them would save.
class ViewProgress {
public:
    ViewProgress(bool quiet, ExternalRenderer& renderer, const Setup& setup,
                 const Requirements& requirements);
    ViewProgress(const ViewProgress&) = delete;
    ViewProgress& operator=(const ViewProgress&) = delete;
    ~ViewProgress() { renderer_.listen({}); }

    // Says how many views it really took.
    void finish();

private:
    void say(const std::string& text);
    double expected_views(int views) const;
    void add(std::size_t views);

    ExternalRenderer& renderer_;
    const Setup& setup_;
    const Requirements& requirements_;
    Progress progress_;
    bool quiet_;
    bool has_advised_ = false;
    std::size_t expected_;
    std::size_t done_ = 0;
};

}  // namespace mts
