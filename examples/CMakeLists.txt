# SPDX-License-Identifier: GPL-3.0-or-later

set(destination ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/gsfim)
file(GLOB flowgraphs CONFIGURE_DEPENDS *.grc)
install(FILES ${flowgraphs} DESTINATION ${destination})
install(FILES cpp/CMakeLists.txt cpp/own_detector.cc cpp/send_text.cc DESTINATION ${destination}/cpp)

# They are listed because Companion writes its own scripts into this folder too.
set(scripts detect_numpy.py downlink.py own_detector.py send_packets.py)

# Installed scripts name the interpreter that GNU Radio lives in.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scripts})
foreach(script IN LISTS scripts)
    file(READ ${script} text)
    string(REGEX REPLACE "^#![^\n]*" "#!${PYTHON_EXECUTABLE}" text "${text}")
    file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/${script} "${text}")
    install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/${script} DESTINATION ${destination})
endforeach()

# cpp/ is a project of its own. This puts its sources in the database that clang-tidy reads.
add_library(gsfim-cpp-example OBJECT EXCLUDE_FROM_ALL cpp/own_detector.cc cpp/send_text.cc)
target_link_libraries(gsfim-cpp-example PRIVATE gnuradio-gsfim gnuradio::gnuradio-blocks)
