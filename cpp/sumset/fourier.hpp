// The one thing that sumsets need from an FFT library, and which library provides it.
#pragma once

#include <complex>
#include <string>

#include "core/arithmetic.hpp"

namespace kss {

// The cells from the start of one line to the next. The gap keeps long lines out of one another's cache sets.
constexpr int64_t line_pitch(int64_t length) {
    return length < 64 ? length : length + 8;
}

class Fourier {
public:
    virtual ~Fourier() = default;

    [[nodiscard]] virtual std::string name() const = 0;

    // Writes the forward transform of each of `lines` lines, line_pitch(length) apart, and leaves the input as it was.
    // `length` is even. The arrays are distinct and 64-byte aligned, and go on up to a number of lines that is a power
    // of two; those further lines may be transformed too. Any number of threads may call at once.
    virtual void transform(std::complex<float>* input, std::complex<float>* output, int64_t length,
                           int64_t lines) const = 0;
    virtual void transform(std::complex<double>* input, std::complex<double>* output, int64_t length,
                           int64_t lines) const = 0;
};

// FFTW, or null if this build does not link it.
const Fourier* linked_fourier();

// The provider in use, at first linked_fourier(). While it is null, sumsets take their other paths.
const Fourier* fourier();

// `provider` must outlive every sumset that starts from now on.
void use_fourier(const Fourier* provider);

}  // namespace kss
