#include "bindings/call.hpp"

namespace kss::bindings {
void bind_sumsets(py::module_& core);
void bind_tables(py::module_& parent);
void bind_solve(py::module_& module);
}  // namespace kss::bindings

PYBIND11_MODULE(_core, module) {
    module.doc() = "The compiled core of ksubsetsum. Private.";
    static_cast<void>(pybind11::dtype::of<int64_t>());  // Loads NumPy's C interface, which a first call would wait for.
    kss::bindings::translate_exceptions();
    kss::bindings::bind_sumsets(module);
    kss::bindings::bind_tables(module);
    kss::bindings::bind_solve(module);
}
