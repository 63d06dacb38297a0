#include "core/team.hpp"

#include <algorithm>
#include <chrono>
#include <exception>
#include <new>
#include <system_error>
#include <utility>

#include "core/buffer.hpp"

namespace kss {
namespace {

// The address space that must be free before a thread is started: its stack, and room to set itself up.
constexpr size_t kThreadHeadroom = size_t{16} << 20;

// Waking a sleeping thread takes longer than many rounds do, so look for a while before sleeping.
template <class Condition>
void linger_until(Condition holds) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(100);
    while (!holds() && std::chrono::steady_clock::now() < end) {
    }
}

}  // namespace

Team::~Team() {
    if (threads_.empty()) return;
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
        ++round_;
    }
    posted_.notify_all();
    for (std::thread& thread : threads_) {
        thread.join();
    }
}

void Team::run(int64_t count, const Task& task, const std::function<void()>& while_waiting) {
    if (size_ <= 1 || count <= 1 || running_.exchange(true)) {
        for (int64_t index = 0; index < count; ++index) {
            task(index, 0);
        }
        return;
    }
    {
        const std::scoped_lock lock(mutex_);
        task_ = &task;
        count_ = count;
        next_ = 0;
        ++round_;
    }
    posted_.notify_all();
    hire(std::min<int64_t>(count, size_) - 1);
    drain(task, 0);
    const auto idle = [this] { return busy_ == 0; };
    linger_until(idle);
    std::unique_lock lock(mutex_);
    task_ = nullptr;
    while (!finished_.wait_for(lock, std::chrono::milliseconds(5), idle)) {
        lock.unlock();
        while_waiting();
        lock.lock();
    }
    running_ = false;
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Team::hire(int64_t wanted) {
    try {
        while (std::ssize(threads_) < wanted) {
            static_cast<void>(zeroed_pages(kThreadHeadroom));
            threads_.emplace_back(&Team::serve, this, static_cast<int>(threads_.size()) + 1);
        }
    } catch (const std::system_error&) {
        return;  // The system has no more threads to give; those there are do all the work.
    } catch (const std::bad_alloc&) {
        return;
    }
}

void Team::serve(int worker) {
    // A thread's record of exceptions is allocated on first use. Were that the throwing of std::bad_alloc, the C
    // library would abort the process.
    [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
    uint64_t seen = 0;
    const auto news = [&] { return round_ != seen; };
    while (true) {
        linger_until(news);
        std::unique_lock lock(mutex_);
        posted_.wait(lock, news);
        if (closing_) return;
        seen = round_;
        if (task_ == nullptr) continue;
        ++busy_;
        const Task* task = task_;
        lock.unlock();
        drain(*task, worker);
        lock.lock();
        if (--busy_ == 0) finished_.notify_one();
    }
}

void Team::drain(const Task& task, int worker) {
    try {
        for (int64_t index = next_++; index < count_; index = next_++) {
            task(index, worker);
        }
    } catch (...) {
        const std::scoped_lock lock(mutex_);
        next_ = count_;
        if (!failure_) failure_ = std::current_exception();
    }
}

}  // namespace kss
