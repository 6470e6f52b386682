# SPDX-License-Identifier: GPL-3.0-or-later
"""gsfim tx and rx, through gr-uhd and UHD, on the radio of simulated_usrp/.

UHD's discovery broadcasts, so all of this runs in a network namespace of its own.
"""

import json
import re
import signal
import socket
import subprocess
import time
from collections import namedtuple

import numpy as np
import pmt
import zmq
from gnuradio import blocks, gr, gr_unittest, gsfim

from background import PATIENCE, BackgroundTest
from namespaces import enter_radio_network, require_namespace
from support import bits_of, random_bytes

RADIO = "--args type=gsfim_sim,air=air"
TUNING = "--freq 2.4G --rate 960k"
# A loaded machine may hold up any process for a while, and the channel stands still. So slowed,
# an N310's buffer, the smallest, lasts 0.27 s. Real-time priority would hold up other tests.
SLOWDOWN = 4
TIMING = "--lead 0.08 --sounding-interval 0.02 --max-report-age 60 --no-realtime"
# These send +3 dBm at full scale, which a user's default gain hears near -30 dBFS.
GAINS = {"b210": 83, "x310": 15, "n310": 50, "ideal": 0}
# Of the frames, only those with a full payload are this long.
COUNTED_LENGTH = 11_000
PADDING = 2 * (512 + 64)  # of a burst: 400 µs in whole symbols before the frame, and one after
FRAME_BYTES, PACKET_BYTES = 693, 100
# Of docs/frame-format.md: with its header and its CRC; and the header that ends a stream.
WRAPPED_BYTES, END_BYTES = PACKET_BYTES + 20, 16

Header = namedtuple("Header", "samples user_bytes")


def headers_in(recording):
    """Of the radio-4tx frames that it holds, by their numbers."""
    config = gsfim.link_config("radio-4tx", subcarrier_spacing=960e3 / 512)
    graph, sink = gr.top_block(), blocks.vector_sink_c(2)
    graph.connect(blocks.file_source(16, str(recording)), gsfim.synchronizer(config), sink)
    graph.run()
    headers = {}
    for tag in sink.tags():
        bits = "".join(map(str, bits_of(pmt.to_python(tag.value)["header"])))
        number, sounding, payload, *user_bytes = (
            int(bits[first:end], 2) for first, end in [(12, 36), (36, 37), (37, 50), (50, 70),
                                                       (77, 97)])
        symbols = 5 + 5 * sounding + 3 * bool(payload) + payload
        headers[number] = Header(symbols * (512 + 64), user_bytes)
    return headers


def packets_touched(frame_bytes, lost_frames):
    """As ranges of payload. A lost frame with nothing for the user may still break a packet."""
    ranges = []
    for number in lost_frames:
        before = sum(frame_bytes[:number])
        first, end = before // WRAPPED_BYTES, -(-(before + frame_bytes[number]) // WRAPPED_BYTES)
        if ranges and first * PACKET_BYTES <= ranges[-1][1]:
            ranges[-1][1] = end * PACKET_BYTES
        elif first < end:
            ranges.append([first * PACKET_BYTES, end * PACKET_BYTES])
    return ranges


class RadioTest(BackgroundTest):
    slowdown = SLOWDOWN

    def setUp(self):
        require_namespace()
        super().setUp()

    def write_input(self, name, size, seed=1):
        (self.folder / name).write_bytes(random_bytes(size, seed))
        return random_bytes(size, seed)

    def device(self, profile):
        return f"{RADIO},profile={profile},slowdown={self.slowdown}"

    def rx_line(self, scenario, user=0, radio="", more="", profile="b210"):
        return (f"rx --json --scenario {scenario} --user {user} {TUNING} --output user{user}.bin "
                f"{self.device(profile)},channel=etu,snr=30,cfo=0,scenario={scenario},user={user},"
                f"{radio} {more}")

    def tx_line(self, scenario, radio="", more="", profile=None):
        profile = profile or ("n310" if scenario == "radio-4tx" else "b210")
        return (f"tx --json --scenario {scenario} {TUNING} {TIMING} --packet-size {PACKET_BYTES} "
                f"--gain {GAINS[profile]} {self.device(profile)},record=tx.json,{radio} {more}")

    def listen(self, *arguments, **keywords):
        """Returns once its radio is streaming."""
        process = self.launch_on_terminal(self.rx_line(*arguments, **keywords))
        self.await_status(process, lambda line: "frames" in line)
        time.sleep(0.1 * self.slowdown)  # gr-uhd's delay before the start
        return process

    def record(self, name):
        return json.loads((self.folder / name).read_text())

    def output(self, user):
        return (self.folder / f"user{user}.bin").read_bytes()


