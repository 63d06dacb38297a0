// The rules on a call's values, as the class `_core.Rules`.
#include "bindings/problem.hpp"
#include "core/rule_lists.hpp"

namespace kss::bindings {
namespace {

struct ValueRules {
    Rules rules;
    int64_t values;
    int64_t groups;
};

// None gives an empty list.
template <class Number = int32_t>
std::vector<Number> numbers_of(const py::object& given) {
    if (given.is_none()) return {};
    const auto array = py::array_t<int64_t, py::array::c_style | py::array::forcecast>(given);
    std::vector<Number> numbers(array.size());
    std::ranges::transform(std::span(array.data(), numbers.size()), numbers.begin(), [](int64_t number) {
        if (!std::in_range<Number>(number)) throw std::invalid_argument("rules: an entry is out of range");
        return static_cast<Number>(number);
    });
    return numbers;
}

Lists lists_of(const py::object& given) {
    return given.is_none() ? Lists()
                           : Lists{numbers_of(given.attr("entries")), numbers_of<int64_t>(given.attr("ends"))};
}

// From a ksubsetsum._results.item_rules.ItemRules.
ValueRules value_rules(const py::object& given, int64_t values, int64_t groups) {
    RuleLists lists{.together = lists_of(given.attr("together")),
                    .apart = lists_of(given.attr("apart")),
                    .categories = numbers_of(given.attr("categories")),
                    .allowed = numbers_of(given.attr("allowed")),
                    .places = lists_of(given.attr("places")),
                    .keys = numbers_of(given.attr("keys")),
                    .group_keys = numbers_of(given.attr("group_keys")),
                    .start = numbers_of(given.attr("start")),
                    .costs = numbers_of<int64_t>(given.attr("costs"))};
    for (const py::handle quota : given.attr("quotas")) {
        lists.quotas.push_back(window_of(py::reinterpret_borrow<py::object>(quota)));
    }
    return {rules_of(lists, values, groups), values, groups};
}

// `count` positions below `end`. Without any given, they are the first.
std::vector<int32_t> positions_of(const std::optional<Integers>& given, int64_t count, int64_t end) {
    std::vector<int32_t> positions = given ? numbers_of(*given) : first_numbers(count);
    if (std::ssize(positions) != count ||
        std::ranges::any_of(positions, [&](int32_t at) { return at < 0 || at >= end; })) {
        throw std::invalid_argument("rules: they are about other values or groups");
    }
    return positions;
}

}  // namespace

void add_rules(const py::object& rules, const std::optional<Integers>& origins, Problem& problem,
               const std::optional<Integers>& groups) {
    if (rules.is_none()) return;
    const auto& given = rules.cast<const ValueRules&>();
    impose(restricted(given.rules, positions_of(origins, std::ssize(problem.values), given.values),
                      positions_of(groups, std::ssize(problem.groups), given.groups)),
           problem);
}

void bind_rules(py::module_& module) {
    py::class_<ValueRules>(module, "Rules").def(py::init(&value_rules));
}

}  // namespace kss::bindings
