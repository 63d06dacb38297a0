cmake_minimum_required(VERSION 3.25)
project(ksubsetsum VERSION 0.1.0 LANGUAGES CXX)

option(KSS_PYTHON "Build the Python module" OFF)
option(KSS_TESTS "Build the C++ tests" OFF)
option(KSS_BENCH "Build the C++ benchmarks" OFF)
option(KSS_WERROR "Treat warnings as errors" OFF)
set(KSS_SANITIZE "" CACHE STRING "What to pass to -fsanitize, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${KSS_WERROR})
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release)
endif()
if(MSVC)
    add_compile_options(/bigobj /utf-8)
else()
    add_compile_options(-Wall -Wextra -Wshadow -Wpedantic)
endif()
if(KSS_SANITIZE)
    add_compile_options(-fsanitize=${KSS_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${KSS_SANITIZE})
endif()

find_package(Threads REQUIRED)
add_library(ksubsetsum STATIC)
add_library(ksubsetsum::ksubsetsum ALIAS ksubsetsum)
target_compile_features(ksubsetsum PUBLIC cxx_std_20)
target_include_directories(ksubsetsum PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp>)
target_link_libraries(ksubsetsum PUBLIC Threads::Threads)

# Each folder uses only those before it. One with a CMakeLists.txt lists its own sources.
set(folders core table sumset algorithms search solver)
foreach(folder ${folders})
    file(GLOB sources CONFIGURE_DEPENDS cpp/${folder}/*.cpp)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
    if(EXISTS ${PROJECT_SOURCE_DIR}/cpp/${folder}/CMakeLists.txt)
        add_subdirectory(cpp/${folder})
    else()
        target_sources(ksubsetsum PRIVATE ${sources})
    endif()
endforeach()

# CMAKE_UNITY_BUILD compiles each folder as one unit, so private names must differ within a folder. Files left out of
# it are those that the choice of FFT swaps, and those that share a private name.
set_target_properties(ksubsetsum PROPERTIES UNITY_BUILD_MODE GROUP)
set_source_files_properties(
    cpp/sumset/fftw_absent.cpp cpp/sumset/fftw_linked.cpp
    cpp/search/diving.cpp cpp/search/first_repeat.cpp cpp/search/probing.cpp cpp/search/rebalance.cpp
    cpp/search/signed_sums.cpp cpp/search/simplex.cpp cpp/search/sweep.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

include(cmake/package.cmake)

if(KSS_PYTHON)
    add_subdirectory(cpp/bindings)
endif()
if(KSS_TESTS)
    enable_testing()
    add_subdirectory(tests/cpp)
endif()
if(KSS_BENCH)
    enable_testing()
    add_subdirectory(bench/cpp)
endif()