class qa_two_users(RadioTest):
    def test_each_gets_its_own_bytes_through_offsets(self):
        sent = [self.write_input("a", 30_000), self.write_input("b", 17_001, seed=2)]
        # The first is 40 kHz at the default spacing.
        offsets = [(5000, 20), (-3000, -20)]
        users = [self.launch(self.rx_line("radio-4tx", user, f"snr=25,cfo={cfo},ppm={ppm}",
                                          f"--save-channels h{user}.npy", ("b210", "x310")[user]))
                 for user, (cfo, ppm) in enumerate(offsets)]
        station = self.summary(self.launch(self.tx_line("radio-4tx", "", "--input a --input b")))
        self.assertEqual((station["warnings"], station["late_bursts"]), ([], 0))
        self.assertEqual(self.record("tx.json")["tx"]["bursts"], 1)
        self.assertEqual([user["bytes"] for user in station["users"]], [30_000, 17_001])
        for user, process in enumerate(users):
            result = self.summary(process)
            self.assertEqual(self.output(user), sent[user])
            self.assertEqual((result["warnings"], result["has_ended"]), ([], True))
            self.assertAlmostEqual(result["cfo_hz"], offsets[user][0], delta=20)
            self.assertAlmostEqual(result["snr_db"], 25, delta=5)
            self.assertGreater(station["users"][user]["reports"], 0)
            self.assertEqual(np.load(self.folder / f"h{user}.npy").shape,
                             (result["saved_channels"], 288, 2, 4))

    def test_a_late_user_neither_holds_up_the_other_nor_loses_bytes(self):
        sent = self.write_input("a", 10_000)
        # Two boards have the four channels. Their bursts leave only if they are aligned.
        station = self.launch(self.tx_line(
            "radio-4tx", "boards=2",
            "--input a --clock-source external --time-source external --feedback 29000", "x310"))
        for user in (0, 1):
            result = self.summary(self.launch(self.rx_line(
                "radio-4tx", user, more="--feedback localhost:29000")))
            self.assertEqual((self.output(user), result["warnings"]), (sent, []))
        result = self.summary(station)
        self.assertEqual((result["warnings"], result["radio"]["boards"]), ([], 2))

    def test_a_fault_costs_only_the_frame_that_it_touches(self):
        sent = self.write_input("a", 60_000)
        # Only the ideal radio loses less than a frame in an overflow.
        self.slowdown = 1
        users = [self.listen("radio-4tx", 0, "loss=0,cfo=5000,ppm=20,overflow=75",
                             "--record heard", "ideal"),
                 self.listen("radio-4tx", 1, "loss=0,cfo=-3000,ppm=-20", "--record other", "ideal")]
        station = self.summary(self.launch(self.tx_line(
            "radio-4tx", f"channels=4,late=85,counted_length={COUNTED_LENGTH + PADDING}",
            "--input a --bursts --lead 0.6 --sounding-interval 0.03", "ideal")))
        self.assertEqual((station["late_bursts"], station["underflows"]), (1, 0))
        self.assertIn("Raise --lead", station["warnings"][0])
        results = [self.summary(process) for process in users]

        # A full frame has nothing for a user whose first report or next bytes are still to come.
        # So the headers must say what the lost frames held.
        headers = (headers_in(self.folder / "heard.sigmf-data")
                   | headers_in(self.folder / "other.sigmf-data"))
        [late] = set(range(max(headers))) - set(headers)
        overflowed = [number for number in sorted(headers)
                      if headers[number].samples >= COUNTED_LENGTH][75]
        for user, (result, lost) in enumerate(zip(results, ([overflowed, late], [late]))):
            self.assert_in_place(f"user{user}.bin", sent, result)
            self.assertEqual((result["missed_frames"], result["overflows"]),
                             (len(lost), len(lost) - 1))
            held = [headers[number].user_bytes[user] for number in sorted(headers)]
            held.insert(late, len(sent) // PACKET_BYTES * WRAPPED_BYTES + END_BYTES - sum(held))
            self.assertTrue(0 <= held[late] <= FRAME_BYTES, held[late])
            self.assertEqual(result["missing"], packets_touched(held, lost))

        captures = json.loads((self.folder / "heard.sigmf-meta").read_text())["captures"]
        lost = [one["core:global_index"] - one["core:sample_start"] for one in captures]
        self.assertEqual((len(lost), lost[1] - lost[0]), (2, 1000))
        replay = self.summary(self.launch("rx --json --input heard --output replay.bin"))
        self.assertEqual((replay["missing"], replay["overflows"]), (results[0]["missing"], 1))
        self.assertEqual((self.folder / "replay.bin").read_bytes(), self.output(0))

    def test_patience_gives_up_on_a_user_and_stray_reports_are_counted(self):
        sent = self.write_input("a", 5000)
        # The pipe keeps the base station going for as long as this test needs it.
        station = self.launch_on_terminal(self.tx_line(
            "radio-4tx", "", "--input - --input a --patience 0.25"), stdin=subprocess.PIPE)
        user = self.launch(self.rx_line("radio-4tx"))
        self.await_status(station, lambda line: "served 1/2" in line)
        self.publish([b"", b"GET / HTTP/1.0\r\n\r\n", b"\x08\xff\xff\xff\xff",
                      b"\n\n\xff\xff\xff\xff\x01\x00", b"\x07" * 500_000, report(0)[:-1],
                      report(0, values=10), report(7), report(1, frame=10**7),
                      report(1, value=np.nan)])
        station.stdin.write(sent)
        result = self.summary(station)
        self.assertEqual([result[f"{kind}_reports"] for kind in ("malformed", "unknown_user")],
                         [8, 1])
        self.assertGreaterEqual(result["stale_reports"], 1)
        self.assertGreater(result["users"][1]["dropped_bytes"], 5000)
        self.assertIn("user 1: it never reported", result["warnings"][0])
        self.summary(user)
        self.assertEqual(self.output(0), sent)

    def publish(self, messages):
        """To the base station that this test has started."""
        with zmq.Context() as context, context.socket(zmq.XPUB) as stray:
            stray.setsockopt(zmq.RCVTIMEO, 1000 * PATIENCE)
            stray.connect("tcp://127.0.0.1:28450")
            stray.recv()  # its subscription
            for message in messages:
                stray.send(message)


def report(user, frame=0, values=288 * 2 * 4, value=1):
    facts = pmt.to_pmt({"version": 1, "user": user, "frame": frame, "noise_power": 0.1})
    return pmt.serialize_str(pmt.cons(facts, pmt.make_c32vector(values, value)))


class qa_one_user(RadioTest):
    def test_it_needs_no_feedback(self):
        sent = self.write_input("a", 20_000)
        user = self.listen("radio-2tx", 0, "cfo=5000,ppm=20,record=rx.json",
                           "--no-feedback --gain 30 --antenna tx/rx --lo-offset -2M")
        with open(self.folder / "a") as stdin:
            station = self.summary(self.launch(
                self.tx_line("radio-2tx", "", "--feedback none --input - --gain 82.2 --untimed "
                             "--lo-offset 1M --bandwidth 5M").replace("--lead 0.08", ""),
                stdin=stdin))
        result = self.summary(user)
        self.assertEqual(self.output(0), sent)
        self.assertEqual((station["users"][0]["reports"], station["radio"]["gain"]), (0, 82))
        tx, rx = self.record("tx.json")["tx"], self.record("rx.json")["rx"]
        self.assertEqual((tx["lo_offset"], tx["bandwidth"], tx["highest_gain"]),
                         (1e6, [5e6] * 2, [82] * 2))
        self.assertEqual((rx["lo_offset"], rx["bandwidth"]), (-2e6, [4.96e6] * 2))
        self.assertEqual((result["missed_frames"], result["warnings"]), (0, []))
        self.assertEqual((result["radio"]["antenna"], result["radio"]["freq"]), ("TX/RX", 2.4e9))
        # Full scale is 2.25 dBm at the sender and -15 dBm here, and the path loses 40 dB.
        self.assertAlmostEqual(result["level_dbfs"], -15 + 2.25 - 40 + 15, delta=8)

    def test_ctrl_c_ends_both_cleanly(self):
        sent = self.write_input("a", 1234)
        first = self.listen("radio-2tx")
        station = self.launch_on_terminal(self.tx_line("radio-2tx", "", "--input a --repeat"))
        line = self.await_status(first, lambda line: re.search(r"EVM.*packets \d\d", line))
        self.assertRegex(line, r"^frames \d+  SNR \d+  CFO -?\d+  EVM \d+%  packets \d+  "
                               r"lost 0  overflows 0  -\d+/-\d+ dBFS  rank 2$")
        self.assertRegex(self.await_status(station, lambda line: " ms" in line),
                         r"^frames \d+  served 1/1  CSI \d+ ms  air \d+%  late 0  underflows 0  "
                         r"clipped \d+  kB \d+$")
        first.send_signal(signal.SIGTERM)
        result = self.summary(first)
        self.assertEqual((result["interrupted"], result["warnings"]), (True, []))
        self.assertGreaterEqual(result["bytes"], 1000)
        self.assertEqual(self.output(0), (sent * 10_000)[:result["bytes"]])

        # This one joins in the middle, and is told when the base station ends.
        second = self.listen("radio-2tx")
        self.await_status(second, lambda line: re.search(r"packets [1-9]", line))
        station.send_signal(signal.SIGINT)
        ending, result = self.summary(station), self.summary(second)
        self.assertEqual((ending["interrupted"], ending["warnings"]), (True, []))
        self.assertEqual([first for first, _ in result["missing"]], [0])
        self.assert_in_place("user0.bin", (sent * 10_000)[:ending["users"][0]["bytes"]], result)

    def test_durations_and_the_hints_for_silence_and_clipping(self):
        user = self.launch(self.rx_line("radio-2tx", more="--freq 915M --duration 0.5"))
        station = self.summary(self.launch(
            self.tx_line("radio-2tx", "", "--duration 0.1 --backoff 3")))
        self.assertGreater(station["users"][0]["bytes"], 0)
        self.assertRegex(" ".join(station["warnings"]), r"^[\d,]+ values were clipped")
        result = self.summary(user)
        self.assertEqual((result["frames"], result["samples"]), (0, 480_000))
        self.assertRegex(result["warnings"][0], "no frame was found.*--freq")


class qa_refusals(RadioTest):
    slowdown = 1

    def test_nothing_is_opened_without_a_frequency(self):
        self.assert_fails(f"tx --scenario radio-2tx {RADIO}", "nothing was transmitted")
        self.assert_fails(f"rx --scenario radio-2tx {RADIO}", "--freq")
        self.assert_fails(f"loopback --gain 80 {RADIO}", "nothing was transmitted")
        self.assertEqual(list(self.folder.iterdir()), [])  # an open radio makes its air

    def test_an_unfit_radio_gets_one_line_and_spares_the_output(self):
        (self.folder / "kept").write_bytes(b"kept")
        tx = f"tx --scenario radio-2tx --no-feedback {TUNING} {RADIO},profile=b210"
        rx = f"rx --scenario radio-2tx --output kept {TUNING} {RADIO},profile=b210"
        for line, words, status in [
                (f"{tx} --args type=gsfim_sim", "no USRP was found for 'type=gsfim_sim'", 1),
                (f"{rx} --args type=gsfim_sim", "no USRP was found", 1),
                (f"{tx} --tx 4", "has 2 transmit channels, and this link needs 4", 1),
                (f"{rx} --subdev A:A", "has 1 receive channel, and this link needs 2", 1),
                (f"{tx},profile=x310,master_clock_rate=200e6 --rate 7.68M",
                 "--rate 7.69230769M", 2),
                (f"{tx} --freq 7G", "The nearest is --freq 6.00048G", 2),
                (f"{tx} --gain 90", "--gain is from 0 to 89.75 dB", 2),
                (f"loopback {TUNING} {RADIO},profile=x310 --rx-gain 40",
                 "--rx-gain is from 0 to 31.5 dB", 2),
                (f"loopback {TUNING} {RADIO},profile=b210 --rx 1 --ns 1", "same number", 2),
                (f"{tx},master_clock_rate=61.44e6", "are at most 30.72M", 2),
                (f"{rx} --bandwidth 80M", "--bandwidth is from 200k to 56MHz", 2),
                (f"{rx} --lo-offset -15M", "--lo-offset is at most 14.88MHz", 2),
                (f"{rx} --antenna RX9", "It has TX/RX, RX2", 2),
                (f"{tx},profile=x310,boards=2 --tx 4", "--clock-source external", 2)]:
            with self.subTest(line):
                self.assert_fails(line, words, status=status)
        self.assertEqual((self.folder / "kept").read_bytes(), b"kept")

    def test_a_radio_that_fails_ends_the_program_which_spares_earlier_files(self):
        earlier = {name: self.write_input(name, 10)
                   for name in ("user0.bin", "heard.sigmf-data", "heard.sigmf-meta")}
        process = self.launch(self.rx_line("radio-2tx", 0, "unplug=0.5", "--record heard"))
        for other, words in [
                (self.launch(self.tx_line("radio-2tx", "unplug=0.2", "--repeat")),
                 "has taken no samples"),
                (self.launch(self.rx_line("radio-2tx", 0, "unplug=0.2", "--output other")),
                 "has given no samples"),
                (self.launch(self.rx_line("radio-2tx", 0, "reference=0",
                                          "--clock-source external")), "does not lock")]:
            self.assert_ends_with(other, words, status=1)
        self.assert_ends_with(process, f"heard.{process.pid}.part.sigmf-data", status=1)
        self.assertEqual({name: (self.folder / name).read_bytes() for name in earlier}, earlier)
        facts = json.loads((self.folder / f"heard.{process.pid}.part.sigmf-meta").read_text())
        replay = self.summary(self.launch(f"rx --json --input heard.{process.pid}.part"))
        self.assertEqual(replay["samples"], facts["global"]["gsfim:samples"])

    def test_a_full_disk_ends_a_recording(self):
        (self.folder / "heard.sigmf-data").symlink_to("/dev/full")
        self.assert_fails(self.rx_line("radio-2tx", more="--record heard"),
                          "heard.sigmf-data: No space", status=1)

    def test_feedback_that_cannot_work_gets_one_line(self):
        tx = f"tx --scenario radio-4tx {TUNING} {RADIO},profile=n310"
        with socket.create_server(("127.0.0.1", 28450)):
            self.assert_fails(tx, "tcp://127.0.0.1:28450 is in use", status=1)
        self.assert_fails(f"{tx} --no-feedback", "only with their channel reports")
        self.assert_fails(f"{tx} --feedback 70000", "expected PORT, HOST:PORT")
        self.assert_fails(f"{tx} --lead 1 --max-report-age 0.5", "--max-report-age above")
        self.assert_fails(f"{tx} --lead 0.1 --max-lead 0.05", "at least the --lead")
        self.assert_fails(f"{tx} --lead 0.1 --untimed", "has no lead")
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    enter_radio_network()
    gr_unittest.main()
