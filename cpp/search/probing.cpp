#include "search/probing.hpp"

#include <algorithm>
#include <utility>

#include "search/catalogue.hpp"
#include "search/cover_search.hpp"
#include "search/fill_search.hpp"
#include "search/pattern_program.hpp"

namespace kss {
namespace {

// A probe searches for one goal, in one lane or several, and hardens the goal with every answer that turns up. When all
// its lanes have run dry, the hardest of their goals is refuted.
class Probing : public Engine {
public:
    Probing(const Workshop& workshop, int64_t prover_room) : workshop_(workshop), prover_room_(prover_room) {}

    void advance(int lane, Standing& standing, Meter& meter) override {
        while (!meter.turn_over() && !standing.settled()) {
            if (lanes_.empty()) {
                if (!begin(standing, meter)) return;
                continue;
            }
            search(lanes_[lane], standing, meter);
            if (lanes_.size() > 1 || lanes_[0].state == State::running) return;
            collect(standing);
        }
    }

    void regroup(Standing& standing, int most_lanes) override {
        collect(standing);
        for (size_t index = 0; index < lanes_.size() && std::ssize(lanes_) < most_lanes; ++index) {
            Lane& lane = lanes_[index];
            std::unique_ptr<Prover> other = lane.prover->split(lane.room);
            if (!other) continue;
            lane.room /= 2;
            Lane added{std::move(other), lane.goal, lane.room};
            lanes_.push_back(std::move(added));
        }
    }

    [[nodiscard]] int lanes() const override { return std::max(static_cast<int>(lanes_.size()), 1); }

protected:
    // Launches a probe or works towards one. False if there is nothing to do for now.
    virtual bool begin(Standing& standing, Meter& meter) = 0;

    // Whether to abandon a probe that has done this much.
    virtual bool worth_restarting(int64_t /*work*/) { return false; }

    // A goal that the bounds refute is the cheapest of probes.
    std::optional<Frame> frame_or_stride(Goal goal, Standing& standing) {
        std::optional<Frame> frame = workshop_.bounds.frame(goal, standing);
        if (!frame) stride_ = saturating_mul(stride_, 2);
        return frame;
    }

    void launch(std::unique_ptr<Prover> prover, Goal goal, const Standing& standing) {
        lanes_.push_back({std::move(prover), goal, prover_room_});
        hardest_ = goal;
        work_ = 0;
        tied_at_ = standing.bound();
    }

    const Workshop workshop_;
    // How far past the bound to aim. It adapts so that each refuted probe costs a few times the one before.
    int64_t stride_ = 1;

private:
    enum class State : std::uint8_t { running, dry, spoilt };

    struct Lane {
        std::unique_ptr<Prover> prover;
        Goal goal;
        int64_t room;
        State state = State::running;
        int64_t work = 0;
    };

    void search(Lane& lane, Standing& standing, Meter& meter) const {
        const int64_t before = meter.spent();
        while (lane.state == State::running) {
            if (standing.beats(standing.best(), lane.goal)) {
                lane.goal = standing.best();
                const std::optional<Frame> frame = workshop_.bounds.frame(lane.goal, standing);
                meter.spend(workshop_.bounds.frame_work());
                if (!frame || lane.prover->tied_to_goal()) {
                    lane.state = State::spoilt;
                } else {
                    lane.prover->harden(*frame);
                }
                continue;
            }
            const Step step = lane.prover->run(lane.room, meter);
            if (step == Step::paused) break;
            if (step == Step::exhausted) lane.state = State::dry;
            if (step == Step::found) {
                standing.offer(lane.prover->answer(), kBySearch);
                meter.spend(200 + 5 * (workshop_.instance.items() + workshop_.instance.groups()));
            }
        }
        lane.work += meter.spent() - before;
    }

    void collect(Standing& standing) {
        if (lanes_.empty()) return;
        int64_t freed = 0;
        bool spoilt = false;
        for (Lane& lane : lanes_) {
            if (standing.beats(lane.goal, hardest_)) hardest_ = lane.goal;
            work_ += std::exchange(lane.work, 0);
            spoilt = spoilt || lane.state == State::spoilt;
            if (lane.state != State::dry) continue;
            freed += lane.room;
            if (lane.prover->tied_to_goal() && standing.beats(tied_at_, lane.goal)) tied_at_ = lane.goal;
        }
        // A lane may have left answers to the others on grounds that hold only under its own goal.
        if (spoilt || standing.refuted(hardest_) || standing.beats(hardest_, tied_at_) || worth_restarting(work_)) {
            lanes_.clear();
            return;
        }
        std::erase_if(lanes_, [](const Lane& lane) { return lane.state == State::dry; });
        if (!lanes_.empty()) {
            std::ranges::min_element(lanes_, {}, &Lane::room)->room += freed;
            return;
        }
        standing.refute(hardest_, kBySearch);
        if (work_ < 3 * last_work_ || work_ < tuning::kCheapProbe) stride_ = saturating_mul(stride_, 2);
        last_work_ = work_;
    }

    int64_t prover_room_;
    std::vector<Lane> lanes_;
    Goal hardest_;
    Goal tied_at_;  // the easiest goal that a dry lane was tied to
    int64_t work_ = 0;
    int64_t last_work_ = 0;
};

class FillProbing final : public Probing {
public:
    FillProbing(const Workshop& workshop, bool widening) : Probing(workshop, workshop.room), widening_(widening) {}

