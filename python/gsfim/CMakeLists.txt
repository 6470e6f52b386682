# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_add_python_module(gsfim_python
    bindings/arrays.cc
    bindings/blocks.cc
    bindings/channel.cc
    bindings/coding.cc
    bindings/conversions.cc
    bindings/functions.cc
    bindings/module.cc
    bindings/settings.cc
    bindings/simulation.cc
    bindings/theory.cc
    bindings/transmission.cc
)
target_compile_definitions(gsfim_python PRIVATE GSFIM_VERSION="${PROJECT_VERSION}")

gsfim_add_python_module(air_python
    bindings/air_blocks.cc
    bindings/air_module.cc
    bindings/air_settings.cc
)
target_link_libraries(air_python PRIVATE gnuradio::gnuradio-fec)
add_dependencies(gsfim-program gsfim_python air_python)

# The build directory holds a working package, whose sources are links to these.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
    *.py *.pyi py.typed cli/*.py cli/*/*.py figures/*.yaml
)
foreach(source IN LISTS sources)
    get_filename_component(folder gnuradio/gsfim/${source} DIRECTORY)
    file(MAKE_DIRECTORY ${GSFIM_STAGED_PYTHON}/${folder})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${GSFIM_STAGED_PYTHON}/gnuradio/gsfim/${source} SYMBOLIC)
    install(FILES ${source} DESTINATION ${GR_PYTHON_DIR}/${folder})
endforeach()

# Without this file, a gsfim installed in GNU Radio's own folder would win over PYTHONPATH.
file(CONFIGURE OUTPUT ${GSFIM_STAGED_PYTHON}/gnuradio/__init__.py CONTENT
    "from pkgutil import extend_path\n__path__ = extend_path(__path__, __name__)\n"
)

if(BUILD_TESTING)
    # The suites start the program hundreds of times, so it should start quickly.
    set(environment
        PYTHONPATH=${GSFIM_STAGED_PYTHON} GSFIM_BUILD=${PROJECT_BINARY_DIR}
        PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1
    )
    file(GLOB suites CONFIGURE_DEPENDS tests/qa_*.py)
    foreach(source IN LISTS suites)
        get_filename_component(suite ${source} NAME_WE)
        add_test(NAME python.${suite} COMMAND ${PYTHON_EXECUTABLE} -B ${source})
        set_tests_properties(python.${suite} PROPERTIES
            TIMEOUT 600
            SKIP_RETURN_CODE 77
            ENVIRONMENT "${environment}"
        )
    endforeach()
    set_tests_properties(
        python.qa_cli_fuzz_files python.qa_cli_fuzz_recordings python.qa_error_rates
        python.qa_grc_usrp PROPERTIES LABELS slow
    )

    add_executable(gsfim-released-example tests/released/0.1/send_text.cc)
    target_link_libraries(gsfim-released-example PRIVATE gnuradio-gsfim gnuradio::gnuradio-blocks)
    add_test(NAME released.send_text COMMAND gsfim-released-example)
    set_tests_properties(released.send_text PROPERTIES
        TIMEOUT 60
        PASS_REGULAR_EXPRESSION "Hello, user 0.\nHello, user 1.\nHello, user 2.\nHello, user 3."
    )

    if(PKG_CONFIG_FOUND)
        pkg_check_modules(UHD IMPORTED_TARGET uhd>=4)
    endif()
    if(UHD_FOUND)
        add_subdirectory(tests/simulated_usrp)
    else()
        message(STATUS "UHD was not found: the tests on a simulated USRP will be skipped")
    endif()
endif()
