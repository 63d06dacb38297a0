// Finds the parts of a reference that may identify something, whatever their prefix, case or punctuation.
//
// A text is cut into pieces, which are runs of digits or of letters. Its *tokens* are each number without its leading
// zeros, each word, and each few successive pieces joined. So "INV-2025-0041" meets "inv 20250041", "2025/41" and
// "RE41".
#pragma once

#include <string_view>
#include <vector>

#include "core/arithmetic.hpp"

namespace kss::reconciling::evidence {

// From strong to weak.
enum class Tier : std::uint8_t {
    long_number,   // of four digits or more, or of three with the same prefix
    short_number,  // of three digits, or of fewer with the same prefix; also any word or number that is the whole text
    word,          // also a smaller number, a year, a date or an amount
};

struct Token {
    uint64_t hash;
    int32_t begin;  // in the text
    int32_t end;
    Tier tier;
    std::int16_t year = 0;  // that stands before it, as in "2025-0041". It meets no token of another year.
};

// Appends them. Every byte beyond ASCII counts as a letter.
void add_tokens(std::string_view text, std::vector<Token>& tokens);

}  // namespace kss::reconciling::evidence
