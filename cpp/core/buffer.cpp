#include "core/buffer.hpp"

#include <cstring>
#include <new>

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

namespace kss {
namespace {

constexpr std::align_val_t kAlignment{64};

#ifdef MAP_ANONYMOUS
constexpr size_t kHugePage = size_t{2} << 20;

size_t whole_pages(size_t bytes) {
    return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

// Maps one huge page too many, and keeps the aligned part.
void* map_aligned(size_t bytes) {
    void* mapped = mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    const size_t before = (0 - reinterpret_cast<std::uintptr_t>(mapped)) % kHugePage;
    char* start = static_cast<char*>(mapped) + before;
    if (before > 0) munmap(mapped, before);
    munmap(start + bytes, kHugePage - before);
#ifdef MADV_HUGEPAGE
    madvise(start, bytes, MADV_HUGEPAGE);
#endif
    return start;
}
#endif

}  // namespace

Pages zeroed_pages(size_t bytes) {
#ifdef MAP_ANONYMOUS
    if (bytes >= kHugePage) return {map_aligned(whole_pages(bytes)), ReleasePages{bytes}};
#endif
    return {std::memset(::operator new(bytes, kAlignment), 0, bytes), ReleasePages{bytes}};
}

void ReleasePages::operator()(void* start) const noexcept {
#ifdef MAP_ANONYMOUS
    if (bytes >= kHugePage) {
        munmap(start, whole_pages(bytes));
        return;
    }
#endif
    ::operator delete(start, kAlignment);
}

}  // namespace kss
