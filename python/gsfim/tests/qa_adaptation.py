# SPDX-License-Identifier: GPL-3.0-or-later
"""Link adaptation, in the program and in flowgraphs."""

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, gsfim

from block_cases import PAIR, SINGLE
from chain_support import Link
from stream_support import Stream, through, wait_for_end
from support import ProgramTest, random_bytes

LINK = "link --scenario radio-2tx --csi estimated"


class Steps(gr.sync_block):
    """Passes samples on, and sets the channel's SNR as the frames of `snrs_db` begin."""

    def __init__(self, channel, snrs_db):
        super().__init__("steps", [(np.complex64, (2,))], [(np.complex64, (2,))])
        self.channel, self.snrs_db = channel, snrs_db

    def work(self, inputs, outputs):
        for tag in self.get_tags_in_window(0, 0, len(inputs[0]), pmt.intern("frame")):
            if (frame := pmt.to_uint64(tag.value)) in self.snrs_db:
                self.channel.set_snr_db(self.snrs_db[frame])
        outputs[0][:] = inputs[0]
        return len(inputs[0])


class AsReleased(gr.basic_block):
    """Leaves in each report only what release 0.1 put there, and the quality."""

    def __init__(self):
        super().__init__("as_released", None, None)
        self.message_port_register_in(pmt.intern("in"))
        self.message_port_register_out(pmt.intern("out"))
        self.set_msg_handler(pmt.intern("in"), self.take)

    def take(self, report):
        facts = pmt.dict_delete(pmt.car(report), pmt.intern("header_version"))
        self.message_port_pub(pmt.intern("out"), pmt.cons(facts, pmt.cdr(report)))


def measurements(snrs_db, frames, relay=None):
    """Of each frame of a busy link that sounds in every second one."""
    config = gsfim.link_config("radio-2tx")
    settings = gsfim.frame_settings(adapt=True, waits_for_reports=True, sounding_interval=0.003)
    channel = gsfim.simulated_channel(config, "etu", snrs_db[0])
    top, steps, store = gr.top_block(), Steps(channel, snrs_db), blocks.message_debug()
    station, terminal = gsfim.base_station(config, settings, 500), gsfim.user_terminal(config)
    top.connect(blocks.null_source(1), station, steps, blocks.head(16, frames * 14_700),
                gsfim.channel_model(channel, settings), terminal)
    if relay:
        top.msg_connect(terminal, "report", relay, "in")
    top.msg_connect(relay or terminal, "out" if relay else "report", station, "report")
    top.msg_connect(terminal, "measurement", store, "store")
    top.start()
    wait_for_end(top)
    return [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]


class qa_flowgraphs(gr_unittest.TestCase):
    def test_it_settles_within_20_reports_of_a_step_of_15_db_either_way(self):
        frames = measurements({0: 23, 60: 8, 120: 23}, 181)
        rates = []
        for step in (0, 60, 120):
            settled = frames[step + 40:step + 58]
            self.assertLessEqual(settled[-1]["damaged_bytes"] - settled[0]["damaged_bytes"],
                                 2 * settled[-1]["bytes"])  # a probe may fail
            rates.append(np.median([frame["bytes"] for frame in settled]))
        # 64-QAM at rate 3/4 has 2173 bytes, 16-QAM at 5/6 has 1776, and QPSK at 1/2 has 692.
        self.assertTrue(min(rates[0], rates[2]) > 2173 and 692 <= rates[1] < 1776, rates)
        self.assertGreater(rates[2], 0.85 * rates[0])

    def test_without_a_report_it_sends_what_any_receiver_reads_at_the_lowest_rate(self):
        data = random_bytes(300)
        sent = through(gsfim.base_station(SINGLE, gsfim.frame_settings(adapt=True), 100),
                       [Stream.of(data)])
        terminal = gsfim.user_terminal(SINGLE, byte_output=True)
        self.assertEqual(bytes(through(terminal, sent)[0]), data)
        last = terminal.decoder().last_measurement()
        self.assertEqual((last["order"], last["code"]), (2, "cc-1/2"))

    def test_a_user_who_names_no_header_version_gets_no_ldpc_code(self):
        codes = {frame["code"] for frame in measurements({0: 30}, 20, AsReleased())}
        self.assertEqual(codes, {"cc-1/2", "cc-3/4"})

    def test_the_chain_adapts_each_user_and_learns_that_its_detector_is_weaker(self):
        data = [random_bytes(200_000, user) for user in range(2)]
        frames = gsfim.frame_settings(adapt=True, waits_for_reports=True, sounding_interval=0)
        link = Link(PAIR, data, "admm", frames, snr_db=20)
        lost = 0
        for sent, got, service in zip(data, link.run(), link.station.planner.counts()["users"]):
            self.assertGreater(service["order"], 4)
            lost += sum(sent[first:first + 100] not in got
                        for first in range(100_000, 200_000, 100))
        # The aim is under 2% of these 2000 packets. They are lost about four to a frame, so that
        # is 10 frames, and the scheduler moves the count by about 3.
        self.assertLessEqual(lost, 4 * (10 + 3 * 3))


class qa_program(ProgramTest):
    def test_25_db_carry_three_times_what_the_default_does(self):
        facts = self.result(f"{LINK} --adapt --snr 25")
        self.assertGreater(facts["air_mbit_per_s_per_user"], 9.3)
        self.assertLess(facts["users"][0]["lost_packets"], 0.02 * facts["users"][0]["packets"])

    def test_ber_gives_a_goodput_that_rises_with_the_snr(self):
        points = self.result("ber --scenario radio-4tx --csi estimated --adapt --snr 8,28 "
                             "--max-subblocks 20000")["points"]
        low, high = (point["delivered_bytes"] / point["packets"] for point in points)
        self.assertTrue(600 < low < 1500 and high > 2173, (low, high))

    def test_what_contradicts_it_is_refused(self):
        self.assert_fails("link --adapt", "needs --csi estimated")
        self.assert_fails(f"{LINK} --adapt --fec cc", "Leave out --fec")


if __name__ == "__main__":
    gr_unittest.main()
