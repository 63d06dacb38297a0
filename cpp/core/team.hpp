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

private:
    void hire(int64_t wanted);
    void serve(int worker);
    void drain(const Task& task, int worker);

    int size_;
    std::vector<std::thread> threads_;
    std::mutex mutex_;
    std::condition_variable posted_;
    std::condition_variable finished_;
    std::atomic<bool> running_ = false;
    std::atomic<uint64_t> round_ = 0;
    std::atomic<int> busy_ = 0;
    std::atomic<int64_t> next_ = 0;
    const Task* task_ = nullptr;  // null once a round admits no more workers
    int64_t count_ = 0;
    bool closing_ = false;
    std::exception_ptr failure_;
};

}  // namespace kss
