// The two strategies of `reconcile`, with their matches as arrays. ksubsetsum/_core/ledgers.pyi has the signatures.
#include "reconcile/reconcile.hpp"

#include "bindings/call.hpp"
#include "reconcile/evidence/evidence.hpp"

namespace kss::bindings {
namespace {

namespace evidence = reconciling::evidence;

reconciling::Ledger ledger_of(const py::tuple& given) {
    auto [values, days, left_lines, tolerance, max_size, max_days] =
        given.cast<std::tuple<Integers, Integers, std::optional<int64_t>, int64_t, int64_t, int64_t>>();
    return {to_vector(values), to_vector(days), left_lines.value_or(values.size()), left_lines.has_value(), tolerance,
            max_size,          max_days};
}

// (the lines of one match after another, the size of each match, whether each is up for review)
template <class Matches, class IsDoubtful>
py::tuple as_arrays(const Matches& matches, IsDoubtful is_doubtful) {
    std::vector<int64_t> lines;
    std::vector<int64_t> sizes;
    std::vector<int64_t> doubtful;
    for (const auto& match : matches) {
        lines.insert(lines.end(), match.lines.begin(), match.lines.end());
        sizes.push_back(std::ssize(match.lines));
        doubtful.push_back(std::invoke(is_doubtful, match) ? 1 : 0);
    }
    return py::make_tuple(to_array<int64_t>(lines), to_array<int64_t>(sizes), to_array<int64_t>(doubtful));
}

py::tuple most_matches(const py::tuple& given, const py::tuple& settings) {
    const reconciling::Ledger ledger = ledger_of(given);
    reconciling::Reconciliation answer;
    std::vector<EngineStats> engines;
    run_without_gil(settings, [&](const Options& options, Budget& budget) {
        answer = reconciling::reconcile(ledger, options, budget);
        engines = budget.stats().take_engines();
    });
    return py::make_tuple(as_arrays(answer.matches, &reconciling::Match::ambiguous), answer.bound, to_python(engines));
}

py::tuple claims_to_python(const std::vector<evidence::Claim>& claims) {
    py::list reasons;
    py::list rivals;
    for (const evidence::Claim& claim : claims) {
        reasons.append(claim.reason);
        rivals.append(claim.rival);
    }
    return py::make_tuple(as_arrays(claims, [](const evidence::Claim& claim) { return !claim.is_settled; }), reasons,
                          rivals);
}

py::tuple by_evidence(const py::tuple& given, std::optional<std::pair<int64_t, int64_t>> lag,
                      std::array<int64_t, 5> fee, std::vector<int32_t> keys, std::vector<std::string> references,
                      std::vector<evidence::Lines> accepted, std::vector<evidence::Lines> rejected,
                      const py::tuple& settings) {
    const evidence::Records records{ledger_of(given),
                                    lag ? std::optional(Window{lag->first, lag->second}) : std::nullopt,
                                    {fee[0], fee[1], fee[2], fee[3], fee[4]},
                                    std::move(keys),
                                    std::move(references),
                                    std::move(accepted),
                                    std::move(rejected)};
    evidence::Report report;
    std::vector<EngineStats> engines;
    run_without_gil(settings, [&](const Options&, Budget& budget) {
        report = evidence::reconcile(records, budget);
        engines = budget.stats().take_engines();
    });
    return py::make_tuple(claims_to_python(report.matches), claims_to_python(report.rivals),
                          claims_to_python(report.discrepancies), report.notes, report.bound, to_python(engines));
}

}  // namespace

void bind_reconcile(py::module_& parent) {
    parent.def_submodule("ledgers").def("most_matches", most_matches).def("by_evidence", by_evidence);
}

}  // namespace kss::bindings
