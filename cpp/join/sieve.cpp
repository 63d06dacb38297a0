#include "join/sieve.hpp"

#include <algorithm>
#include <bit>

namespace kss::join {
namespace {

constexpr int kKeyBits = 32;
constexpr int kFewestCellBits = 5;  // one word

int cell_bits_for(int64_t cells) {
    const auto bits = static_cast<int>(std::bit_width(static_cast<uint64_t>(cells - 1)));
    return std::clamp(bits, kFewestCellBits, kKeyBits - kSlackBits);
}

// Unlike resize(), it takes no more storage than it is asked for.
template <class Vector>
void make_room(Vector& vector, int64_t size) {
    if (std::ssize(vector) < size) vector = Vector(size);
}

}  // namespace

Key* Sieve::keys_for(int side, int64_t count, int64_t capacity) {
    Side& own = sides_[side];
    make_room(own.keys, capacity + kOverrun);
    make_room(own.indices, capacity + kOverrun);
    make_room(passed_, capacity + kOverrun);
    own.count = count;
    own.whole = true;
    return own.keys.data();
}

// Drops the keys of one side that a filter of the other side's keys shows to have no partner.
void Sieve::thin(int side, int cell_bits, int shift) {
    const JoinKernels& kernel = join_kernels();
    const Side& other = sides_[1 - side];
    Side& own = sides_[side];
    const int64_t words = int64_t{1} << (cell_bits - kFewestCellBits);
    make_room(words_, words + 2);
    std::fill_n(words_.begin(), words, 0);
    const Filter filter{words_.data(), shift, (uint32_t{1} << cell_bits) - 1};
    kernel.insert(filter, other.keys.data(), other.count);
    words_[words] = words_[0];

    // The lower of a key's two cells is that of its least possible partner.
    const Key bias = side == 0 ? (1 << kSlackBits) - 1 : 0;
    int32_t* passed = own.whole ? own.indices.data() : passed_.data();
    std::fill_n(&own.keys[own.count], kOverrun, 0);
    own.count = kernel.probe(filter, bias, own.keys.data(), own.count, passed);
    for (int64_t kept = 0; kept < own.count; ++kept) {
        own.keys[kept] = own.keys[passed[kept]];
        if (!own.whole) own.indices[kept] = own.indices[passed[kept]];
    }
    own.whole = false;
}

void Sieve::sift(int varying_bits) {
    const int longer = sides_[0].count > sides_[1].count ? 0 : 1;
    const int most_bits = cell_bits_for(sides_[longer].count * kFirstBitsPerKey);
    for (int pass = 0; pass < kPasses; ++pass) {
        const int side = pass % 2 == 0 ? longer : 1 - longer;
        const int64_t others = sides_[1 - side].count;
        if (others == 0) {
            sides_[side].count = 0;
            return;
        }
        const int cell_bits = std::min(cell_bits_for(others * kLaterBitsPerKey), most_bits);
        thin(side, cell_bits, pass % 2 == 0 ? kSlackBits : std::max(varying_bits - cell_bits, kSlackBits));
    }
}

int64_t Sieve::bytes() const {
    int64_t total = bytes_of(words_) + bytes_of(passed_);
    for (const Side& side : sides_) {
        total += bytes_of(side.keys) + bytes_of(side.indices);
    }
    return total;
}

}  // namespace kss::join
