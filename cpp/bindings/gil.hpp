// Letting go of the GIL, taking it back and calling Python, in a way that survives the interpreter's exit.
//
// Before Python 3.14, a daemon thread that asks for the GIL while the interpreter exits is ended by pthread_exit. That
// unwinds its stack, and the process aborts at the first destructor on the way, or frees objects without the GIL.
// Such a thread is put to sleep for good instead, as later versions of Python do. So the bindings use these in place
// of pybind11's GIL guards and calls.
#pragma once

#include <pybind11/pybind11.h>

#include <utility>

namespace kss::bindings {

namespace py = pybind11;

class ReleasedGil {
public:
    ReleasedGil();
    ReleasedGil(const ReleasedGil&) = delete;
    ReleasedGil& operator=(const ReleasedGil&) = delete;
    ~ReleasedGil();
};

// On the thread of a ReleasedGil, or on one of its workers.
class HeldGil {
public:
    HeldGil();
    HeldGil(const HeldGil&) = delete;
    HeldGil& operator=(const HeldGil&) = delete;
    ~HeldGil();

private:
    bool on_worker_;
    PyGILState_STATE worker_state_ = PyGILState_UNLOCKED;
};

// These run Python code, which gives up the GIL and takes it again as it goes.
py::object imported(const char* module, const char* name);
py::object call_with_tuple(const py::object& callable, const py::tuple& arguments);

template <class... Arguments>
py::object call_python(const py::object& callable, Arguments&&... arguments) {
    return call_with_tuple(callable, py::make_tuple(std::forward<Arguments>(arguments)...));
}

}  // namespace kss::bindings
