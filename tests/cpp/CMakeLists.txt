find_package(doctest REQUIRED)

add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest ksubsetsum)
target_include_directories(test_main PUBLIC .)
target_compile_definitions(test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
if(KSS_SANITIZE MATCHES address)
    # It holds doctest's own code, which takes longer to instrument than any test does.
    target_compile_options(test_main PRIVATE -fno-sanitize=all)
endif()

# The folders mirror those of cpp/. Each becomes one program, so search/lp/ is test_search_lp.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.cpp)
foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER test_${folder} name)
    if(NOT TARGET ${name})
        add_executable(${name})
        target_link_libraries(${name} PRIVATE test_main)
        add_test(NAME ${name} COMMAND ${name})
    endif()
    target_sources(${name} PRIVATE ${source})
endforeach()

# The slowest starts first, or it would run alone at the end.
set_tests_properties(test_solver PROPERTIES COST 100)
