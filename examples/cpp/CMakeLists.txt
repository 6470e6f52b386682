# SPDX-License-Identifier: GPL-3.0-or-later

cmake_minimum_required(VERSION 3.18)
project(gsfim_examples LANGUAGES CXX)

find_package(gnuradio-gsfim 0.1 REQUIRED)

foreach(example own_detector send_text)
    add_executable(${example} ${example}.cc)
    target_link_libraries(${example} PRIVATE gnuradio::gnuradio-gsfim gnuradio::gnuradio-blocks)
endforeach()
