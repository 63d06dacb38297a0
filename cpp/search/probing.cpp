#include "search/probing.hpp"

#include <algorithm>

#include "search/catalogue.hpp"
#include "search/cover_search.hpp"
#include "search/fill_search.hpp"
#include "search/pattern_program.hpp"
#include "search/prober.hpp"

namespace kss {
namespace {

class FillProbing final : public Prober {
public:
    FillProbing(const Workshop& workshop, bool widening) : Prober(workshop, workshop.room), widening_(widening) {}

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

class CoverProbing final : public Prober {
public:
    explicit CoverProbing(const Workshop& workshop) : Prober(workshop, workshop.room / 2) {}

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
