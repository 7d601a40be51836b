// The workers are copies of the test program, whose main() is here.
#include "platform/workers.hpp"

#include <gtest/gtest.h>
#include <uv.h>

#include <csignal>
#include <cstdlib>
#include <list>
#include <map>
#include <set>

#include "core/error.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

std::string perform(std::string_view task) {
    if (task == "bad input") throw InputError("bad");
    if (task == "no memory") throw std::bad_alloc();
    if (task == "crash") std::_Exit(9);
    if (task == "hang") uv_sleep(60'000);
    if (task == "grow") {
        fail_past_memory(200 << 20, "too large");
        std::list<std::string> blocks;
        for (; blocks.size() < 100; uv_sleep(10)) blocks.emplace_back(10 << 20, 'x');
    }
    if (task == "name yourself") return std::to_string(uv_os_getpid());
    for (int i = 0; task == "slow" && i < 200; ++i, heartbeat()) uv_sleep(10);
    return std::string(task) + "!";
}

// One worker names itself before it gets the task, and must be gone afterwards.
template <class Error>
void expect_error(const std::string& task, const std::string& words, double timeout = 60) {
    int pid = 0;
    try {
        WorkerPool().run(
            2, {1, timeout}, [&](std::size_t index) { return index == 0 ? "name yourself" : task; },
            [&](std::size_t, std::string_view result) { pid = std::stoi(std::string(result)); });
        ADD_FAILURE() << task << " gave no error";
    } catch (const Error& error) {
        EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what();
    }
    ASSERT_GT(pid, 0);
    EXPECT_EQ(uv_kill(pid, 0), UV_ESRCH);
}

TEST(Workers, ReturnEveryResultWhole) {
    const auto task = [](std::size_t index) {
        return std::string(300'000, '\0') + "\r\n\x1A" + std::to_string(index);
    };
    std::map<std::size_t, std::string> results;
    WorkerPool().run(20, {3, 60}, task,
                     [&](std::size_t index, std::string_view result) { results[index] = result; });
    ASSERT_EQ(results.size(), 20U);
    for (const auto& [index, result] : results) EXPECT_TRUE(result == task(index) + "!");
}

TEST(Workers, ServeTheNextRunAndEndWithTheirPool) {
    std::set<int> pids;
    {
        WorkerPool pool;
        for (const std::size_t count : {2U, 1U, 5U}) {
            pool.run(
                count, {2, 60}, [](std::size_t) { return "name yourself"; },
                [&](std::size_t, std::string_view result) { pids.insert(std::stoi(std::string(result))); });
        }
    }
    ASSERT_EQ(pids.size(), 2U);
    for (const int pid : pids) EXPECT_EQ(uv_kill(pid, 0), UV_ESRCH);
}

TEST(Workers, PassOnEachKindOfError) {
    expect_error<InputError>("bad input", "bad");
    expect_error<EnvironmentError>("no memory", "alloc");
}

TEST(Workers, TurnACrashOrAHangIntoAnError) {
    expect_error<EnvironmentError>("crash", "a worker died");
    expect_error<EnvironmentError>("hang", "timed out", 3);
}

TEST(Workers, FailPastTheirMemoryWithoutTheSystemsHelp) { expect_error<InputError>("grow", "too large"); }

TEST(Workers, WaitForASlowTaskThatKeepsBeating) {
    std::string answer;
    WorkerPool().run(
        1, {1, 1.5}, [](std::size_t) { return "slow"; },
        [&](std::size_t, std::string_view result) { answer = result; });
    EXPECT_EQ(answer, "slow!");
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    mts::serve_if_worker(mts::prepare_process(argc, argv), mts::perform);
    testing::InitGoogleTest(&argc, argv);
    return RUN_ALL_TESTS();
}
