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

// Some rows of a block.
struct alignas(8 * kBlockWords) RowSet {
    std::array<uint64_t, kBlockWords> words;

    RowSet operator|(const RowSet& other) const { return {{words[0] | other.words[0], words[1] | other.words[1]}}; }
};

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

// For one block of rows, says which of them cannot extend a path. It may miss some whose amounts are just too large.
class Sieve::Tables {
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

int64_t Sieve::bytes() const {
    int64_t total = bytes_of(rows_);
    for (const Queue& queue : queues_) {
        total += bytes_of(queue.paths);
    }
    return total;
}

// Drops the path if it has run out of an amount.
inline void Sieve::push(SieveRow path) {
    Queue& queue = queues_[std::countr_zero(~path.bits)];
    if (queue.size == std::ssize(queue.paths)) [[unlikely]] {
        queue.paths.resize(queue.size + queue.size / 2 + 16);
    }
    const int64_t place = queue.size;
    queue.size += path.amounts.valid() ? 1 : 0;
    queue.paths[place] = path;
}

void Sieve::extend_plainly(std::span<const SieveRow> paths, std::span<const SieveRow> rows, WorkCounter& counter) {
    int64_t pushed = 0;
    for (const SieveRow path : paths) {
        for (const SieveRow& row : rows) {
            if ((row.bits & path.bits) != 0) continue;
            push({path.bits | row.bits, path.amounts - row.amounts});
            ++pushed;
        }
    }
    paths_left_ -= pushed;
    counter.spend(std::ssize(paths) * (5 + std::ssize(rows) / 2) + 10 * pushed);
}

void Sieve::extend_by_tables(std::span<const SieveRow> paths, std::span<const SieveRow> rows, const Tables& tables,
                             WorkCounter& counter) {
    struct Hit {
        uint64_t rows;  // from `first_row` on, those that are still to extend the path
        uint32_t path;
        uint32_t first_row;
    };
    // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init): written before they are read
    std::array<RowSet, kPathsPerBatch> clashes;
    std::array<Hit, kPathsPerBatch * kBlockWords> hits;
    // NOLINTEND(cppcoreguidelines-pro-type-member-init)
    tables.find_clashes(paths, clashes.data());
    size_t waiting = 0;
    for (uint32_t path = 0; path < paths.size(); ++path) {
        for (uint32_t word = 0; word < kBlockWords; ++word) {
            const uint64_t fitting = ~clashes[path].words[word];
            hits[waiting] = {fitting, path, 64 * word};
            waiting += fitting != 0 ? 1 : 0;
        }
    }
    // Each pass takes one row from every hit, as a loop over the rows of one hit would end unpredictably.
    int64_t pushed = 0;
    while (waiting > 0) {
        pushed += static_cast<int64_t>(waiting);
        for (Hit hit : std::span(hits).first(std::exchange(waiting, 0))) {
            const SieveRow path = paths[hit.path];
            const SieveRow row = rows[hit.first_row + std::countr_zero(hit.rows)];
            push({path.bits | row.bits, path.amounts - row.amounts});
            hit.rows &= hit.rows - 1;
            hits[waiting] = hit;
            waiting += hit.rows != 0 ? 1 : 0;
        }
    }
    paths_left_ -= pushed;
    counter.spend(6 * std::ssize(paths) + 5 * pushed);
}

// Extends the paths in one queue by every row that fits. False if that makes too many.
bool Sieve::extend(const SieveRows& all, int bucket, const Question& question, WorkCounter& counter) {
    std::span<SieveRow> paths = std::span(queues_[bucket].paths).first(queues_[bucket].size);
    Amounts most = question.start.amounts;
    if (std::ssize(paths) <= tuning::kMostPathsToCompare) {
        most = {};
        for (const SieveRow& path : paths) {
            most = most.upper(path.amounts);
        }
    }
    const std::span<const SieveRow> rows =
        all.select(bucket, {question.start.bits, question.discount, most.lower(question.most)}, rows_, counter);
    if (std::ssize(paths) < tuning::kFewestPathsForTables) {
        extend_plainly(paths, rows, counter);
        return paths_left_ >= 0;
    }
    least_.resize(ceil_div(std::ssize(rows), kBlockRows));
    Amounts least = kMostAmounts;
    for (int64_t row = std::ssize(rows) - 1; row >= 0; --row) {
        least = least.lower(rows[row].amounts);
        least_[row / kBlockRows] = least;
    }
    for (int64_t first = 0; first < std::ssize(rows) && paths_left_ >= 0; first += kBlockRows) {
        const auto block = rows.subspan(first, std::min(kBlockRows, std::ssize(rows) - first));
        if (first > 0) paths = paths_affording(paths, least_[first / kBlockRows]);
        if (std::ssize(paths) * std::ssize(block) < tuning::kFewestPathsForTables * kBlockRows) {
            extend_plainly(paths, block, counter);
            continue;
        }
        const Tables tables(block, bucket + 1, all.bits(), most);
        counter.spend(500 + 5 * std::ssize(block));
        for (int64_t done = 0; done < std::ssize(paths) && paths_left_ >= 0; done += kPathsPerBatch) {
            extend_by_tables(paths.subspan(done, std::min(kPathsPerBatch, std::ssize(paths) - done)), block, tables,
                             counter);
        }
    }
    return paths_left_ >= 0;
}

bool Sieve::refutes(const SieveRows& rows, const Question& question, WorkCounter& counter) {
    queues_.resize(SieveRows::kMostBits + 1);
    for (Queue& queue : queues_) {
        queue.size = 0;
    }
    counter.spend(100);
    paths_left_ = question.most_paths;
    push(question.start);
    for (int bit = 0; bit < std::ssize(queues_); ++bit) {
        if (queues_[bit].size == 0) continue;
        if (bit >= rows.required() || !extend(rows, bit, question, counter)) return false;
    }
    return true;
}

}  // namespace kss
