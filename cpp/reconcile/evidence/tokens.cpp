#include "reconcile/evidence/tokens.hpp"

#include <algorithm>
#include <charconv>
#include <span>

#include "core/random.hpp"

namespace kss::reconciling::evidence {
namespace {

constexpr size_t kLongestText = 10'000;  // The rest is ignored.
constexpr int kFirstYear = 2010;
constexpr int kLastYear = 2039;

bool is_digit(char each) {
    return each >= '0' && each <= '9';
}

bool is_letter(char each) {
    return (each & 0x80) != 0 || ((each | 0x20) >= 'a' && (each | 0x20) <= 'z');
}

class Tokenizer {
public:
    Tokenizer(std::string_view text, std::vector<Token>& tokens) : text_(text), tokens_(tokens) {
        for (int32_t at = 0; at < std::ssize(text);) {
            const auto kind = is_digit(text[at]) ? is_digit : is_letter;
            const auto end = static_cast<int32_t>(std::find_if_not(text.begin() + at, text.end(), kind) - text.begin());
            if (end > at) pieces_.push_back({at, end, kind == is_digit});
            at = std::max(end, at + 1);
        }
    }

    void run() {
        for (int32_t first = 0, end = 1; first < std::ssize(pieces_); first = end++) {
            while (end < std::ssize(pieces_) && gap_before(end).find_first_of(" \t\n\r;|") == std::string_view::npos) {
                ++end;
            }
            add_word(first, end);
        }
    }

private:
    struct Piece {
        int32_t begin;
        int32_t end;
        bool is_number;

        [[nodiscard]] int32_t size() const { return end - begin; }
    };

    [[nodiscard]] std::string_view gap_before(int32_t at) const {
        return text_.substr(pieces_[at - 1].end, pieces_[at].begin - pieces_[at - 1].end);
    }

    [[nodiscard]] bool is_number(int32_t at) const { return at < std::ssize(pieces_) && pieces_[at].is_number; }

    // Without leading zeros.
    [[nodiscard]] std::string_view digits_of(int32_t at) const {
        const std::string_view all = text_.substr(pieces_[at].begin, pieces_[at].size());
        return all.substr(std::min(all.find_first_not_of('0'), all.size()));
    }

    // 0 if it is none that a ledger is likely to have.
    [[nodiscard]] std::int16_t year_in(int32_t at) const {
        std::int16_t year = 0;
        if (pieces_[at].size() == 4)
            std::from_chars(text_.data() + pieces_[at].begin, text_.data() + pieces_[at].end, year);
        return year >= kFirstYear && year <= kLastYear ? year : std::int16_t{0};
    }

    // Whether the piece before this number is its year, as in "2025-0041", but not in the list "2025/2026" or "2025
    // 1041".
    [[nodiscard]] bool is_year_of(int32_t at) const {
        return at > 0 && is_number(at) && year_in(at - 1) != 0 && year_in(at) == 0 && gap_before(at).size() == 1 &&
               (gap_before(at) != " " || text_[pieces_[at].begin] == '0') && gap_before(at) != ",";
    }

    // 12.50, 1,250.00, 14:05, 01/03/25, 1.3.2025 or 2025-03-01
    [[nodiscard]] bool is_date_or_amount(int32_t first, int32_t end) const {
        const auto word = std::span(pieces_).subspan(first, end - first);
        if (word.size() < 2 || !std::ranges::all_of(word, &Piece::is_number)) return false;
        if (word.back().size() == 2 && gap_before(end - 1).find_first_not_of(".,:") == std::string_view::npos)
            return true;
        return word.size() == 3 && word[1].size() <= 2 && std::min(word[0].size(), word[2].size()) <= 2 &&
               word[0].size() + word[2].size() <= 6 && word[0].size() != 3 && word[2].size() != 3;
    }

