#include "reconcile/set_packing/local_search.hpp"

#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

class LocalSearch {
public:
    LocalSearch(const SetSystem& sets, Random random, WorkCounter& counter)
        : sets_(sets), counter_(counter), random_(random), incidence_(sets, counter), current_(sets) {
        current_.round(counter);
    }

    Solution polish() {
        for (int32_t column = 0, unchanged = 0; unchanged < sets_.width() && goes_on(); ++unchanged) {
            const Cost before = current_.cost();
            if (move(column) && current_.cost() < before) {
                unchanged = 0;
            } else {
                undo();
            }
            column = (column + 1) % sets_.width();
        }
        return current_.solution();
    }

    Solution walk(int64_t goal) {
        while (current_.cost().matches() < goal && goes_on()) {
            const Cost before = current_.cost();
            const bool moved = move(promising_column());
            const Cost change = current_.cost() - before;
            const bool is_worse = change.matches() == 0 && change.lines > 0;
            if (!moved || change.matches() < 0 || (is_worse && random_.below(tuning::kStepsPerWorseStep) > 0)) undo();
        }
        return current_.solution();
    }

private:
    // The only place that looks at the clock, so that no move is left half made.
    bool goes_on() {
        try {
            counter_.spend(std::exchange(work_, 0) + 50);
        } catch (const Stopped&) {
            return false;
        }
        return !counter_.turn_over();
    }

    // One that would use a free line, and has few full rows.
    int32_t promising_column() {
        int32_t row = 0;
        int32_t tries = 0;
        do {
            row = static_cast<int32_t>(random_.below(sets_.height()));
            work_ += 5;
        } while (current_.room(row) == 0 && ++tries < sets_.height());
        std::pair<int64_t, int32_t> best{kHuge, 0};
        for (int sample = 0; sample < tuning::kSampledColumns; ++sample) {
            const int32_t column = incidence_[row][random_.below(std::ssize(incidence_[row]))].column;
            const auto is_full = [&](SetSystem::Entry entry) { return current_.room(entry.row) < entry.copies; };
            const int64_t full = std::ranges::count_if(sets_.entries(column), is_full);
            if (full < best.first) best = {full, column};
            work_ += 20;
        }
        return best.second;
    }

    void change(int32_t column, int32_t times) {
        current_.add(column, times);
        changes_.push_back({column, times});
        work_ += 40;
    }

    void undo() {
        for (; !changes_.empty(); changes_.pop_back()) {
            current_.add(changes_.back().id, -changes_.back().times);
        }
    }

    // False if the column is in its own way.
    bool move(int32_t column) {
        changes_.clear();
        for (const auto [row, copies] : sets_.entries(column)) {
            while (current_.room(row) < copies) {
                if (!evict_from(row, column)) return false;
            }
        }
        const std::vector<Use> evicted = changes_;
        change(column, 1);
        fitting_.clear();
        for (const Use& gone : evicted) {
            for (const SetSystem::Entry entry : sets_.entries(gone.id)) {
                if (current_.room(entry.row) == 0) continue;
                work_ += 6 * std::ssize(incidence_[entry.row]);
                for (const auto [other, copies] : incidence_[entry.row]) {
                    if (current_.fits(other) > 0) fitting_.push_back(other);
                }
            }
        }
        while (!fitting_.empty()) {
            work_ += 15 * std::ssize(fitting_);
            change(std::ranges::min(fitting_, {}, [&](int32_t other) { return sets_.columns[other].cost(); }), 1);
            std::erase_if(fitting_, [&](int32_t other) { return current_.fits(other) == 0; });
        }
        return true;
    }

    bool evict_from(int32_t row, int32_t spared) {
        const std::span<const Incidence::Entry> columns = incidence_[row];
        const int64_t count = std::ssize(columns);
        for (int64_t step = 0, at = random_.below(count); step < count; ++step, at = at + 1 == count ? 0 : at + 1) {
            work_ += 2;
            if (columns[at].column == spared || current_.times(columns[at].column) == 0) continue;
            change(columns[at].column, -1);
            return true;
        }
        return false;
    }

    const SetSystem& sets_;
    WorkCounter& counter_;
    Random random_;
    Incidence incidence_;
    Selection current_;
    int64_t work_ = 0;
    std::vector<Use> changes_;  // of the last move, with columns by their places
    std::vector<int32_t> fitting_;
};

}  // namespace

Solution polish(const SetSystem& sets, WorkCounter& counter) {
    return LocalSearch(sets, Random(0), counter).polish();
}

Solution walk(const SetSystem& sets, int64_t goal, Random random, WorkCounter& counter) {
    return LocalSearch(sets, random, counter).walk(goal);
}

}  // namespace kss::reconciling
