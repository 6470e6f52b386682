# SPDX-License-Identifier: GPL-3.0-or-later

set(GSFIM_SIMD all CACHE STRING
    "Instruction sets for the lane kernels: all, or native for the best that the flags allow"
)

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
    $<IF:$<STREQUAL:${GSFIM_SIMD},native>,HWY_COMPILE_ONLY_STATIC,HWY_COMPILE_ALL_ATTAINABLE>
    # Each target compiles every kernel again. Highway's other x86 and NEON targets add
    # instructions that no kernel uses, and scalable vectors cannot be kept in arrays.
    "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_NEON|HWY_SCALAR))"
    HWY_BROKEN_EMU128=1 # so that the fallback is `scalar` with every compiler
)
target_link_libraries(gsfim-core PUBLIC
    gnuradio::gnuradio-fft gnuradio::gnuradio-fec
    Eigen3::Eigen hwy::hwy fmt::fmt Threads::Threads
)

add_library(gsfim-blocks OBJECT)
target_link_libraries(gsfim-blocks PUBLIC gsfim-core)
gsfim_compile_together(gsfim-blocks blocks
    blocks/channel_model.cc
    blocks/demapper.cc
    blocks/error_counter.cc
    blocks/mapper.cc
    blocks/ofdm_modulator.cc
    blocks/precoder.cc
    blocks/receiver.cc
    blocks/stage_blocks.cc
    blocks/transmitter.cc
)
gsfim_compile_together(gsfim-blocks air_blocks
    blocks/base_station.cc
    blocks/channel_recorder.cc
    blocks/estimator.cc
    blocks/fec_codec.cc
    blocks/frame_decoder.cc
    blocks/frame_stages.cc
    blocks/frame_tags.cc
    blocks/frame_window.cc
    blocks/framer.cc
    blocks/iterative_decoder.cc
    blocks/messages.cc
    blocks/packet_decoder.cc
    blocks/packet_encoder.cc
    blocks/payload_decoder.cc
    blocks/scheduler.cc
    blocks/synchronizer.cc
    blocks/user_terminal.cc
)

add_library(gnuradio-gsfim SHARED)
target_include_directories(gnuradio-gsfim PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
)
target_compile_features(gnuradio-gsfim PUBLIC cxx_std_17)
target_link_libraries(gnuradio-gsfim
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:gsfim-core> $<BUILD_INTERFACE:gsfim-blocks>
)
set_target_properties(gnuradio-gsfim PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
)

if(BUILD_TESTING)
    include(testing/tests.cmake)
endif()
