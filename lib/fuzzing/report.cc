// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/signal_math.h"
#include "blocks/messages.h"
#include "framing/feedback.h"
#include "fuzzing/targets.h"
#include <gnuradio/gsfim/version.h>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace gr::gsfim::core {
namespace {

pmt::pmt_t any_pmt(fuzz_input& input, int depth = 0)
{
    const auto inner = [&] { return any_pmt(input, depth + 1); };
    switch (input.take() % (depth < 4 ? 12 : 9)) {
    case 0:
        return pmt::from_long(input.take<int8_t>());
    case 1:
        return pmt::from_long(input.take<int64_t>());
    case 2:
        return pmt::from_uint64(input.take<uint64_t>());
    case 3:
        return pmt::from_double(input.take<double>());
    case 4:
        return pmt::from_complex(input.take<double>(), 1);
    case 5:
        return pmt::mp(input.take() % 2 == 0 ? "version" : "user");
    case 6:
        return pmt::make_c32vector(input.take(), 1);
    case 7:
        return pmt::make_u8vector(input.take(), 1);
    case 8:
        return pmt::PMT_NIL;
    case 9:
        return pmt::make_tuple(inner());
    case 10:
        return pmt::make_vector(input.take() % 3, inner());
    default:
        const pmt::pmt_t first = inner();
        return pmt::cons(first, inner());
    }
}

//! A few values of any size, repeated: channels of low rank are the hard ones.
pmt::pmt_t any_channel(fuzz_input& input, size_t size)
{
    std::vector<sample> values(size);
    const size_t period = 1 + input.take() % 32;
    for (size_t i = 0; i < size; ++i) {
        values[i] = i < period ? input.take<sample>() : values[i - period];
    }
    return pmt::init_c32vector(size, values);
}

//! A sound report, of which any part may be replaced by any PMT.
pmt::pmt_t any_report(const link_config& config, int user, fuzz_input& input)
{
    const auto perhaps = [&](const pmt::pmt_t& sound) {
        return input.take() < 240 ? sound : any_pmt(input);
    };
    const pmt::pmt_t facts = perhaps(
        make_dict({ { "version", perhaps(pmt::from_long(report_version)) },
                    { "user", perhaps(pmt::from_long(user)) },
                    { "frame", perhaps(pmt::from_long(0)) },
                    { "noise_power", perhaps(pmt::from_double(input.take<float>())) } }));
    const pmt::pmt_t channel = any_channel(input, report_shape(config).size());
    return perhaps(pmt::cons(facts, perhaps(channel)));
}

link_config any_precoder(fuzz_input& input)
{
    link_parameters link = fuzzed_link();
    const uint8_t choice = input.take();
    link.precoder = std::array{ "bd", "matched", "regularized", "hybrid" }[choice % 4];
    link.power_min = (choice & 4U) == 0;
    link.power_control = (choice & 8U) == 0 ? "none" : "equal-snr";
    link.tx_antennas += (choice & 16U) == 0 ? 0 : 2;
    return link_config(link);
}

} // namespace

bool fuzz_report(fuzz_input input)
{
    const link_config config = any_precoder(input);
    feedback station(config, 1, true);
    bool is_any_accepted = false;
    for (const double time : { 0.0, 0.002, 0.005 }) { // enough to predict from
        station.note_sounding(0, time);
        for (int user = 0; user < config.users(); ++user) {
            try {
                is_any_accepted |= station.accept(report_from_pmt(
                                       config, any_report(config, user, input))) ==
                                   feedback::verdict::accepted;
            } catch (const std::invalid_argument&) {
                // The framer counts such a report, and goes on.
            }
        }
    }
    station.prepare(0.01);
    station.advance(0.01, true);
    const matrix_stack& weights = station.precoder().weights;
    promise(weights.is_finite(), "a precoder is finite");
    promise(average_power(weights.view()) * weights.rows() < 1.01,
            "a precoder's columns have a mean energy of at most 1");
    return is_any_accepted;
}

} // namespace gr::gsfim::core
