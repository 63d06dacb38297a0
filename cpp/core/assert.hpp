// Checks on the invariants that proofs rest on. KSS_CHECK runs in every build, and is for a contradiction: two findings
// that cannot both be true. KSS_ASSERT may be costly, and runs only with the CMake option KSS_ASSERTIONS, which the
// tests turn on. Other builds compile its condition but never evaluate it.
#pragma once

#include <stdexcept>
#include <string>

namespace kss {

#ifdef KSS_ASSERTIONS
inline constexpr bool kAssertions = true;
#else
inline constexpr bool kAssertions = false;
#endif

// An exception and not an abort, so that the caller's program goes on, and a test can show the instance that caused it.
struct AssertionFailure : std::logic_error {
    AssertionFailure(const char* file, int line, const char* condition)
        : std::logic_error("internal error, please report it with its input: " + std::string(file) + ":" +
                           std::to_string(line) + ": " + condition + " is false") {}
};

}  // namespace kss

#define KSS_CHECK(condition) ((condition) ? void() : throw ::kss::AssertionFailure(__FILE__, __LINE__, #condition))
#define KSS_ASSERT(condition) (::kss::kAssertions ? KSS_CHECK(condition) : void())
