#include "solver/solutions.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "core/order.hpp"
#include "search/catalogue.hpp"
#include "search/cover_search.hpp"
#include "search/fill_search.hpp"
#include "solver/presolve.hpp"
#include "solver/tie_break.hpp"

namespace kss {
namespace {

// A turn cannot be interrupted, or the walk could not go on afterwards; these keep its longest step short.
constexpr int64_t kMostRoom = int64_t{512} << 20;
constexpr int64_t kTurn = 200'000;

}  // namespace

// Bin completion gives its first answers at once, while a catalogue is listed beside it. If that completes, the cover
// search, far quicker at proving that no more exist, takes over and skips the answers already given.
class Solutions::Walk {
public:
    explicit Walk(Problem problem) : problem_(std::move(problem)) {}

    [[nodiscard]] const Problem& problem() const { return problem_; }

    std::optional<Outcome> next(Budget& budget) {
        const int64_t room = std::min(budget.free_bytes(), kMostRoom) / 4;
        if (!presolved_) start(room, budget);
        while (prover_) {
            budget.check();
            Meter meter(kTurn);
            const Step step = prover_->run(room, meter);
            if (step == Step::exhausted) prover_.reset();
            if (step == Step::paused && catalogue_) list_patterns(room);
            if (step != Step::found) continue;
            const Assignment answer = prover_->answer();
            if (!is_new(answer, room)) continue;
            Assignment restored = presolved_->restore(answer);
            use_earliest_first(problem_, order_, restored);
            return checked(problem_,
                           {.status = Status::optimal, .assignment = std::move(restored), .method = kBySearch});
        }
        return std::nullopt;
    }

private:
    using Canonical = std::vector<std::pair<int32_t, std::vector<int64_t>>>;

    void start(int64_t room, Budget& budget) {
        order_ = ascending_order(problem_.values, budget);
        const Instance& instance = presolved_.emplace(problem_, order_, true, budget).instance();
        const std::optional<Frame> frame = bounds_.emplace(instance).frame(std::nullopt);
        if (!frame) return;
        prover_ = std::make_unique<FillSearch>(*frame, Pruning::off);
        const int64_t most = most_cover_patterns(instance, room);
        if (instance.groups() > 1 && most > 0) catalogue_.emplace(*frame, most, most);
    }

    void list_patterns(int64_t room) {
        Meter meter(2 * kTurn);
        Standing standing(presolved_->instance());
        const Catalogue::State state = catalogue_->list(*bounds_, standing, room, meter);
        if (state == Catalogue::State::listing) return;
        if (state == Catalogue::State::complete) {
            prover_ = make_cover_search(catalogue_->frame(), catalogue_->patterns(), Pruning::off);
        } else {
            given_.clear();
        }
        catalogue_.reset();
    }

    bool is_new(const Assignment& answer, int64_t room) {
        if (!catalogue_) return given_.empty() || given_.erase(canonical(answer)) == 0;
        given_.insert(canonical(answer));
        const Instance& instance = presolved_->instance();
        if (std::ssize(given_) * (16 * instance.items() + 64 * (instance.groups() + 1)) > room) {
            catalogue_.reset();
            given_.clear();
        }
        return true;
    }

    [[nodiscard]] Canonical canonical(const Assignment& answer) const {
        const Instance& instance = presolved_->instance();
        Canonical groups;
        for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
            groups.insert(groups.end(), instance.kind_count(kind), {kind, {}});
        }
        for (size_t item = 0; item < answer.size(); ++item) {
            if (answer[item] != kUnused) groups[answer[item]].second.push_back(instance.problem.values[item]);
        }
        std::ranges::sort(groups);
        return groups;
    }

    Problem problem_;
    std::vector<int32_t> order_;
    std::optional<Presolved> presolved_;
    std::optional<Bounds> bounds_;
    std::optional<Catalogue> catalogue_;
    std::unique_ptr<Prover> prover_;
    std::set<Canonical> given_;
};

Solutions::Solutions(Problem problem, const Options& options) {
    validate(problem);
    if (problem.objective != Objective::none) throw std::invalid_argument("solutions takes no objective");
    if (options.method != Method::automatic && options.method != Method::search) {
        throw std::invalid_argument("solutions needs the method \"auto\" or \"search\"");
    }
    walk_ = std::make_unique<Walk>(std::move(problem));
}

Solutions::Solutions(Solutions&&) noexcept = default;
Solutions& Solutions::operator=(Solutions&&) noexcept = default;
Solutions::~Solutions() = default;

std::optional<Outcome> Solutions::next(Budget& budget) {
    return walk_->next(budget);
}

const Problem& Solutions::problem() const {
    return walk_->problem();
}

}  // namespace kss
