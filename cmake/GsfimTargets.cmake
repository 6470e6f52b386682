# SPDX-License-Identifier: GPL-3.0-or-later

# Sources in a group are compiled as one, so that heavy templates are read once.
function(gsfim_compile_together target group)
    target_sources(${target} PRIVATE ${ARGN})
    set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${group})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

# An extension module in the package gnuradio.gsfim, which finds the library from any prefix.
function(gsfim_add_python_module target)
    pybind11_add_module(${target} NO_EXTRAS)
    gsfim_compile_together(${target} ${target} ${ARGN})
    target_link_libraries(${target} PRIVATE gnuradio-gsfim)
    target_compile_options(${target} PRIVATE -O1) # the work is done in the library
    target_compile_definitions(${target} PRIVATE ${GSFIM_PYBIND_DEFINITIONS})

    set(origin $ORIGIN)
    if(APPLE)
        set(origin @loader_path)
    endif()
    get_filename_component(from ${GR_PYTHON_DIR}/gnuradio/gsfim ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH to_library ${from} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(${target} PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${GSFIM_STAGED_PYTHON}/gnuradio/gsfim
        INSTALL_RPATH "${origin}/${to_library}"
    )
    install(TARGETS ${target} DESTINATION ${GR_PYTHON_DIR}/gnuradio/gsfim)
endfunction()

# Runs a script of this folder during the install, when the prefix is final.
function(gsfim_run_at_install script)
    foreach(name
        CMAKE_INSTALL_BINDIR CMAKE_INSTALL_DATADIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR
        GR_PYTHON_DIR GRC_BLOCKS_DIR PROJECT_BINARY_DIR PYTHON_EXECUTABLE
    )
        install(CODE "set(${name} [[${${name}}]])")
    endforeach()
    install(SCRIPT ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${script})
endfunction()
