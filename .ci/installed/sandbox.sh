# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by a check that installs. It starts the check again in a mount namespace where
# writes to the system's folders go to a temporary layer, and leaves it in a fresh clone,
# with a new home and with a Python that lacks GNU Radio first on PATH.

system_folders=(/etc /usr /var)

fail() { echo "$(basename "$0"): $*" >&2; exit 1; }

if [[ -z ${GSFIM_SANDBOX:-} ]]; then
    ((EUID == 0)) || exec sudo --preserve-env=GSFIM_WERROR,GSFIM_DEBIAN_FLAGS "$0"
    unshare --mount true || fail "this check needs a mount namespace, to spare the machine"
    .ci/need git "${packages[@]}" >/dev/null
    git diff --quiet HEAD || echo "Only what is committed is checked." >&2
    GSFIM_SANDBOX=$(mktemp -d)
    export GSFIM_SANDBOX
    trap 'rmdir "$GSFIM_SANDBOX"' EXIT
    unshare --mount --propagation private "$0"
    exit
fi

work=$GSFIM_SANDBOX
mount -t tmpfs tmpfs "$work"
# Package scripts must not reach the machine's services.
mount -t tmpfs tmpfs /run
for folder in "${system_folders[@]}"; do
    mkdir -p "$work"/{lower,upper,scratch}"$folder"
    mount --bind "$folder" "$work/lower$folder"
    mount -t overlay overlay "$folder" \
        -o "lowerdir=$folder,upperdir=$work/upper$folder,workdir=$work/scratch$folder"
done

python=/usr/bin/python3
clone=$work/source/gr-gsfim
git -c advice.detachedHead=false clone --quiet "file://$PWD" "$clone"
cd "$clone"

# With the flags of './run', and a build folder as deep as its own, the objects are cached.
# ccache hashes the locale too, which debhelper changes.
CCACHE_DIR=$(ccache --get-config cache_dir)
export CCACHE_DIR CCACHE_BASEDIR=$clone
export CMAKE_CXX_COMPILER_LAUNCHER="env;-u;LC_ALL;${LC_ALL:+LC_ALL=$LC_ALL;}ccache"

export HOME=$work/home APT_CONFIG=$work/apt.conf DEBIAN_FRONTEND=noninteractive
unset PYTHONDONTWRITEBYTECODE CMAKE_PREFIX_PATH LD_LIBRARY_PATH "${!XDG_@}"
mkdir "$HOME"
echo 'APT::Get { Assume-Yes "true"; Upgrade "false"; }; APT::Install-Recommends "false";' \
    >"$APT_CONFIG"

$python -m venv --without-pip "$work/decoy"
export VIRTUAL_ENV=$work/decoy
export PATH=$VIRTUAL_ENV/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
! python3 -c 'import gnuradio' 2>/dev/null || fail "the decoy Python has GNU Radio"
! $python -c 'import gnuradio.gsfim' 2>/dev/null || fail "uninstall gsfim before this check"

# Runs a command, and keeps its output in $log. It is shown if the command fails.
log=$work/log
quietly() {
    "$@" >"$log" 2>&1 || { tail -n 60 "$log" >&2; fail "failed: $*"; }
}

# Runs the commands under a heading of the manual. We are root already.
manual=$(<docs/building.md)
documented() {
    local commands
    commands=$(sed -n "\\|^#\\+ $1\$|,/^\`\`\`\$/p" <<<"$manual" | sed '1,/^```sh$/d; $d')
    [[ -n $commands ]] || fail "docs/building.md has no commands under '$1'"
    echo "  $1"
    quietly bash -ec "sudo() { \"\$@\"; }; $commands"
}

# Fails if /usr has gained or lost anything. Python's caches of other packages may stay.
assert_usr_unchanged() {
    local path changes=()
    while IFS= read -r path; do
        [[ -e $path && -e $work/lower$path ]] || [[ ! -e $path && ! -e $work/lower$path ]] ||
            [[ $path == */__pycache__* && $path != *gsfim* ]] || changes+=("$path")
    done < <(find "$work/upper/usr" -mindepth 1 -printf '/usr/%P\n')
    ((${#changes[@]} == 0)) || fail "left behind or lost: ${changes[*]}"
}
