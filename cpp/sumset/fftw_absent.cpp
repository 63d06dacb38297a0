#include "sumset/fourier.hpp"

namespace kss {

const Fourier* linked_fourier() {
    return nullptr;
}

}  // namespace kss
