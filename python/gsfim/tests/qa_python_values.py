# SPDX-License-Identifier: GPL-3.0-or-later
"""Settings are pickled, copied and shown, take the command line's words, and explain mistakes."""

import copy
import inspect
import multiprocessing
import pickle

import numpy as np
from gnuradio import fec, gr_unittest, gsfim
from gnuradio.gsfim.cli.settings.scenario_options import GROUPS

from support import ProgramTest, random_complex

CONFIG = gsfim.link_config("radio-2tx")
COPIERS = [copy.copy, copy.deepcopy, *(lambda x, n=n: pickle.loads(pickle.dumps(x, n))
                                       for n in (0, 2, pickle.HIGHEST_PROTOCOL))]


def matched(channel, noise_power):
    return channel.conj().swapaxes(1, 2)


def values():
    simulator = gsfim.error_rate_simulator(gsfim.simulated_channel(CONFIG))
    return [CONFIG.replace(order=16, antenna_table=[[1], [0]]),
            gsfim.detector_settings("admm", rho=3), gsfim.channel_code("ldpc-2/3"),
            gsfim.frame_settings(["cc", "ldpc"], order=[4, 16], patience=2, adapt=True),
            gsfim.frame_settings(), gsfim.ldpc_codec(100, 300, 1 / 3, bits_per_symbol=2),
            simulator.run(0, 1, [0])[0][0]]


class qa_values(gr_unittest.TestCase):
    def test_copies_and_reprs_give_equal_settings(self):
        for value in values():
            for copier in COPIERS:
                self.assertEqual(copier(value), value)
            self.assertEqual(eval(repr(value), {**vars(gsfim), "inf": np.inf}), value)
        self.assertNotEqual(gsfim.frame_settings("cc"), gsfim.frame_settings("ldpc"))
        self.assertNotEqual(gsfim.frame_settings(window=2), gsfim.frame_settings())
        self.assertEqual(len({gsfim.channel_code(name) for name in ("cc", "CC-1/2", "none")}), 2)

    def test_a_channel_s_copy_fades_alike_and_changes_alone(self):
        for channel in (gsfim.simulated_channel(CONFIG, "eva", 7, 5, doppler_hz=9, k_factor_db=1),
                        gsfim.simulated_channel(CONFIG, path_delays_ns=[0, 300]),
                        gsfim.simulated_channel(CONFIG, random_complex(5, 2, 2, 2),
                                                channel_scaling="snapshot")):
            channel.set_snr_db(12)
            for copier in COPIERS:
                other = copier(channel)
                np.testing.assert_array_equal(other.response(3), channel.response(3))
                self.assertEqual((repr(other), other.snr_db), (repr(channel), 12))
                other.set_snr_db(0)
                self.assertEqual(channel.snr_db, 12)
        self.assertIn(f"measured (5, 2, 2, 2), checksum {channel.checksum}", repr(channel))
        again = eval(repr(gsfim.simulated_channel(CONFIG, "epa", cfo=5)), dict(vars(gsfim)))
        self.assertEqual((again.profile, again.cfo_hz, again.config), ("epa", [5], CONFIG))

    def test_another_process_measures_the_same(self):
        task = gsfim.simulated_channel(CONFIG), [4], gsfim.detector_settings("ep")
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            there = pool.apply_async(gsfim.error_rates, task).get(120)
            self.assertEqual(pool.apply_async(gsfim.frame_bytes, (CONFIG, "cc")).get(120),
                             gsfim.frame_bytes(CONFIG, "cc"))
        self.assertEqual(there[0]["bit_errors"], gsfim.error_rates(*task)[0]["bit_errors"])

    def test_a_function_of_your_own_pickles_if_it_can(self):
        config = CONFIG.replace(precoder=matched)
        self.assertIs(pickle.loads(pickle.dumps(config)).precoder, matched)
        config = CONFIG.replace(precoder=lambda *given: matched(*given))
        code = gsfim.channel_code(fec.dummy_encoder_make(64), fec.dummy_decoder.make(64))
        for value, words in [(config, "link_config holds your own function"),
                             (gsfim.simulated_channel(config), "your own function"),
                             (gsfim.detector_settings(lambda *given: None), "with def"),
                             (gsfim.frame_settings(code), "from gr-fec")]:
            self.assertRaisesRegex(pickle.PicklingError, words, pickle.dumps, value)
            self.assertEqual(repr(copy.deepcopy(value)), repr(value))


