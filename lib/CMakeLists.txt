# SPDX-License-Identifier: GPL-3.0-or-later

# The core: every algorithm, and no scheduler. Each folder lists its sources, in groups that
# are compiled as one. Those in LANES are compiled alone, once for each instruction set.
add_library(gsfim-core OBJECT)
function(gsfim_core_sources group)
    list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
    if(group STREQUAL LANES)
        target_sources(gsfim-core PRIVATE ${ARGN})
    else()
        gsfim_compile_together(gsfim-core ${group} ${ARGN})
    endif()
endfunction()
file(GLOB source_lists CONFIGURE_DEPENDS */sources.cmake)
foreach(source_list IN LISTS source_lists)
    include(${source_list})
endforeach()
target_include_directories(gsfim-core PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_compile_definitions(gsfim-core PUBLIC
    gnuradio_gsfim_EXPORTS
    HWY_COMPILE_ALL_ATTAINABLE
    # Kernels keep vectors in arrays and classes, which scalable vectors do not allow.
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)"
)
target_link_libraries(gsfim-core PUBLIC
    gnuradio::gnuradio-fft gnuradio::gnuradio-fec
    Eigen3::Eigen hwy::hwy fmt::fmt Threads::Threads
)

add_library(gnuradio-gsfim SHARED)
gsfim_compile_together(gnuradio-gsfim blocks
    blocks/channel_model.cc
    blocks/demapper.cc
    blocks/error_counter.cc
    blocks/mapper.cc
    blocks/precoder.cc
    blocks/receiver.cc
    blocks/stage_blocks.cc
    blocks/transmitter.cc
)
gsfim_compile_together(gnuradio-gsfim air_blocks
    blocks/base_station.cc
    blocks/channel_recorder.cc
    blocks/estimator.cc
    blocks/fec_codec.cc
    blocks/frame_decoder.cc
    blocks/framer.cc
    blocks/messages.cc
    blocks/packet_decoder.cc
    blocks/packet_encoder.cc
    blocks/synchronizer.cc
    blocks/user_terminal.cc
)
target_include_directories(gnuradio-gsfim PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
)
target_compile_features(gnuradio-gsfim PUBLIC cxx_std_17)
target_link_libraries(gnuradio-gsfim
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:gsfim-core>
)
set_target_properties(gnuradio-gsfim PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-gsfim)
install(TARGETS gnuradio-gsfim EXPORT gnuradio-gsfimTargets)
install(EXPORT gnuradio-gsfimTargets NAMESPACE gnuradio:: DESTINATION ${package_dir})
install(FILES ${PROJECT_SOURCE_DIR}/cmake/gnuradio-gsfimConfig.cmake DESTINATION ${package_dir})

if(BUILD_TESTING AND PKG_CONFIG_FOUND)
    pkg_check_modules(CPPUNIT IMPORTED_TARGET cppunit)
endif()
if(BUILD_TESTING AND CPPUNIT_FOUND)
    file(GLOB suites CONFIGURE_DEPENDS */qa_*.cc)
    add_executable(gsfim-core-tests)
    gsfim_compile_together(gsfim-core-tests testing
        testing/detection.cc testing/runner.cc testing/testing.cc
    )
    gsfim_compile_together(gsfim-core-tests air_tests testing/air.cc)
    target_link_libraries(gsfim-core-tests PRIVATE gsfim-core PkgConfig::CPPUNIT)
    foreach(source IN LISTS suites)
        get_filename_component(suite ${source} NAME_WE)
        string(REGEX MATCH "/(channel|coding|framing|reception)/[^/]*$" is_air ${source})
        if(is_air)
            gsfim_compile_together(gsfim-core-tests air_tests ${source})
        else()
            gsfim_compile_together(gsfim-core-tests testing ${source})
        endif()
        add_test(NAME core.${suite} COMMAND gsfim-core-tests ${suite})
        set_tests_properties(core.${suite} PROPERTIES TIMEOUT 600)
    endforeach()
elseif(BUILD_TESTING)
    message(STATUS "CppUnit was not found: the core's tests will not be built")
endif()
