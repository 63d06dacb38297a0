// Taking the GIL during a call that has let go of it, on its own thread or on one of its workers.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>

namespace kss::bindings {

namespace py = pybind11;

class HeldGil {
private:
    // A daemon thread may still be in a call while the interpreter exits. Its workers would then need thread states
    // that nothing can give them. So they sleep for good, as Python makes its own threads do.
    struct Living {
        Living() {
            while (Py_IsFinalizing() != 0 && PyGILState_GetThisThreadState() == nullptr) {
                std::this_thread::sleep_for(std::chrono::hours(1));
            }
        }
    };

    Living living_;
    py::gil_scoped_acquire gil_;
};

}  // namespace kss::bindings
