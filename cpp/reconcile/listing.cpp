#include "reconcile/listing.hpp"

#include <bit>
#include <cstdlib>

#include "core/order.hpp"
#include "core/random.hpp"
#include "reconcile/attempt.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {

bool Listing::advance(int64_t& turn) {
    const int64_t size = size_ + 1;
    std::vector<Chunk> chunks = std::move(chunks_);  // An exception frees them.
    if (!sweep_) {
        sweep_.emplace(classes_, size, MatchFinder::Scope::later);
        chunks = std::vector<Chunk>(sweep_->chunks());
    }
    const bool filters = only_minimal_ && size > 2 && size <= tuning::kLargestCheckedForParts;
    const auto list_from = [&](int64_t chunk, int32_t anchor, MatchFinder& finder, WorkCounter& counter) {
        std::vector<int32_t>& listed = chunks[chunk].members;
        const size_t before = listed.size();
        const Step step = finder.find(anchor, counter, [&](std::span<const int32_t> members) {
            counter.spend(filters ? 2 << size : 0);
            if (filters && contains_smaller(members)) return true;
            counter.spend(tuning::kWorkPerListedMatch);
            if (listed.size() + members.size() > listed.capacity()) {
                const int64_t capacity = 2 * (std::ssize(listed) + size);
                Reservation memory = budget_.reserve(capacity * static_cast<int64_t>(sizeof(int32_t)));
                listed.reserve(capacity);
                chunks[chunk].memory = std::move(memory);
            }
            listed.insert(listed.end(), members.begin(), members.end());
            return true;
        });
        if (step == Step::paused) listed.resize(before);
        return step != Step::paused;
    };
    if (!sweep_->run("listing", turn, budget_, list_from)) {
        chunks_ = std::move(chunks);
        return false;
    }
    add_columns(chunks, size);
    sweep_.reset();
    size_ = size;
    if (kAssertions) std::erase_if(known_, [&](const Match& match) { return trace(match); });
    return true;
}

// Goes through the subsets in the order of a Gray code, so that each differs from the last in one line.
bool Listing::contains_smaller(std::span<const int32_t> members) const {
    const Ledger& ledger = classes_.ledger();
    int64_t sum = 0;
    int64_t lines = 0;
    int64_t left_lines = 0;
    for (uint32_t step = 1; step < 1U << members.size(); ++step) {
        const int place = std::countr_zero(step);
        const int64_t sign = ((step ^ step >> 1) >> place & 1) != 0 ? 1 : -1;
        sum += sign * classes_[members[place]].value;
        lines += sign;
        left_lines += classes_[members[place]].is_left ? sign : 0;
        if (std::abs(sum) > ledger.tolerance || lines < 2 || lines == std::ssize(members)) continue;
        if (!ledger.two_sided || (left_lines > 0 && left_lines < lines)) return true;
    }
    return false;
}

void Listing::add_columns(std::span<const Chunk> chunks, int64_t size) {
    int64_t added = 0;
    for (const Chunk& chunk : chunks) {
        added += std::ssize(chunk.members);
    }
    if (added == 0) return;
    ChargedCounter counter("listing", budget_);
    SetSystem all(classes_.size(), matches() + added / size, (all_ ? all_->entry_count() : 0) + added, budget_);
    for (int32_t index = 0; index < classes_.size(); ++index) {
        all.rows.push_back({classes_.counts()[index], classes_.position_sums(index), classes_[index].is_left});
    }
    for (int32_t column = 0; column < matches(); ++column) {
        counter.spend(30);
        all.add_column(all_->columns[column], all_->entries(column));
    }
    std::vector<SetSystem::Entry> entries;
    for (const Chunk& chunk : chunks) {
        for (std::span<const int32_t> rest = chunk.members; !rest.empty(); rest = rest.subspan(size)) {
            counter.spend(20 * size);
            entries.clear();
            for (const int32_t member : rest.first(size)) {
                if (entries.empty() || entries.back().row != member) entries.push_back({member, 0});
                ++entries.back().copies;
            }
            const Cost cost = classes_.cost_of_match(rest.first(size));
            all.add_column({all.width(), static_cast<int32_t>(size), cost.difference, static_cast<int32_t>(cost.days)},
                           entries);
        }
    }
    all_ = std::move(all);
}

// Lets the first column that lies within a match of the known answer stand for it. False if there is none yet.
bool Listing::trace(const Match& known) {
    const auto is_within = [&](SetSystem::Entry entry) {
        for (int32_t used = 0; used < classes_.counts()[entry.row]; ++used) {
            entry.copies -= std::ranges::binary_search(known.lines, classes_.line(entry.row, used)) ? 1 : 0;
        }
        return entry.copies <= 0;
    };
    for (int32_t column = 0; column < matches(); ++column) {
        if (!std::ranges::all_of(all_->entries(column), is_within)) continue;
        ++all_->columns[column].known;
        return true;
    }
    KSS_ASSERT(std::ssize(known.lines) > size_);
    return false;
}

// Matches are recognised by a hash. A collision would only spoil a suggestion.
const SetSystem& Listing::sets(const Answer& suggestion) {
    std::vector<int64_t> hashes;
    for (const ClassMatch& match : suggestion) {
        uint64_t hash = 0;
        for (const int32_t member : match.classes) {
            hash += scramble(member + 1);
        }
        hashes.push_back(static_cast<int64_t>(hash));
    }
    const std::vector<int32_t> order = ascending_order(hashes, budget_);
    ChargedCounter counter("packing", budget_);
    for (int32_t column = 0; column < all_->width(); ++column) {
        counter.spend(100);
        uint64_t sum = 0;
        for (const auto [row, copies] : all_->entries(column)) {
            sum += scramble(row + 1) * copies;
        }
        const auto hash = static_cast<int64_t>(sum);
        const int64_t at = first_where(0, std::ssize(order), [&](int64_t each) { return hashes[order[each]] >= hash; });
        const bool is_there = at < std::ssize(order) && hashes[order[at]] == hash;
        all_->columns[column].amount = is_there ? suggestion[order[at]].times : 0;
    }
    return *all_;
}

Answer Listing::answer_of(const Solution& solution) const {
    Answer answer;
    for (const Use& use : solution.uses) {
        ClassMatch& match = answer.emplace_back(ClassMatch{{}, use.times});
        for (const auto [row, copies] : all_->entries(use.id)) {
            match.classes.insert(match.classes.end(), copies, row);
        }
    }
    return answer;
}

}  // namespace kss::reconciling
