# SPDX-License-Identifier: GPL-3.0-or-later
"""Moves a test program into a namespace of its own, or skips it."""

import fcntl
import os
import shutil
import socket
import struct
import subprocess
import sys
from pathlib import Path

SKIPPED = 77
MEMORY = "/dev/shm"
UHD_MODULES = Path(os.environ["GSFIM_BUILD"]) / "simulated_usrp"


def skip(reason):
    print(f"Skipped: {reason}")
    sys.exit(SKIPPED)


def is_in_namespace():
    return os.environ.get("GSFIM_TEST_NAMESPACE") == str(os.getpid())


def require_namespace():
    if not is_in_namespace():
        raise AssertionError("run this file as a program, so that it enters its namespace")


def enter_namespace(kind):
    """Runs this program again, with a `net` or a `mount` of its own."""
    if not is_in_namespace():
        unshare = ["unshare", f"--{kind}", *["--map-root-user"] * (os.geteuid() != 0)]
        if subprocess.run(" ".join([*unshare, "true"]), shell=True).returncode != 0:
            skip(f"there are no {kind} namespaces here.")
        os.environ["GSFIM_TEST_NAMESPACE"] = str(os.getpid())
        os.execvp(unshare[0], [*unshare, sys.executable, "-B", *sys.argv])


def enter_radio_network():
    """It has the simulated USRP, and nothing but a loopback: UHD's discovery broadcasts."""
    if not any(UHD_MODULES.glob("*.so")):
        skip("the simulated USRP is not built. It needs UHD's headers.")
    os.environ["UHD_MODULE_PATH"] = str(UHD_MODULES)
    # A busy disk would hold up the radios, whose air is a file.
    if os.access(MEMORY, os.W_OK) and shutil.disk_usage(MEMORY).free > 1 << 30:
        os.environ["TMPDIR"] = MEMORY
    enter_namespace("net")
    set_interface_flags, is_up = 0x8914, 1
    with socket.socket() as any_socket:
        fcntl.ioctl(any_socket, set_interface_flags, struct.pack("16sH22x", b"lo", is_up))