    // The pieces between two spaces.
    void add_word(int32_t first, int32_t end) {
        if (is_date_or_amount(first, end)) return add(first, end, false, Tier::word);
        int32_t numbers = 0;
        bool is_code = false;  // such as "po_1Hx9b27", whose short pieces mean nothing
        for (int32_t at = first, unbroken = 0; at < end; ++at) {
            numbers += is_number(at) ? 1 : 0;
            unbroken = at > first && gap_before(at).empty() ? unbroken + 1 : 0;
            is_code |= unbroken > 2;
        }
        const int32_t length = pieces_[end - 1].end - pieces_[first].begin;
        const bool is_all = end - first == std::ssize(pieces_);
        if (numbers == 0 && length >= 3 && (end - first > 1 || is_all)) {
            add(first, end, false, is_all ? Tier::short_number : Tier::word);
        }
        for (int32_t at = first, seen = 0; at < end; ++at) {
            if (is_number(at) && seen++ == 0 && at + 1 < end) add_number(at, end, false);
            if (is_number(at) && (!is_code || pieces_[at].size() >= 4)) add_numbers_from(at);
            if (!is_number(at) && pieces_[at].size() >= 3 && !is_code && !(at + 1 < end && is_number(at + 1))) {
                add(at, at + 1, false, Tier::word);
            }
        }
        if (is_code) add(first, end, false, Tier::long_number);
    }

    void add_numbers_from(int32_t first) {
        const bool is_alone = !is_year_of(first + 1);
        if (is_alone && !digits_of(first).empty()) {
            add_number(first, first + 1, true);
            if (is_year_of(first)) tokens_.back().year = year_in(first - 1);
            if (pieces_.size() == 1) tokens_.back().tier = std::min(tokens_.back().tier, Tier::short_number);
            if (year_in(first) != 0 && first > 0 && gap_before(first) == " ")
                tokens_.back().tier = Tier::word;  // "Rent 2025"
        }
        if (is_alone && first > 0 && !is_number(first - 1) && gap_before(first).size() <= 2) {
            add(first - 1, first + 1, true, pieces_[first].size() >= 3 ? Tier::long_number : Tier::short_number);
        }
        for (int32_t last = first + 1; last <= first + 2 && is_number(last) && gap_before(last).size() == 1; ++last) {
            add_number(first, last + 1, false);
            if (text_[pieces_[last].begin] == '0') add_number(first, last + 1, true);
        }
    }

    void add_number(int32_t first, int32_t end, bool drops_zeros) {
        int64_t length = std::ssize(digits_of(first));
        for (int32_t at = first + 1; at < end; ++at) {
            length += pieces_[at].size();
        }
        // "0041" was meant as a number of four digits, but may meet any "41".
        const bool is_short = length == 3 || pieces_[first].size() >= 3;
        add(first, end, drops_zeros, length >= 4 ? Tier::long_number : is_short ? Tier::short_number : Tier::word);
    }

    // The first piece always drops its zeros.
    void add(int32_t first, int32_t end, bool drops_zeros, Tier tier) {
        uint64_t hash = 0;
        for (int32_t at = first; at < end; ++at) {
            const bool is_trimmed = drops_zeros || at == first;
            for (const char each : is_trimmed ? digits_of(at) : text_.substr(pieces_[at].begin, pieces_[at].size())) {
                hash = scramble(hash + static_cast<unsigned char>(each >= 'A' && each <= 'Z' ? each | 0x20 : each));
            }
        }
        tokens_.push_back({hash, pieces_[first].begin, pieces_[end - 1].end, tier});
    }

    std::string_view text_;
    std::vector<Token>& tokens_;
    std::vector<Piece> pieces_;
};

}  // namespace

void add_tokens(std::string_view text, std::vector<Token>& tokens) {
    size_t length = std::min(text.size(), kLongestText);
    while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) {  // within a character
        --length;
    }
    Tokenizer(text.substr(0, length), tokens).run();
}

}  // namespace kss::reconciling::evidence
