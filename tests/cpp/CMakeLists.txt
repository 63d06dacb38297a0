find_package(doctest REQUIRED)

add_library(test_main OBJECT main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest ksubsetsum)
target_compile_definitions(test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
if(KSS_SANITIZE MATCHES address)
    # It holds doctest's own code, which takes longer to instrument than any test does.
    target_compile_options(test_main PRIVATE -fno-sanitize=all)
endif()

file(GLOB sources CONFIGURE_DEPENDS test_*.cpp)
foreach(source ${sources})
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_main)
    add_test(NAME ${name} COMMAND ${name})
endforeach()
