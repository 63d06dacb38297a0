// What one call did: each engine's work and findings, for `Result.stats`, and each advance in turn, for the log.
// Nothing here has any effect on the answer.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <optional>
#include <utility>
#include <vector>

#include "core/names.hpp"
#include "core/objective.hpp"

namespace kss {

class Stopwatch {
public:
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// Something that an engine counts for itself, such as its restarts.
struct Count {
    const char* name;
    int64_t value;
};

struct EngineStats {
    const char* name;
    int64_t work = 0;     // in the units of WorkCounter
    double seconds = 0;   // added up over turns, which may have run side by side
    int64_t answers = 0;  // the times that it improved the best answer
    int64_t bounds = 0;   // the times that it moved the bound, or proved that there is no answer
    std::vector<Count> counts{};

    // Adds the count, as 0, if it is new.
    int64_t& count(const char* count_name);
    void add(const EngineStats& other);
};

// An advance, in the caller's units.
struct Finding {
    enum class Kind : std::uint8_t { answer, bound, infeasible };

    Kind kind;
    std::optional<Score> score;  // none if the objective has none, or there is no answer
    const char* engine;
    double seconds;  // since the call began
};

inline constexpr auto kFindingNames = std::to_array<Named<Finding::Kind>>({
    {Finding::Kind::answer, "answer"},
    {Finding::Kind::bound, "bound"},
    {Finding::Kind::infeasible, "infeasible"},
});

// Only the thread that made the call may use it, except for add_table_work(). Names must be string literals.
class Stats {
public:
    [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }

    // Adds the engine if it is new. The reference is good until another is added.
    EngineStats& of(const char* engine);
    // In the order in which they first ran.
    [[nodiscard]] const std::vector<EngineStats>& engines() const { return engines_; }

    std::vector<EngineStats> take_engines() { return std::exchange(engines_, {}); }

    // Credits the engine with a finding, unless it only repeats the last one of its kind.
    void record(const char* engine, Finding::Kind kind, std::optional<Score> score = {});
    // From here on, findings are kept until they are taken.
    void keep_findings() { keeps_findings_ = true; }
    [[nodiscard]] bool has_findings() const { return !findings_.empty(); }
    std::vector<Finding> take_findings() { return std::exchange(findings_, {}); }

    // Tables and sumsets do not know which method they serve. StatsScope credits their work to it.
    void add_table_work(int64_t work) { table_work_ += work; }

private:
    friend class StatsScope;

    Stopwatch stopwatch_;
    std::vector<EngineStats> engines_;
    std::array<std::optional<Finding>, kFindingNames.size()> latest_;  // by kind
    std::vector<Finding> findings_;
    bool keeps_findings_ = false;
    std::atomic<int64_t> table_work_ = 0;
};

// Credits an engine with the time and the table work of a scope, even one that ends by an exception.
class StatsScope {
public:
    StatsScope(Stats& stats, const char* engine);
    StatsScope(const StatsScope&) = delete;
    StatsScope& operator=(const StatsScope&) = delete;
    ~StatsScope();

    void add_work(int64_t work) { stats_.engines_[row_].work += work; }

private:
    Stats& stats_;
    size_t row_;
    int64_t table_work_before_;
    Stopwatch stopwatch_;
};

}  // namespace kss
