# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends messages to the activity map, and reads its pixels."""

import os
import time

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, gsfim
from gnuradio.gsfim.activity_map import activity_map
from PyQt5 import Qt


def pdu(values):
    return pmt.cons(pmt.make_dict(), pmt.init_f32vector(values.size, values.ravel().tolist()))


class qa_activity_map(gr_unittest.TestCase):
    def test_a_pattern_is_drawn_at_its_numbers_after_malformed_messages(self) -> None:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        application = Qt.QApplication([])
        display = activity_map(gsfim.link_config("radio-2tx", data_subcarriers=4))
        display.widget.show()
        pattern = np.array([[1, 0, 0, 1], [0, 1, 0, 0]])

        def drawn():
            application.processEvents()
            image, view = display.widget.grab().toImage(), display.widget.getViewBox()
            return [[image.pixelColor(view.mapViewToScene(Qt.QPointF(x, y)).toPoint()).red() < 128
                     for x in range(4)] for y in range(2)]

        flowgraph = gr.top_block()
        flowgraph.msg_connect(blocks.message_strobe(pdu(pattern), 50), "strobe",
                              display, "activity")
        for malformed in (pmt.PMT_NIL, pmt.intern("text"), pdu(np.ones(7))):
            display.to_basic_block()._post(pmt.intern("activity"), malformed)
        flowgraph.start()
        deadline = time.monotonic() + 60
        while drawn() != pattern.tolist() and time.monotonic() < deadline:
            time.sleep(0.05)
        flowgraph.stop()
        flowgraph.wait()
        self.assertEqual(drawn(), pattern.tolist())


if __name__ == "__main__":
    gr_unittest.run(qa_activity_map)
