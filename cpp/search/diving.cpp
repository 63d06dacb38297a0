#include "search/diving.hpp"

#include <algorithm>

#include "search/pattern_program.hpp"

namespace kss {
namespace {

// The patterns of a mix that a dive may try in one place.
constexpr size_t kChoices = 3;
constexpr double kWhole = 0.999;

class Diving final : public Engine {
public:
    explicit Diving(const Workshop& workshop) : workshop_(workshop), instance_(workshop.instance) {}

    void advance(int /*lane*/, Standing& standing, Meter& meter) override {
        while (!meter.turn_over() && !standing.settled()) {
            if (frame_ && (standing.refuted(frame_->goal) || standing.beats(standing.best(), frame_->goal))) drop();
            if (!frame_) {
                if (!start(standing, meter)) return;
            } else if (program_) {
                solve(standing, meter);
            } else {
                choose(standing, meter);
            }
        }
    }

    [[nodiscard]] double share() const override {
        if (!instance_.has_small_groups()) return 0.3;
        return dives_ < 2 ? 6 : 2;
    }

private:
    // A place in a dive, whose program has been solved.
    struct Stage {
        Remainder remainder;
        std::vector<Simplex::Use> mix{};
        size_t tried = 0;
        int64_t detours = 0;  // the choices passed over on the way here
        size_t fixed = 0;     // the length of fixed_ on arrival
    };

    void drop() {
        frame_.reset();
        program_.reset();
        path_.clear();
    }

    bool start(Standing& standing, Meter& meter) {
        // Dives go for the bound and for beating the best answer by turns.
        const Goal goal =
            dives_ % 2 == 1 && standing.best() ? standing.best() : standing.goal_past_bound(bisection_.stride());
        frame_ = workshop_.bounds.frame(goal, standing);
        meter.spend(workshop_.bounds.frame_work());
        if (!frame_) {
            bisection_.refuted();
            return true;
        }
        const Remainder whole = Remainder::whole(instance_);
        const int64_t cells = Knapsack::cells(instance_, whole.free, frame_->envelope());
        const int64_t most_cells = std::min(tuning::kMostPricingCells, workshop_.room / 2 / int64_t{sizeof(int32_t)});
        if (cells > most_cells) {
            drop();
            bisection_ = {};
            dives_ += dives_ % 2;
            return false;
        }
        fixed_.clear();
        enter({whole}, meter);
        return true;
    }

    void enter(Stage stage, Meter& meter) {
        stage.fixed = fixed_.size();
        program_.emplace(*frame_, stage.remainder, pool_, meter);
        path_.push_back(std::move(stage));
    }

    void solve(Standing& standing, Meter& meter) {
        const PatternProgram::State state = program_->solve_with(knapsack_, pool_, workshop_.room / 8, meter);
        if (state == PatternProgram::State::running) return;
        if (state == PatternProgram::State::solved) path_.back().mix = program_->mix();
        program_.reset();
        if (path_.size() > 1) return;
        // Dives for the bound start only from the hardest goal that stands.
        if (state == PatternProgram::State::refuted) {
            standing.refute(frame_->goal, kBySearch);
            bisection_.refuted();
            drop();
        } else if (dives_ % 2 == 0 && !bisection_.passed()) {
            drop();
        }
    }

    void fix(Stage& stage, const Simplex::Use& use) {
        const PatternList::Entry& entry = pool_.entries()[use.column];
        double amount = std::max(use.amount, 1.0);
        for (; amount >= kWhole && stage.remainder.take(entry, pool_.pattern(entry)); --amount) {
            fixed_.push_back(use.column);
        }
    }

    // Depth first, with a limit on detours that grows from one dive to the next.
    void choose(Standing& standing, Meter& meter) {
        Stage& stage = path_.back();
        meter.spend(100 + instance_.runs());
        const int64_t detours = stage.detours + static_cast<int64_t>(stage.tried);
        if (stage.tried >= std::min(stage.mix.size(), kChoices) || detours > dives_ / 2) {
            path_.pop_back();
            if (!path_.empty()) return;
            ++dives_;
            drop();
            return;
        }
        fixed_.resize(stage.fixed);
        Stage next{.remainder = stage.remainder, .detours = detours};
        fix(next, stage.mix[stage.tried]);
        for (size_t use = 1; stage.tried == 0 && use < stage.mix.size() && stage.mix[use].amount >= kWhole; ++use) {
            fix(next, stage.mix[use]);
        }
        ++stage.tried;
        AssignmentBuilder builder(instance_);
        for (const int32_t column : fixed_) {
            builder.add(pool_.entries()[column].kind, pool_.pattern(pool_.entries()[column]));
        }
        standing.offer(builder.finish(), kBySearch);
        meter.spend(10 * instance_.items());
        if (std::ssize(fixed_) < instance_.groups()) enter(std::move(next), meter);
    }

    const Workshop workshop_;
    const Instance& instance_;
    std::optional<Frame> frame_;
    std::optional<PatternProgram> program_;
    Knapsack knapsack_;
    PatternList pool_;
    std::vector<Stage> path_;
    std::vector<int32_t> fixed_;  // positions in the pool
    Bisection bisection_;
    int64_t dives_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_diving(const Workshop& workshop) {
    const Instance& instance = workshop.instance;
    // Each stage of a dive keeps a mix and the counts of what is free.
    const int64_t path_bytes = 24 * instance.groups() * (instance.runs() + instance.kinds());
    const bool applies =
        PatternProgram::applies(instance) && PatternProgram::bytes(instance) + path_bytes <= workshop.room / 4;
    return applies ? std::make_unique<Diving>(workshop) : nullptr;
}

}  // namespace kss
