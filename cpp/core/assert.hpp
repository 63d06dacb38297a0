// Assertions on the invariants that proofs rest on. They run in builds with the CMake option KSS_ASSERTIONS, which the
// tests turn on. Other builds compile each condition but never evaluate it.
#pragma once

#include <stdexcept>
#include <string>

namespace kss {

#ifdef KSS_ASSERTIONS
inline constexpr bool kAssertions = true;
#else
inline constexpr bool kAssertions = false;
#endif

// An exception and not an abort, so that a test can show the instance that caused it, or expect it.
struct AssertionFailure : std::logic_error {
    AssertionFailure(const char* file, int line, const char* condition)
        : std::logic_error(std::string(file) + ":" + std::to_string(line) + ": assertion failed: " + condition) {}
};

}  // namespace kss

#define KSS_ASSERT(condition)                                                                                  \
    do {                                                                                                       \
        if (::kss::kAssertions && !(condition)) throw ::kss::AssertionFailure(__FILE__, __LINE__, #condition); \
    } while (false)
