#include "search/patterns/column_generation.hpp"

#include <algorithm>
#include <cmath>

#include "search/patterns/tuning.hpp"

namespace kss {
namespace {

// Rounds that add columns but lead to no pivot are down to rounding. After a few, more would not help.
constexpr double kNoiseGrowth = 8;
constexpr double kMostNoise = 1e5;
// The bound loses the least gain once for every bin, and with many bins that can cost it a whole unit. So for a proof,
// pricing also looks for gains that are too small for a pivot, down to this part of the smallest that is not.
constexpr double kFinestGain = 1.0 / (1 << 15);
// The simplex method's work in a round is a moving average.
constexpr int64_t kRoundsAveraged = 4;

}  // namespace

void ColumnGeneration::start(Node node, Question question) {
    unloaded_ = std::move(node);
    question_ = question;
    stage_ = Stage::load;
    bound_ = -kMostCost;
    cost_at_reload_ = HUGE_VAL;
    noise_ = 1;
    fineness_ = kFinestGain;
    pivots_before_ = -1;
    ++programs_;
}

ColumnGeneration::Status ColumnGeneration::advance(WorkCounter& counter) {
    Status status = Status::paused;
    while (status == Status::paused && !counter.turn_over()) {
        if (stage_ == Stage::load) {
            status = load(counter);
        } else if (stage_ == Stage::optimise) {
            const int64_t before = counter.spent();
            const bool is_optimal = master_.optimise(counter);
            simplex_work_ += counter.spent() - before;
            if (is_optimal) status = after_optimising(counter);
        } else if (pricer_.search(counter)) {
            status = after_pricing(counter);
        }
    }
    return status;
}

Node ColumnGeneration::take_node(WorkCounter& counter) {
    return stage_ == Stage::load ? std::move(*unloaded_) : master_.take_node(counter);
}

ColumnGeneration::Status ColumnGeneration::load(WorkCounter& counter) {
    unloaded_->subproblem.drop_idle_rules();
    std::optional<VolumeBound> volume = volume_bound(unloaded_->subproblem, question_.goal, counter);
    if (!volume) {
        bound_ = question_.goal + 1;
        return Status::refuted;
    }
    reachable_goal_ = volume->goal;
    master_.load(std::move(*unloaded_), std::move(volume->kinds), counter);
    estimate_ = master_.ideal_cost();
    stage_ = Stage::optimise;
    return Status::paused;
}

void ColumnGeneration::reload(bool stays_cold, WorkCounter& counter) {
    Node node = master_.take_node(counter);
    node.is_cold = node.is_cold && stays_cold;
    master_.load(std::move(node), master_.kinds(), counter);
    stage_ = Stage::optimise;
    pivots_before_ = -1;
}

ColumnGeneration::Status ColumnGeneration::after_optimising(WorkCounter& counter) {
    const double cost = master_.cost();
    const double precision = master_.precision();
    const auto enough = static_cast<double>(std::min(std::max(question_.enough, bound_), reachable_goal_));
    const bool can_prove = cost > enough + precision;
    const bool elastic = master_.pays_penalty();
    if (master_.pivots() == pivots_before_) {
        double& growing = can_prove && fineness_ < 1 ? fineness_ : noise_;
        growing *= kNoiseGrowth;
    }
    // With nothing to prove, a lower cost only leaves a dive more to spare. Half of what there is to gain will do.
    if (!elastic && !can_prove && cost - estimate_ <= enough - cost + 2 * precision) {
        return finish(Status::solved, counter);
    }
    // Pricing must tell on which side of an integer the least cost lies. If no column gains as much as the least gain,
    // all the bins together cannot take the cost even halfway there.
    double distance = elastic ? 0 : std::max(enough - cost, 0.0);
    if (can_prove) distance = cost - std::min(std::ceil(cost - precision) - 1, static_cast<double>(reachable_goal_));
    const auto bins = static_cast<double>(most_bins_of(master_.kinds()) + 1);
    const double noise = can_prove ? noise_ * fineness_ : noise_;
    const double least_gain = std::max(distance / (2 * bins), 2 * noise * master_.least_gain());
    lagrangian_.emplace(master_.subproblem(), master_.kinds(), master_.prices(), least_gain);
    pricer_.allow_cells(simplex_work_ / kRoundsAveraged / tuning::kSimplexWorkPerCell);
    simplex_work_ -= simplex_work_ / kRoundsAveraged;
    pricer_.begin(master_.subproblem(), master_.kinds(), lagrangian_->weights(), question_.thorough && can_prove,
                  counter);
    stage_ = Stage::price;
    ++rounds_;
    return Status::paused;
}

ColumnGeneration::Status ColumnGeneration::after_pricing(WorkCounter& counter) {
    const LagrangianBound::Value value = lagrangian_->value(pricer_.heaviest());
    estimate_ = std::max(estimate_, value.unrounded);
    // The bound holds only for answers within the goal, as the open kinds were narrowed for it.
    bound_ = std::max(bound_, value.proved > reachable_goal_ ? question_.goal + 1 : value.proved);
    KSS_ASSERT(bound_ <= master_.subproblem().known_cost());
    if (bound_ > question_.goal) return Status::refuted;
    stage_ = Stage::optimise;
    const double cost = master_.cost();
    if (pricer_.found().size() > 0 && noise_ <= kMostNoise) {
        if (master_.is_crowded() && cost < cost_at_reload_ - master_.precision()) {
            cost_at_reload_ = cost;
            reload(true, counter);
        }
        master_.add_columns(pricer_.found(), counter);
        pivots_before_ = master_.pivots();
        return Status::paused;
    }
    const bool misses_goal = cost > static_cast<double>(reachable_goal_) + master_.precision();
    if (!master_.pays_penalty()) return finish(misses_goal ? Status::undecided : Status::solved, counter);
    if ((misses_goal && !question_.thorough) || !master_.raise_penalty()) return Status::undecided;
    pivots_before_ = -1;
    cost_at_reload_ = HUGE_VAL;
    return Status::paused;
}

// A solution with substitutes is not one of the true program, but it is close to one.
ColumnGeneration::Status ColumnGeneration::finish(Status status, WorkCounter& counter) {
    if (!master_.substitutes()) return status;
    reload(false, counter);
    cost_at_reload_ = HUGE_VAL;
    return Status::paused;
}

}  // namespace kss
