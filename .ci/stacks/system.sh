# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by ./run outside conda: the system's own packages, which apt installs.

build=$root/build
cmake_options=()

packages_of() {
    case $1 in
        program) echo g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libeigen3-dev \
                      libhwy-dev libfmt-dev pybind11-dev python3-dev python3-numpy \
                      python3-matplotlib python3-tqdm python3-yaml python3-zmq ;;
        formats) echo python3-h5py python3-scipy ;;
        # Companion's scripts complain without the libX11.so of libx11-dev.
        windows) echo gir1.2-gtk-3.0 fonts-dejavu-core libx11-dev python3-pyqt5 python3-pyqtgraph ;;
        baselines) echo libitpp-dev libopenblas-dev ;;
        tests) echo ccache libcppunit-dev librapidcheck-dev libuhd-dev python3-hypothesis \
                    python3-mpi4py openmpi-bin xvfb xauth ;;
        lint) echo clang-format clang-tidy flake8 mypy python3-typeshed python3-markdown-it ;;
        docs) echo doxygen ;;
    esac
}

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

provide() {
    if has_apt; then
        "$root/.ci/need" "$@" >/dev/null
    elif [[ ! -e $build/build.ninja ]]; then
        say "this system has no apt. Install its own versions of: $*"
    fi
}

versions_of() {
    if has_apt; then
        dpkg-query -Wf '${db:Status-Status} ${Package} ${Version}\n' "$@" 2>/dev/null |
            sed -n 's/^installed //p' || true
    fi
}

describe_stack() {
    "${CXX:-c++}" --version 2>/dev/null | sed -n 1p || true
    gnuradio-config-info --prefix --version 2>/dev/null || true
}
