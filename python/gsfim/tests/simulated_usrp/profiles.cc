// SPDX-License-Identifier: GPL-3.0-or-later

/*
 * The radios' facts. A file's name is that of UHD 4.3.0.0's source. "Data sheet" is a
 * figure near 2.4 GHz that was not checked against the sheet itself. "Assumed" is a
 * likely figure that nothing confirms.
 */

#include "profiles.h"
#include <uhd/exception.hpp>
#include <cmath>
#include <string>

namespace gr::gsfim::simulated_usrp {
namespace {

//! What the real radios have in common.
profile real_radio()
{
    profile p;
    p.halfbands = 2;   // tx_dsp_core_3000.cpp; duc_block_control.cpp, with NUM_HB 3
    p.dsp_reach = 0.5; // likewise
    p.tx.corner = 1.6; // ad9361_device.cpp; assumed for the others
    p.rx.corner = 1.4; // likewise
    p.tx.antenna = "TX/RX";
    p.rx.antenna = "RX2";
    p.tx.leakage_dbfs = -50;  // the B210's data sheet; assumed for the others
    p.rx.leakage_dbfs = -60;  // assumed: what the DC correction leaves
    p.phase_noise_deg = 1;    // the B210's data sheet; assumed for the others
    p.phase_wander_deg = 1.4; // sync.dox says that it drifts; 2° for a pair is assumed
    p.channel = "cables";
    p.loss = 40; // takes +20 dBm under the -15 dBm that an input bears: usrp_b200.dox
    p.snr = INFINITY;
    return p;
}

profile b210()
{
    profile p = real_radio();
    p.mboard = "B210";              // b200_iface.hpp
    p.subdevs = "A:A A:B";          // b200_impl.cpp
    p.channels_per_synthesizer = 2; // one AD9361
    // b200_impl.hpp. A frame has 8176 bytes, of which the header takes 16.
    p.links = { { "usb3", 500e6, 2040, 0 }, { "usb2", 53.248e6, 2040, 0 } };
    p.host_frames = 16;      // b200_impl.cpp
    p.is_b200_series = true; // b200_io_impl.cpp, b200_impl.cpp, new_tx_control.v
    p.master_clocks = { 220e3, 61.44e6 }; // ad9361_device.cpp
    p.master_clock = 16e6;                // ad936x_manager.cpp
    p.most_cic = 128;                     // tx_dsp_core_3000.cpp
    p.reference_ppm = 2;                  // data sheet
    p.frequencies = { 50e6, 6e9 };        // ad9361_ctrl.hpp
    p.bandwidths = { 200e3, 56e6 };       // ad9361_device.cpp

    p.tx.frontend_names = { "FE-TX2", "FE-TX1" }; // ad936x_manager.cpp, b200_impl.cpp
    p.rx.frontend_names = { "FE-RX2", "FE-RX1" };
    p.tx.antennas = { "TX/RX" }; // b200_impl.cpp
    p.rx.antennas = { "TX/RX", "RX2" };
    p.tx.gain_name = p.rx.gain_name = "PGA"; // ad9361_ctrl.hpp
    p.tx.gains = { 0, 89.75, 0.25 };
    p.rx.gains = { 0, 76, 1 };
    p.tx.most_gain_dbm = 10; // data sheet
    p.tx.least_gain_dbm = 10 - 89.75;
    p.rx.least_gain_dbm = 15; // assumed
    p.rx.most_gain_dbm = 15 - 76;
    p.tx.bits = p.rx.bits = 12;            // data sheet
    p.tx.delay = p.rx.delay = 40;          // 80 in all, at second hand; halves assumed
    p.tx.image_dbc = p.rx.image_dbc = -35; // data sheet
    // b200_core.v has FIFOs of 2^11 words of two samples, and b200.v one of 2^13 samples.
    p.tx.own_buffer = p.rx.own_buffer = 4096;
    p.tx.shared_buffer = p.rx.shared_buffer = 8192;

    p.ramp_seconds = 200e-6;  // b200_impl.cpp switches it off; the length is assumed
    p.restart_seconds = 0.01; // b200_io_impl.cpp
    p.lone_restart_seconds = 0.001; // likewise: it only flushes
    p.noise_figure_db = 8;          // data sheet
    p.noise_floor_dbfs = -147;      // usrp-users, 23 July 2015: -90.9 dBFS in 400 kHz
    return p;
}

//! What the X310 and the N310 have in common.
profile network_radio()
{
    profile p = real_radio();
    // x300_eth_mgr.cpp, and mpmd_link_if_ctrl_udp.cpp within 2%. Frames have 8000 or 1472
    // bytes, with a header of 16, and UDP and IP add 28. A socket holds 20 ms of the
    // link.
    p.links = { { "10gbe", 1.25e9 * 7984 / 8028, 1996, 25e6 },
                { "1gbe", 1.25e8 * 1456 / 1500, 364, 2.5e6 } };
    p.most_cic = 255;                                  // *_rfnoc_image_core.v
    p.rx.own_buffer = 4096;                            // assumed
    p.tx.bits = 16;                                    // data sheet
    p.ramp_seconds = 20e-6;                            // assumed
    p.restart_seconds = p.lone_restart_seconds = 0.05; // radio_control_impl.cpp
    p.noise_floor_dbfs = -150;                         // assumed
    return p;
}

//! With two UBX-160.
profile x310()
{
    profile p = network_radio();
    p.mboard = "X310"; // x300_mboard_type.cpp
    p.subdevs = "A:0 B:0";
    p.channels_per_synthesizer = 1;        // db_ubx.cpp
    p.master_clocks = { 184.32e6, 200e6 }; // x300_defaults.hpp
    p.master_clock = 200e6;
    p.reference_ppm = 2.5;         // data sheet
    p.frequencies = { 10e6, 6e9 }; // db_ubx.cpp, as are the next lines
    p.bandwidths = { 160e6, 160e6 };
    p.tx.frontend_names = { "UBX TX" };
    p.rx.frontend_names = { "UBX RX" };
    p.tx.antennas = { "TX/RX", "CAL" };
    p.rx.antennas = { "TX/RX", "RX2", "CAL" };
    p.tx.gain_name = p.rx.gain_name = "PGA0";
    p.tx.gains = p.rx.gains = { 0, 31.5, 0.5 };

    p.tx.most_gain_dbm = 20; // data sheet
    p.tx.least_gain_dbm = 20 - 31.5;
    p.rx.least_gain_dbm = 0; // assumed
    p.rx.most_gain_dbm = -31.5;
    p.rx.bits = 14;                        // data sheet
    p.tx.delay = p.rx.delay = 25;          // 50 in all, at second hand; halves assumed
    p.tx.image_dbc = p.rx.image_dbc = -30; // data sheet, without calibration
    p.tx.own_buffer = 2 * 65536;           // x310_rfnoc_image_core.yml, in 64-bit words
    p.noise_figure_db = 5;                 // data sheet
    return p;
}

profile n310()
{
    profile p = network_radio();
    p.mboard = "n310"; // mpmd_mb_controller.cpp, n3xx.py
    p.subdevs = "A:0 A:1 B:0 B:1";
    p.channels_per_synthesizer = 2;                          // two AD9371
    for (const double rate : { 122.88e6, 125e6, 153.6e6 }) { // magnesium.py
        p.master_clocks.emplace_back(rate);
    }
    p.master_clock = 125e6; // magnesium_constants.hpp, as are the next lines
    p.frequencies = { 1e6, 6e9 };
    p.bandwidths = { 20e6, 100e6 };
    p.tx.frontend_names = p.rx.frontend_names = { "Magnesium" };
    p.tx.antennas = { "TX/RX" };
    p.rx.antennas = { "TX/RX", "RX2", "CAL", "LOCAL" };
    p.tx.gain_name = p.rx.gain_name = "all";
    p.tx.gains = { 0, 65, 0.5 };
    p.rx.gains = { 0, 75, 0.5 };

    p.reference_ppm = 0.1;   // assumed
    p.tx.most_gain_dbm = 18; // assumed
    p.tx.least_gain_dbm = 18 - 65;
    p.rx.least_gain_dbm = 25; // assumed
    p.rx.most_gain_dbm = 25 - 75;
    p.tx.bits = 14; // data sheet
    p.rx.bits = 16;
    p.tx.delay = p.rx.delay = 40;          // assumed
    p.tx.image_dbc = p.rx.image_dbc = -50; // assumed: the AD9371 calibrates itself
    p.tx.own_buffer = 2 * 32768;           // n310_rfnoc_image_core.yml, in 64-bit words
    p.noise_figure_db = 5.8;               // data sheet, at 1.8 GHz
    return p;
}

//! No real radio: it has endless buffers, no impairments, and one transmit power.
profile ideal()
{
    profile p;
    p.mboard = "ideal";
    p.channels_per_synthesizer = 1024;
    p.links = { { "ideal", INFINITY, 2000, 0 } };
    p.is_lenient = true;
    p.master_clocks = { 1, 1e9 };
    p.master_clock = 30.72e6;
    p.most_cic = 512;
    p.frequencies = { 70e6, 6e9 };
    p.bandwidths = { 56e6, 56e6 };
    p.tx.frontend_names = { "ideal" };
    p.tx.antennas = { "TX/RX" };
    p.tx.antenna = "TX/RX";
    p.tx.gain_name = "PGA";
    p.tx.gains = { 0, 60, 1 };
    p.tx.bits = 16;
    p.tx.corner = p.tx.own_buffer = INFINITY;
    p.tx.image_dbc = p.tx.leakage_dbfs = -INFINITY;
    p.rx = p.tx;
    p.rx.antennas = { "TX/RX", "RX2" };
    p.rx.antenna = "RX2";
    p.rx.least_gain_dbm = 42;
    p.rx.most_gain_dbm = 42 - 60;
    p.noise_figure_db = p.noise_floor_dbfs = -INFINITY;
    p.channel = "etu";
    p.snr = 30;
    return p;
}

} // namespace

double side::full_scale_dbm(double gain) const
{
    const double share = (gain - gains.start()) / (gains.stop() - gains.start());
    return least_gain_dbm + share * (most_gain_dbm - least_gain_dbm);
}

profile profile_of(const uhd::device_addr_t& args)
{
    const std::string name = args.get("profile", "ideal");
    const struct {
        const char* name;
        profile (*make)();
    } table[] = {
        { "b210", b210 }, { "x310", x310 }, { "n310", n310 }, { "ideal", ideal }
    };
    for (const auto& row : table) {
        if (name == row.name) {
            return row.make();
        }
    }
    throw uhd::value_error("there is no profile " + name + ". Choose b210, x310 or n310");
}

host_link link_of(const profile& kind, const uhd::device_addr_t& args)
{
    const std::string name = args.get("link", kind.links.front().name);
    std::string offered;
    for (const host_link& link : kind.links) {
        if (link.name == name) {
            return link;
        }
        offered += " " + link.name;
    }
    throw uhd::value_error("this radio has no link " + name + ". It has" + offered);
}

} // namespace gr::gsfim::simulated_usrp
