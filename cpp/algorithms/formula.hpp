// The paper's algorithms only ever take sumsets and unions of the points of single items. Each is written as the
// formula that it evaluates, so that the same tree gives its table and, walked downwards, the groups behind a point.
#pragma once

#include <functional>
#include <memory>

#include "algorithms/items.hpp"
#include "algorithms/paper.hpp"

namespace kss::paper {

struct Run {
    Budget& budget;
    Steering& steering;
    bool reports_progress;

    void report(int64_t done, int64_t total) const {
        if (reports_progress) budget.report_share(static_cast<double>(done) / static_cast<double>(total));
    }
};

// A set of points that always holds the origin.
class Formula {
public:
    virtual ~Formula() = default;

    // Its points up to `caps`. Smaller caps cost less, and change no point below them.
    [[nodiscard]] virtual PointSet sums(CoordinateView caps) const = 0;
    // Places the items that make up one of its points. Throws std::invalid_argument for any other point.
    virtual void recover(CoordinateView point, Assignment& assignment) const = 0;
};

using Term = std::unique_ptr<const Formula>;

// Makes an operand when it is needed, on any thread, and the same one each time. No whole tree is ever in memory.
using Operands = std::function<Term(int64_t index)>;

// At most one of the items, in any one group: 1 plus the k-modified characteristic polynomial of section 2.1.
Term one_of(const Items& items, const Box& box, Run run);

// The sumset of operands that share no item, capped by the box.
Term sum_of(int64_t count, Operands operands, const Box& box, Run run);

// The same for a few costly operands, which are worked out side by side.
Term merge_of(int64_t count, Operands operands, const Box& box, Run run);

// The union of at least one operand. They are worked out side by side.
Term union_of(int64_t count, Operands operands, Run run);

[[noreturn]] void throw_unreached();

}  // namespace kss::paper
