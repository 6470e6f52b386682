# SPDX-License-Identifier: GPL-3.0-or-later
#   conda env create -f environment.yml && conda activate gsfim
# ./run reads the groups below, to name what an environment lacks.
name: gsfim
channels:
  - conda-forge
  - nodefaults
dependencies:
  # group: program
  - c-compiler
  - cmake
  - cxx-compiler
  - eigen
  - fmt
  - gnuradio-core >=3.10,<3.11
  - gnuradio-uhd
  - gnuradio-zeromq
  - libboost-devel
  - libhwy
  - matplotlib-base
  - ninja
  - numpy
  - pkg-config
  - pybind11
  - pybind11-abi # keeps pybind11 at the ABI that GNU Radio was built with
  - pyyaml
  - pyzmq
  - tqdm
  # group: formats
  - h5py
  - scipy
  # group: windows
  - gnuradio-grc
  - gnuradio-qtgui
  - gnuradio-soapy
  - pyqtgraph
  # group: tests
  - cppunit
  - hypothesis
  - rapidcheck
  # group: optional
  - ccache
  # GNU Radio's plots are for Qt 5. With the Qwt that is built for Qt 6, they abort.
  - qwt 6.3.0 *_0
