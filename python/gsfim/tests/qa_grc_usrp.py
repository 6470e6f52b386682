# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the radio flowgraphs among the examples, on simulated radios.

UHD's discovery broadcasts, so all of this runs in a network namespace of its own.
"""

import json

from gnuradio import gr_unittest

from cleanups import temporary_folder
from example_support import WINDOW_DRIVER, ExampleTest, flowgraphs, needs_a_radio
from namespaces import enter_radio_network, require_namespace
from support import random_bytes

# A loaded machine may hold up any process for a while. An N310's buffer then lasts 0.4 s.
RADIO = "--args=type=gsfim_sim,air=air,slowdown=6"
N310 = "profile=n310,master_clock_rate=122.88e6"
B210 = "profile=b210,master_clock_rate=30.72e6,num_recv_frames=512,num_send_frames=256"
TUNING = ["--freq=2.4G", "--rate=960k"]


class qa_grc_usrp(ExampleTest):
    @classmethod
    def setUpClass(cls) -> None:
        require_namespace()
        compiler = ExampleTest()
        compiler.folder = temporary_folder(cls.addClassCleanup)
        cls.addClassCleanup(compiler.doCleanups)
        # Another flowgraph with a radio fails here, until it has a test.
        (cls.soapy_station, cls.station, cls.chain_station, cls.chain_user, cls.loopback,
         cls.user) = compiler.compile(*filter(needs_a_radio, flowgraphs()))

    def launch_all(self, file, *driver, extras=((), ())):
        users = [self.launch(*driver, self.user, *TUNING, "--gain=40",
                             f"{RADIO},{B210},channel=etu,scenario=radio-4tx,user={user},snr=25,"
                             f"cfo=5000,record=user{user}.json",
                             f"--user={user}", f"--file=user{user}", *extras[user])
                 for user in (0, 1)]
        return self.launch(*driver, self.station, f"{RADIO},{N310},record=station.json", *TUNING,
                           "--gain=50", "--lead=0.1", f"--file={file}"), users

    def record(self, name):
        return json.loads((self.folder / f"{name}.json").read_text())

    def test_no_radio_is_opened_without_a_frequency_and_a_file(self) -> None:
        cases = [(script, [given], missing)
                 for script in (self.station, self.user, self.chain_station, self.chain_user)
                 for given, missing in (("--file=data", "--freq"), ("--freq=2.4G", "--file"))]
        cases += [(self.loopback, [], "--freq"), (self.soapy_station, ["--file=data"], "--freq"),
                  (self.soapy_station, ["--freq=2.4G", "--file=data"], "--driver")]
        for process, missing in [(self.launch(script, RADIO, *given), missing)
                                 for script, given, missing in cases]:
            output, errors = self.finish(process, status=1)
            # UHD would have added its banner.
            self.assertRegex(output + errors, rf"^.* Give {missing}, .*\n$")
        self.assertFalse((self.folder / "air").exists() or (self.folder / "data").exists())

    def test_both_users_get_the_file_and_all_end(self) -> None:
        self.send_a_file()

    def test_so_they_do_through_the_single_blocks_with_the_paper_s_detectors(self) -> None:
        self.station, self.user = self.chain_station, self.chain_user
        for detectors in (("admm", "obmmse"), ("smmp", "admm")):
            self.send_a_file(extras=[[f"--first-detector={name}"] for name in detectors])
            (self.folder / "air").unlink()

    def send_a_file(self, **how) -> None:
        sent = random_bytes(10_001)
        (self.folder / "sent").write_bytes(sent)
        station, users = self.launch_all("sent", **how)
        self.clean_output(station)
        for user, process in enumerate(users):
            self.assertIn(f"user {user}: 10001 bytes, 0 packets lost", self.clean_output(process))
            self.assertEqual((self.folder / f"user{user}").read_bytes(), sent)
            self.assertEqual(self.record(f"user{user}")["rx"]["overflows"], 0)
        tx = self.record("station")["tx"]
        self.assertEqual((tx["bursts"], tx["air_share"]), (1, 1))

    def test_the_windows_show_an_endless_file(self) -> None:
        station, users = self.launch_all("/dev/urandom", WINDOW_DRIVER, "watch_together")
        for process in (station, *users):
            self.assertIn("The window was used to the end.", self.clean_output(process))

    def test_one_b210_serves_two_users_of_its_own(self) -> None:
        output = self.output_of(WINDOW_DRIVER, "watch", self.loopback, f"{RADIO},{B210}", *TUNING,
                                "--gain=80", "--rx-gain=45", "--lead=0.1")
        self.assertIn("The window was used to the end.", output)
        self.assertRegex(output, r"user 0: [1-9]\d* packets, 0 lost\nuser 1: [1-9]\d* packets, 0 ")


if __name__ == "__main__":
    enter_radio_network()
    gr_unittest.main()
