// A problem in which each bundle has become one item, so that no engine needs to know of bundles.
//
// The merged item has the sum of the values, the amounts and the costs of its members, and only the places that they
// share. It counts as one item, so limits on sizes go into a tally, and a count of items becomes a cost. The answers of
// the two problems correspond one to one, with the same scores.
#pragma once

#include <vector>

#include "core/model.hpp"

namespace kss {

class Merged {
public:
    // The problem must be valid. For `every_answer`, merged items get the same profile only if their members are alike.
    Merged(const Problem& problem, bool every_answer);

    // Its rules are restricted(), and so are empty if none can be broken.
    [[nodiscard]] const Problem& problem() const { return merged_; }
    [[nodiscard]] Assignment restore(const Assignment& assignment) const;

private:
    void limit_sizes(std::span<const int64_t> sizes);

    Problem merged_;
    std::vector<int32_t> item_of_;  // for each item of the caller
};

}  // namespace kss
