include(CheckCXXSourceCompiles)

target_sources(ksubsetsum PRIVATE bit_table.cpp growing_table.cpp kernels.cpp lines.cpp)

# One more copy of the loops, for vectors of `words` words. Further arguments are compiler flags.
function(add_kernels name symbol words)
    add_library(kernels_${name} OBJECT kernel_loops.cpp)
    target_include_directories(kernels_${name} PRIVATE ${PROJECT_SOURCE_DIR}/cpp)
    target_compile_definitions(kernels_${name} PRIVATE
        KSS_KERNELS=${symbol} KSS_KERNELS_NAME="${name}" KSS_VECTOR_WORDS=${words})
    target_compile_options(kernels_${name} PRIVATE ${ARGN})
    target_sources(ksubsetsum PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endfunction()

add_kernels(portable kPortableKernels 2)

check_cxx_source_compiles([[
    #if !defined(__x86_64__) || !defined(__GNUC__)
    #error
    #endif
    int main() { return __builtin_cpu_supports("avx512vl"); }
]] KSS_X86_KERNELS)
if(KSS_X86_KERNELS)
    add_kernels(avx2 kAvx2Kernels 4 -mavx2)
    add_kernels(avx512 kAvx512Kernels 8 -mavx512f -mavx512vl)
    target_compile_definitions(ksubsetsum PRIVATE KSS_X86_KERNELS)
endif()
