// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <cmath>
#include <string>

namespace gr::gsfim::core {
namespace {

template <typename Change>
link_config changed_base(Change change)
{
    link_parameters p;
    change(p);
    return link_config(p);
}

template <typename Change>
void assert_base_refuses(const std::string& words, Change change)
{
    assert_refused(words, [&] { changed_base(change); });
}

GSFIM_TEST(bit_counts_follow_equation_2)
{
    CPPUNIT_ASSERT_EQUAL(23, link_config().bits_per_subblock());
    CPPUNIT_ASSERT_EQUAL(47,
                         changed_base([](auto& p) { p.order = 64; }).bits_per_subblock());
    CPPUNIT_ASSERT_EQUAL(44, changed_base([](auto& p) {
                                 p.order = 64;
                                 p.virtual_antennas = 4;
                             }).bits_per_subblock());
    CPPUNIT_ASSERT_EQUAL(
        3.0, link_config(link_parameters::preset("wide")).bits_per_subcarrier());
}

GSFIM_TEST(rates_follow_from_the_grid)
{
    const link_config config;
    CPPUNIT_ASSERT_EQUAL(7.68e6, config.sample_rate());
    CPPUNIT_ASSERT_DOUBLES_EQUAL(72 * 23 / 75e-6, config.bit_rate(), 1e-3);
}

GSFIM_TEST(names_are_read_in_any_usual_spelling)
{
    CPPUNIT_ASSERT(link_parameters::preset(" Radio_2TX") ==
                   link_parameters::preset("radio-2tx"));
    CPPUNIT_ASSERT(changed_base([](auto& p) { p.rotation = "CRM"; }) == link_config());
}

GSFIM_TEST(impossible_links_are_refused_with_the_cause)
{
    assert_base_refuses("6 active antennas", [](auto& p) { p.active_antennas = 6; });
    assert_base_refuses("5 active subcarriers",
                        [](auto& p) { p.active_subcarriers = 5; });
    assert_base_refuses("at least 20 transmit", [](auto& p) { p.tx_antennas = 16; });
    assert_base_refuses("power of two", [](auto& p) { p.subblock_size = 3; });
    assert_base_refuses("order 12", [](auto& p) { p.order = 12; });
    assert_base_refuses("such as 288", [](auto& p) { p.data_subcarriers = 290; });
    assert_base_refuses("number of users", [](auto& p) { p.users = 0; });
    assert_base_refuses("angle", [](auto& p) { p.angle_deg = NAN; });
    assert_base_refuses("none, crm, vandermonde", [](auto& p) { p.rotation = "dft"; });
    assert_base_refuses("in the antenna table, row 0", [](auto& p) {
        p.antenna_table = { { 0, 5 } };
    });
    assert_base_refuses("none, equal-snr", [](auto& p) { p.power_control = "max"; });
    assert_base_refuses("2 user powers", [](auto& p) { p.user_powers = { 1, 2 }; });
    assert_base_refuses("not in dB", [](auto& p) { p.user_powers = { 0, 3, 3, 6 }; });
    assert_base_refuses("Leave out the user powers", [](auto& p) {
        p.user_powers = { 1, 1, 1, 2 };
        p.power_control = "equal-snr";
    });
    assert_base_refuses("the limit is", [](auto& p) {
        p.fft_size = 32768;
        p.tx_antennas = 256;
    });
    assert_refused("carries no bits", [] {
        link_config(single_user({ 1, 1, 2, 2, 2, 1 }));
    });
}

} // namespace
} // namespace gr::gsfim::core
