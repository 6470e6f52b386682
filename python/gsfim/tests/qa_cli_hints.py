# SPDX-License-Identifier: GPL-3.0-or-later
"""What the program says of likely slips and misspellings, and the net rate that info gives."""

import contextlib
import io
from pathlib import Path

from gnuradio import gr_unittest, gsfim
from gnuradio.gsfim.cli import main
from gnuradio.gsfim.cli.arguments import make_parser, parse
from gnuradio.gsfim.cli.settings import slips
from gnuradio.gsfim.cli.settings.scenario import fields_of_options
from gnuradio.gsfim.cli.settings.unit_slips import UNITS
from gnuradio.gsfim.cli.studies.study import make_study

from fuzzing import FuzzTest, captured

SMALL = "--scenario radio-2tx"


def slips_in(line):
    with slips.watching():
        args = parse(line.split())
        if args.command == "ber" and (args.sweep or args.scenario):
            make_study(args)
        else:
            slips.note_values(fields_of_options(args))
        return slips.take()


class qa_slips(FuzzTest):
    def test_each_kind_says_what_was_probably_meant(self):
        for options, meant in [
                ("ber --snr 0:20:5", "0:5:20"), ("ber --snr -10:10:2", "-10:2:10"),
                ("ber --snr -10:5:1", "-10:1:5"), ("ber --snr 5:30:5", "5:5:30"),
                ("ber --snr 30,0:12:0.5", "0:0.5:12"), ("ber --snr 0:20:11", "0:2:20"),
                ("ber --snr 0:21:5", "0:5:21"), ("ber --snr -10:11:2", "-10:2:11"),
                ("ber --snr 1,10,100", "0,10,20"), ("ber --snr 1000", "30"),
                ("ber --delay-spread 100e-9", "100"), ("ber --delay-spread 0.3", "300"),
                ("ber --path-delays 0,1e-6,2e-6", "0,1000,2000"),
                ("ber --path-delays 0,0.5,2.3", "0,500,2300"),
                ("ber --path-powers 1,0.5,0.1", "0,-3,-10"), ("ber --path-loss 1,0.1", "0,10"),
                ("ber --path-loss -80", "80"), ("ber --k-factor 100", "20"),
                ("ber --csi-error 0.01", "-20"), ("ber --csi-error 20", "-20"),
                ("ber --subcarrier-spacing 30", "30000"),
                ("ber --subcarrier-spacing 312.5", "312500"),
                ("ber --doppler 0.01", "150"), ("ber --cfo -0.2", "-3000"),
                ("ber --clock-ppm 20e-6", "20"), ("ber --delay 1e-6", "7.68"),
                ("ber --angle 0.5236", "30"), ("ber --angle 3.1416", "180"),
                ("ber --dc-offset 10", "0.1"), ("ber --dc-offset -40", "0.01"),
                ("ber --rx-correlation 70", "0.7"), ("ber --report-age 5", "0.005"),
                ("ber --stop-below 5", "1e-05"), ("link --sounding-interval 10", "0.01"),
                ("tx --max-report-age 250", "0.25"), ("tx --lead 4", "0.004"),
                ("tx --backoff 0.1", "20"), ("tx --freq 2.4", "2400000000"),
                ("rx --freq 915", "915000000"), ("rx --rate 7680", "7680000"),
                ("rx --bandwidth 20", "20000000"), ("tx --lo-offset -5", "-5000000"),
                ("loopback --rx-gain 0.5", "45"),
                ("ber --sweep angle=0:90:15", "0:15:90"),
                ("ber --channel tdl-a --sweep delay-spread=30e-9,100e-9", "30,100")]:
            with self.subTest(options):
                found, = slips_in(options)
                self.assertTrue(found.endswith(f"write {meant}."), found)

    def test_sensible_values_get_no_warning(self):
        for options in [
                *(f"ber --snr {snrs}" for snrs in (
                    "0:2:10 0:3:10 -10:2:0 -10:5:5 -10:5:2 -20:10:10 -10:20:10 20:-2:0 5:1:5 "
                    "0:10:10 0:0.1:1 -4:4:4 10:20:100 -8:3:2 0:5:7 0 100 inf 1,2,4,8,16").split()),
                "ber --delay-spread 10 --angle 0 --doppler 0 --cfo 0 --k-factor 0",
                "ber --path-loss 0,0.5",
                "ber --path-delays 0,30,70 --path-powers 0,-1,-2 --path-loss 0,-6",
                "ber --angle 31.7 --doppler 0.5 --cfo 100,-0.5 --clock-ppm 0.1 --delay 0.25",
                "ber --subcarrier-spacing 1250 --csi-error -20 --k-factor 20 --dc-offset 1",
                "ber --report-age 0.02 --sounding-interval 3600 --stop-below 1e-5",
                "ber --sweep angle=0:0.5:5", "ber --sweep csi-error=-30:10:10",
                "tx --freq 13.56M --rate 200k --gain 0 --lead 0.05 --backoff 12 --lo-offset 0"]:
            with self.subTest(options):
                self.assertEqual(slips_in(options), [])
        for path in (Path(gsfim.__file__).parent / "figures").glob("figure[3467].yaml"):
            self.assertEqual(slips_in(f"ber --scenario {path}"), [])

    def test_every_rule_is_of_an_option(self):
        options = {(action.dest, flag) for command in make_parser().commands.values()
                   for action in command._actions for flag in action.option_strings}
        self.assertLessEqual({(name, f"--{unit.flag}") for name, unit in UNITS.items()}, options)

    def test_a_file_s_values_count_unless_an_option_overrides_them(self):
        self.write("s.yaml", b"angle: 0.5\nsnr: 0:20:5\ncurves:\n- {nf: 4}\n- {doppler: 0.001}\n")
        self.assertEqual([one.split(" is read")[0] for one in slips_in("ber --scenario s.yaml")],
                         ["the range 0:20:5", "angle 0.5", "doppler 0.001"])
        self.assertEqual(len(slips_in("ber --scenario s.yaml --angle 30")), 2)

    def test_each_command_warns_once_and_goes_on(self):
        warning = ("gsfim: warning: angle 0.5 is read in degrees. If you meant radians, write "
                   "28.65.\n")
        for line, expected in [
                (f"info {SMALL} --angle 0.5", warning),
                (f"link {SMALL} --angle 0.5 --frames 1", warning),
                (f"ber {SMALL} --angle 0.5 --snr 0 --errors 1 --sweep order=2,4", warning),
                (f"tx {SMALL} --angle 0.5 --frames 1 --output a", warning),
                ("rx --input a --angle 0.5", warning), ("rx --input a", "")]:
            with captured(2) as errors, contextlib.redirect_stdout(io.StringIO()):
                self.assertEqual((main(line.split()), errors()), (0, expected))

    def test_a_refusal_names_the_slip_in_its_one_line(self):
        self.assert_refuses("info --tx-correlation 50", "If you meant percent, write 0.5.")
        self.assert_refuses(f"tx {SMALL} --rate 7.68 --output a", "meant MHz, write 7680000.")
        self.assert_refuses("ber --snr 10:20:2", "write 10:2:20")
        self.assert_refuses("ber --snr -10:0:2", "write -10:2:0")


