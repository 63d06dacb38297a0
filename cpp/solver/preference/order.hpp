// A packing as a cut list, in which items that nothing tells apart are copies of one piece.
#pragma once

#include <optional>
#include <vector>

#include "core/lists.hpp"
#include "solver/merged.hpp"
#include "solver/preference/stock.hpp"

namespace kss::cutting {

// An item, or a whole bundle.
struct Piece {
    int64_t weight;      // with its kerf
    uint64_t signature;  // the sum of a hash of each of its values
    const Profile* profile;
};

// So many bins of one kind that hold the same pieces.
struct Cut {
    int32_t kind = 0;
    int64_t repeats = 1;
    std::vector<Term> contents{};  // the copies of each piece, by ascending piece
    int64_t load = 0;
    uint64_t pattern = 0;  // a hash of its kind, its key and its values
};

class Order {
public:
    // The problem must outlive it.
    Order(const Problem& problem, int64_t trim);
    Order(const Order&) = delete;
    Order& operator=(const Order&) = delete;
    ~Order() = default;

    // By key, and then from the heaviest.
    [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
    [[nodiscard]] const Rules& rules() const { return problem_->rules; }
    [[nodiscard]] Bar bar(int32_t kind) const { return bar_of(*problem_, kind, trim_); }
    // Whether bins with different pieces can have the same pattern.
    [[nodiscard]] bool has_lookalikes() const { return has_lookalikes_; }

    [[nodiscard]] int32_t key_of(const Cut& cut) const { return pieces_[cut.contents[0].index].profile->key; }
    [[nodiscard]] int64_t offcut_of(const Cut& cut) const { return bar(cut.kind).room - cut.load; }
    // Works out its load and its pattern.
    void complete(Cut& cut) const;

    // For each of so many parts, the cuts of its bins.
    [[nodiscard]] std::vector<std::vector<Cut>> cuts_of(const Outcome& outcome, std::span<const int32_t> part_of_bin,
                                                        int64_t parts) const;
    // Sets the assignment and the bins.
    void restore(std::vector<Cut> cuts, Outcome& outcome) const;

private:
    std::optional<Merged> merged_;
    const Problem* problem_;  // without bundles
    int64_t trim_;
    Profile no_rules_;
    std::vector<int32_t> merged_item_of_;  // for each item of the caller
    std::vector<int32_t> piece_of_;        // for each merged item
    std::vector<Piece> pieces_;
    bool has_lookalikes_ = false;
};

// Sorts them by kind and contents, and makes one of those that are equal.
void unite_equal_cuts(std::vector<Cut>& cuts);

}  // namespace kss::cutting