    [[nodiscard]] double share() const override {
        const Instance& instance = workshop_.instance;
        // Among thousands of items that must all be placed, the last groups seldom come out even.
        if (!instance.needs_exhaustion()) return instance.problem.place_all && instance.runs() > 1000 ? 0.2 : 1;
        return instance.one_choice() && !widening_ ? 16 : 0.5;
    }

private:
    bool begin(Standing& standing, Meter& meter) override {
        const Goal goal = widening_ ? standing.goal_past_bound(stride_) : standing.best();
        meter.spend(2 * workshop_.bounds.frame_work() + workshop_.instance.runs());
        if (const std::optional<Frame> frame = frame_or_stride(goal, standing)) {
            launch(std::make_unique<FillSearch>(*frame, Pruning::on), goal, standing);
        }
        return true;
    }

    bool widening_;
};

class CoverProbing final : public Probing {
public:
    explicit CoverProbing(const Workshop& workshop) : Probing(workshop, workshop.room / 2) {}

    [[nodiscard]] double share() const override {
        if (workshop_.instance.needs_exhaustion()) return 16;
        if (workshop_.instance.runs() > 100) return 1;
        return complete_ ? 8 : 3;
    }

private:
    enum class Pricing : std::uint8_t { untried, on, off };

    bool begin(Standing& standing, Meter& meter) override {
        if (program_) return price(standing, meter);
        if (catalogue_ && standing.refuted(catalogue_->frame().goal)) {
            wanted_ = std::max(wanted_, catalogue_->patterns().size() * (complete_ ? 8 : 1));
            catalogue_.reset();
        }
        if (!catalogue_) return open_catalogue(standing, meter);
        if (!complete_) return fill_catalogue(standing, meter);
        const Goal listed = catalogue_->frame().goal;
        Goal goal = standing.goal_past_bound(stride_);
        // A probe just short of the catalogue's goal would only be repeated there.
        if (standing.beats(listed, goal) || standing.steps_to(listed) - stride_ < stride_ / 2) goal = listed;
        if (standing.beats(standing.best(), goal)) goal = standing.best();
        meter.spend(2 * workshop_.bounds.frame_work() + 20 * workshop_.instance.items());
        frame_ = frame_or_stride(goal, standing);
        if (frame_ && pricing_ == Pricing::on) {
            program_.emplace(*frame_, Remainder::whole(workshop_.instance), catalogue_->patterns(), meter);
        } else if (frame_) {
            launch(make_cover_search(*frame_, catalogue_->patterns(), Pruning::on), goal, standing);
        }
        return true;
    }

    // Once a probe costs more than a pattern program would, each starts with one, for as long as its losses prune.
    bool worth_restarting(int64_t work) override {
        const Instance& instance = workshop_.instance;
        const int64_t rows = instance.runs() + instance.kinds();
        if (pricing_ != Pricing::untried || !PatternProgram::applies(instance) ||
            PatternProgram::bytes(instance) > workshop_.room / 8) {
            return false;
        }
        if (work < rows * rows * (4 * rows + 400)) return false;
        pricing_ = instance.has_small_groups() || instance.runs() <= instance.groups() ? Pricing::on : Pricing::off;
        return pricing_ == Pricing::on;
    }

    bool price(Standing& standing, Meter& meter) {
        const PatternProgram::State state = program_->solve_over(catalogue_->patterns(), meter);
        if (state == PatternProgram::State::running) return true;
        if (state == PatternProgram::State::refuted) {
            standing.refute(frame_->goal, kBySearch);
            // Slowly, as a search that starts far past the program's bound has little to prune with.
            if (++refutations_ % 3 == 0) stride_ = saturating_mul(stride_, 2);
        } else {
            launch(make_cover_search(*frame_, catalogue_->patterns(), Pruning::on, &program_->losses()), frame_->goal,
                   standing);
            // Few distinct values make programs so cheap that they pay further down, whatever they do here.
            if (workshop_.instance.runs() > workshop_.instance.groups() && !program_->prunes(catalogue_->patterns())) {
                pricing_ = Pricing::off;
            }
        }
        program_.reset();
        return true;
    }

    bool open_catalogue(Standing& standing, Meter& meter) {
        if (too_large_at_ == standing.bound()) return false;
        meter.spend(workshop_.bounds.frame_work());
        if (const std::optional<Frame> frame = workshop_.bounds.frame(standing.best(), standing)) {
            catalogue_.emplace(*frame, wanted_, most_cover_patterns(workshop_.instance, workshop_.room / 2));
            complete_ = false;
        }
        return true;
    }

    bool fill_catalogue(Standing& standing, Meter& meter) {
        const Catalogue::State state = catalogue_->list(workshop_.bounds, standing, workshop_.room, meter);
        complete_ = state == Catalogue::State::complete;
        if (state == Catalogue::State::too_large) {
            too_large_at_ = standing.bound();
            catalogue_.reset();
        }
        return true;
    }

    std::optional<Catalogue> catalogue_;
    bool complete_ = false;
    Pricing pricing_ = Pricing::untried;
    int64_t refutations_ = 0;
    std::optional<Frame> frame_;
    std::optional<PatternProgram> program_;
    int64_t wanted_ = tuning::kFewestPatterns;
    std::optional<Score> too_large_at_;
};

}  // namespace

std::unique_ptr<Engine> make_improving_fill(const Workshop& workshop) {
    return std::make_unique<FillProbing>(workshop, false);
}

std::unique_ptr<Engine> make_widening_fill(const Workshop& workshop) {
    return std::make_unique<FillProbing>(workshop, true);
}

std::unique_ptr<Engine> make_widening_cover(const Workshop& workshop) {
    if (workshop.instance.floats() || workshop.instance.one_choice() ||
        most_cover_patterns(workshop.instance, workshop.room / 2) == 0) {
        return nullptr;
    }
    return std::make_unique<CoverProbing>(workshop);
}

}  // namespace kss
