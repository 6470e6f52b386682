// SPDX-License-Identifier: GPL-3.0-or-later

// From bits to a user's antennas, on NumPy arrays.

#include "bindings.h"
#include <gnuradio/gsfim/core/random.h>
#include <gnuradio/gsfim/core/rotation.h>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim::python {
namespace {

py::array map_bits(const link_config& config, const py::object& values)
{
    const size_t width = config.bits_per_subblock();
    const std::vector<uint8_t> bits = bits_from_array(values);
    if (bits.size() % width != 0) {
        throw py::value_error(py::str("expected a multiple of {} bits; got {}.")
                                  .format(width, bits.size()));
    }
    const size_t items = bits.size() / width * config.subblock_size();
    dense_array<core::sample> result({ items, size_t(config.virtual_antennas()) });
    const core::signal_view out(result.mutable_data(), items, config.virtual_antennas());
    {
        const py::gil_scoped_release others_may_run;
        config.codebook().map(bits, out);
    }
    return result;
}

py::array unmap_bits(const link_config& config,
                     const dense_array<core::sample>& subblocks)
{
    const auto in =
        signal_from_array(subblocks, config.virtual_antennas(), config.subblock_size());
    const size_t count = in.items() / config.subblock_size() * config.bits_per_subblock();
    dense_array<uint8_t> bits{ py::ssize_t(count) };
    const core::span<uint8_t> out(bits.mutable_data(), count);
    {
        const py::gil_scoped_release others_may_run;
        config.codebook().demap(in, out);
    }
    return bits;
}

py::array rotation_matrix(const link_config& config)
{
    const core::rotation rotation(config);
    dense_array<core::sample> matrix({ rotation.size(), rotation.size() });
    for (int row = 0; row < rotation.size(); ++row) {
        for (int column = 0; column < rotation.size(); ++column) {
            matrix.mutable_at(row, column) = rotation(row, column);
        }
    }
    return matrix;
}

py::array pass_through(const dense_array<core::sample>& matrices,
                       const dense_array<core::sample>& signal,
                       float noise_power,
                       uint64_t seed)
{
    const core::matrix_stack stack = stack_from_array(matrices);
    if (stack.shape().size() == 0 || !(noise_power >= 0)) {
        throw py::value_error(
            "expected at least one matrix, and a noise power of zero or more.");
    }
    const auto in = signal_from_array(signal, stack.columns(), stack.subcarriers());
    std::vector<py::ssize_t> shape(signal.shape(), signal.shape() + signal.ndim());
    shape.back() = stack.rows();
    dense_array<core::sample> result(shape);
    const core::signal_view out(result.mutable_data(), in.items(), stack.rows());
    {
        const py::gil_scoped_release others_may_run;
        stack.multiply(in, out);
        if (noise_power > 0) {
            core::random_draw(seed, core::random_purpose::noise, 0)
                .add_gaussian(noise_power, out.values());
        }
    }
    return result;
}

} // namespace

void bind_transmission(py::module_& m)
{
    m.def(
        "map_bits",
        map_bits,
        "config"_a,
        "bits"_a,
        "Whole subblocks' bits, each 0 or 1, as an array [subcarrier, virtual antenna].");
    m.def("unmap_bits",
          unmap_bits,
          "config"_a,
          "subblocks"_a,
          "The inverse of map_bits(). Entries that are not zero count as active, and are "
          "sliced. Raises ValueError for a pattern that the tables do not hold.");
    m.def("rotation_matrix",
          rotation_matrix,
          "config"_a,
          "The matrix that rotate() applies, [Nf, Nf].");
    m.def(
        "precode",
        [](const dense_array<core::sample>& weights,
           const dense_array<core::sample>& streams) {
            return pass_through(weights, streams, 0, 0);
        },
        "weights"_a,
        "streams"_a,
        "Takes whole OFDM symbols, [subcarrier, all users' virtual antennas], to the "
        "transmit antennas, with the weights of precoder_weights().");
    m.def(
        "pass_through",
        pass_through,
        "channel"_a,
        "sent"_a,
        "noise_power"_a = 0,
        "seed"_a = 1,
        "Multiplies whole OFDM symbols, [subcarrier, antenna], by a channel [subcarrier, "
        "receiving antenna, transmitting antenna], and adds noise that follows from the "
        "seed.");
}

} // namespace gr::gsfim::python
