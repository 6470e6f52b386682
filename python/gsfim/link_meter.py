# SPDX-License-Identifier: GPL-3.0-or-later
"""A Qt widget with each user's running error rate and data rate. Only this module needs Qt."""

import math
import time
from collections import deque
from collections.abc import Sequence

from PyQt5 import QtCore, QtWidgets
import pyqtgraph  # takes the Qt binding that is already loaded

from .running_counts import Reading, running_counts

PERIOD_MS = 500
HISTORY_SECONDS = 30
LOWEST_DECADE = -5
NO_ERRORS = LOWEST_DECADE - 1  # where the logarithmic axis has its 0
COLOURS = ["#0050d0", "#d02020", "#008040", "#c07000", "#8030b0", "#009098", "#805030", "#505050"]


class link_meter(QtWidgets.QWidget):
    """A table and a plot of the counters in `sources`, each averaged over `window` seconds.

    It plots the error rates, or the data rates if no source counts errors.
    """

    def __init__(self, sources: Sequence[object], window: float = 2, first_user: int = 0) -> None:
        super().__init__()
        if not window > 0:
            raise ValueError(f"the window must be above 0 seconds; got {window}.")
        self._users = [user for block in sources for user in running_counts(block, window)]
        self._error_name = " or ".join(sorted({user.error_name for user in self._users} - {""}))
        self._history: deque[tuple[float, list[Reading]]] = deque(
            maxlen=HISTORY_SECONDS * 1000 // PERIOD_MS + 1)

        layout = QtWidgets.QVBoxLayout(self)
        layout.addWidget(self._make_plot(), stretch=1)
        layout.addLayout(self._make_table(first_user))
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(PERIOD_MS)
        self.refresh()

    def readings(self) -> list[Reading]:
        """What the table shows, for each user."""
        return self._history[-1][1]

    def refresh(self) -> None:
        now = time.monotonic()
        self._history.append((now, [user.read(now) for user in self._users]))
        ages = [then - now for then, _ in self._history]
        for user, reading in enumerate(self.readings()):
            for cell, text in zip(self._cells[user], self._texts(reading)):
                cell.setText(text)
            heights = [self._height(readings[user]) for _, readings in self._history]
            self._curves[user].setData(ages, heights, connect="finite")

    def _make_plot(self) -> pyqtgraph.PlotWidget:
        plot = pyqtgraph.PlotWidget(background="white", enableMenu=False)
        plot.setMinimumHeight(140)
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        plot.showGrid(x=True, y=True, alpha=0.15)
        plot.setXRange(-HISTORY_SECONDS, 0, padding=0.01)
        plot.getAxis("bottom").setTickSpacing(10, 5)
        for side, label in (("bottom", "Time (s)"), ("left", self._error_name or "Rate (kbit/s)")):
            axis = plot.getAxis(side)
            axis.setPen("black")
            axis.setTextPen("black")
            axis.enableAutoSIPrefix(False)
            axis.setLabel(label)
        if self._error_name:
            decades = [(decade, f"1e{decade}") for decade in range(LOWEST_DECADE, 0)]
            plot.getAxis("left").setTicks([[(NO_ERRORS, "0"), *decades, (0, "1")]])
            plot.setYRange(NO_ERRORS, 0, padding=0.06)
        else:
            plot.setLimits(yMin=0)
        # With an opaque wide pen, pyqtgraph 0.13.1 fails on a curve that has no line yet.
        self._curves = [plot.plot(pen=pyqtgraph.mkPen(_colour(user) + "d0", width=2))
                        for user in range(len(self._users))]
        return plot

    def _make_table(self, first_user: int) -> QtWidgets.QGridLayout:
        table = QtWidgets.QGridLayout()
        table.setHorizontalSpacing(10)
        headings = [f"{self._error_name} now", "Overall"] if self._error_name else []
        headings += ["Rate", ""]
        for column, heading in enumerate(headings, 1):
            table.addWidget(QtWidgets.QLabel(f"<b>{heading}</b>"), 0, column)
        self._cells = [[QtWidgets.QLabel() for _ in headings] for _ in self._users]
        for user, cells in enumerate(self._cells):
            name = f'<b style="color: {_colour(user)}">User {first_user + user}</b>'
            for column, cell in enumerate([QtWidgets.QLabel(name), *cells]):
                table.addWidget(cell, 1 + user, column)
                table.setColumnStretch(column, 1)
        return table

    def _texts(self, reading: Reading) -> list[str]:
        rates = [reading.recent_error_rate, reading.total_error_rate] if self._error_name else []
        return [*("–" if rate is None else f"{rate:.1e}" if rate else "0" for rate in rates),
                f"{reading.bits_per_second / 1e3:,.0f} kbit/s",
                reading.status.replace(", ", ",\n")]  # a narrow meter would cut off one line

    def _height(self, reading: Reading) -> float:
        rate = reading.recent_error_rate
        if not self._error_name:
            return reading.bits_per_second / 1e3
        if rate is None:
            return math.nan
        return max(math.log10(rate), LOWEST_DECADE - 0.5) if rate > 0 else NO_ERRORS


def _colour(user: int) -> str:
    return COLOURS[user % len(COLOURS)]
