// A table that starts at the origin and grows in place by moved copies of itself.
#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "table/lines.hpp"

namespace kss {

struct AxisStep {
    int axis = 0;
    int64_t length = 0;  // 0 for no step
};

// A vector along at most two axes.
using Move = std::array<AxisStep, 2>;

class GrowingTable {
public:
    // No point may ever pass the ceiling, which must outlive this. Throws OutOfMemory before allocating.
    GrowingTable(const std::vector<int64_t>& bounds, Ceiling ceiling, Budget& budget);

    [[nodiscard]] static int64_t bytes_needed(std::span<const int64_t> bounds);

    // T becomes T ∪ (T + moves[0]) ∪ (T + moves[1]) ∪ ..., within the bounds. No two moves may step along one axis.
    // After Stopped the table is of no use.
    void grow(std::span<const Move> moves);

    [[nodiscard]] const BitTable& table() const { return table_; }
    BitTable release() && { return std::move(table_); }

private:
    // A move, and the steps that it takes between lines: a line nearer the edge than one of them has no source.
    struct Route {
        Feed feed;
        Move between_lines{};
    };

    // The lines in groups that feed only each other: those whose coordinates on one axis agree modulo `count`.
    struct Classes {
        int64_t count = 1;
        int64_t extent = 1;  // of the axis
        int64_t in_use = 1;  // the part of the extent that has been reached
        int64_t stride = 1;  // in lines
    };

    void add_route(const Move& move);
    bool move_listed_points(int64_t length);
    [[nodiscard]] Classes widest_classes() const;
    void update_classes(const Classes& classes, int64_t begin, int64_t end, Lines::Worker& worker);
    void update_lines(int64_t begin, int64_t end, Lines::Worker& worker);

    Budget& budget_;
    BitTable table_;
    Lines lines_;
    int outer_axes_;
    std::vector<int64_t> line_strides_;
    std::vector<int64_t> reached_;  // no point passes these on the outer axes
    std::vector<Route> routes_;
    Buffer<int64_t> points_;  // on one axis, every set cell for as long as they are few; then empty
    int64_t point_count_ = 1;
    int64_t highest_point_ = 0;
    Lines::Worker own_worker_;
    int64_t last_work_ = 0;  // in words; it predicts the next step's
};

}  // namespace kss
