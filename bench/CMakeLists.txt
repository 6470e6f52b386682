# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_add_python_module(bench_python module.cc workload.cc)

if(PKG_CONFIG_FOUND)
    pkg_check_modules(ITPP IMPORTED_TARGET itpp)
endif()
if(ITPP_FOUND)
    gsfim_compile_together(bench_python bench_python itpp_baseline.cc)
    target_compile_definitions(bench_python PRIVATE GSFIM_HAVE_ITPP)
    target_link_libraries(bench_python PRIVATE PkgConfig::ITPP)
else()
    message(STATUS "IT++ was not found: gsfim bench will lack that baseline")
endif()
