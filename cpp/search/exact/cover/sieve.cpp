#include "search/exact/cover/sieve.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "search/exact/cover/bit_square.hpp"
#include "search/exact/cover/tuning.hpp"

namespace kss {
namespace {

constexpr int kBlockWords = 2;  // one vector register on every platform
constexpr int64_t kBlockRows = int64_t{64} * kBlockWords;
constexpr int kTableBits = 6;
constexpr int kTableSize = 1 << kTableBits;
constexpr int kMostBitTables = (SieveRows::kMostBits + kTableBits - 1) / kTableBits;
// The paths that are tested before their hits are followed up. Those hits stay in the nearest cache.
constexpr int64_t kPathsPerBatch = 256;
constexpr int64_t kFirstQueueRoom = 16;

// Drops the paths that cannot afford `least`.
std::span<SieveRow> paths_affording(std::span<SieveRow> paths, Amounts least) {
    size_t kept = 0;
    for (const SieveRow path : paths) {
        paths[kept] = path;
        kept += path.amounts.covers(least) ? 1 : 0;
    }
    return paths.first(kept);
}

}  // namespace

// Some rows of a block.
struct alignas(8 * kBlockWords) RowSet {
    std::array<uint64_t, kBlockWords> words;

    RowSet operator|(const RowSet& other) const { return {{words[0] | other.words[0], words[1] | other.words[1]}}; }
};

// For one block of rows, says which of them cannot extend a path. It may miss some whose amounts are just too large.
class CoverSieve::Tables {
public:
    // Only the bits from `first_bit` to below `bits` are looked at. No path or row has more than `most`.
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): only the tables in use are filled
    Tables(std::span<const SieveRow> rows, int first_bit, int bits, Amounts most)
        : first_bit_(first_bit),
          bit_tables_((bits - first_bit + kTableBits - 1) / kTableBits),
          waste_shift_(shift_for(most.waste())),
          cost_shift_(shift_for(most.cost())) {
        std::array<std::array<uint64_t, size_t{kMostBitTables} * kTableBits>, kBlockWords> columns{};
        by_waste_.fill({});
        by_cost_.fill({});
        RowSet all{};
        for (size_t row = 0; row < rows.size(); ++row) {
            const uint64_t bit = uint64_t{1} << row % 64;
            columns[row / 64][row % 64] = rows[row].bits >> first_bit;
            by_waste_[rows[row].amounts.waste() >> waste_shift_].words[row / 64] |= bit;
            by_cost_[rows[row].amounts.cost() >> cost_shift_].words[row / 64] |= bit;
            all.words[row / 64] |= bit;
        }
        keep_higher_levels(by_waste_, {{~all.words[0], ~all.words[1]}});
        keep_higher_levels(by_cost_, {});
        for (size_t word = 0; 64 * word < rows.size(); ++word) {
            transpose_bits(std::span(columns[word]).first<64>());
        }
        for (int table = 0; table < tables_read(); ++table) {
            Table& sets = by_bits_[table];
            sets[0] = {};
            for (int bit = 0; bit < kTableBits; ++bit) {
                const RowSet column{{columns[0][table * kTableBits + bit], columns[1][table * kTableBits + bit]}};
                for (int lower = 0; lower < 1 << bit; ++lower) {
                    sets[(1 << bit) + lower] = sets[lower] | column;
                }
            }
        }
    }

    void find_clashes(std::span<const SieveRow> paths, RowSet* clashes) const {
        if (tables_read() == kFewTables) return look_up<kFewTables>(paths, clashes);
        if (tables_read() == kManyTables) return look_up<kManyTables>(paths, clashes);
        look_up<kMostBitTables>(paths, clashes);
    }

private:
    using Table = std::array<RowSet, kTableSize>;
    // The loop over the tables is unrolled for a few lengths.
    static constexpr int kFewTables = 7;
    static constexpr int kManyTables = 9;

    [[nodiscard]] int tables_read() const {
        if (bit_tables_ <= kFewTables) return kFewTables;
        return bit_tables_ <= kManyTables ? kManyTables : kMostBitTables;
    }

    static int shift_for(uint32_t most) { return std::max(static_cast<int>(std::bit_width(most)) - kTableBits, 0); }

    // Replaces the rows at each level by those at all higher levels, and `higher`.
    static void keep_higher_levels(Table& table, RowSet higher) {
        for (int level = kTableSize - 1; level >= 0; --level) {
            higher = higher | std::exchange(table[level], higher);
        }
    }

