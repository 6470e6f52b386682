# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_add_python_module(bench_python module.cc precoder_workload.cc workload.cc)

# Eigen is all templates, and would be slowed unfairly by the module's -O1.
target_sources(bench_python PRIVATE svd_baseline.cc)
set_source_files_properties(svd_baseline.cc PROPERTIES COMPILE_OPTIONS -O3)
target_link_libraries(bench_python PRIVATE Eigen3::Eigen)

if(PKG_CONFIG_FOUND)
    pkg_check_modules(ITPP IMPORTED_TARGET itpp)
    pkg_check_modules(OPENBLAS IMPORTED_TARGET openblas)
endif()
if(ITPP_FOUND)
    gsfim_compile_together(bench_python bench_python itpp_baseline.cc)
    target_compile_definitions(bench_python PRIVATE GSFIM_HAVE_ITPP)
    target_link_libraries(bench_python PRIVATE PkgConfig::ITPP)
else()
    message(STATUS "IT++ was not found: gsfim bench will lack that baseline")
endif()
if(OPENBLAS_FOUND)
    gsfim_compile_together(bench_python bench_python openblas_baseline.cc)
    target_compile_definitions(bench_python PRIVATE GSFIM_HAVE_OPENBLAS)
    target_link_libraries(bench_python PRIVATE PkgConfig::OPENBLAS)
else()
    message(STATUS "OpenBLAS was not found: gsfim bench will lack that baseline")
endif()

# For fit_ep.py. Like the tests, it needs the core's hidden symbols, and is not installed.
if(BUILD_TESTING)
    pybind11_add_module(ep_trials NO_EXTRAS ep_trials.cc workload.cc)
    target_link_libraries(ep_trials PRIVATE gsfim-core)
    target_compile_options(ep_trials PRIVATE -O1)
    set_target_properties(ep_trials PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${GSFIM_STAGED_PYTHON})
endif()
