# SPDX-License-Identifier: GPL-3.0-or-later

# The program names the interpreter that GNU Radio lives in, and finds its package from
# its own place: in the build directory, and under any prefix.
function(gsfim_write_program path package_from_bin)
    configure_file(gsfim.in ${path} @ONLY)
endfunction()

gsfim_write_program(${PROJECT_BINARY_DIR}/bin/gsfim ../python)

get_filename_component(python_dir ${GR_PYTHON_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH installed_package ${CMAKE_INSTALL_FULL_BINDIR} ${python_dir})
gsfim_write_program(${CMAKE_CURRENT_BINARY_DIR}/gsfim ${installed_package})
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gsfim TYPE BIN)
