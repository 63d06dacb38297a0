set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources})
target_link_libraries(_core PRIVATE ksubsetsum)
target_compile_definitions(_core PRIVATE KSS_VERSION="${PROJECT_VERSION}")
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # Hide the linked FFTW, or the copy inside pyFFTW could capture its calls.
    target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
endif()
install(TARGETS _core LIBRARY DESTINATION ksubsetsum COMPONENT python)

# pybind11 is compiled into the module, so its notice goes wherever the module does. It lies beside the module because
# a wheel's metadata folder is closed before CMake runs. The hints are for pip's pybind11 and for Debian's.
file(GLOB pybind11_metadata "${pybind11_DIR}/../../../../pybind11-${pybind11_VERSION}*.dist-info")
find_file(KSS_PYBIND11_LICENSE NAMES LICENSE copyright NO_CACHE NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH
    HINTS ${pybind11_metadata} "${pybind11_DIR}/../../../share/doc/pybind11-dev" PATH_SUFFIXES licenses)
if(NOT EXISTS "${KSS_PYBIND11_LICENSE}")
    message(FATAL_ERROR "The licence of the pybind11 in ${pybind11_DIR} was not found. "
                        "Set KSS_PYBIND11_LICENSE to that file.")
endif()
install(FILES "${KSS_PYBIND11_LICENSE}" DESTINATION ksubsetsum RENAME LICENSE.pybind11 COMPONENT python)
