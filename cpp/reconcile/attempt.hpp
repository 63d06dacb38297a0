// Runs a step that the call can do without.
#pragma once

#include <new>

#include "core/budget.hpp"

namespace kss::reconciling {

// False if the memory limit or the system refused it memory.
template <class Work>
bool within_memory(const Work& work) {
    try {
        work();
        return true;
    } catch (const OutOfMemory&) {
        return false;
    } catch (const std::bad_alloc&) {
        return false;
    }
}

// False also if the budget stopped it.
template <class Work>
bool within_limits(const Work& work) {
    try {
        return within_memory(work);
    } catch (const Stopped&) {
        return false;
    }
}

}  // namespace kss::reconciling
