#include "core/budget.hpp"

#include <algorithm>
#include <utility>

namespace kss {
namespace {

constexpr double kWatchSeconds = 0.05;

}  // namespace

Reservation& Reservation::operator=(Reservation&& other) noexcept {
    if (ledger_) *ledger_ -= bytes_;
    ledger_ = std::move(other.ledger_);
    bytes_ = other.bytes_;
    return *this;
}

Reservation::~Reservation() {
    if (ledger_) *ledger_ -= bytes_;
}

Budget::Budget(Limits limits) : limits_(std::move(limits)), next_watch_(kWatchSeconds), team_(limits_.threads) {
    limits_.threads = std::max(limits_.threads, 1);
}

bool Budget::stopped() {
    if (stopped_) return true;
    const double now = seconds();
    if (now >= limits_.seconds) {
        stopped_ = true;
    } else if (limits_.watcher && std::this_thread::get_id() == owner_ && now >= next_watch_) {
        if (limits_.watcher(progress())) stopped_ = true;
        next_watch_ = seconds() + kWatchSeconds;
    }
    return stopped_;
}

int64_t Budget::work_left() const {
    int64_t left = limits_.work;
    for (const EngineStats& engine : stats_.engines()) {
        left -= engine.work;
    }
    return std::max<int64_t>(left, 0);
}

Limits Budget::limits_of_step(int64_t work) {
    return {.seconds = stopped() ? 0 : limits_.seconds - seconds(),
            .bytes = free_bytes(),
            .threads = limits_.threads,
            .watcher = [this](const Progress&) { return stopped(); },
            .work = work,
            .switches = limits_.switches};
}

void Budget::require(int64_t bytes) const {
    if (bytes >= kHuge || bytes > free_bytes()) throw OutOfMemory(saturating_add(*used_, bytes), limits_.bytes);
}

Reservation Budget::reserve(int64_t bytes) {
    int64_t used = *used_;
    do {
        const int64_t needed = saturating_add(used, bytes);
        if (needed == kHuge || needed > limits_.bytes) throw OutOfMemory(needed, limits_.bytes);
    } while (!used_->compare_exchange_weak(used, used + bytes));
    Reservation reservation;
    reservation.ledger_ = used_;
    reservation.bytes_ = bytes;
    return reservation;
}

void Budget::parallel_for(int64_t count, const Team::Task& task) {
    team_.run(count, task, [this] { static_cast<void>(stopped()); });
}

void Budget::share(int64_t count, const Team::Task& task) {
    team_.share(count, task, [this] { static_cast<void>(stopped()); });
}

void Budget::report_share(double share) {
    const std::scoped_lock lock(progress_mutex_);
    progress_.share = std::clamp(share, 0.0, 1.0);
}

void Budget::report_scores(std::optional<Score> best, std::optional<Score> bound) {
    const std::scoped_lock lock(progress_mutex_);
    progress_.best = best;
    progress_.bound = bound;
}

Progress Budget::progress() {
    const std::scoped_lock lock(progress_mutex_);
    Progress progress = progress_;
    progress.seconds = seconds();
    // The call ends at the time limit, whatever is left to do.
    if (limits_.seconds > 0) progress.share = std::clamp(progress.seconds / limits_.seconds, progress.share, 1.0);
    return progress;
}

}  // namespace kss
