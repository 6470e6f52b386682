// SPDX-License-Identifier: GPL-3.0-or-later

// The core on NumPy arrays. A signal is `[..., antenna]`, and its other axes are read as
// one run of subcarriers.

#include "bindings.h"
#include <gnuradio/gsfim/core/detector.h>
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/core/link_quality.h>
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/core/rotation.h>
#include <cstdint>
#include <mutex>
#include <utility>
#include <vector>

namespace gr::gsfim::python {
namespace {

using core::sample;
using complex_array = dense_array<sample>;

//! Runs a stage whose output has the shape of its input.
template <typename Stage>
py::array reshape_by(const complex_array& signal, int multiple, Stage stage)
{
    const auto in = signal_from_array(signal, 0, multiple);
    complex_array result(
        std::vector<py::ssize_t>(signal.shape(), signal.shape() + signal.ndim()));
    const core::signal_view out(result.mutable_data(), in.items(), in.antennas());
    {
        const py::gil_scoped_release others_may_run;
        stage(in, out);
    }
    return result;
}

py::object design_precoder(const link_config& config,
                           const complex_array& channel,
                           float noise_power,
                           bool factors)
{
    if (factors && !config.traits_of_precoder().has_analog_stage) {
        throw py::value_error(
            "only the hybrid precoder has an analog and a digital factor.");
    }
    const core::precoding design =
        core::precoder_design(config)(stack_from_array(channel), noise_power);
    for (const int user : design.deficient_users) {
        py::module_::import("warnings")
            .attr("warn")(
                py::str("the channel of user {} is rank-deficient, so it may lose data.")
                    .format(user),
                py::handle(PyExc_RuntimeWarning));
    }
    if (factors) {
        return py::make_tuple(array_from_stack(design.analog)[py::int_(0)],
                              array_from_stack(design.digital));
    }
    return array_from_stack(design.weights);
}

//! core::detector, for calls from several Python threads.
class array_detector
{
public:
    array_detector(const link_config& config, const py::object& settings)
        : d_config(config), d_detector(config, detector_from(settings))
    {
    }

    void set_channel(const complex_array& channel, float noise_power)
    {
        const auto stack = stack_from_array(channel);
        const py::gil_scoped_release others_may_run;
        const std::lock_guard lock(d_mutex);
        d_detector.set_channel(stack, noise_power);
    }

    std::pair<py::array, py::array> detect(const complex_array& received, bool soft)
    {
        const auto in =
            signal_from_array(received, d_config.rx_antennas(), d_config.subblock_size());
        const size_t count =
            in.items() / d_config.subblock_size() * d_config.bits_per_subblock();
        dense_array<uint8_t> bits{ py::ssize_t(count) };
        dense_array<float> llrs{ py::ssize_t(soft ? count : 0) };
        const core::span<uint8_t> hard_out(bits.mutable_data(), count);
        const core::span<float> soft_out(llrs.mutable_data(), llrs.size());
        {
            const py::gil_scoped_release others_may_run;
            const std::lock_guard lock(d_mutex);
            d_detector.detect(in, hard_out, soft_out);
        }
        return { bits, llrs };
    }

    const core::detector& core() const { return d_detector; }

private:
    link_config d_config;
    std::mutex d_mutex;
    core::detector d_detector;
};

void bind_stages(py::module_& m)
{
    m.def(
        "rotate",
        [](const link_config& config, const complex_array& subblocks) {
            return reshape_by(
                subblocks,
                config.subblock_size(),
                [a = core::rotation(config)](auto in, auto out) { a.apply(in, out); });
        },
        "config"_a,
        "subblocks"_a,
        "Applies the link's rotation to whole subblocks, [subcarrier, antenna].");
    m.def(
        "interleave",
        [](const link_config& config, const complex_array& signal) {
            return reshape_by(signal, config.data_subcarriers(), [&](auto in, auto out) {
                core::interleave(config, in, out);
            });
        },
        "config"_a,
        "signal"_a,
        "Puts whole OFDM symbols of subblocks in the order of the data subcarriers.");
    m.def(
        "deinterleave",
        [](const link_config& config, const complex_array& signal) {
            return reshape_by(signal, config.data_subcarriers(), [&](auto in, auto out) {
                core::deinterleave(config, in, out);
            });
        },
        "config"_a,
        "signal"_a,
        "The inverse of interleave().");
    m.def(
        "deinterleave_channel",
        [](const link_config& config, const complex_array& channel) {
            return array_from_stack(
                core::deinterleave(config, stack_from_array(channel)));
        },
        "config"_a,
        "channel"_a,
        "Puts the data subcarriers' matrices in the order of the subblocks.");
    m.def(
        "precoder_weights",
        design_precoder,
        "config"_a,
        "channel"_a,
        "noise_power"_a = 0,
        py::kw_only(),
        "factors"_a = false,
        "The precoder [subcarrier, transmit antenna, all users' virtual antennas] for a "
        "channel [subcarrier, all users' receive antennas, transmit antenna]. Only "
        "regularized uses the noise power. With factors, hybrid gives (analog, digital), "
        "whose product that is. A RuntimeWarning names users whose channel lost rank.");
}

} // namespace

void bind_arrays(py::module_& m)
{
    bind_stages(m);

    m.def(
        "link_quality",
        [](const link_config& config, const complex_array& channel, float noise_power) {
            return core::link_quality_db(config, stack_from_array(channel), noise_power);
        },
        "config"_a,
        "channel"_a,
        "noise_power"_a,
        "The effective SNR in dB that link adaptation goes by, of an equivalent channel "
        "[data subcarrier, receive antenna, virtual antenna].");
    m.def(
        "mcs_table",
        [](const link_config& config) {
            py::list rows;
            for (const core::mcs& row : core::mcs_table(config)) {
                rows.append(py::dict("order"_a = row.order,
                                     "code"_a = row.code,
                                     "bytes"_a = row.bytes,
                                     "threshold_db"_a = row.threshold_db));
            }
            return rows;
        },
        "config"_a,
        "What link adaptation chooses from: each order and code, the bytes in a frame, "
        "and the link_quality at which about half of the frames are lost.");
    py::class_<array_detector>(
        m, "detector", "Turns one user's received subblocks into bits.")
        .def(py::init<const link_config&, const py::object&>(),
             "config"_a,
             "settings"_a = detector_settings().name)
        .def("set_channel",
             &array_detector::set_channel,
             "channel"_a,
             "noise_power"_a,
             "Takes [subcarrier, receive antenna, virtual antenna] for whole subblocks, "
             "in their order, and N0.")
        .def(
            "detect",
            [](array_detector& self, const complex_array& received) {
                return self.detect(received, false).first;
            },
            "received"_a,
            "The bits of [subcarrier, receive antenna]: whole rounds of the channel's "
            "subblocks, still rotated.")
        .def(
            "detect_soft",
            [](array_detector& self, const complex_array& received) {
                return self.detect(received, true);
            },
            "received"_a,
            "As detect(), and returns the bits and ln(P(1)/P(0)) for each.")
        .def_property_readonly(
            "settings", [](const array_detector& self) { return self.core().settings(); })
        .def_property_readonly(
            "budget_hits",
            [](const array_detector& self) { return self.core().budget_hits(); },
            "How many subblocks' searches have stopped at the node budget.");
}

} // namespace gr::gsfim::python
