// SPDX-License-Identifier: GPL-3.0-or-later

// What every detector promises, whatever its algorithm.

#include "testing/detection.h"
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::gsfim::core {
namespace {

std::vector<detector_settings> all_detectors()
{
    std::vector<detector_settings> all;
    for (const auto& name : detector_settings::names()) {
        all.push_back(named(name.c_str()));
    }
    return all;
}

link_parameters small_link(const char* rotation = "crm")
{
    return single_user({ 4, 2, 4, 2, 4, 4, rotation }, 21);
}

GSFIM_TEST(there_are_no_errors_without_noise)
{
    const detection_case c(single_user({ 4, 2, 3, 1, 8, 16 }, 21), INFINITY, 3);
    for (const auto& settings : all_detectors()) {
        CPPUNIT_ASSERT_MESSAGE(settings.name, c.detect(settings).bits == c.sent);
    }
}

GSFIM_TEST(the_receivers_gain_does_not_matter)
{
    const detection_case c(small_link(), 3, 3);
    for (const float gain : { 0x1p-40F, 0x1p30F }) { // powers of two round alike
        detection_case scaled = c;
        scaled.noise_power *= gain * gain;
        for (const auto& values :
             { scaled.channel.view().values(), scaled.received.view().values() }) {
            for (sample& value : values) {
                value *= gain;
            }
        }
        for (const auto& settings : all_detectors()) {
            CPPUNIT_ASSERT_MESSAGE(
                settings.name, scaled.detect(settings).bits == c.detect(settings).bits);
        }
    }
}

GSFIM_TEST(threads_and_splitting_do_not_change_the_output)
{
    const detection_case c(small_link(), 2, 9);
    for (auto settings : all_detectors()) {
        const bool soft = settings.has_soft_output();
        const auto whole = c.detect(settings, soft);
        for (const int threads : { 2, 5, 30 }) {
            settings.threads = threads;
            const auto shared = c.detect(settings, soft);
            CPPUNIT_ASSERT_MESSAGE(
                settings.name, shared.bits == whole.bits && shared.llrs == whole.llrs);
        }
        settings.threads = 1;
        detector own(c.config, settings);
        own.set_channel(c.channel, c.noise_power);
        std::vector<uint8_t> bits(c.config.bits_per_symbol());
        for (size_t round = 0; round < 9; ++round) {
            own.detect(c.received.view().slice(round * 84, 84), bits);
            CPPUNIT_ASSERT_MESSAGE(
                settings.name,
                std::equal(bits.begin(), bits.end(), &whole.bits[round * bits.size()]));
        }
    }
}

GSFIM_TEST(broken_subblocks_give_codewords_and_spare_the_others)
{
    const detection_case clean(small_link(), 25, 1);
    detection_case c = clean;
    const sample poisons[] = {
        { NAN, 0 }, { INFINITY, -INFINITY }, { 3e38F, 3e38F }, { 0, 0 }
    };
    for (int i = 0; i < 4; ++i) {
        std::fill_n(c.received.view().item(4 * size_t(i)), 16, poisons[i]);
        std::fill_n(c.channel.matrix(16 + 4 * i), 64, poisons[i]);
    }
    std::fill_n(c.channel.matrix(32), 64, 1); // rank one
    const int broken = 9 * c.config.bits_per_subblock();

    on_every_simd_target([&] {
        for (const auto& settings : all_detectors()) {
            const auto expected = clean.detect(settings).bits;
            const auto found = c.detect(settings, settings.has_soft_output());
            CPPUNIT_ASSERT_MESSAGE(settings.name,
                                   std::equal(found.bits.begin() + broken,
                                              found.bits.end(),
                                              &expected[broken]));
            CPPUNIT_ASSERT(*std::max_element(found.bits.begin(), found.bits.end()) <= 1);
            for (const float llr : found.llrs) {
                CPPUNIT_ASSERT_MESSAGE(settings.name, std::abs(llr) <= detector::max_llr);
            }
            for (const float noise_power : { 0.0F, INFINITY }) {
                detection_case extreme = c;
                extreme.noise_power = noise_power;
                CPPUNIT_ASSERT_NO_THROW(
                    extreme.detect(settings, settings.has_soft_output()));
            }
        }
    });
}

GSFIM_TEST(the_separate_receiver_takes_the_strongest_subcarriers)
{
    for (const char* name : { "admm", "obmmse", "smmp" }) {
        const auto settings = named(name, [](auto& s) { s.separate = true; });
        for (const link_sizes& sizes : { link_sizes{ 4, 2, 3, 1, 12, 16, "none" },
                                         link_sizes{ 6, 2, 1, 1, 4, 1, "none" } }) {
            const detection_case c(single_user(sizes, 21), 40, 3);
            CPPUNIT_ASSERT(c.detect(settings).bits == c.sent);
        }
        assert_refused("Set the rotation to none",
                       [&] { settings.resolved(link_config()); });
    }
}

GSFIM_TEST(defaults_suit_the_constellation)
{
    CPPUNIT_ASSERT_EQUAL(std::string("obmmse"),
                         named("OB-MMSE").resolved(link_config()).name);
    const auto qpsk = named("admm", [](auto& s) { s.rho_r = 7; }).resolved(link_config());
    CPPUNIT_ASSERT(qpsk.rho_x == 2.0 && qpsk.rho_r == 7.0 && qpsk.iterations == 30);
    CPPUNIT_ASSERT(
        named("admm").resolved(link_config(single_user({ 4, 3, 5, 2, 5, 64 }))).rho_z ==
        1.0);
}

GSFIM_TEST(misuse_is_refused)
{
    const link_config base;
    assert_refused("near-ml, ml, ep", [&] { detector(base, named("guess")); });
    assert_refused("iterations", [&] {
        detector(base, named("admm", [](auto& s) { s.iterations = 0; }));
    });
    assert_refused("rho",
                   [&] { detector(base, named("admm", [](auto& s) { s.rho = NAN; })); });
    assert_refused("this link has 2^37", [] {
        detector(link_config(single_user({ 16, 8, 8, 1, 4, 4 })), named("obmmse"));
    });

    detector own(base, named("admm"));
    std::vector<uint8_t> bits(23);
    std::vector<float> llrs(23);
    assert_refused("no channel yet", [&] { own.detect(signal_buffer(4, 5), bits); });
    assert_refused("shape", [&] { own.set_channel(matrix_stack({ 6, 5, 5 }), 1); });
    assert_refused("noise power", [&] {
        own.set_channel(matrix_stack({ 4, 5, 5 }), NAN);
    });
    own.set_channel(matrix_stack({ 4, 5, 5 }), 1);
    assert_refused("on 5 antennas", [&] { own.detect(signal_buffer(4, 4), bits); });
    assert_refused("46 bits", [&] { own.detect(signal_buffer(8, 5), bits); });
    assert_refused("hard bits only",
                   [&] { own.detect(signal_buffer(4, 5), bits, llrs); });
}

} // namespace
} // namespace gr::gsfim::core
