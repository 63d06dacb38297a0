#include "search/patterns/pricer.hpp"

#include <algorithm>
#include <functional>
#include <tuple>

#include "core/window_arithmetic.hpp"
#include "search/patterns/tuning.hpp"

namespace kss {

void Pricer::begin(const Subproblem& subproblem, std::span<const OpenKind> kinds, const Weights& weights, bool thorough,
                   WorkCounter& counter) {
    subproblem_ = &subproblem;
    kinds_ = kinds;
    weights_ = &weights;
    thorough_ = thorough;
    found_.clear();
    path_.clear();
    choices_.clear();
    index_rules();
    bin_ = subproblem.empty_bin();
    if (bin_) unmerge_rows();
    cut_pieces();
    if (bin_) rank_pieces();
    counter.spend(500 + 60 * std::ssize(pieces_) + 10 * std::ssize(subproblem.rows));
    fill_table(counter);
}

void Pricer::index_rules() {
    const size_t rows = subproblem_->rows.size();
    conflicts_ = subproblem_->conflicts_by_row();
    cuts_of_.resize(rows);
    for (std::vector<int32_t>& cuts : cuts_of_) {
        cuts.clear();
    }
    for (int32_t cut = 0; cut < std::ssize(subproblem_->cuts); ++cut) {
        KSS_CHECK(weights_->cuts[cut] <= 0);
        if (weights_->cuts[cut] == 0) continue;
        for (const int32_t row : subproblem_->cuts[cut].members) {
            cuts_of_[row].push_back(cut);
        }
    }
    loads_.assign(subproblem_->cuts.size(), 0);
    blocked_.assign(rows, 0);
    times_found_.assign(rows, 0);
}

void Pricer::unmerge_rows() {
    items_ = static_cast<int32_t>(subproblem_->rules->tallied().profiles.size());
    unmerged_.clear();
    for (Copies row{items_, 1}; row.item < std::ssize(subproblem_->rows); ++row.item) {
        unmerged_.push_back(subproblem_->unmerged({&row, 1}));
    }
}

void Pricer::rank_pieces() {
    const BinRules& rules = *subproblem_->rules;
    const auto for_each_item = [&](const Piece& piece, auto visit) {
        if (piece.row < items_) return visit(piece.row);
        std::ranges::for_each(unmerged_[piece.row - items_].contents, visit, &Copies::item);
    };
    std::ranges::stable_sort(pieces_, {}, [&](const Piece& piece) {
        int32_t rank = INT32_MAX;
        for_each_item(piece, [&](int32_t item) { rank = std::min(rank, rules.rank(item)); });
        return rank;
    });
    floor_ends_.assign(rules.floored().empty() ? 0 : rules.tallied().tallies.size(), 0);
    for (int32_t index = 0; index < std::ssize(pieces_); ++index) {
        Piece& piece = pieces_[index];
        if (index > 0) piece.least_so_far = std::min(piece.value, pieces_[index - 1].least_so_far);
        if (floor_ends_.empty()) continue;
        for_each_item(piece, [&](int32_t item) {
            std::ranges::for_each(rules.amounts(item), [&](Term term) { floor_ends_[term.index] = index + 1; });
        });
    }
}

// False if merges have given it items that it cannot hold.
bool Pricer::open_bin(const OpenKind& kind) {
    const FilledBins& start = unmerged_[kind.row - items_];
    bin_kind_ = start.kind;
    bin_->take_back(bin_->contents().size());
    return bin_->try_to_add(start.kind, start.contents);
}

bool Pricer::may_join(const Piece& piece) {
    return piece.row < items_ ? bin_->room_for(bin_kind_, piece.row) >= piece.copies
                              : bin_->has_room(bin_kind_, unmerged_[piece.row - items_].contents);
}

void Pricer::add_to_bin(const Piece& piece) {
    if (piece.row < items_) return bin_->add({piece.row, piece.copies});
    std::ranges::for_each(unmerged_[piece.row - items_].contents, [&](Copies entry) { bin_->add(entry); });
}

void Pricer::take_from_bin(const Piece& piece) {
    bin_->take_back(piece.row < items_ ? 1 : unmerged_[piece.row - items_].contents.size());
}

int32_t Pricer::first_to_join(int32_t from, int64_t room, WorkCounter& counter) {
    int32_t index = from;
    while (index < std::ssize(pieces_) && (pieces_[index].value > room || !may_join(pieces_[index]))) {
        ++index;
    }
    counter.spend(10 + int64_t{2} * (index - from));
    return index;
}

// From this piece on, none is left that counts towards some floor that the bin has yet to reach.
int32_t Pricer::end_of_choices() const {
    auto end = static_cast<int32_t>(pieces_.size());
    for (const int32_t tally : subproblem_->rules->floored()) {
        const int64_t floor = subproblem_->rules->tallied().tallies[tally].window(bin_kind_).low;
        if (bin_->total(tally) < floor) end = std::min(end, floor_ends_[tally]);
    }
    return end;
}

// The copies of an item are split into pieces of 1, 2, 4, ... copies, which can make up any count.
void Pricer::cut_pieces() {
    shape_ = {.sizes = kinds_.empty() ? Window() : kinds_[0].limits.size};
    // Where a column stays valid without any one item, an item that weighs nothing cannot help. The exceptions are a
    // column that has only that item, and one that needs it to differ from a column with a limit.
    bool needs_fillers = !subproblem_->limits.empty() || (bin_ && !subproblem_->rules->floored().empty());
    for (size_t kind = 0; kind < kinds_.size(); ++kind) {
        const Group& limits = kinds_[kind].limits;
        shape_.capacity = std::max(shape_.capacity, limits.sum.high);
        shape_.waste = std::max(shape_.waste, limits.sum.high - limits.sum.low);
        shape_.sizes = hull(hull(shape_.sizes, limits.size.low), limits.size.high);
        needs_fillers = needs_fillers || limits.sum.low > 0 || limits.size.low > 1 || weights_->thresholds[kind] < 0;
    }
    pieces_.clear();
    for (int32_t index = 0; index < std::ssize(subproblem_->rows) && !kinds_.empty(); ++index) {
        const Subproblem::Row& row = subproblem_->rows[index];
        const int64_t weight = weights_->rows[index];
        if (row.is_kind || row.count.high == 0 || (weight <= 0 && !needs_fillers)) continue;
        int64_t left = std::min(row.count.high, shape_.sizes.high / row.size);
        if (row.value > 0) left = std::min(left, shape_.capacity / row.value);
        if (std::ranges::count(conflicts_[index], index) > 0) left = std::min<int64_t>(left, 1);
        if (bin_ && index < items_) left = std::min(left, subproblem_->rules->most_copies(index));
        for (int64_t copies = 1; left > 0; copies = std::min(2 * copies, left)) {
            pieces_.push_back({row.value * copies, weight * copies, static_cast<int32_t>(row.size * copies), index,
                               static_cast<int32_t>(copies)});
            left -= copies;
        }
    }
    std::ranges::sort(pieces_, [](const Piece& a, const Piece& b) {
        return std::tie(b.value, a.row, a.copies) < std::tie(a.value, b.row, b.copies);
    });
    // The table counts items only as far as a limit on them can bind, and not if that takes too many layers.
    double room = static_cast<double>(shape_.capacity);
    int64_t most_items = 0;
    for (size_t piece = pieces_.size(); piece-- > 0 && most_items <= shape_.sizes.high;) {
        room -= static_cast<double>(pieces_[piece].value) / pieces_[piece].copies;
        if (room >= 0) most_items += pieces_[piece].size;
    }
    const int64_t most_layers = std::min(tuning::kMostSizeLayers, most_cells_ / 16 / (std::ssize(pieces_) + 1));
    if (most_items <= shape_.sizes.high || shape_.sizes.high >= most_layers) shape_.sizes.high = kHuge;
    if (shape_.sizes.low <= 1 || shape_.sizes.low >= most_layers) shape_.sizes.low = 0;
}

void Pricer::shape_table() {
    const int64_t fewest = tuning::kFewestCellsPerPiece * (std::ssize(pieces_) + 1) * shape_.layers();
    const int64_t most = std::min(most_cells_, tuning::kMostTableCells);
    wanted_cells_ = std::min(std::max(wanted_cells_, fewest), most);
    shape_.shift = 0;
    int64_t cells = WeightTable::cells(pieces_, shape_);
    while (cells > wanted_cells_ && shape_.capacity >> shape_.shift > 0) {
        ++shape_.shift;
        cells = cells < kHuge ? cells / 2 : WeightTable::cells(pieces_, shape_);
    }
    if (shape_.shift == 0) wanted_cells_ = std::min(wanted_cells_, 2 * cells);
}

// Visits every first piece with which the table says that a column of the kind may pass its threshold.
template <class Visit>
void Pricer::for_each_lead(int32_t kind, WorkCounter& counter, Visit visit) {
    const Group& limits = kinds_[kind].limits;
    const int64_t threshold = weights_->thresholds[kind];
    if (bin_ && !open_bin(kinds_[kind])) return;
    if (limits.accepts(0, 0) && threshold < 0) visit(Choice{0, -1});
    const int32_t end = bin_ ? end_of_choices() : static_cast<int32_t>(pieces_.size());
    for (int32_t index = 0; index < end; ++index) {
        const Piece& piece = pieces_[index];
        if (piece.value > limits.sum.high || piece.size > limits.size.high) continue;
        const int64_t room = limits.sum.high - piece.value;
        int64_t bound = piece.weight + table_.most(index + 1, piece.size, room);
        if (bin_ && bound > threshold) {
            if (!may_join(piece)) continue;
            add_to_bin(piece);
            bound = piece.weight + table_.most(first_to_join(index + 1, room, counter), piece.size, room);
            take_from_bin(piece);
        }
        if (bound > threshold) visit(Choice{bound, index});
    }
    counter.spend(10 + 5 * std::ssize(pieces_));
}

void Pricer::fill_table(WorkCounter& counter) {
    const int64_t before = counter.spent();
    shape_table();
    table_.fill(pieces_, shape_, counter);
    table_work_ = counter.spent() - before;
    search_work_ = 0;
    leads_.clear();
    cut_short_.clear();
    next_lead_ = 0;
    heaviest_.assign(weights_->thresholds.begin(), weights_->thresholds.end());
    waiting_kinds_.clear();
    for (int32_t kind = 0; kind < std::ssize(kinds_); ++kind) {
        for_each_lead(kind, counter, [&](Choice choice) { heaviest_[kind] = std::max(heaviest_[kind], choice.bound); });
        if (heaviest_[kind] > weights_->thresholds[kind]) waiting_kinds_.push_back(kind);
    }
    std::ranges::stable_sort(waiting_kinds_, {},
                             [&](int32_t kind) { return heaviest_[kind] - weights_->thresholds[kind]; });
}

// Those of the next batch of kinds.
void Pricer::list_leads(WorkCounter& counter) {
    leads_.clear();
    next_lead_ = 0;
    steps_per_lead_ = tuning::kFirstStepsPerLead;
    while (!waiting_kinds_.empty() && std::ssize(leads_) < std::min(most_cells_ / 16 + 1, tuning::kLeadsPerBatch)) {
        const int32_t kind = waiting_kinds_.back();
        waiting_kinds_.pop_back();
        for_each_lead(kind, counter, [&](Choice choice) { leads_.push_back({kind, choice}); });
    }
    // Large items have the fewest partners, so they lead first. Several kinds compete for the items by their gain.
    if (kinds_.size() > 1) {
        const auto gain_of = [&](const Lead& lead) { return lead.choice.bound - weights_->thresholds[lead.kind]; };
        std::ranges::stable_sort(leads_, std::greater(), gain_of);
    }
    counter.spend(40 * std::ssize(leads_));
}

bool Pricer::search(WorkCounter& counter) {
    while (!path_.empty() || next_lead_ < leads_.size() || next_pass(counter)) {
        if (counter.turn_over()) return false;
        const int64_t before = counter.spent();
        if (!path_.empty()) {
            step(counter);
        } else if (next_lead_ < leads_.size()) {
            begin_lead(counter);
        }
        search_work_ += counter.spent() - before;
    }
    if (search_work_ > tuning::kSearchPerTableWork * table_work_) wanted_cells_ *= 2;
    if (search_work_ * 4 < tuning::kSearchPerTableWork * table_work_) wanted_cells_ /= 2;
    if (subproblem_->known_cost() < kHuge) trace_heaviest();
    return true;
}

// Asserts that no bin of the known answer weighs more than heaviest() says.
void Pricer::trace_heaviest() const {
    for (const OwnedColumn& column : subproblem_->known) {
        int64_t weight = 0;
        for (const auto [row, copies] : column) {
            weight += weights_->rows[row] * copies;
        }
        for (size_t cut = 0; cut < weights_->cuts.size(); ++cut) {
            weight += weights_->cuts[cut] * subproblem_->cuts[cut].wholes_in(column);
        }
        for (size_t limit = 0; limit < weights_->limits.size(); ++limit) {
            if (subproblem_->limits[limit].column == column) weight += weights_->limits[limit];
        }
        for (size_t kind = 0; kind < kinds_.size(); ++kind) {
            KSS_ASSERT(weight <= heaviest_[kind] || !is_column_of(*subproblem_, column, kinds_[kind]));
        }
    }
}

bool Pricer::next_pass(WorkCounter& counter) {
    if (found_.size() > 0) return false;
    if (cut_short_.empty() && !waiting_kinds_.empty()) {
        list_leads(counter);
        return true;
    }
    if (cut_short_.empty()) {
        heaviest_.assign(weights_->thresholds.begin(), weights_->thresholds.end());
        return false;
    }
    if (shape_.shift > 0 && search_work_ > table_work_ &&
        wanted_cells_ < std::min(most_cells_, tuning::kMostTableCells)) {
        wanted_cells_ *= 4;
        fill_table(counter);
        return true;
    }
    if (!thorough_ && steps_per_lead_ > tuning::kFirstStepsPerLead) return false;
    leads_ = std::exchange(cut_short_, {});
    next_lead_ = 0;
    steps_per_lead_ = saturating_mul(steps_per_lead_, tuning::kPassGrowth);
    return true;
}

void Pricer::begin_lead(WorkCounter& counter) {
    const auto [kind, choice] = leads_[next_lead_++];
    kind_ = &kinds_[kind];
    counter.spend(10);
    const int64_t most_found =
        tuning::kColumnsPerRow * std::min<int64_t>(subproblem_->rows[kind_->row].count.high, std::ssize(pieces_) + 1);
    if (times_found_[kind_->row] >= most_found) return;
    room_ = kind_->limits.sum.high;
    size_ = 0;
    weight_ = 0;
    best_ = weights_->thresholds[kind];
    best_column_.clear();
    steps_left_ = steps_per_lead_;
    put(kind_->row, 1);
    if (bin_) open_bin(*kind_);
    if (choice.piece < 0) {
        consider_column();
    } else if (blocked_[pieces_[choice.piece].row] == 0) {
        return enter(choice.piece, counter);
    }
    end_lead();
}

void Pricer::end_lead() {
    put(kind_->row, -1);
    if (best_column_.empty()) {
        if (steps_left_ <= 0) cut_short_.push_back(leads_[next_lead_ - 1]);
        return;
    }
    // Two sets of pieces can make the same column, and then mostly come one after the other.
    if (found_.size() > 0 && std::ranges::equal(found_[found_.size() - 1], best_column_)) return;
    found_.add(best_column_);
    for (const auto [row, copies] : best_column_) {
        if (++times_found_[row] == tuning::kColumnsPerRow && row != kind_->row) ++blocked_[row];
    }
}

// Goes into the best choice that is left at the deepest level, or backs up.
void Pricer::step(WorkCounter& counter) {
    const auto first = choices_.begin() + static_cast<std::ptrdiff_t>(path_.back().first_choice);
    const auto best = std::ranges::max_element(first, choices_.end(), {}, &Choice::bound);
    counter.spend(10 + (choices_.end() - first));
    if (best == choices_.end() || best->bound <= best_ || steps_left_ <= 0) {
        leave();
        if (path_.empty()) end_lead();
        return;
    }
    const int32_t piece = best->piece;
    *best = choices_.back();
    choices_.pop_back();
    enter(piece, counter);
}

// Applies the conflicts and the cuts of copies that go in, or come out again.
void Pricer::put(int32_t row, int32_t copies) {
    for (const int32_t other : conflicts_[row]) {
        blocked_[other] += copies > 0 ? 1 : -1;
    }
    for (const int32_t cut : cuts_of_[row]) {
        const int32_t before = loads_[cut];
        loads_[cut] += copies;
        const int32_t divisor = subproblem_->cuts[cut].divisor;
        weight_ += weights_->cuts[cut] * (loads_[cut] / divisor - before / divisor);
    }
}

void Pricer::enter(int32_t piece, WorkCounter& counter) {
    const Piece& taken = pieces_[piece];
    path_.push_back({piece, choices_.size()});
    room_ -= taken.value;
    size_ += taken.size;
    weight_ += taken.weight;
    put(taken.row, taken.copies);
    counter.spend(40 + 4 * std::ssize(cuts_of_[taken.row]));
    if (bin_) add_to_bin(taken);
    consider_column();
    if (weight_ + table_.most(piece + 1, size_, room_) <= best_) return;
    bin_ ? list_choices<true>(piece + 1, counter) : list_choices<false>(piece + 1, counter);
}

void Pricer::leave() {
    const Piece& taken = pieces_[path_.back().piece];
    choices_.resize(path_.back().first_choice);
    path_.pop_back();
    room_ += taken.value;
    size_ -= taken.size;
    weight_ -= taken.weight;
    put(taken.row, -taken.copies);
    if (bin_) take_from_bin(taken);
    --steps_left_;
}

template <bool kHasRules>
void Pricer::list_choices(int32_t from, WorkCounter& counter) {
    const int32_t end = kHasRules ? std::max(from, end_of_choices()) : static_cast<int32_t>(pieces_.size());
    const auto first =
        static_cast<int32_t>(first_where(from, end, [&](int64_t at) { return pieces_[at].least_so_far <= room_; }));
    const int64_t slots = kind_->limits.size.high - size_;
    const int64_t needed = best_ - weight_;
    int32_t index = first;
    for (; index < end; ++index) {
        if (index % 8 == 0 && table_.most(index, size_, room_) <= needed) break;
        const Piece& piece = pieces_[index];
        if (piece.size > slots || (kHasRules && piece.value > room_)) continue;
        const int64_t gain = piece.weight + table_.most(index + 1, size_ + piece.size, room_ - piece.value);
        if (gain <= needed || blocked_[piece.row] > 0 || (kHasRules && !may_join(piece))) continue;
        // Of two equal pieces, the second goes in only after the first.
        if (index > from && pieces_[index - 1].row == piece.row && pieces_[index - 1].copies == piece.copies) continue;
        choices_.push_back({weight_ + gain, index});
    }
    counter.spend(30 + int64_t{4} * (index - first));
    // Only columns of thousands of items have this many choices. The lead is cut short, so it proves nothing.
    if (std::ssize(choices_) > std::max(most_cells_ / 16, tuning::kLeadsPerBatch)) steps_left_ = 0;
}

void Pricer::consider_column() {
    if (weight_ <= best_ || !kind_->limits.accepts(kind_->limits.sum.high - room_, size_)) return;
    if (bin_ && !bin_->has_enough(bin_kind_)) return;
    column_.assign(1, {kind_->row, 1});
    for (const Level& level : path_) {
        column_.push_back({pieces_[level.piece].row, pieces_[level.piece].copies});
    }
    combine_copies(column_);
    int64_t weight = weight_;
    for (size_t index = 0; index < subproblem_->limits.size(); ++index) {
        const Subproblem::Limit& limit = subproblem_->limits[index];
        if (limit.column != column_) continue;
        if (limit.most == 0) return;
        weight += weights_->limits[index];
    }
    if (weight <= best_) return;
    best_ = weight;
    best_column_ = column_;
    steps_left_ = std::min(steps_left_, tuning::kFirstStepsPerLead);
}

}  // namespace kss
