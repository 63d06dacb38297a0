#include "bindings/gil.hpp"

#include <chrono>
#include <thread>

namespace kss::bindings {
namespace {

// Set while this thread has let go of the GIL inside a call.
thread_local PyThreadState* released_state = nullptr;

[[noreturn]] void sleep_until_exit() {
    while (true) {
        std::this_thread::sleep_for(std::chrono::hours(1));
    }
}

// `call` must be plain C, so that nothing but the end of the thread can unwind it.
template <class Call>
auto unless_exiting(Call call) {
    try {
        return call();
    } catch (...) {
        sleep_until_exit();
    }
}

bool is_exiting() {
#if PY_VERSION_HEX >= 0x030D0000
    return Py_IsFinalizing() != 0;
#else
    return _Py_IsFinalizing() != 0;
#endif
}

void release_gil() {
    released_state = PyEval_SaveThread();
}

void restore_gil() {
    unless_exiting([] { PyEval_RestoreThread(std::exchange(released_state, nullptr)); });
}

py::object owned(PyObject* result) {
    if (result == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(result);
}

}  // namespace

ReleasedGil::ReleasedGil() {
    release_gil();
}

ReleasedGil::~ReleasedGil() {
    restore_gil();
}

HeldGil::HeldGil() : on_worker_(released_state == nullptr) {
    if (!on_worker_) {
        restore_gil();
        return;
    }
    // A worker needs a thread state of its own, which an interpreter that is gone cannot give it.
    if (is_exiting()) sleep_until_exit();
    worker_state_ = unless_exiting(PyGILState_Ensure);
}

HeldGil::~HeldGil() {
    if (on_worker_) {
        unless_exiting([this] { PyGILState_Release(worker_state_); });
    } else {
        release_gil();
    }
}

py::object imported(const char* module, const char* name) {
    return owned(unless_exiting([&] { return PyImport_ImportModule(module); })).attr(name);
}

py::object call_with_tuple(const py::object& callable, const py::tuple& arguments) {
    return owned(unless_exiting([&] { return PyObject_Call(callable.ptr(), arguments.ptr(), nullptr); }));
}

}  // namespace kss::bindings
