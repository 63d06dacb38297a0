target_sources(ksubsetsum PRIVATE four_list_join.cpp join_half.cpp join_kernels.cpp join_lane.cpp sieve.cpp)

# One more copy of the loops. Further arguments are compiler flags.
function(add_join_kernels name symbol)
    add_library(join_kernels_${name} OBJECT join_loops.cpp)
    target_include_directories(join_kernels_${name} PRIVATE ${PROJECT_SOURCE_DIR}/cpp)
    target_compile_definitions(join_kernels_${name} PRIVATE KSS_KERNELS=${symbol})
    target_compile_options(join_kernels_${name} PRIVATE ${ARGN})
    target_sources(ksubsetsum PRIVATE $<TARGET_OBJECTS:join_kernels_${name}>)
endfunction()

add_join_kernels(portable kPortableJoinKernels)
if(KSS_X86_KERNELS)
    add_join_kernels(avx2 kAvx2JoinKernels -mavx2 -mbmi -mbmi2 -DKSS_AVX2)
endif()
