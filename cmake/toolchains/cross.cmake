# What the toolchains share. Each first sets `triplet`, the prefix of Debian's cross compiler.

# Libraries and headers of the build machine, such as its FFTW, must not be found.
set(CMAKE_FIND_ROOT_PATH /usr/${triplet})
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)

# doctest is one header that suits any target. Debian's CMake package for it would put all of /usr/include on the
# include path, so this makes one that holds only a copy of the header.
set(doctest_DIR ${CMAKE_BINARY_DIR}/doctest)
file(COPY /usr/include/doctest DESTINATION ${doctest_DIR}/include)
file(CONFIGURE OUTPUT ${doctest_DIR}/doctest-config.cmake @ONLY CONTENT [[
if(NOT TARGET doctest::doctest)
    add_library(doctest::doctest INTERFACE IMPORTED)
    target_include_directories(doctest::doctest INTERFACE "@doctest_DIR@/include")
endif()
]])
