#include "search/prober.hpp"

#include <utility>

namespace kss {

void Prober::advance(int lane, Standing& standing, Meter& meter) {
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

void Prober::regroup(Standing& standing, int most_lanes) {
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

std::optional<Frame> Prober::frame_or_stride(Goal goal, Standing& standing) {
    std::optional<Frame> frame = workshop_.bounds.frame(goal, standing);
    if (!frame) stride_ = saturating_mul(stride_, 2);
    return frame;
}

void Prober::launch(std::unique_ptr<Prover> prover, Goal goal, const Standing& standing) {
    lanes_.push_back({std::move(prover), goal, prover_room_});
    hardest_ = goal;
    work_ = 0;
    tied_at_ = standing.bound();
}

void Prober::search(Lane& lane, Standing& standing, Meter& meter) const {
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

void Prober::collect(Standing& standing) {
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

}  // namespace kss
