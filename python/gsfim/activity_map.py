# SPDX-License-Identifier: GPL-3.0-or-later
"""A Qt display of the subcarriers and virtual antennas that a detector found active."""

import numpy as np
import pmt
from gnuradio import gr
from PyQt5 import QtCore
import pyqtgraph  # takes the Qt binding that is already loaded

from .gsfim_python import link_config

PERIOD_MS = 100  # a receiver sends at most ten messages a second
MOST_ANTENNA_LABELS = 8


class activity_map(gr.basic_block):
    """Draws the newest message on its port `activity` in `widget`, with active entries black."""

    def __init__(self, config: link_config, title: str = "") -> None:
        super().__init__("activity_map", None, None)
        self._shape = (config.virtual_antennas, config.data_subcarriers)
        self._newest = np.zeros(self._shape)
        self._has_warned = False
        self.message_port_register_in(pmt.intern("activity"))
        self.set_msg_handler(pmt.intern("activity"), self._take)

        self._image = pyqtgraph.ImageItem(axisOrder="row-major")
        self.widget = self._make_plot(title)
        # Messages arrive on the block's thread, and only Qt's own may draw.
        self._timer = QtCore.QTimer(self.widget)
        self._timer.timeout.connect(self._draw)
        self._timer.start(PERIOD_MS)

    def _take(self, message: object) -> None:
        values = pmt.cdr(message) if pmt.is_pair(message) else message
        if pmt.is_f32vector(values) and pmt.length(values) == self._newest.size:
            self._newest = np.reshape(pmt.f32vector_elements(values), self._shape)
        elif not self._has_warned:
            self._has_warned = True
            gr.logger(self.alias()).warn(
                f"dropping messages that are not {self._shape[0]} by {self._shape[1]} floats. "
                "Connect the activity output of a receiver with the same link.")

    def _draw(self) -> None:
        self._image.setImage(1 - self._newest, levels=(0, 1))

    def _make_plot(self, title: str) -> pyqtgraph.PlotWidget:
        antennas, subcarriers = self._shape
        plot = pyqtgraph.PlotWidget(background="white", enableMenu=False)
        plot.setTitle(title or None, color="black", bold=True, size="13pt")
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        plot.addItem(self._image)
        self._image.setPos(-0.5, -0.5)  # puts each number at the middle of its cell
        plot.invertY()
        plot.setRange(xRange=(-0.5, subcarriers - 0.5), yRange=(-0.5, antennas - 0.5), padding=0)
        for side, label in (("bottom", "Subcarrier, before interleaving"),
                            ("left", "Virtual antenna")):
            axis = plot.getAxis(side)
            axis.setPen("black")
            axis.setTextPen("black")
            axis.enableAutoSIPrefix(False)
            axis.setLabel(label)
        step = -(-antennas // MOST_ANTENNA_LABELS)
        plot.getAxis("left").setTicks([[(row, str(row)) for row in range(0, antennas, step)]])
        return plot
