#include "platform/workers.hpp"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "core/error.hpp"

namespace mts {
namespace {

void ignore(std::size_t /*index*/, const Records& /*result*/) {}
bool no_child_is_left() { return waitpid(-1, nullptr, WNOHANG) == -1; }

TEST(Workers, ReturnEveryResultWhole) {
    const std::string large(300'000, '\0');
    std::map<std::size_t, Records> results;
    run_in_workers(
        20, {3, 60},
        [&](std::size_t index) {
            return Records{{{"index", std::to_string(index)}, {"large", large}}, {}};
        },
        [&](std::size_t index, Records result) { results[index] = std::move(result); });
    ASSERT_EQ(results.size(), 20U);
    for (const auto& [index, result] : results)
        EXPECT_EQ(result, (Records{{{"index", std::to_string(index)}, {"large", large}}, {}}));
    EXPECT_TRUE(no_child_is_left());
}

TEST(Workers, PassOnEachKindOfError) {
    EXPECT_THROW(run_in_workers(
                     4, {2, 60}, [](std::size_t) -> Records { throw InputError("bad"); }, ignore),
                 InputError);
    EXPECT_THROW(run_in_workers(
                     4, {2, 60}, [](std::size_t) -> Records { throw std::bad_alloc(); }, ignore),
                 EnvironmentError);
    EXPECT_TRUE(no_child_is_left());
}

TEST(Workers, TurnACrashOrAHangIntoAnError) {
    for (const int signal : {SIGKILL, SIGSTOP}) {
        const auto task = [&](std::size_t) { return Records(static_cast<std::size_t>(raise(signal))); };
        EXPECT_THROW(run_in_workers(2, {2, 0.3}, task, ignore), EnvironmentError);
        EXPECT_TRUE(no_child_is_left());
    }
}

TEST(Workers, WaitForASlowTaskThatKeepsBeating) {
    const auto slow = [](std::size_t) {
        for (int i = 0; i < 200; ++i, heartbeat()) usleep(10'000);
        return Records{};
    };
    EXPECT_NO_THROW(run_in_workers(1, {1, 1.5}, slow, ignore));
}

}  // namespace
}  // namespace mts
