#include "core/team.hpp"

#include <algorithm>
#include <chrono>
#include <exception>
#include <new>
#include <system_error>

#include "core/buffer.hpp"

namespace kss {
namespace {

// The address space that must be free before a thread is started: its stack, and room to set itself up.
constexpr size_t kThreadHeadroom = size_t{16} << 20;

void run_in_order(int64_t count, const Team::Task& task) {
    for (int64_t index = 0; index < count; ++index) {
        task(index, 0);
    }
}

}  // namespace

Team::~Team() {
    if (threads_.empty()) return;
    {
        const Lock lock(mutex_);
        closing_ = true;
        announce();
    }
    for (std::thread& thread : threads_) {
        thread.join();
    }
}

void Team::run(int64_t count, const Task& task, const std::function<void()>& while_waiting) {
    if (size_ <= 1 || count <= 1 || running_.exchange(true)) return run_in_order(count, task);
    Job job{task, count, false};
    finish(job, while_waiting);
    running_ = false;
    if (job.failure) std::rethrow_exception(job.failure);
}

void Team::share(int64_t count, const Task& task, const std::function<void()>& while_waiting) {
    if (size_ <= 1 || count <= 1) return run_in_order(count, task);
    Job job{task, count, true};
    finish(job, while_waiting);
    if (job.failure) std::rethrow_exception(job.failure);
}

// Posts the job and works on it, and returns once no other thread does. Meanwhile it takes up only shared jobs, as
// those are short.
void Team::finish(Job& job, const std::function<void()>& while_waiting) {
    Lock lock(mutex_);
    try {
        jobs_.push_back(&job);
    } catch (const std::bad_alloc&) {
        job.failure = std::current_exception();
        return;
    }
    announce();
    hire();
    lock.unlock();
    drain(job, 0);
    lock.lock();
    std::erase(jobs_, &job);
    while (job.helpers > 0) {
        if (help(lock, 0, true) || linger(lock)) continue;
        changed_.wait_for(lock, std::chrono::milliseconds(5));
        lock.unlock();
        while_waiting();
        lock.lock();
    }
}

void Team::hire() {
    int64_t tasks = 0;
    for (const Job* job : jobs_) {
        tasks = saturating_add(tasks, job->count);
    }
    try {
        while (std::ssize(threads_) + 1 < std::min<int64_t>(tasks, size_)) {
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
    Lock lock(mutex_);
    while (!closing_) {
        if (!help(lock, worker, false) && !linger(lock)) changed_.wait(lock);
    }
}

// Works on the oldest job that has tasks left. False if there is none.
bool Team::help(Lock& lock, int worker, bool only_shared) {
    const auto open = std::ranges::find_if(
        jobs_, [&](const Job* job) { return job->next < job->count && (job->shared || !only_shared); });
    if (open == jobs_.end()) return false;
    Job& job = **open;
    ++job.helpers;
    lock.unlock();
    drain(job, worker);
    lock.lock();
    if (--job.helpers == 0) announce();
    return true;
}

void Team::drain(Job& job, int worker) {
    try {
        for (int64_t index = job.next++; index < job.count; index = job.next++) {
            job.task(index, worker);
        }
    } catch (...) {
        const Lock lock(mutex_);
        job.next = job.count;
        if (!job.failure) job.failure = std::current_exception();
    }
}

void Team::announce() {
    ++changes_;
    changed_.notify_all();
}

// Waking a sleeping thread takes longer than many jobs do, so this looks for a change for a while first. True if there
// was one.
bool Team::linger(Lock& lock) {
    const uint64_t seen = changes_;
    lock.unlock();
    const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(100);
    while (changes_ == seen && std::chrono::steady_clock::now() < end) {
    }
    // Whoever made the change is about to release the mutex, and waiting for it asleep would undo the gain.
    while (!lock.try_lock()) {
        if (std::chrono::steady_clock::now() < end) continue;
        lock.lock();
        break;
    }
    return changes_ != seen;
}

}  // namespace kss
