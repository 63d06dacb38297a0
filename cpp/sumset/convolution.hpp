// The sumset of two tables by FFT. Read as arrays of zeros and ones, their convolution counts the pairs of points with
// each sum, and the sumset is where that count is not zero. The plan picks a precision in which rounding moves a count
// by less than 1/2, so the result is exact; docs/algorithms.md has the proof.
// Source: section 2.2 and Lemma 1 of the paper cited in algorithms/paper.hpp.
#pragma once

#include "sumset/convolution_plan.hpp"
#include "sumset/fourier.hpp"

namespace kss {

// Sets in `result`, which starts empty, the sums within its bounds. The plan is for the bounds of these three tables.
void convolve(const BitTable& first, const BitTable& second, BitTable& result, const ConvolutionPlan& plan,
              const Fourier& provider, Budget& budget);

}  // namespace kss
