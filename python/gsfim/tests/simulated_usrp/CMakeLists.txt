# SPDX-License-Identifier: GPL-3.0-or-later

# UHD loads it through UHD_MODULE_PATH. It is not installed.
add_library(gsfim-simulated-usrp MODULE)
gsfim_compile_together(gsfim-simulated-usrp simulated_usrp
    air.cc
    analogue.cc
    clocks.cc
    device.cc
    profiles.cc
    properties.cc
    receive_stream.cc
    reception.cc
    record.cc
    transmit_stream.cc
    transmitter.cc
)
# For the inline helpers of complex arithmetic.
target_include_directories(gsfim-simulated-usrp PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(gsfim-simulated-usrp PRIVATE gnuradio-gsfim PkgConfig::UHD)
set_target_properties(gsfim-simulated-usrp PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/simulated_usrp
)
