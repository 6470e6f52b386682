// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/symbol_probe.h"
#include "testing/testing.h"
#include <algorithm>
#include <cmath>
#include <iterator>
#include <vector>

namespace gr::gsfim::core {
namespace {

GSFIM_TEST(a_probe_shows_the_support_and_an_entry_that_was_sent_off_its_point)
{
    const link_config config(single_user({ 4, 3, 5, 2, 4, 16 }, 2));
    const auto bits = random_bits(config.bits_per_symbol(), 1);
    const matrix_stack channel = random_stack(config.equivalent_channel_shape(), 2);
    signal_buffer sent(8, 5);
    config.codebook().map(bits, sent);
    const span<sample> entries = sent.view().values();
    const auto is_active = [](sample value) { return value != sample{}; };
    sample& moved = *std::find_if(entries.begin(), entries.end(), is_active);
    moved += sample(0.1F, -0.05F);

    signal_buffer rotated = sent;
    signal_buffer received(8, 4);
    rotation(config).apply(sent, rotated);
    channel.multiply(rotated, received);
    symbol_probe probe(config);
    probe.observe(config.codebook(), channel, received, bits);

    std::vector<sample> active;
    std::copy_if(entries.begin(), entries.end(), std::back_inserter(active), is_active);
    const auto soft = probe.soft_symbols();
    CPPUNIT_ASSERT_EQUAL(size_t{ 12 }, soft.size());
    CPPUNIT_ASSERT_LESS(1e-5F, std::abs(soft[0] - moved));
    for (size_t i = 6; i < 12; ++i) { // the other subblock
        CPPUNIT_ASSERT_LESS(1e-5F, std::abs(soft[i] - active[i]));
    }
    const auto activity = probe.activity();
    for (size_t i = 0; i < entries.size(); ++i) {
        CPPUNIT_ASSERT_EQUAL(is_active(entries[i]), activity[i % 5 * 8 + i / 5] == 1);
    }

    probe.observe(config.codebook(), matrix_stack(channel.shape()), received, bits);
    CPPUNIT_ASSERT(probe.soft_symbols() == std::vector<sample>(12));
}

} // namespace
} // namespace gr::gsfim::core
