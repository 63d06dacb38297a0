#include <fftw3.h>

#include <map>
#include <mutex>
#include <new>
#include <utility>

#include "sumset/fourier.hpp"

#if __has_include(<pthread.h>)
#include <pthread.h>
#define KSS_HAS_FORK
#endif

namespace kss {
namespace {

// FFTW runs its vectors across short lines, so one plan takes this many of them.
constexpr int kShortLinesPerPlan = 16;
constexpr int64_t kShortLine = 64;

template <class Real>
struct Library;

template <>
struct Library<float> {
    using Plan = fftwf_plan;
    using Cell = fftwf_complex;
    static constexpr auto plan = fftwf_plan_many_dft;
    static constexpr auto execute = fftwf_execute_dft;
};

template <>
struct Library<double> {
    using Plan = fftw_plan;
    using Cell = fftw_complex;
    static constexpr auto plan = fftw_plan_many_dft;
    static constexpr auto execute = fftw_execute_dft;
};

// Of FFTW's functions, only those that execute a plan are thread-safe.
std::mutex planner;

class LinkedFftw final : public Fourier {
public:
    LinkedFftw() {
#ifdef KSS_HAS_FORK
        // A child forked during planning would find the lock taken for good, and the planner half-way through.
        const auto unlock = [] { planner.unlock(); };
        pthread_atfork([] { planner.lock(); }, unlock, unlock);
#endif
    }

    [[nodiscard]] std::string name() const override { return "fftw"; }

    void transform(std::complex<float>* input, std::complex<float>* output, int64_t length,
                   int64_t lines) const override {
        run(input, output, length, lines, single_plans_);
    }

    void transform(std::complex<double>* input, std::complex<double>* output, int64_t length,
                   int64_t lines) const override {
        run(input, output, length, lines, double_plans_);
    }

private:
    // By length and lines. Sumsets use three lengths per doubling, so plans are few and are kept for good.
    template <class Real>
    using Plans = std::map<std::pair<int64_t, int>, typename Library<Real>::Plan>;

    template <class Real>
    static void run(std::complex<Real>* input, std::complex<Real>* output, int64_t length, int64_t lines,
                    Plans<Real>& plans) {
        auto* from = reinterpret_cast<typename Library<Real>::Cell*>(input);
        auto* to = reinterpret_cast<typename Library<Real>::Cell*>(output);
        const auto size = static_cast<int>(length);
        const auto pitch = static_cast<int>(line_pitch(length));
        int64_t done = 0;
        for (const int step : {length < kShortLine ? kShortLinesPerPlan : 1, 1}) {
            if (done + step > lines) continue;
            std::unique_lock lock(planner);
            auto& plan = plans[{length, step}];
            if (plan == nullptr) {
                // Estimating takes well under a millisecond, and does not touch the arrays.
                plan = Library<Real>::plan(1, &size, step, from, nullptr, 1, pitch, to, nullptr, 1, pitch, FFTW_FORWARD,
                                           FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
            }
            if (plan == nullptr) throw std::bad_alloc();
            lock.unlock();
            for (; done + step <= lines; done += step) {
                Library<Real>::execute(plan, from + done * pitch, to + done * pitch);
            }
        }
    }

    mutable Plans<float> single_plans_;
    mutable Plans<double> double_plans_;
};

}  // namespace

const Fourier* linked_fourier() {
    // Never destroyed: another thread may still be transforming while the process exits.
    static const Fourier* const fftw = new LinkedFftw();
    return fftw;
}

}  // namespace kss
