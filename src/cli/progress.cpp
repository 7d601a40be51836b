#include "cli/progress.hpp"

#include <cstdio>

#include "core/log.hpp"
#include "platform/system.hpp"

namespace mts {

void erase_line() { (void)std::fputs("\r\x1B[K", stderr); }

Progress::Progress(const Options& options, std::string unit)
    : unit_(std::move(unit)), quiet_(options.is_on("quiet")), terminal_(errors_go_to_terminal()) {}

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

}  // namespace mts