class qa_words(ProgramTest):
    def test_each_option_of_a_field_is_a_keyword(self):
        channel = gsfim.simulated_channel(CONFIG)
        for group, make, fields in [
                ("link", CONFIG.replace, CONFIG.as_dict()),
                ("detector", gsfim.detector_settings, gsfim.detector_settings().as_dict()),
                ("channel", lambda **word: gsfim.simulated_channel(CONFIG, **word),
                 {"profile": "etu", "snr_db": 30, **channel.options()})]:
            for option in GROUPS[group]:
                if option.field in fields:
                    make(**{option.flag.replace("-", "_"): fields[option.field]})
        config = gsfim.link_config(scenario="wide", tx=30, rx=6, ns=7, na=3, nf=8, naf=5, angle=9)
        self.assertEqual(config, gsfim.link_config(
            "wide", tx_antennas=30, rx_antennas=6, virtual_antennas=7, active_antennas=3,
            subblock_size=8, active_subcarriers=5, angle_deg=9))

    def test_error_rates_counts_what_the_program_does(self):
        for words in ({"fec": "cc", "csi": "estimated", "max_subblocks": 2000, "passes": 2},
                      {"order": 16, "seed": 3, "k_factor": 2, "max_bits": 30000, "detector": "ep"},
                      {"fec": "None", "errors": 20, "nf": 2, "naf": 1}):
            line = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in words.items())
            [expected] = self.result(f"ber --scenario radio-2tx --snr 6 {line}")["points"]
            [found] = gsfim.error_rates(gsfim.simulated_channel(CONFIG), snr=6, **words)
            for count in ("bits", "bit_errors", "packets"):
                self.assertEqual(found[count], expected[count], words)
        [found] = gsfim.error_rates(gsfim.simulated_channel(CONFIG), ebn0=3, max_subblocks=100)
        self.assertAlmostEqual(found["snr_db"], 3 + 10 * np.log10(11 / 4))  # 11 bits on 4

    def test_mistakes_get_one_sentence(self):
        channel = gsfim.simulated_channel(CONFIG)
        for words, action in [
                ("Did you mean 'order'", lambda: gsfim.link_config(oder=4)),
                ("Did you mean 'seed'", lambda: gsfim.simulated_channel(CONFIG, sead=4)),
                ("Did you mean 'backoff_db'", lambda: gsfim.frame_settings(backof_db=4)),
                ("Did you mean 'max_subblocks'", lambda: gsfim.error_rates(channel, max_blocks=4)),
                ("Did you mean 'report_age'", lambda: gsfim.error_rates(channel, reportage=4)),
                ("Did you mean 'decoder'", lambda: gsfim.channel_code(encoder=None, decodr=None)),
                ("same setting", lambda: gsfim.link_config(tx=4, tx_antennas=4)),
                ("same setting", lambda: gsfim.error_rates(channel, fec="cc", code="cc")),
                ("a simulated_channel first", lambda: gsfim.error_rates(CONFIG, [3])),
                ("list of SNRs", lambda: gsfim.error_rates(channel, "0:2:4")),
                ("True or False as soft", lambda: gsfim.error_rates(channel, soft="no")),
                ("a link_config as config; got 'base'", lambda: gsfim.mapper("base")),
                ("a real number as snr_db", lambda: channel.set_snr_db("high")),
                ("a whole number as frame; got 1.5", lambda: channel.response(1.5)),
                ("frame=-1: that is out of range", lambda: channel.response(-1)),
                ("an array of numbers", lambda: gsfim.rotate(CONFIG, "text")),
                ("a list of numbers", lambda: gsfim.ergodic_capacity(np.ones((1, 1, 1)), 3)),
                ("needs config", gsfim.framer), ("got 2", lambda: gsfim.mapper(CONFIG, 1)),
                ("unsupported operand", lambda: gsfim.error_counts() + 3),
                ("config twice", lambda: gsfim.mapper(CONFIG, config=CONFIG))]:
            self.assertRaisesRegex(TypeError, words, action)

    def test_nothing_shows_its_overloads(self):
        things = [getattr(gsfim, name) for name in gsfim.__all__]
        calls = [thing for thing in things if callable(thing) and thing is not gsfim.ChannelWarning]
        calls += [getattr(kind, name) for kind in calls if inspect.isclass(kind)
                  for name in vars(kind) if name[0] != "_" and callable(getattr(kind, name))]
        for call in calls:
            for arguments, keywords in [((), {"no_such_word": 1}), ((object(),) * 20, {})]:
                with self.assertRaises(TypeError, msg=call) as caught:
                    call(*arguments, **keywords)
                self.assertNotRegex(str(caught.exception), "\n|incompatible", call)


if __name__ == "__main__":
    gr_unittest.main()
