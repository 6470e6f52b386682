# SPDX-License-Identifier: GPL-3.0-or-later
"""Settings, and the core on arrays."""

import ast
from pathlib import Path

import numpy as np
from gnuradio import gr_unittest, gsfim

from support import random_complex


class qa_numpy(gr_unittest.TestCase):
    def test_every_detector_reads_a_link_made_with_numpy(self):
        config = gsfim.link_config(data_subcarriers=16)
        bits = np.random.default_rng(1).integers(0, 2, (4, config.bits_per_symbol))
        streams = np.hstack([
            gsfim.interleave(config, gsfim.rotate(config, gsfim.map_bits(config, own)))
            for own in bits])
        channel = random_complex(16, 20, 20)
        weights = gsfim.precoder_weights(config, channel)
        heard = (channel @ weights @ streams[..., None])[:, 5:10, 0]
        equivalent = (channel @ weights)[:, 5:10, 5:10]
        for name in gsfim.detector_settings.names():
            detector = gsfim.detector(config, name)
            detector.set_channel(gsfim.deinterleave_channel(config, equivalent), 1e-4)
            np.testing.assert_array_equal(
                detector.detect(gsfim.deinterleave(config, heard)), bits[1], name)

    def test_the_stages_on_arrays_are_the_products_that_they_stand_for(self):
        config = gsfim.link_config("radio-4tx")
        bits = np.random.default_rng(1).integers(0, 2, 3 * config.bits_per_symbol)
        subblocks = gsfim.map_bits(config, bits)
        np.testing.assert_array_equal(gsfim.unmap_bits(config, 0.9 * subblocks), bits)
        np.testing.assert_allclose(gsfim.rotation_matrix(config) @ subblocks.reshape(-1, 4, 2),
                                   gsfim.rotate(config, subblocks.reshape(-1, 4, 2)), atol=1e-6)

        matrices, signal = random_complex(288, 3, 4), random_complex(5, 288, 4, seed=2)
        product = np.einsum("krc,skc->skr", matrices, signal)
        np.testing.assert_allclose(gsfim.precode(matrices, signal), product, atol=1e-5)
        noise = gsfim.pass_through(matrices, signal, noise_power=0.25, seed=3) - product
        self.assertAlmostEqual(np.mean(abs(noise) ** 2), 0.25, delta=1 / np.sqrt(noise.size))
        with self.assertRaisesRegex(ValueError, r"288 subcarriers and 4 antennas; got"):
            gsfim.pass_through(matrices, signal[:, 1:])

    def test_precision_and_memory_order_do_not_matter(self):
        config, channel = gsfim.link_config("radio-4tx"), random_complex(3, 4, 4)
        for other in (np.asfortranarray(channel), channel.astype(">c16"), channel.tolist()):
            np.testing.assert_array_equal(gsfim.precoder_weights(config, other),
                                          gsfim.precoder_weights(config, channel))

    def test_settings_are_values(self):
        config = gsfim.link_config("wide", order=np.int64(16), rotation="None")
        self.assertEqual(config, gsfim.link_config(**config.as_dict()))
        self.assertEqual(config.replace(order=4, rotation="crm"), gsfim.link_config("wide"))
        self.assertEqual(eval("gsfim." + repr(config)), config)
        self.assertEqual(gsfim.detector_settings("ADMM").resolved(config).rho_x, 1)
        with self.assertRaises(AttributeError):
            config.order = 4

    def test_mistakes_name_their_cause(self):
        config = gsfim.link_config()
        for kind, words, action in [
                (ValueError, "6 active antennas", lambda: config.replace(active_antennas=6)),
                (ValueError, "users cannot be 1.5", lambda: config.replace(users=1.5)),
                (ValueError, "too large", lambda: config.replace(users=10**30)),
                (TypeError, "no setting 'nq'", lambda: config.replace(nq=2)),
                (ValueError, "seed", lambda: gsfim.simulated_channel(config, seed=-1)),
                (ValueError, "children", lambda: gsfim.detector_settings(children=0)),
                (ValueError, "multiple of 23", lambda: gsfim.map_bits(config, [1] * 22)),
                (ValueError, "0 or 1", lambda: gsfim.map_bits(config, [-1] * 23)),
                (ValueError, r"shape \(4,\)", lambda: gsfim.rotate(config, np.ones(4))),
                (ValueError, "5 antennas",
                 lambda: gsfim.detector(config).detect(np.ones((5, 4))))]:
            with self.assertRaisesRegex(kind, words):
                action()

    def test_the_type_stub_names_all_that_the_module_has(self):
        defined = {node.name: node for stub in Path(gsfim.__file__).parent.glob("*.pyi")
                   for node in ast.parse(stub.read_text()).body if hasattr(node, "name")}

        def members(node):
            own = {getattr(item, "name", None) or item.target.id for item in node.body
                   if not isinstance(item, ast.Expr)}
            return own.union(*(members(defined[base.id]) for base in node.bases))

        for name, value in (vars(gsfim.gsfim_python) | vars(gsfim.air_python)).items():
            if callable(value):
                self.assertIn(name, gsfim.__all__)
                self.assertIn(name, defined)
            if isinstance(value, type):
                public = {key for key in vars(value) if not key.startswith("_")}
                self.assertLessEqual(public, members(defined[name]), name)


if __name__ == "__main__":
    gr_unittest.main()