    template <int kTables>
    void look_up(std::span<const SieveRow> paths, RowSet* clashes) const {
        const int first_bit = first_bit_;
        const int waste_shift = waste_shift_;
        const int cost_shift = cost_shift_;
        for (const SieveRow path : paths) {
            RowSet clash = by_waste_[path.amounts.waste() >> waste_shift] | by_cost_[path.amounts.cost() >> cost_shift];
            const uint64_t bits = path.bits >> first_bit;
            for (int table = 0; table < kTables; ++table) {
                clash = clash | by_bits_[table][bits >> kTableBits * table & (kTableSize - 1)];
            }
            *clashes++ = clash;
        }
    }

    int first_bit_;
    int bit_tables_;
    int waste_shift_;
    int cost_shift_;
    std::array<Table, kMostBitTables> by_bits_;
    Table by_waste_;  // these also hold the places past the last row
    Table by_cost_;
};

void CoverSieve::grow(Queue& queue) {
    bytes_ -= bytes_of(queue.paths);
    queue.room = std::max(2 * queue.room, kFirstQueueRoom);
    queue.paths.resize(queue.room);
    bytes_ += bytes_of(queue.paths);
}

// Drops the path if it has run out of an amount. No path has the last bit.
inline void CoverSieve::push(Queue* queues, SieveRow path) {
    Queue& queue = queues[std::countr_zero(~path.bits | uint64_t{1} << SieveRows::kMostBits)];
    const int64_t place = queue.size;
    if (place == queue.room) [[unlikely]] {
        grow(queue);
    }
    queue.size = place + (path.amounts.valid() ? 1 : 0);
    queue.paths[place] = path;
}

void CoverSieve::extend_plainly(std::span<const SieveRow> paths, std::span<const SieveRow> rows, WorkCounter& counter) {
    int64_t pushed = 0;
    for (const SieveRow path : paths) {
        for (const SieveRow& row : rows) {
            if ((row.bits & path.bits) != 0) continue;
            push(queues_.data(), {path.bits | row.bits, path.amounts - row.amounts});
            ++pushed;
        }
    }
    paths_left_ -= pushed;
    counter.spend(std::ssize(paths) * (5 + std::ssize(rows) / 2) + 10 * pushed);
}

void CoverSieve::extend_by_tables(std::span<const SieveRow> paths, std::span<const SieveRow> rows, const Tables& tables,
                                  WorkCounter& counter) {
    // A *hit* is a word of rows that may extend a path. Its place is that of the word among all the clashes.
    // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init): written before they are read
    std::array<RowSet, kPathsPerBatch> clashes;
    std::array<uint64_t, kPathsPerBatch * kBlockWords> hit_rows;
    std::array<uint32_t, kPathsPerBatch * kBlockWords> hit_places;
    // NOLINTEND(cppcoreguidelines-pro-type-member-init)
    tables.find_clashes(paths, clashes.data());
    size_t hits = 0;
    for (size_t path = 0; path < paths.size(); ++path) {
        for (size_t word = 0; word < kBlockWords; ++word) {
            const uint64_t fitting = ~clashes[path].words[word];
            hit_rows[hits] = fitting;
            hit_places[hits] = static_cast<uint32_t>(kBlockWords * path + word);
            hits += fitting != 0 ? 1 : 0;
        }
    }
    // Each round takes one row from every hit, as a loop over the rows of one hit would end unpredictably.
    Queue* const queues = queues_.data();
    int64_t pushed = 0;
    while (hits > 0) {
        pushed += static_cast<int64_t>(hits);
        const size_t round = std::exchange(hits, 0);
        for (size_t hit = 0; hit < round; ++hit) {
            const uint64_t fitting = hit_rows[hit];
            const uint32_t place = hit_places[hit];
            const SieveRow path = paths[place / kBlockWords];
            const SieveRow row = rows[place % kBlockWords * 64 + std::countr_zero(fitting | uint64_t{1} << 63)];
            push(queues, {path.bits | row.bits, path.amounts - row.amounts});
            const uint64_t rest = fitting & (fitting - 1);
            hit_rows[hits] = rest;
            hit_places[hits] = place;
            hits += rest != 0 ? 1 : 0;
        }
    }
    paths_left_ -= pushed;
    counter.spend(6 * std::ssize(paths) + 5 * pushed);
}

