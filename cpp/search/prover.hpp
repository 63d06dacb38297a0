// A complete search for the answers within a frame.
#pragma once

#include <memory>

#include "search/frame.hpp"
#include "search/meter.hpp"

namespace kss {

// Rules that discard answers as long as an equally good one remains. Off, a prover finds every answer exactly once.
enum class Pruning : std::uint8_t { off, on };

class Prover {
public:
    virtual ~Prover() = default;

    // After Step::found it goes on to further answers. It keeps its tables within `room` bytes.
    virtual Step run(int64_t room, Meter& meter) = 0;
    [[nodiscard]] virtual Assignment answer() const = 0;
    // Goes on under a harder goal, unless it is tied to this one: what it has discarded might be needed there.
    virtual void harden(const Frame& frame) = 0;
    [[nodiscard]] virtual bool tied_to_goal() const = 0;
    // Hands part of what is left to a new prover, if that is worthwhile; both together then keep within `room`.
    virtual std::unique_ptr<Prover> split(int64_t room) = 0;
};

}  // namespace kss
