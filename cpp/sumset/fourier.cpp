#include "sumset/fourier.hpp"

#include <atomic>

namespace kss {
namespace {

std::atomic<const Fourier*>& current() {
    static std::atomic<const Fourier*> provider = linked_fourier();
    return provider;
}

}  // namespace

const Fourier* fourier() {
    return current();
}

void use_fourier(const Fourier* provider) {
    current() = provider;
}

}  // namespace kss