void CoverSieve::open_pass(const SieveRows& rows, int bit, WorkCounter& counter) {
    if (open_ == std::ssize(passes_)) passes_.emplace_back();
    Pass& pass = passes_[open_++];
    const std::span<const SieveRow> paths = std::span(queues_[bit].paths).first(queues_[bit].size);
    pass.bit = bit;
    pass.most = question_.start.amounts;
    if (std::ssize(paths) <= tuning::kMostPathsToCompare) {
        pass.most = {};
        for (const SieveRow& path : paths) {
            pass.most = pass.most.upper(path.amounts);
        }
    }
    bytes_ -= bytes_of(pass.rows);
    const SieveRows::Selection selection{question_.start.bits, question_.discount, pass.most.lower(question_.most)};
    pass.row_count = rows.select(bit, selection, pass.rows, counter);
    bytes_ += bytes_of(pass.rows);
    pass.least.resize(ceil_div(pass.row_count, kBlockRows));
    Amounts least = kMostAmounts;
    for (int64_t row = pass.row_count - 1; row >= kBlockRows; --row) {
        least = least.lower(pass.rows[row].amounts);
        pass.least[row / kBlockRows] = least;
    }
    pass.first_row = 0;
    pass.paths_done = 0;
}

// True once the pass is complete, and false if it must wait for the later queues.
bool CoverSieve::continue_pass(Pass& pass, int bits, WorkCounter& counter) {
    Queue& queue = queues_[pass.bit];
    const int64_t wait_at = std::max<int64_t>(paths_left_ - paths_per_spell_, 0);
    for (; pass.first_row < pass.row_count; pass.first_row += kBlockRows, pass.paths_done = 0) {
        std::span<SieveRow> paths = std::span(queue.paths).first(queue.size);
        if (pass.first_row > 0 && pass.paths_done == 0) {
            paths = paths_affording(paths, pass.least[pass.first_row / kBlockRows]);
            counter.spend(queue.size);
            queue.size = std::ssize(paths);
        }
        if (paths.empty()) break;
        if (paths_left_ < wait_at) return false;
        const auto block =
            std::span(pass.rows).subspan(pass.first_row, std::min(kBlockRows, pass.row_count - pass.first_row));
        if (std::ssize(paths) * (std::ssize(block) + tuning::kRowsPerPlainPath) < tuning::kFewestPairsForTables) {
            extend_plainly(paths, block, counter);
            continue;
        }
        const Tables tables(block, pass.bit + 1, bits, pass.most);
        counter.spend(500 + 5 * std::ssize(block));
        while (pass.paths_done < std::ssize(paths)) {
            if (paths_left_ < wait_at) return false;
            const int64_t batch = std::min(kPathsPerBatch, std::ssize(paths) - pass.paths_done);
            extend_by_tables(paths.subspan(pass.paths_done, batch), block, tables, counter);
            pass.paths_done += batch;
        }
    }
    queue.size = 0;
    return true;
}

void CoverSieve::start(const Question& question, const Limits& limits) {
    if (bytes_ > limits.bytes / 2) *this = {};
    queues_.resize(SieveRows::kMostBits + 1);
    for (Queue& queue : queues_) {
        queue.size = 0;
    }
    question_ = question;
    limits_ = limits;
    open_ = 0;
    next_bit_ = 0;
    paths_left_ = limits.paths;
    paths_per_spell_ = std::min(tuning::kPathsPerSpell, limits.bytes / tuning::kBytesPerSpellPath);
    push(queues_.data(), question.start);
}

CoverSieve::Verdict CoverSieve::run(const SieveRows& rows, WorkCounter& counter) {
    counter.spend(100);
    do {
        while (next_bit_ < std::ssize(queues_) && queues_[next_bit_].size == 0) {
            ++next_bit_;
        }
        if (next_bit_ < std::ssize(queues_)) {
            if (next_bit_ >= rows.required()) return Verdict::unknown;
            open_pass(rows, next_bit_, counter);
            const bool is_first = next_bit_ == std::countr_one(question_.start.bits);
            if (is_first && passes_[0].row_count > limits_.first_rows) return Verdict::unknown;
        }
        if (open_ == 0) return Verdict::refuted;
        Pass& pass = passes_[open_ - 1];
        next_bit_ = pass.bit + 1;
        if (continue_pass(pass, rows.bits(), counter)) --open_;
        if (paths_left_ < 0 || bytes_ > limits_.bytes) return Verdict::unknown;
    } while (!counter.turn_over());
    return Verdict::paused;
}

}  // namespace kss
