#include "join/join_kernels.hpp"

#include <string_view>

#include "table/kernels.hpp"

namespace kss::join {

extern const JoinKernels kPortableJoinKernels;
extern const JoinKernels kAvx2JoinKernels;

const JoinKernels& join_kernels() {
#ifdef KSS_X86_KERNELS
    if (std::string_view(kernels().name) != "portable" && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2")) {
        return kAvx2JoinKernels;
    }
#endif
    return kPortableJoinKernels;
}

}  // namespace kss::join
