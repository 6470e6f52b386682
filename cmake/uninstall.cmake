# SPDX-License-Identifier: GPL-3.0-or-later

# Removes what the last install from this build directory wrote.
if(NOT EXISTS install_manifest.txt)
    message(FATAL_ERROR "Nothing was installed from this build directory.")
endif()
file(STRINGS install_manifest.txt installed ENCODING UTF-8)
foreach(path IN LISTS installed)
    message(STATUS "Removing $ENV{DESTDIR}${path}")
    file(REMOVE "$ENV{DESTDIR}${path}")
    # Python would import what is left of the package's folder as an empty package.
    if(path MATCHES "^(.*/gnuradio/gsfim)/__init__.py$")
        file(REMOVE_RECURSE "$ENV{DESTDIR}${CMAKE_MATCH_1}")
    endif()
endforeach()

list(FILTER installed INCLUDE REGEX "gsfim/(core/)?[^/]*$")
list(TRANSFORM installed REPLACE "/[^/]*$" "")
list(SORT installed ORDER DESCENDING)
foreach(folder IN LISTS installed)
    file(GLOB left "$ENV{DESTDIR}${folder}/*")
    if(NOT left)
        file(REMOVE_RECURSE "$ENV{DESTDIR}${folder}")
    endif()
endforeach()
