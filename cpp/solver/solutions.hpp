// Every answer of a problem without an objective, one at a time.
#pragma once

#include <memory>
#include <optional>

#include "core/budget.hpp"
#include "core/model.hpp"
#include "solver/options.hpp"

namespace kss {

// Swapping equal values, or the contents of two identical groups, makes no new answer.
class Solutions {
public:
    Solutions(Problem problem, const Options& options);
    Solutions(Solutions&&) noexcept;
    Solutions& operator=(Solutions&&) noexcept;
    ~Solutions();

    // The next answer, or nothing once all are given. Throws Stopped, after which a later call goes on from there.
    std::optional<Outcome> next(Budget& budget);

    [[nodiscard]] const Problem& problem() const;

private:
    class Enumeration;
    std::unique_ptr<Enumeration> enumeration_;
};

}  // namespace kss
