// The sumset of two tables as the support of their convolution, by FFT (Lemma 1 of the paper).
#pragma once

#include "sumset/convolution_plan.hpp"
#include "sumset/fourier.hpp"

namespace kss {

// Sets in `result`, which starts empty, the sums within its bounds. The plan is for the bounds of these three tables.
void convolve(const BitTable& first, const BitTable& second, BitTable& result, const ConvolutionPlan& plan,
              const Fourier& provider, Budget& budget);

}  // namespace kss
