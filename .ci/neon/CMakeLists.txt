# SPDX-License-Identifier: GPL-3.0-or-later

# The core as lib/ builds it, and the tests of its lane kernels, for arm64.
# Libraries come from SYSROOT. GNU Radio's headers are the same everywhere, and the host's.
cmake_minimum_required(VERSION 3.18)
project(gr-gsfim-neon VERSION 0.0 LANGUAGES CXX)
get_filename_component(PROJECT_SOURCE_DIR ../.. ABSOLUTE)
include(GNUInstallDirs)
include(${PROJECT_SOURCE_DIR}/cmake/GsfimCompiler.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/GsfimTargets.cmake)

set(CMAKE_PREFIX_PATH ${SYSROOT}/usr)
set(libraries ${SYSROOT}/usr/lib/aarch64-linux-gnu)
add_compile_options(-idirafter ${SYSROOT}/usr/include/aarch64-linux-gnu) # for gmp.h
add_link_options(LINKER:-rpath-link,${libraries}:${SYSROOT}/lib/aarch64-linux-gnu)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_library(cppunit cppunit REQUIRED)

file(GLOB gnuradio
    ${libraries}/libgnuradio-*.so.* ${libraries}/libspdlog.so.* ${libraries}/libvolk.so.*
)
foreach(component fec fft runtime)
    add_library(gnuradio::gnuradio-${component} INTERFACE IMPORTED)
    target_link_libraries(gnuradio::gnuradio-${component} INTERFACE ${gnuradio})
    target_compile_definitions(gnuradio::gnuradio-${component} INTERFACE
        SPDLOG_COMPILED_LIB SPDLOG_FMT_EXTERNAL
    )
endforeach()

set(lib ${PROJECT_SOURCE_DIR}/lib)
set(BUILD_TESTING OFF)
add_subdirectory(${lib} lib EXCLUDE_FROM_ALL)

# Emulation is some fifty times slower, so of the long suites only single tests are run.
set(tests
    qa_channel.ideal_knowledge_is_the_response_of_the_filter_that_is_applied
    qa_continuity.the_basis_stays_orthonormal_over_any_band_and_any_jump
    qa_continuity.the_continuous_basis_is_the_parallel_transport_of_the_first
    qa_detector
    qa_fast_against_plain
    qa_hybrid
    qa_ldpc_decoder.every_instruction_set_gives_the_same_posteriors
    qa_ldpc_decoder.one_wrong_bit_anywhere_is_no_codeword
    qa_matrix_stack
    qa_neon
    qa_power.extreme_gains_and_noise_powers_keep_the_budget
    qa_precoding
    qa_random
    qa_regularized.leakage_power_is_what_a_silent_user_receives
    qa_regularized.regularized_equals_its_plain_version
    qa_regularized.regularized_is_bd_without_noise_and_tends_to_it
    qa_regularized.regularized_serves_users_who_are_almost_in_the_same_place
    qa_siso
    qa_trellis
)

enable_testing()
set(sources ${lib}/testing/detection.cc ${lib}/testing/runner.cc ${lib}/testing/testing.cc)
foreach(test IN LISTS tests)
    get_filename_component(suite ${test} NAME_WE)
    file(GLOB source ${suite}.cc ${lib}/*/${suite}.cc)
    list(APPEND sources ${source})
    add_test(NAME ${test}
        COMMAND qemu-aarch64 -cpu cortex-a72 -L ${SYSROOT} $<TARGET_FILE:lane-tests> ${test}
    )
endforeach()

list(REMOVE_DUPLICATES sources)
add_executable(lane-tests)
gsfim_compile_together(lane-tests testing ${sources})
target_link_libraries(lane-tests PRIVATE gsfim-core ${cppunit})
