// Enums and the names that users write for them. Each enum lists its names once, in an array of rows that have a
// `value` and a `name`. Python sees only the names, so the order of an enum's values is free to change.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace kss {

template <class Enum>
struct Named {
    Enum value;
    const char* name;
};

template <class Rows, class Enum>
constexpr const char* name_in(const Rows& rows, Enum value) {
    for (const auto& row : rows) {
        if (row.value == value) return row.name;
    }
    throw std::invalid_argument("this value of an enum has no name");
}

template <class Rows>
auto value_named(const Rows& rows, std::string_view name) {
    for (const auto& row : rows) {
        if (row.name == name) return row.value;
    }
    throw std::invalid_argument("unknown name \"" + std::string(name) + "\"");
}

}  // namespace kss
