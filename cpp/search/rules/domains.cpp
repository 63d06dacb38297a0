#include "search/rules/domains.hpp"

#include <algorithm>

namespace kss {

int64_t Domains::bytes_for(const Instance& instance) {
    // The trail, which may double its storage, has an entry for each item and group.
    return (instance.groups() + 2) * (17 * instance.items() + 16 * std::ssize(instance.problem.rules.tallies) + 100);
}

Domains::Domains(const Instance& instance)
    : instance_(&instance),
      tallies_(std::make_shared<const TallyIndex>(instance)),
      groups_(static_cast<int32_t>(instance.groups())),
      words_(instance.items() / 64 + 1),
      has_keys_((instance.problem.rules.features() & kKeys) != 0),
      bits_((groups_ + 1) * words_),
      group_of_(instance.items(), kUndecided),
      choices_(instance.items()),
      columns_(groups_ + (instance.problem.place_all ? 0 : 1)),
      totals_(cell(tallies_->size(), 0)),
      spares_(cell(std::ssize(tallies_->floored), 0)) {
    const Rules& rules = instance.problem.rules;
    const Holding empty(rules);
    for (int32_t item = 0; item < instance.items(); ++item) {
        for (int32_t group = 0; group < columns(); ++group) {
            if (group == groups_ || empty.room_for(group, rules.of(item)) > 0) count_candidate(item, group, 1);
        }
        if (choices_[item] <= 1) pending_.push_back(item);
        const int64_t value = instance.problem.values[item];
        (value < 0 ? all_.spare.low : all_.spare.high) += value;
        ++all_.candidates;
        for (const auto [floored, amount] : tallies_->floored_amounts(item)) {
            spares_[cell(floored, groups_)] += amount;
        }
        work_ += (10 + std::ssize(rules.of(item).amounts)) * columns();
    }
}

void Domains::count_candidate(int32_t item, int32_t group, int64_t sign) {
    bits_[group * words_ + item / 64] ^= uint64_t{1} << item % 64;
    choices_[item] += static_cast<int32_t>(sign);
    Column& column = columns_[group];
    const int64_t value = instance_->problem.values[item];
    (value < 0 ? column.spare.low : column.spare.high) += sign * value;
    column.candidates += sign;
    work_ += 6;
    if (group == groups_) return;
    for (const auto [floored, amount] : tallies_->floored_amounts(item)) {
        spares_[cell(floored, group)] += sign * amount;
    }
}

void Domains::count_member(int32_t item, int32_t group, int64_t sign) {
    group_of_[item] = sign > 0 ? group : kUndecided;
    const int64_t value = instance_->problem.values[item];
    (value < 0 ? all_.spare.low : all_.spare.high) -= sign * value;
    all_.candidates -= sign;
    for (const auto [floored, amount] : tallies_->floored_amounts(item)) {
        spares_[cell(floored, groups_)] -= sign * amount;
    }
    if (group == groups_) return;
    for (Column* column : {&columns_[group], &all_}) {
        column->sum += sign * value;
        column->size += sign;
    }
    const Profile& profile = instance_->problem.rules.of(item);
    for (const auto [tally, amount] : profile.amounts) {
        totals_[cell(tally, group)] += sign * amount;
    }
    if (profile.cost > 0) cost_ += sign * profile.cost_in(group);
    work_ += 10 + 2 * std::ssize(profile.amounts);
}

bool Domains::forbid(int32_t item, int32_t group) {
    if (!is_candidate(item, group)) return true;
    count_candidate(item, group, -1);
    trail_.push_back({item, group});
    if (choices_[item] == 1) pending_.push_back(item);
    if (choices_[item] == 0) stranded_ = item;
    return choices_[item] > 0;
}

bool Domains::forbid_overflow(int32_t tally, int32_t group) {
    const int64_t room = instance_->problem.rules.tallies[tally].window(group).high - total(tally, group);
    for (const auto [item, amount] : tallies_->members(tally)) {
        work_ += 2;
        if (amount <= room) break;
        if (!forbid(item, group)) return false;
    }
    return true;
}

bool Domains::place(int32_t item, int32_t group) {
    KSS_ASSERT(is_candidate(item, group));
    for (int32_t other = 0; other < columns(); ++other) {
        if (!is_candidate(item, other)) continue;
        count_candidate(item, other, -1);
        trail_.push_back({item, other});
    }
    count_member(item, group, 1);
    trail_.push_back({item, -group - 1});
    work_ += columns();
    if (group == groups_) return true;
    const Rules& rules = instance_->problem.rules;
    const Profile& profile = rules.of(item);
    bool holds = std::ranges::all_of(profile.amounts, [&](Term term) { return forbid_overflow(term.index, group); });
    if (holds && has_keys_ && columns_[group].size == 1) {
        work_ += 3 * columns_[group].candidates;
        from_largest(group,
                     [&](int32_t other) { return holds = rules.of(other).key == profile.key || forbid(other, group); });
    }
    return holds;
}

bool Domains::settle() {
    while (!pending_.empty()) {
        const int32_t item = pending_.back();
        pending_.pop_back();
        if (group_of_[item] != kUndecided) continue;
        int32_t group = 0;
        while (group < columns() && !is_candidate(item, group)) {
            ++group;
        }
        if (group == columns() || !place(item, group)) return false;
    }
    return true;
}

void Domains::undo_to(size_t mark) {
    pending_.clear();
    for (; trail_.size() > mark; trail_.pop_back()) {
        const auto [item, group] = trail_.back();
        if (group < 0) {
            count_member(item, -group - 1, -1);
        } else {
            count_candidate(item, group, 1);
        }
    }
}

}  // namespace kss