class qa_spelling(FuzzTest):
    def test_the_nearest_is_suggested(self):
        for line, words in [
                ("bre", "The nearest is 'ber'"), ("loop", "The nearest is 'loopback'"),
                ("--snr 5 ber", "the command comes first"),
                ("ber --detecter ml", "is --detector."), ("ber -snr 5", "is --snr."),
                ("ber --SRN=5", "is --snr."), ("ber --delay_spread 30", "is --delay-spread."),
                ("info --tx-antennas 4", "is --tx."), ("info --scen wide", "is --scenario."),
                ("rx --input a --fromat sc16", "is --format."),
                ("link --sweep nf=4,8", "--sweep is an option of ber")]:
            with self.subTest(line):
                self.assert_refuses(line, words)

    def test_nothing_far_is_suggested(self):
        for line in ("simulate", "info --colour"):
            self.assertNotIn("nearest", self.read_or_refuse(line))


class qa_net_rate(FuzzTest):
    def test_by_hand(self):
        """radio-2tx has 11,088 bits in 14 symbols of 75 us. At rate 1/2, less six tail bits, they
        hold 692 bytes. Over the air, 11 more symbols come with a sounding of 3."""
        for options, expected in [
                ("", 11088 / 14 / 75e-6), ("--fec cc", 8 * 692 * 500 / 520 / 14 / 75e-6),
                ("--fec cc --packet-size 20 --csi estimated --sounding-interval 0",
                 8 * 692 / 2 / 25 / 75e-6)]:
            found = self.read_or_refuse(f"info {SMALL} {options}")["net_bit_rate"]
            self.assertAlmostEqual(found / expected, 1, 9)

    def test_it_is_what_link_reports(self):
        """A stream's last frames are not full, which costs link about 1% here."""
        for options in (f"{SMALL} --fec ldpc-3/4 --packet-size 100",
                        f"{SMALL} --fec cc --csi estimated",
                        f"{SMALL} --fec cc-3/4 --user-orders 2 --csi estimated --doppler 1"):
            stated = self.read_or_refuse(f"info {options}")["net_bit_rate"]
            got = self.read_or_refuse(f"link {options} --frames 80")["air_mbit_per_s_per_user"]
            self.assertAlmostEqual(1e6 * got / stated, 0.99, delta=0.011, msg=options)


if __name__ == "__main__":
    gr_unittest.main()
