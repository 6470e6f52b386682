# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by ./run inside a conda environment, whose packages are then the only ones used.

build=$root/build-conda
cmake_options=(-DCMAKE_PREFIX_PATH="$CONDA_PREFIX"
               -DCMAKE_IGNORE_PREFIX_PATH="/;/usr;/usr/local;/opt/homebrew")

export PATH=$CONDA_PREFIX/bin:$PATH PYTHONNOUSERSITE=1
export PKG_CONFIG_LIBDIR=$CONDA_PREFIX/lib/pkgconfig:$CONDA_PREFIX/share/pkgconfig
unset PKG_CONFIG_PATH CMAKE_PREFIX_PATH
[[ $(command -v "${CC:-}") == "$CONDA_PREFIX"/* ]] || export CC=$CONDA_PREFIX/bin/cc
[[ $(command -v "${CXX:-}") == "$CONDA_PREFIX"/* ]] || export CXX=$CONDA_PREFIX/bin/c++

case $command in
    lint | check) say "'$command' installs Debian packages. Leave conda's environment first."
                  exit 2 ;;
esac

packages_of() {
    [[ $1 != docs ]] || echo doxygen
    awk -v wanted="$1" '$2 == "group:" { group = $3 } $1 == "-" && group == wanted { print $2 }' \
        "$root/environment.yml"
}

# Each package has a record there, as NAME-VERSION-BUILD.json.
versions_of() {
    ls "$CONDA_PREFIX/conda-meta" 2>/dev/null |
        grep -E "^($(IFS='|'; echo "$*"))-[^-]+-[^-]+\.json\$" || true
}

provide() {
    local present missing= package
    present=$'\n'$(versions_of "$@" | sed -E 's/-[^-]+-[^-]+$//')$'\n'
    for package in "$@"; do
        [[ $present == *$'\n'$package$'\n'* ]] || missing+=" $package"
    done
    [[ -n $missing ]] || return 0
    say "the conda environment $CONDA_PREFIX lacks:$missing"
    say "add them with 'conda install -c conda-forge$missing', or make a new one with" \
        "'conda env create -f environment.yml'. 'conda deactivate' uses the system's packages."
    exit 1
}

describe_stack() {
    echo "$CONDA_PREFIX $CXX"
    versions_of python 'g(xx|cc)_impl_.*' 'clang(xx)?'
}
