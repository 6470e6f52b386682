// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/design_thread.h"
#include "precoding/testing.h"
#include <exception>
#include <future>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

GSFIM_TEST(posting_does_not_wait_and_only_the_newest_channel_is_designed)
{
    const link_config config(multi_user(2, 4, 2, 2, true));
    const auto channel = [&](int seed) {
        return [&config, seed] { return random_stack(config.channel_shape(), seed); };
    };
    std::promise<void> busy;
    std::promise<void> release;
    std::vector<matrix_stack> designs;
    design_thread designer(config,
                           { [&](precoding design) {
                                designs.push_back(std::move(design.weights));
                                if (designs.size() == 1) {
                                    busy.set_value();
                                    release.get_future().wait();
                                }
                            },
                             [](const std::exception_ptr&) {} });
    designer.wait(); // for nothing
    designer.post(channel(1), 0);
    busy.get_future().wait();
    for (const int seed : { 2, 3, 4 }) {
        designer.post(channel(seed), 0);
    }
    release.set_value();
    designer.wait();

    CPPUNIT_ASSERT_EQUAL(size_t{ 2 }, designs.size());
    CPPUNIT_ASSERT_EQUAL(
        0.0,
        largest_difference(designs[1].view(),
                           precoder_weights(config, channel(4)()).view()));
}

} // namespace

} // namespace gr::gsfim::core
