# SPDX-License-Identifier: GPL-3.0-or-later
#   rattler-build build --recipe conda --channel conda-forge --output-dir build-recipe
context:
  version: "0.1.0"

package:
  name: gnuradio-gsfim
  version: ${{ version }}

source:
  path: ..

build:
  number: 0
  skip: win
  script: |
    cmake -B build-package -G Ninja $CMAKE_ARGS -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF \
        -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib \
        -DPYTHON_EXECUTABLE="$PYTHON" -DGR_PYTHON_DIR="$SP_DIR"
    cmake --build build-package -j "$CPU_COUNT"
    cmake --install build-package

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - eigen
    - fmt
    - gnuradio-core >=3.10,<3.11
    - libboost-devel
    - libhwy
    - numpy
    - pybind11
    - pybind11-abi
    - python
    - volk
  run:
    - gnuradio-uhd
    - gnuradio-zeromq
    - h5py
    - matplotlib-base
    - python
    - pyyaml
    - pyzmq
    - scipy
    - tqdm
  run_exports:
    - ${{ pin_subpackage('gnuradio-gsfim', upper_bound='x.x') }}

tests:
  - python:
      imports: [gnuradio.gsfim]
      pip_check: false
  - files:
      source: [LICENSE]
    script:
      - gsfim link --input LICENSE --output-dir out --snr 30
      - cmp LICENSE out/user3.bin
      - test -f "$PREFIX/share/gnuradio/grc/blocks/gsfim_mapper.block.yml"

about:
  summary: GNU Radio blocks for a MIMO-OFDM downlink with index modulation
  license: GPL-3.0-or-later
  license_file: LICENSE
