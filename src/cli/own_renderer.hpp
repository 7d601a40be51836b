// --renderer: the user's own program draws the views.
#pragma once

#include "cli/output_files.hpp"
#include "cli/progress.hpp"
#include "runner/runner.hpp"
#include "settings/sweep.hpp"

namespace mts {

// Starts it, if the options name one, and puts its camera into them. Throws InputError for a setting that it
// cannot apply.
std::optional<Runner> start_own_renderer(Options& options, const Outputs& outputs);

// A real engine is slow, so one check shows its progress in views, and says what fewer of them would save.
class ViewProgress {
public:
    ViewProgress(const Options& options, ExternalRenderer& renderer, const Setup& setup,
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
