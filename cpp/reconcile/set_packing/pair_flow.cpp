#include "reconcile/set_packing/pair_flow.hpp"

#include <functional>

namespace kss::reconciling {
namespace {

class PairFlow {
public:
    PairFlow(const SetSystem& sets, FlowCosts costs, WorkCounter& counter)
        : sets_(sets),
          weighted_(costs != FlowCosts::none),
          by_position_(costs == FlowCosts::all),
          counter_(counter),
          incidence_(sets, counter),
          memory_(counter.budget().reserve(4 * sets.bytes())),
          flow_(sets),
          nodes_(sets.height()) {
        if (!weighted_) flow_.round(counter);
    }

    std::optional<Solution> run() {
        for (int32_t row = 0; row < sets_.height(); ++row) {
            while (sets_.rows[row].is_left && flow_.room(row) > 0 && add_line(row)) {
                if (weighted_ && counter_.turn_over()) return std::nullopt;
            }
        }
        return flow_.solution();
    }

private:
    struct Node {
        Cost potential;
        Cost distance;
        int64_t search = 0;  // the last that reached it
        int32_t column = 0;  // by which it did
    };

    [[nodiscard]] int32_t across(int32_t column, int32_t row) const {
        return sets_.entries(column)[0].row + sets_.entries(column)[1].row - row;
    }

    // False if the best solution has no place for the next line of this row.
    bool add_line(int32_t start) {
        ++search_;
        start_ = start;
        end_ = -1;
        queue_.clear();
        settled_.clear();
        reach(start, {}, -1);
        while (!queue_.empty() && queue_.front().first < shortest_) {
            std::ranges::pop_heap(queue_, std::greater());
            const auto [distance, row] = queue_.back();
            queue_.pop_back();
            if (distance == nodes_[row].distance) settle(row);
        }
        for (const int32_t row : settled_) {
            nodes_[row].potential = nodes_[row].potential + nodes_[row].distance - shortest_;
        }
        // Unless positions count, the next lines of the row would take the same path.
        int32_t lines = by_position_ ? 1 : flow_.room(start);
        if (!sets_.rows[end_].is_left) lines = std::min(lines, flow_.room(end_));
        for (int32_t row = end_; row != start; row = across(nodes_[row].column, row)) {
            if (sets_.rows[row].is_left) lines = std::min(lines, flow_.times(nodes_[row].column));
        }
        // The path's matches leave before the others join, so that no row is ever overfilled.
        for (const bool joins : {false, true}) {
            for (int32_t row = end_; row != start; row = across(nodes_[row].column, row)) {
                if (sets_.rows[row].is_left != joins) flow_.add(nodes_[row].column, joins ? lines : -lines);
            }
        }
        return end_ != start;
    }

    // From the left along any column, and from the right back along those in use.
    void settle(int32_t row) {
        settled_.push_back(row);
        const bool is_left = sets_.rows[row].is_left;
        const Cost base = nodes_[row].distance + nodes_[row].potential;
        counter_.spend(60 + (is_left ? 12 : 2) * std::ssize(incidence_[row]));
        for (const auto [column, copies] : incidence_[row]) {
            if (!is_left && flow_.times(column) == 0) continue;
            const SetSystem::Column& pair = sets_.columns[column];
            const Cost length = weighted_ ? Cost{0, 0, pair.difference, pair.days} : Cost{};
            const int32_t next = across(column, row);
            const Cost distance = (is_left ? base + length : base - length) - nodes_[next].potential;
            KSS_ASSERT(distance >= nodes_[row].distance);
            reach(next, distance, column);
        }
    }

    void reach(int32_t row, const Cost& distance, int32_t column) {
        Node& node = nodes_[row];
        if ((end_ >= 0 && distance >= shortest_) || (node.search == search_ && distance >= node.distance)) return;
        counter_.spend(50);
        node = {node.potential, distance, search_, column};
        queue_.emplace_back(distance, row);
        std::ranges::push_heap(queue_, std::greater());
        // A path may end here by using the next right line, or by giving up the last left line and so one match.
        const SetSystem::Row& lines = sets_.rows[row];
        const int32_t used = lines.capacity - flow_.room(row) + (row == start_ ? 1 : 0);
        if (!lines.is_left && flow_.room(row) == 0) return;
        const int64_t position = by_position_ ? lines.positions(used, lines.is_left ? used - 1 : used + 1) : 0;
        const Cost total = distance + node.potential + Cost{lines.is_left ? 1 : 0, 0, 0, 0, position};
        if (end_ >= 0 && total >= shortest_) return;
        shortest_ = total;
        end_ = row;
    }

    const SetSystem& sets_;
    bool weighted_;
    bool by_position_;
    WorkCounter& counter_;
    Incidence incidence_;
    Reservation memory_;
    Selection flow_;
    std::vector<Node> nodes_;

    // Of the current search.
    int64_t search_ = 0;
    int32_t start_ = 0;
    int32_t end_ = -1;
    Cost shortest_;
    std::vector<std::pair<Cost, int32_t>> queue_;
    std::vector<int32_t> settled_;
};

}  // namespace

bool has_only_pairs(const SetSystem& sets) {
    for (int32_t column = 0; column < sets.width(); ++column) {
        const std::span<const SetSystem::Entry> entries = sets.entries(column);
        const bool is_left = sets.rows[entries.front().row].is_left;
        if (sets.columns[column].lines != 2 || is_left == sets.rows[entries.back().row].is_left) return false;
    }
    return true;
}

std::optional<Solution> match_pairs(const SetSystem& sets, FlowCosts costs, WorkCounter& counter) {
    return PairFlow(sets, costs, counter).run();
}

}  // namespace kss::reconciling
