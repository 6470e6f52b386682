# SPDX-License-Identifier: GPL-3.0-or-later

# Our blocks' Python classes derive from GNU Radio's. pybind11 shares classes only between
# modules with the same key, which names its ABI version and the compiler. Debian's GNU Radio
# has g++ there, and conda-forge's has nothing. So take the compiler's part from GNU Radio's own
# module. bindings/module.cc checks that the whole keys then agree.
execute_process(
    COMMAND ${PYTHON_EXECUTABLE} -B -c "from gnuradio.gr import gr_python as m; print(m.__file__)"
    OUTPUT_VARIABLE gnuradio_module OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET
)
set(key_pattern "__pybind11_internals_v[0-9]+([A-Za-z0-9_]*)__")
if(EXISTS "${gnuradio_module}")
    file(STRINGS "${gnuradio_module}" gnuradio_key REGEX "${key_pattern}" LIMIT_COUNT 1)
endif()

if(gnuradio_key MATCHES "${key_pattern}")
    set(GSFIM_PYBIND_DEFINITIONS
        GSFIM_GNURADIO_PYBIND_KEY="${CMAKE_MATCH_0}"
        PYBIND11_COMPILER_TYPE="${CMAKE_MATCH_1}"
        PYBIND11_STDLIB=""
        PYBIND11_BUILD_ABI=""
    )
else()
    message(WARNING "GNU Radio's pybind11 ABI could not be read with ${PYTHON_EXECUTABLE}. "
        "Use the compiler and the pybind11 that GNU Radio was built with."
    )
endif()
