// Worker threads for one call. They start on first use and end with the call, so nothing survives into a fork.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

class Team {
public:
    using Task = std::function<void(int64_t index, int worker)>;

    explicit Team(int size) : size_(size) {}
    Team(const Team&) = delete;
    Team& operator=(const Team&) = delete;
    ~Team();

    // Runs task(0), ..., task(count - 1), started in that order, on the caller (worker 0) and the other workers.
    // After an exception no further task starts, and the first one is rethrown. The caller runs `while_waiting` every
    // few milliseconds once it has nothing left to do. Inside a task, it runs on the current thread as worker 0.
    void run(int64_t count, const Task& task, const std::function<void()>& while_waiting);

    // The same, except that inside a task of run() it gets help from every thread that is idle, or becomes so. Its
    // tasks must ignore `worker`, and start no tasks of their own.
    void share(int64_t count, const Task& task, const std::function<void()>& while_waiting);

private:
    // One call of run() or share().
    struct Job {
        const Task& task;
        int64_t count;
        bool shared;
        std::atomic<int64_t> next = 0;
        int helpers = 0;
        std::exception_ptr failure = nullptr;
    };
    using Lock = std::unique_lock<std::mutex>;

    void finish(Job& job, const std::function<void()>& while_waiting);
    void hire();
    void serve(int worker);
    bool help(Lock& lock, int worker, bool only_shared);
    void drain(Job& job, int worker);
    void announce();
    bool linger(Lock& lock);

    int size_;
    std::atomic<bool> running_ = false;
    std::mutex mutex_;  // guards all below, and a job's helpers and failure
    std::condition_variable changed_;
    std::atomic<uint64_t> changes_ = 0;  // may be read without the mutex
    std::vector<std::thread> threads_;
    std::vector<Job*> jobs_;  // oldest first
    bool closing_ = false;
};

}  // namespace kss
