#include "cli/progress.hpp"

#include <cstdio>

#include "advice/assumptions.hpp"
#include "measure/safe_gap.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

// However slow the work, a sign of life comes this often.
constexpr double longest_silence_seconds = 10;

// From the search's own rules: the stopping rule's extra ninth, a 64th in each nearer octave, and the first
// climb.
constexpr double farthest_octave_share = 1.15;
constexpr double nearer_octave_share = 1.0 / 64;
constexpr double first_views = 2500;

constexpr double seconds_before_advice = 3;
constexpr double long_seconds = 30;

void erase_line() { (void)std::fputs("\r\x1B[K", stderr); }

std::string as_time(double seconds) {
    return seconds < 100 ? fmt::format("{:.0f} s", std::ceil(seconds))
                         : fmt::format("{:.0f} min", seconds / 60);
}

}  // namespace

Progress::Progress(bool quiet, std::string unit)
    : unit_(std::move(unit)), quiet_(quiet), terminal_(errors_go_to_terminal()) {}

double Progress::seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Progress::erase_bar() {
    if (std::exchange(bar_shown_, false)) erase_line();
}

void Progress::update(std::size_t done, std::size_t total) {
    if (quiet_) return;
    const double now = seconds();
    const auto left =
        static_cast<long>(now * static_cast<double>(total - done) / static_cast<double>(done) + 0.99);
    const std::string status =
        fmt::format("{}/{} {}, {}:{:02} left", done, total, unit_, left / 60, left % 60);
    if (!terminal_) {
        if ((done * 10 / total > last_tenth_ && (now - last_shown_ > 0.25 || done == total)) ||
            now - last_shown_ > longest_silence_seconds) {
            note(status);
            last_tenth_ = done * 10 / total;
            last_shown_ = now;
        }
    } else if (done == total) {
        erase_bar();
    } else if (now - last_shown_ > 0.1 || !bar_shown_) {
        constexpr std::size_t width = 30;
        (void)std::fputs(
            fmt::format("\r[{:<{}}] {}\x1B[K", std::string(done * width / total, '#'), width, status).c_str(),
            stderr);
        bar_shown_ = true;
        last_shown_ = now;
    }
}

void count_views_aloud(ExternalRenderer& renderer) {
    using Clock = std::chrono::steady_clock;
    renderer.listen([done = std::size_t{0}, last = Clock::now()](std::size_t views) mutable {
        done += views;
        if (Clock::now() - last < std::chrono::duration<double>(longest_silence_seconds)) return;
        last = Clock::now();
        if (errors_go_to_terminal()) erase_line();
        note(fmt::format("{} views so far", done));
    });
}

ViewProgress::ViewProgress(bool quiet, ExternalRenderer& renderer, const Setup& setup,
                           const Requirements& requirements)
    : renderer_(renderer),
      setup_(setup),
      requirements_(requirements),
      progress_(quiet, "views, roughly"),
      quiet_(quiet),
      expected_(static_cast<std::size_t>(expected_views(setup.views))) {
    renderer.listen([this](std::size_t views) { add(views); });
}

double ViewProgress::expected_views(int views) const {
    double total = 0;
    for (const Requirement& need : requirements_) {
        const auto octaves = static_cast<double>(
            sampler_for(setup_, need.nearest.value_or(setup_.z_near), need.distance).octaves().size());
        total += first_views + views * (farthest_octave_share + octaves * nearer_octave_share);
    }
    return total;
}

void ViewProgress::say(const std::string& text) {
    progress_.erase_bar();
    if (!quiet_) note(text);
}

void ViewProgress::finish() { say(fmt::format("Drew {} views in {}.", done_, as_time(progress_.seconds()))); }

void ViewProgress::add(std::size_t views) {
    done_ += views;
    if (done_ >= expected_) {
        // A nearer octave can turn out to need all the views too, and so can a wider gap.
        while (expected_ <= done_)
            expected_ += static_cast<std::size_t>(farthest_octave_share * setup_.views + first_views);
        say(fmt::format("The search has met more fights, and may take up to {} views.", expected_));
    }
    progress_.update(done_, expected_);
    if (has_advised_ || progress_.seconds() < seconds_before_advice) return;
    has_advised_ = true;
    const double rate = static_cast<double>(done_) / progress_.seconds();
    const Setup fewer = with(setup_, &Setup::views, std::max(setup_.views / 10, 1));
    if (expected_views(setup_.views) - expected_views(fewer.views) < long_seconds * rate) return;
    say(
        fmt::format("At {:.0f} views a second, this takes about {}. With --views {} it would take {}, and a "
                    "pass would mean that {}.",
                    with_digits(rate, 2), as_time(expected_views(setup_.views) / rate), fewer.views,
                    as_time(expected_views(fewer.views) / rate), describe_rate(fewer)));
}

}  // namespace mts
