# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the USRP flowgraphs among the examples, on a simulated radio.

UHD's discovery broadcasts, so all of this runs in a network namespace of its own.
"""

from gnuradio import gr_unittest

from example_support import WINDOW_DRIVER, ExampleTest, flowgraphs, needs_a_radio
from namespaces import enter_radio_network, require_namespace
from support import random_bytes

RADIO = "--args=type=gsfim_sim,air=air"
TUNING = ["--freq=2.4G", "--rate=960k"]


class qa_grc_usrp(ExampleTest):
    def setUp(self) -> None:
        require_namespace()
        super().setUp()
        # Another flowgraph with a radio fails here, until it has a test.
        self.station, self.chain_station, self.chain_user, self.user = self.compile(
            *filter(needs_a_radio, flowgraphs()))

    def launch_all(self, file, *driver, extras=((), ())):
        users = [self.launch(*driver, self.user, *TUNING,
                             f"{RADIO},scenario=radio-4tx,user={user},snr=25,cfo=5000",
                             f"--user={user}", f"--file=user{user}", *extras[user])
                 for user in (0, 1)]
        # A loaded machine may hold up any process for a while.
        return self.launch(*driver, self.station, f"{RADIO},channels=4", *TUNING,
                           "--lead=1", f"--file={file}"), users

    def test_no_radio_is_opened_without_a_frequency_and_a_file(self) -> None:
        for script in (self.station, self.user, self.chain_station, self.chain_user):
            for given, missing in (("--file=data", "--freq"), ("--freq=2.4G", "--file")):
                output, errors = self.finish(self.launch(script, RADIO, given), status=1)
                # UHD would have added its banner.
                self.assertRegex(output + errors, rf"^.* Give {missing}, .*\n$")
        self.assertFalse((self.folder / "air").exists() or (self.folder / "data").exists())

    def test_both_users_get_the_file_and_all_end(self) -> None:
        self.send_a_file()

    def test_so_they_do_through_the_single_blocks_with_the_paper_s_detectors(self) -> None:
        self.station, self.user = self.chain_station, self.chain_user
        for detectors in (("admm", "obmmse"), ("smmp", "admm")):
            self.send_a_file(extras=[[f"--first-detector={name}"] for name in detectors])

    def send_a_file(self, **how) -> None:
        sent = random_bytes(20_001)
        (self.folder / "sent").write_bytes(sent)
        station, users = self.launch_all("sent", **how)
        self.clean_output(station)
        for user, process in enumerate(users):
            self.assertIn(f"user {user}: 20001 bytes, 0 packets lost", self.clean_output(process))
            self.assertEqual((self.folder / f"user{user}").read_bytes(), sent)

    def test_the_windows_show_an_endless_file(self) -> None:
        station, users = self.launch_all("/dev/urandom", WINDOW_DRIVER, "watch_together")
        for process in (station, *users):
            self.assertIn("The window was used to the end.", self.clean_output(process))


if __name__ == "__main__":
    enter_radio_network()
    gr_unittest.run(qa_grc_usrp)
