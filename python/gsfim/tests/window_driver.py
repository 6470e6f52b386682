# SPDX-License-Identifier: GPL-3.0-or-later
"""Uses a Qt flowgraph from grcc as a person would: window_driver.py USE SCRIPT [ARGUMENTS...]

A use is a generator. It works the window's controls, and yields whatever it waits for.
When it ends, the window is closed.
"""

import os
import runpy
import socket
import sys
import time
from pathlib import Path
from unittest import mock

import numpy as np
from gnuradio import gsfim
from PyQt5 import Qt

PATIENCE = 100


def plots(window):
    return [child for child in window.findChildren(Qt.QWidget)
            if child.metaObject().className() == "QwtPlotCanvas"]


def inked_share(plot, *area):
    """Of the pixels inside the frame. Traces and maps are blue or black, and grids light."""
    image = plot.grab(*area).toImage().convertToFormat(Qt.QImage.Format_RGBA8888)
    pixels = np.frombuffer(image.constBits().asstring(image.byteCount()), np.uint8)
    return np.mean(pixels.reshape(image.height(), -1, 4)[4:-4, 4:-4, 0] < 110)


def until(what, condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        yield


def until_error_rates(window, least, most):
    yield from until(f"error rates from {least} to {most}", lambda: all(
        reading.recent_error_rate is not None and least <= reading.recent_error_rate <= most
        for reading in window.meter.readings()))


def slide(window, name, value):
    getattr(window, f"_{name}_win").findChild(Qt.QDoubleSpinBox).setValue(value)


def watch(window):
    """Every plot shows something, and every user gets data."""
    assert plots(window), "there are no plots"
    for number, plot in enumerate(plots(window)):
        yield from until(f"plot {number}", lambda: 0 < inked_share(plot) < 0.9)
    if hasattr(window, "activity_map"):
        link = window.config
        share = (link.active_antennas * link.active_subcarriers
                 / (link.virtual_antennas * link.subblock_size))
        plot = window.activity_map.widget
        yield from until(f"a map that is {share:.0%} black", lambda: abs(inked_share(
            plot, plot.getViewBox().sceneBoundingRect().toRect()) - share) < 0.02)
    if hasattr(window, "meter"):
        yield from until("data for every user", lambda: all(
            reading.bits_per_second > 0 for reading in window.meter.readings()))


def watch_together(window):
    """A base station and two users stay until each has seen its data."""
    yield from watch(window)
    Path(f"seen by {os.getpid()}").touch()
    yield from until("the other windows", lambda: len(list(Path().glob("seen by *"))) == 3)


def work_controls(window):
    """On a link with perfect CSI, the error rate follows the sliders."""
    channel = window.channel
    yield from watch(window)
    slide(window, "snr", -5)
    yield from until_error_rates(window, 0.1, 0.5)
    slide(window, "snr", 30)
    yield from until_error_rates(window, 0, 0)
    slide(window, "doppler", 300)
    yield from until_error_rates(window, 0.05, 0.5)
    assert window.channel is channel and (channel.snr_db, channel.doppler_hz) == (30, 300)
    slide(window, "doppler", 0)
    yield from until_error_rates(window, 0, 0)

    receivers = {name: mock.Mock(wraps=block) for name, block in vars(window).items()
                 if isinstance(block, (gsfim.receiver, gsfim.demapper))}
    vars(window).update(receivers)
    for name in ("ep", "near-ml", "admm", "obmmse", "mmse", "smmp"):
        window._detector_combo_box.setCurrentText(name)
        assert {block.set_detector.call_args.args[0] for block in receivers.values()} == {name}
    slide(window, "snr", -5)
    yield from until_error_rates(window, 0.1, 0.5)


def turn_symbols(window):
    """The Python block's turn reaches the user, whose packets then stop."""
    yield from watch(window)
    slide(window, "degrees", 90)
    yield from until("the packets to stop", lambda: window.meter.readings()[0].bits_per_second == 0)
    slide(window, "degrees", 0)
    yield from until("the loss to show", lambda: window.decoder.counts()["lost_packets"] > 0)


def follow_the_snr(window):
    """The meter shows the constellation that the slider has led to."""
    yield from watch(window)
    for snr_db, names in ((35, ["256-QAM"]), (3, ["BPSK", "QPSK"])):
        slide(window, "snr", snr_db)
        yield from until(f"one of {names}", lambda: any(
            name in window.meter.readings()[0].status for name in names))


def send_datagram(window):
    """Among the test traffic, a program's own datagram crosses the link."""
    yield from watch(window)
    with socket.socket(type=socket.SOCK_DGRAM) as program:
        program.sendto(b"Hello, user 0.", ("127.0.0.1", window.in_port))
    yield from until("the test to get it", Path("arrived").exists)


def give_up(*failure):
    """Qt's event loop would go on after an exception."""
    sys.__excepthook__(*failure)
    os._exit(1)


def main():
    use, script = globals()[sys.argv[1]], Path(sys.argv[2])
    sys.argv = sys.argv[2:]
    sys.path.insert(0, str(script.parent))  # for its Embedded Python Blocks
    generated = runpy.run_path(str(script))

    class Driven(generated[script.stem]):
        def show(self):
            super().show()
            self.steps = use(self)
            self.step_timer = Qt.QTimer(self, timeout=self.step)
            self.step_timer.start(250)

        def step(self):
            if next(self.steps, "done") == "done":
                self.step_timer.stop()
                print("The window was used to the end.")
                self.close()

    sys.excepthook = give_up
    generated["main"](Driven)


if __name__ == "__main__":
    main()
