# SPDX-License-Identifier: GPL-3.0-or-later
# What every kind of install must pass. It uses the names that sandbox.sh defines.

expect() { grep -qE -- "$1" "$log" || { cat "$log" >&2; fail "the output lacks: $1"; }; }

# smoke_test PREFIX: uses the install there as a user would, with the clone moved away.
smoke_test() {
    local prefix=$1
    mv "$clone" "$clone.away"
    cd "$(mktemp -d -p "$work")"
    cp -r "$prefix/share/gnuradio/examples/gsfim" examples

    echo "  gsfim link"
    [[ $(type -P gsfim) == "$prefix/bin/gsfim" ]] || fail "gsfim is not on PATH"
    seq 5000 >sent
    quietly gsfim link --input sent --output-dir received --snr 30
    local copies=(received/*) copy
    ((${#copies[@]} == 4)) || fail "four users should have got the file: ${copies[*]}"
    for copy in "${copies[@]}"; do
        cmp sent "$copy"
    done

    echo "  the first import"
    quietly "$python" -c '
from gnuradio import gsfim
print(gsfim.mapper(gsfim.link_config("base")).name())
print(open("/proc/self/maps").read())'
    expect mapper
    ! grep -E 'libgnuradio-gsfim|/gsfim/.*\.so' "$log" | grep -vF " $prefix/lib/" ||
        fail "these were not loaded from $prefix"

    echo "  a script, and a flowgraph through grcc"
    quietly examples/downlink.py
    expect '^user 3: [1-9][0-9]* bits, [0-9]+ errors, BER .*e-0[3-9]$'
    quietly grcc --run --output . examples/over_the_air.grc
    expect '^user 1: [1-9][0-9]* bytes, exact'

    CCACHE_BASEDIR=$PWD documented "From C++"
    expect '^0 of 10 packets lost, BER 0\.0[0-9]* before decoding$'
    expect '^Detected by max_log\.$'
    diff <(printf 'Hello, user %d.\n' 0 1 2 3) <(tail -n 4 "$log")

    mv "$clone.away" "$clone"
    cd "$clone"
}
