#include "core/stats.hpp"

#include <cstring>

namespace kss {
namespace {

constexpr size_t kUsualEngines = 8;

}  // namespace

int64_t& EngineStats::count(const char* count_name) {
    for (Count& each : counts) {
        if (std::strcmp(each.name, count_name) == 0) return each.value;
    }
    return counts.emplace_back(Count{count_name, 0}).value;
}

void EngineStats::add(const EngineStats& other) {
    work += other.work;
    seconds += other.seconds;
    answers += other.answers;
    bounds += other.bounds;
    for (const Count& each : other.counts) {
        count(each.name) += each.value;
    }
}

EngineStats& Stats::of(const char* engine) {
    for (EngineStats& row : engines_) {
        if (row.name == engine || std::strcmp(row.name, engine) == 0) return row;
    }
    engines_.reserve(kUsualEngines);
    return engines_.emplace_back(EngineStats{engine});
}

void Stats::record(const char* engine, Finding::Kind kind, std::optional<Score> score) {
    std::optional<Finding>& latest = latest_[static_cast<size_t>(kind)];
    if (latest && latest->score == score) return;
    latest = {kind, score, engine, keeps_findings_ ? seconds() : 0};
    EngineStats& row = of(engine);
    ++(kind == Finding::Kind::answer ? row.answers : row.bounds);
    if (keeps_findings_) findings_.push_back(*latest);
}

StatsScope::StatsScope(Stats& stats, const char* engine) : stats_(stats), table_work_before_(stats.table_work_) {
    const EngineStats& row = stats.of(engine);
    row_ = &row - stats.engines_.data();
}

StatsScope::~StatsScope() {
    EngineStats& row = stats_.engines_[row_];
    row.seconds += stopwatch_.seconds();
    row.work += stats_.table_work_ - table_work_before_;
}

}  // namespace kss
