#include "platform/workers.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <list>
#include <optional>

#include "core/error.hpp"
#include "platform/files.hpp"
#include "platform/messages.hpp"

namespace mts {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto pulse = std::chrono::milliseconds(100);

// Set only in a worker.
const Descriptor* channel_to_parent = nullptr;

Message answer(const Task& task, std::size_t index) {
    try {
        return {Message::Kind::result, task(index)};
    } catch (const InputError& error) {
        return {Message::Kind::input_error, {{{"what", error.what()}}}};
    } catch (const std::exception& error) {
        return {Message::Kind::environment_error, {{{"what", error.what()}}}};
    }
}

[[noreturn]] void serve(const Descriptor& channel, const Task& task, pid_t parent) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    // Some drivers print to standard output, which belongs to the data.
    dup2(STDERR_FILENO, STDOUT_FILENO);
    channel_to_parent = &channel;
    std::size_t index = 0;
    while (getppid() == parent && recv(channel.get(), &index, sizeof index, MSG_WAITALL) == sizeof index) {
        if (!channel.write(encode(answer(task, index)))) break;
    }
    _exit(0);  // the parent's destructors and buffers are not ours to run
}

class Worker {
public:
    explicit Worker(const Task& task) {
        std::array<int, 2> ends{-1, -1};
        const bool connected = socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0;
        channel_ = Descriptor(ends[0]);
        const Descriptor far_end(ends[1]);
        const pid_t parent = getpid();
        pid_ = connected ? fork() : -1;
        if (pid_ < 0)
            throw EnvironmentError("cannot start a worker: {}; try fewer --jobs", std::strerror(errno));
        if (pid_ == 0) {
            channel_ = Descriptor();
            serve(far_end, task, parent);
        }
    }
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker() { stop(); }

    int channel() const { return channel_.get(); }
    std::size_t task() const { return task_; }

    void assign(std::size_t index) {
        task_ = index;
        silence_ = {};
        if (send(channel(), &index, sizeof index, 0) != sizeof index) report_death();
    }

    std::optional<Records> receive() {
        std::array<char, 1 << 16> buffer;
        const ssize_t count = recv(channel(), buffer.data(), buffer.size(), 0);
        if (count < 0 && errno == EINTR) return std::nullopt;
        if (count <= 0) report_death();
        inbox_.append(buffer.data(), static_cast<std::size_t>(count));
        silence_ = {};
        while (auto message = take_message(inbox_)) {
            if (message->kind == Message::Kind::heartbeat) continue;
            if (message->kind == Message::Kind::result) return std::move(message->records);
            const std::string& what = cell(message->records.at(0), "what");
            if (message->kind == Message::Kind::input_error) throw InputError("{}", what);
            throw EnvironmentError("{}", what);
        }
        return std::nullopt;
    }

    void count_silence(Clock::duration waited, double timeout_seconds) {
        silence_ += waited;
        if (silence_ > std::chrono::duration<double>(timeout_seconds)) {
            throw EnvironmentError(
                "timed out: the driver has not answered for {} s. If it is only slow, "
                "raise --timeout",
                timeout_seconds);
        }
    }

private:
    int stop() {
        int status = 0;
        if (pid_ > 0) {
            kill(pid_, SIGKILL);
            // A process stuck inside a kernel driver may never be reaped, and must not hang us too.
            for (int i = 0; i < 5000 && waitpid(pid_, &status, WNOHANG) == 0; ++i) usleep(1000);
        }
        pid_ = -1;
        return status;
    }

    [[noreturn]] void report_death() {
        const int status = stop();
        throw EnvironmentError(
            "a worker died ({}): the driver crashed, lost the device or ran out of memory. "
            "Check the system log, or try fewer --jobs",
            WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it exited");
    }

    Descriptor channel_;
    pid_t pid_ = -1;
    std::size_t task_ = 0;
    std::string inbox_;
    Clock::duration silence_{};
};

}  // namespace

void heartbeat() {
    static Clock::time_point last;
    if (channel_to_parent == nullptr || Clock::now() - last < pulse) return;
    last = Clock::now();
    if (!channel_to_parent->write(encode({Message::Kind::heartbeat, {}}))) _exit(0);
}

void run_in_workers(std::size_t count, const WorkerLimits& limits, const Task& task, const TaskDone& done) {
    std::list<Worker> workers;
    std::size_t next = 0;
    while (next < count && workers.size() < static_cast<std::size_t>(limits.jobs)) {
        workers.emplace_back(task).assign(next++);
    }
    while (!workers.empty()) {
        std::vector<pollfd> channels;
        for (const Worker& worker : workers) channels.push_back({worker.channel(), POLLIN, 0});
        const auto start = Clock::now();
        poll(channels.data(), channels.size(), static_cast<int>(pulse.count()));
        // Capped, so that time spent suspended (Ctrl-Z, a closed lid) is not taken for a hang.
        const auto waited = std::min<Clock::duration>(Clock::now() - start, 2 * pulse);
        auto following = workers.begin();
        for (const pollfd& channel : channels) {
            const auto worker = following++;
            if (channel.revents == 0) {
                worker->count_silence(waited, limits.timeout_seconds);
            } else if (auto result = worker->receive()) {
                done(worker->task(), std::move(*result));
                if (next < count) {
                    worker->assign(next++);
                } else {
                    workers.erase(worker);
                }
            }
        }
    }
}

}  // namespace mts
