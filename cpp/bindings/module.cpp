#include "bindings/call.hpp"

PYBIND11_MODULE(_core, module) {
    module.doc() = "The compiled core of ksubsetsum. Private.";
    kss::bindings::translate_exceptions();
}
