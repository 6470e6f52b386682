# SPDX-License-Identifier: GPL-3.0-or-later

cmake_minimum_required(VERSION 3.18)
project(gr-gsfim VERSION 0.1.0 LANGUAGES CXX C)

option(BUILD_TESTING "Build the tests, if CppUnit is found" ON)
include(cmake/GsfimCompiler.cmake)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec fft)
if(PYTHON_VERSION_STRING VERSION_LESS 3.10)
    message(FATAL_ERROR "gr-gsfim needs a GNU Radio that was built for Python 3.10 or later. "
        "This one uses ${PYTHON_EXECUTABLE}, which is Python ${PYTHON_VERSION_STRING}."
    )
endif()
# Asked for a version, Eigen's package refuses every other major one.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "gr-gsfim needs Eigen 3.4 or later. ${Eigen3_DIR} has ${Eigen3_VERSION}.")
endif()
find_package(hwy 1.0 QUIET)
if(NOT hwy_FOUND)
    message(FATAL_ERROR " Highway 1.0 or later is missing: install github.com/google/highway "
        "with CMake, or use the conda environment of environment.yml."
    )
endif()
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig)
find_package(pybind11 REQUIRED)
include(GNUInstallDirs)
include(cmake/GsfimPybind.cmake)
include(cmake/GsfimTargets.cmake)

set(GSFIM_STAGED_PYTHON ${PROJECT_BINARY_DIR}/python)

if(BUILD_TESTING)
    enable_testing()
endif()

add_custom_target(gsfim-program COMMENT "Everything but the tests and the benchmarks")
add_custom_target(uninstall ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake)
gsfim_run_at_install(note_new_folders.cmake)

add_subdirectory(lib)
add_subdirectory(python/gsfim python-bindings)
add_subdirectory(bench)
add_subdirectory(apps)
add_subdirectory(examples)

install(DIRECTORY include/gnuradio TYPE INCLUDE FILES_MATCHING PATTERN *.h)
install(DIRECTORY grc/ DESTINATION ${GRC_BLOCKS_DIR} FILES_MATCHING PATTERN *.yml)
include(cmake/GsfimExport.cmake)
gsfim_run_at_install(print_environment.cmake)
