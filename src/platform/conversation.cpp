#include "platform/conversation.hpp"

#include <optional>

#include "core/error.hpp"
#include "platform/event_loop.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

constexpr std::size_t messages_kept = 10;
constexpr std::size_t max_messages_passed_on = 200;
constexpr std::size_t longest_message = 500;

// To close a browser and remove its profile, or to end when asked.
constexpr auto time_to_finish = std::chrono::seconds(5);
constexpr auto time_to_end = std::chrono::seconds(1);

}  // namespace

// Its callbacks only take note, so that no exception crosses libuv's C frames.
class Conversation::Process {
public:
    explicit Process(const std::string& command) {
        ShellCall call = prepare_shell_call(command);
        std::vector<char*> arguments;
        for (std::string& word : call.words) arguments.push_back(word.data());
        arguments.push_back(nullptr);
        std::array<uv_stdio_container_t, 4> streams{};
        for (std::size_t i = 0; i < pipes_.size(); ++i) {
            streams[i].flags = UV_INHERIT_FD;
            streams[i].data.fd = open_pipe(pipes_[i], i == output || i == errors);
        }
        uv_process_options_t options{};
        options.file = arguments.front();
        options.args = arguments.data();
        options.flags = call.in_own_group ? UV_PROCESS_DETACHED : UV_PROCESS_WINDOWS_VERBATIM_ARGUMENTS;
        options.stdio_count = static_cast<int>(streams.size());
        options.stdio = streams.data();
        options.exit_cb = [](uv_process_t* process, std::int64_t status, int signal) {
            static_cast<Process*>(process->data)->ending_ = describe_exit(status, signal);
        };
        const int error = uv_spawn(loop_.get(), &process_, &options);
        for (const uv_stdio_container_t& stream : streams) {
            uv_fs_t closing;
            uv_fs_close(nullptr, &closing, stream.data.fd, nullptr);
            uv_fs_req_cleanup(&closing);
        }
        if (error != 0) {
            loop_.close(&pipes_[input]);
            close_the_rest();
            throw EnvironmentError("cannot start the renderer: {}", uv_strerror(error));
        }
        process_.data = this;
        uv_read_start(stream_of(pipes_[output]), offer_buffer, take_output);
        uv_read_start(stream_of(pipes_[errors]), offer_buffer, take_errors);
    }
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process() {
        is_leaving_ = true;
        loop_.close(&pipes_[input]);
        await_ending(has_failed_ ? time_to_end : time_to_finish);
        for (const bool force : {false, true}) {
            end_shell_call(process_.pid, force);
            await_ending(time_to_end);
        }
        end_shell_call(process_.pid, true);
        close_the_rest();
    }

    void send(std::string line) { start_writing(pipes_[input], std::move(line) + "\n"); }

    std::string receive(double timeout_seconds, std::size_t max_bytes) {
        has_failed_ = true;
        Clock::duration waited{};
        Clock::duration since_ending{};
        for (std::size_t searched = 0;;) {
            const std::size_t end = inbox_.find('\n', std::exchange(searched, inbox_.size()));
            if (std::min(end, inbox_.size()) > max_bytes)
                throw EnvironmentError("sent a line past the limit of {} bytes", max_bytes);
            if (end != std::string::npos) {
                std::string line = inbox_.substr(0, end);
                inbox_.erase(0, end + 1);
                has_failed_ = false;
                return line;
            }
            // What it wrote last may come after the news of its end.
            if (since_ending > 2 * pulse)
                throw EnvironmentError("ended ({})", ending_.value_or("it closed its standard output"));
            if (waited > std::chrono::duration<double>(timeout_seconds))
                throw EnvironmentError(
                    "has not answered for {} s. If it is only slow, raise --timeout; and it must flush each "
                    "line",
                    timeout_seconds);
            const Clock::duration took = loop_.wait();
            waited += took;
            if (ending_ || has_closed_output_) since_ending += took;
        }
    }

    Names last_messages() {
        has_failed_ = true;
        uv_read_stop(stream_of(pipes_[output]));
        loop_.wait();
        if (!message_.empty()) finish_message();
        return messages_;
    }

private:
    enum Pipe : std::size_t { input, output, errors, lifeline };

    // Returns the other end. libuv's own would be a socket, which a program cannot open as /dev/stderr.
    uv_file open_pipe(uv_pipe_t& pipe, bool is_read_here) {
        std::array<uv_file, 2> ends{};  // to read, and to write
        if (const int error = uv_pipe(ends.data(), is_read_here ? UV_NONBLOCK_PIPE : 0,
                                      is_read_here ? 0 : UV_NONBLOCK_PIPE))
            throw EnvironmentError("cannot start the renderer: {}", uv_strerror(error));
        uv_pipe_init(loop_.get(), &pipe, 0);
        uv_pipe_open(&pipe, ends[is_read_here ? 0 : 1]);
        pipe.data = this;
        return ends[is_read_here ? 1 : 0];
    }

    static void take_output(uv_stream_t* pipe, ssize_t count, const uv_buf_t* buffer) {
        auto* process = static_cast<Process*>(pipe->data);
        if (count < 0) process->has_closed_output_ = true;
        if (count > 0 && !process->is_leaving_)
            process->inbox_.append(buffer->base, static_cast<std::size_t>(count));
    }

    static void take_errors(uv_stream_t* pipe, ssize_t count, const uv_buf_t* buffer) {
        auto* process = static_cast<Process*>(pipe->data);
        for (ssize_t i = 0; i < count && !process->is_leaving_; ++i) {
            if (buffer->base[i] == '\n') {
                process->finish_message();
            } else if (process->message_.size() < longest_message) {
                process->message_ += buffer->base[i];
            }
        }
    }

    void finish_message() {
        const std::string text(trim(std::exchange(message_, {})));
        if (text.empty()) return;
        if (++message_count_ <= max_messages_passed_on) note("renderer: " + text);
        if (messages_.size() == messages_kept) messages_.erase(messages_.begin());
        messages_.push_back(text);
    }

    void await_ending(Clock::duration patience) {
        for (Clock::duration waited{}; !ending_ && waited < patience;) waited += loop_.wait();
    }

    void close_the_rest() {
        for (const Pipe pipe : {output, errors, lifeline}) loop_.close(&pipes_[pipe]);
        loop_.close(&process_);
    }

    EventLoop loop_;
    uv_process_t process_{};
    std::array<uv_pipe_t, 4> pipes_{};
    std::optional<std::string> ending_;
    bool has_closed_output_ = false;
    bool has_failed_ = false;
    bool is_leaving_ = false;
    std::string inbox_;
    std::string message_;  // the unfinished one
    Names messages_;
    std::size_t message_count_ = 0;
};

Conversation::Conversation(const std::string& command) : process_(std::make_unique<Process>(command)) {}

Conversation::~Conversation() = default;

void Conversation::send(std::string line) { process_->send(std::move(line)); }

std::string Conversation::receive(double timeout_seconds, std::size_t max_bytes) {
    return process_->receive(timeout_seconds, max_bytes);
}

Names Conversation::last_messages() { return process_->last_messages(); }

}  // namespace mts
