# SPDX-License-Identifier: GPL-3.0-or-later

# One program holds every C++ test. Each qa_*.cc is a suite.
if(PKG_CONFIG_FOUND)
    pkg_check_modules(CPPUNIT IMPORTED_TARGET cppunit)
endif()
if(NOT CPPUNIT_FOUND)
    message(STATUS "CppUnit was not found: the core's tests will not be built")
    return()
endif()

add_library(gsfim-fuzz-targets OBJECT)
gsfim_compile_together(gsfim-fuzz-targets fuzzing
    fuzzing/header.cc fuzzing/packets.cc fuzzing/report.cc
)
target_link_libraries(gsfim-fuzz-targets PUBLIC gsfim-core)

# It needs libFuzzer for a main(): see .ci/checks/sanitizers.
add_executable(gsfim-fuzzer EXCLUDE_FROM_ALL fuzzing/fuzzer.cc)
target_link_libraries(gsfim-fuzzer PRIVATE gsfim-core gsfim-blocks gsfim-fuzz-targets)
target_link_options(gsfim-fuzzer PRIVATE -fsanitize=fuzzer)

add_executable(gsfim-core-tests)
gsfim_compile_together(gsfim-core-tests testing
    testing/detection.cc testing/runner.cc testing/testing.cc
)
gsfim_compile_together(gsfim-core-tests air_tests testing/air.cc)
# g++ 15 sees a null pointer where a list is assigned to an empty std::vector.
target_compile_options(gsfim-core-tests PRIVATE -Wno-nonnull)
target_link_libraries(gsfim-core-tests PRIVATE
    gsfim-core gsfim-blocks gsfim-fuzz-targets gnuradio::gnuradio-blocks PkgConfig::CPPUNIT
)

file(GLOB suites CONFIGURE_DEPENDS */qa_*.cc)
find_package(rapidcheck QUIET)
if(rapidcheck_FOUND)
    target_link_libraries(gsfim-core-tests PRIVATE rapidcheck)
else()
    message(STATUS "RapidCheck was not found: the property tests will not be built")
    list(FILTER suites EXCLUDE REGEX "/qa_properties.cc$")
endif()

foreach(source IN LISTS suites)
    get_filename_component(suite ${source} NAME_WE)
    if(source MATCHES "/(channel|coding|framing|reception)/[^/]*$")
        gsfim_compile_together(gsfim-core-tests air_tests ${source})
    elseif(source MATCHES "/(blocks|fuzzing|testing)/[^/]*$")
        gsfim_compile_together(gsfim-core-tests endurance_tests ${source})
    else()
        gsfim_compile_together(gsfim-core-tests testing ${source})
    endif()
    add_test(NAME core.${suite} COMMAND gsfim-core-tests ${suite})
    set_tests_properties(core.${suite} PROPERTIES TIMEOUT 900)
endforeach()
set_tests_properties(core.qa_reference PROPERTIES LABELS slow)
