# The C++ core as a CMake package. It is the component "cpp", which wheels leave out.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ksubsetsum)
set(header_folder ${CMAKE_INSTALL_INCLUDEDIR}/ksubsetsum)

install(TARGETS ksubsetsum EXPORT ksubsetsum-targets ARCHIVE COMPONENT cpp
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT ksubsetsum-targets NAMESPACE ksubsetsum:: DESTINATION ${package_folder} COMPONENT cpp)
write_basic_package_version_file(ksubsetsum-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/ksubsetsum-config.cmake ${PROJECT_BINARY_DIR}/ksubsetsum-config-version.cmake
    DESTINATION ${package_folder} COMPONENT cpp)

list(TRANSFORM folders PREPEND cpp/ OUTPUT_VARIABLE header_sources)
install(DIRECTORY ${header_sources} DESTINATION ${header_folder} COMPONENT cpp FILES_MATCHING PATTERN *.hpp)

# Installed headers find one another by relative paths, so a user's own "core/model.hpp" cannot stand in for ours.
install(CODE "set(header_folder \"${header_folder}\")" COMPONENT cpp)
install(CODE [[
    cmake_path(ABSOLUTE_PATH header_folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
    file(GLOB_RECURSE headers "$ENV{DESTDIR}${header_folder}/*.hpp")
    foreach(header ${headers})
        file(READ "${header}" text)
        cmake_path(GET header PARENT_PATH folder)
        file(RELATIVE_PATH root "${folder}" "$ENV{DESTDIR}${header_folder}")
        string(REGEX REPLACE "/$" "" root "${root}")
        string(REGEX REPLACE "#include \"([a-z]+/)" "#include \"${root}/\\1" text "${text}")
        file(WRITE "${header}" "${text}")
    endforeach()
]] COMPONENT cpp)
