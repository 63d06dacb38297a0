#include <pybind11/complex.h>

#include <bit>

#include "bindings/call.hpp"
#include "sumset/fourier.hpp"
#include "sumset/sumset.hpp"

namespace kss::bindings {
namespace {

using Cells = py::array_t<bool, py::array::c_style>;

// The transform of pyFFTW or NumPy. Any worker may call it: each takes the GIL to start a batch, and the library drops
// it to run one.
class PythonFourier final : public Fourier {
public:
    [[nodiscard]] std::string name() const override { return "python"; }

    void transform(std::complex<float>* input, std::complex<float>* output, int64_t length,
                   int64_t lines) const override {
        in_python(input, output, length, lines);
    }

    void transform(std::complex<double>* input, std::complex<double>* output, int64_t length,
                   int64_t lines) const override {
        in_python(input, output, length, lines);
    }

private:
    template <class Cell>
    static void in_python(Cell* input, Cell* output, int64_t length, int64_t lines) {
        const HeldGil gil;
        // A plan is for one number of lines, so rounding that up keeps plans few.
        const std::vector<int64_t> shape{static_cast<int64_t>(std::bit_ceil<uint64_t>(lines)), length};
        const std::vector<int64_t> strides{line_pitch(length) * int64_t{sizeof(Cell)}, sizeof(Cell)};
        // Without a base, pybind11 would copy the cells. This one owns nothing.
        const auto view = [&](Cell* cells) { return py::array_t<Cell>(shape, strides, cells, py::capsule(cells)); };
        py::module_::import("ksubsetsum._tables.fourier").attr("transform")(view(input), view(output));
    }
};

void use_python_fft(bool wanted) {
    // Never destroyed: another thread may still be transforming while the process exits.
    static const Fourier* const in_python = new PythonFourier();
    use_fourier(wanted || linked_fourier() == nullptr ? in_python : linked_fourier());
}

Coordinates shape_of(const Cells& array) {
    return {array.shape(), array.shape() + array.ndim()};
}

Coordinates bounds_of(Coordinates shape) {
    for (int64_t& length : shape) {
        --length;
    }
    return shape;
}

void add_arrays(const Cells& first, const Cells& second, Cells& result, SumsetPath path, const py::tuple& settings) {
    const Coordinates first_shape = shape_of(first);
    const Coordinates second_shape = shape_of(second);
    const Coordinates shape = shape_of(result);
    if (shape.empty() || first_shape.size() != shape.size() || second_shape.size() != shape.size()) {
        throw py::value_error("the arrays must have the same number of axes, and at least one");
    }
    if (first.size() == 0 || second.size() == 0 || result.size() == 0) return;
    const Coordinates caps = bounds_of(shape);
    const auto* first_cells = reinterpret_cast<const std::uint8_t*>(first.data());
    const auto* second_cells = reinterpret_cast<const std::uint8_t*>(second.data());
    auto* cells = reinterpret_cast<std::uint8_t*>(result.mutable_data());
    run_without_gil(settings, [&, bytes = result.size()](const Options&, Budget& budget) {
        const Reservation for_result = budget.reserve(bytes);
        const auto packed = [&](const std::uint8_t* start, const Coordinates& lengths) {
            const Coordinates bounds = lesser_of(bounds_of(lengths), caps);
            return PointSet(shrunk_to_fit(BitTable::pack(start, lengths, bounds, budget), budget));
        };
        SumsetControl control{path};
        PointSet sums =
            sumset(packed(first_cells, first_shape), packed(second_cells, second_shape), caps, budget, control);
        const Coordinates bounds = sums.bounds();
        std::move(sums).to_table(bounds, budget).unpack(cells, shape, budget);
    });
}

const char* compiler() {
#if defined(__clang__)
    return "Clang " __clang_version__;
#elif defined(__GNUC__)
    return "GCC " __VERSION__;
#elif defined(_MSC_FULL_VER)
    return "MSVC " PYBIND11_TOSTRING(_MSC_FULL_VER);
#else
    return "unknown";
#endif
}

py::dict build_info() {
    return py::dict(py::arg("version") = KSS_VERSION, py::arg("fft") = fourier()->name(),
                    py::arg("instruction_set") = kernels().name,
                    py::arg("instruction_sets") = py::tuple(py::cast(available_instruction_sets())),
                    py::arg("compiler") = compiler());
}

}  // namespace

void bind_sumsets(py::module_& core) {
    py::module_ module = core.def_submodule("sumsets");
    use_python_fft(false);
    module.def("use_python_fft", use_python_fft);
    module.def("build_info", build_info);
    module.def(
        "sumset",
        [](const Cells& first, const Cells& second, Cells& result, std::string_view path, const py::tuple& settings) {
            add_arrays(first, second, result, value_named(kSumsetPathNames, path), settings);
        },
        py::arg("first"), py::arg("second"), py::arg("result").noconvert(), py::arg("path"), py::arg("settings"));
}

}  // namespace kss::bindings
