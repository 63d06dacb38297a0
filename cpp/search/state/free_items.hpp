// The items that no group on a search's path has taken, as a count for each run.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <span>
#include <vector>

#include "core/assert.hpp"
#include "search/state/instance.hpp"

namespace kss {

// Items that change places between one group and the free items. Each is given by its run, or is kNoRun.
struct Exchange {
    std::array<int32_t, 2> leaving{kNoRun, kNoRun};
    int32_t entering = kNoRun;
};

class FreeItems {
public:
    // At first, all of them.
    explicit FreeItems(const Instance& instance) : counts_(instance.run_lengths()) {}

    int32_t operator[](int32_t run) const { return counts_[run]; }
    [[nodiscard]] std::span<const int32_t> counts() const { return counts_; }
    // The run of the largest free item, or the number of runs if there is none.
    [[nodiscard]] int32_t first_run() const {
        return static_cast<int32_t>(std::ranges::find_if(counts_, std::identity()) - counts_.begin());
    }

    [[nodiscard]] bool contains(std::span<const int32_t> pattern) const {
        int32_t copies = 0;
        for (size_t at = 0; at < pattern.size(); ++at) {
            copies = at > 0 && pattern[at] == pattern[at - 1] ? copies + 1 : 1;
            if (copies > counts_[pattern[at]]) return false;
        }
        return true;
    }

    void take(int32_t run) {
        KSS_ASSERT(counts_[run] > 0);
        --counts_[run];
    }
    void put_back(int32_t run) { ++counts_[run]; }

    void take(std::span<const int32_t> pattern) {
        for (const int32_t run : pattern) {
            take(run);
        }
    }
    void put_back(std::span<const int32_t> pattern) {
        for (const int32_t run : pattern) {
            put_back(run);
        }
    }

private:
    std::vector<int32_t> counts_;
};

}  // namespace kss
