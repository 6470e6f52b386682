# SPDX-License-Identifier: GPL-3.0-or-later

cmake_minimum_required(VERSION 3.18)
project(gr-gsfim VERSION 0.1.0 LANGUAGES CXX C)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
option(BUILD_TESTING "Build the tests, if CppUnit is found" ON)
option(GSFIM_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec fft)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
find_package(hwy 1.0 REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig)
find_package(pybind11 REQUIRED)
include(GNUInstallDirs)
include(cmake/GsfimTargets.cmake)

add_compile_options(-Wall -Wextra -fno-math-errno $<$<BOOL:${GSFIM_WERROR}>:-Werror>)
set(GSFIM_STAGED_PYTHON ${PROJECT_BINARY_DIR}/python)

if(BUILD_TESTING)
    enable_testing()
endif()

add_custom_target(gsfim-program COMMENT "Everything but the tests and the benchmarks")
add_custom_target(uninstall ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake)

add_subdirectory(lib)
add_subdirectory(python/gsfim python-bindings)
add_subdirectory(bench)
add_subdirectory(apps)

install(DIRECTORY include/gnuradio TYPE INCLUDE)
install(DIRECTORY grc/ DESTINATION ${GRC_BLOCKS_DIR})
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/gsfim
    USE_SOURCE_PERMISSIONS
)
