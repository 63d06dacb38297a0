// The paper's algorithms only ever take sumsets and unions of the points of single items. Each is written as the
// formula that it evaluates, so that the same tree gives its table and, walked downwards, the groups behind a point.
#pragma once

#include <functional>
#include <memory>

#include "algorithms/items.hpp"
#include "algorithms/paper.hpp"

namespace kss::paper {

struct RunContext {
    Budget& budget;
    AlgorithmControl& control;
    bool reports_progress;

    void report(int64_t done, int64_t total) const {
        if (reports_progress) budget.report_share(static_cast<double>(done) / static_cast<double>(total));
    }
};

// A set of points that always holds the origin.
class SumsetExpression {
public:
    virtual ~SumsetExpression() = default;

    // Its points up to `caps`. Smaller caps cost less, and change no point below them.
    [[nodiscard]] virtual PointSet sums(CoordinateView caps) const = 0;
    // Places the items that make up one of its points. Throws std::invalid_argument for any other point.
    virtual void recover(CoordinateView point, Assignment& assignment) const = 0;
};

using ExpressionPtr = std::unique_ptr<const SumsetExpression>;

// Makes an operand when it is needed, on any thread, and the same one each time. No whole tree is ever in memory.
using OperandFactory = std::function<ExpressionPtr(int64_t index)>;

// At most one of the items, in any one group: 1 plus the k-modified characteristic polynomial of section 2.1.
ExpressionPtr one_of(const Items& items, const Box& box, RunContext run);

// The sumset of operands that share no item, capped by the box.
ExpressionPtr sumset_of(int64_t count, OperandFactory operands, const Box& box, RunContext run);

// The same for a few costly operands, which are worked out side by side.
ExpressionPtr parallel_sumset_of(int64_t count, OperandFactory operands, const Box& box, RunContext run);

// The union of at least one operand. They are worked out side by side.
ExpressionPtr union_of(int64_t count, OperandFactory operands, RunContext run);

[[noreturn]] void throw_unreached();

}  // namespace kss::paper
