find_package(doctest REQUIRED)

add_library(test_main OBJECT main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest ksubsetsum)

file(GLOB sources CONFIGURE_DEPENDS test_*.cpp)
foreach(source ${sources})
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_main)
    add_test(NAME ${name} COMMAND ${name})
endforeach()
