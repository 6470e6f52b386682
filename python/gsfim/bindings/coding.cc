// SPDX-License-Identifier: GPL-3.0-or-later

// Codes on NumPy arrays, whose last axis is a block. Each call has a coder of its own, so
// any thread may make it.

#include "bindings.h"
#include <gnuradio/gsfim/core/bit_coder.h>
#include <gnuradio/gsfim/core/ergodic_capacity.h>
#include <gnuradio/gsfim/core/ldpc.h>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim::python {
namespace {

std::vector<py::ssize_t> shape_of_blocks(const py::array& array)
{
    if (array.ndim() == 0 || array.shape(array.ndim() - 1) == 0) {
        throw py::value_error(py::str("expected an array [..., bit]; got the shape {}.")
                                  .format(array.attr("shape")));
    }
    return { array.shape(), array.shape() + array.ndim() };
}

//! Calls `code(in, out)` for each block of \p values, and gives it \p width bits.
template <typename T, typename Code>
py::array for_each_block(std::vector<py::ssize_t> shape,
                         core::span<const T> values,
                         size_t width,
                         Code code)
{
    const size_t given = std::exchange(shape.back(), py::ssize_t(width));
    dense_array<uint8_t> result(shape);
    uint8_t* out = result.mutable_data();
    {
        const py::gil_scoped_release others_may_run;
        for (size_t first = 0; first < values.size(); first += given, out += width) {
            code(values.subspan(first, given), core::span<uint8_t>(out, width));
        }
    }
    return result;
}

template <typename Coder>
py::array encode_blocks(Coder& coder, const py::array& bits, size_t coded_bits)
{
    const std::vector<uint8_t> data = bits_from_array(bits);
    return for_each_block<uint8_t>(shape_of_blocks(bits),
                                   data,
                                   coded_bits,
                                   [&](auto in, auto out) { coder.encode(in, out); });
}

template <typename Decode>
py::array decode_blocks(const py::object& given, size_t data_bits, Decode decode)
{
    if (py::array(given).dtype().kind() == 'c') {
        throw py::type_error("LLRs are real numbers; got complex ones.");
    }
    const dense_array<float> llrs(given);
    return for_each_block<float>(
        shape_of_blocks(llrs), { llrs.data(), size_t(llrs.size()) }, data_bits, decode);
}

py::array encode(const py::object& code, const py::object& given)
{
    const py::array bits(given);
    core::bit_coder coder(code_from(code), shape_of_blocks(bits).back());
    return encode_blocks(coder, bits, coder.coded_bits());
}

py::array decode(const py::object& code, const py::object& llrs, size_t data_bits)
{
    core::bit_coder coder(code_from(code), data_bits);
    return decode_blocks(
        llrs, data_bits, [&](auto in, auto out) { coder.decode(in, out); });
}

py::tuple decode_ldpc(const core::ldpc_format& format,
                      const py::object& llrs,
                      int iterations,
                      bool stops_early,
                      bool plain)
{
    core::ldpc_codec codec(format, { iterations, stops_early, plain });
    std::vector<uint8_t> verdicts;
    const py::array bits = decode_blocks(llrs, format.data_bits, [&](auto in, auto out) {
        verdicts.push_back(codec.decode(in, out));
    });
    const std::vector<py::ssize_t> blocks(bits.shape(), bits.shape() + bits.ndim() - 1);
    return py::make_tuple(
        bits, dense_array<uint8_t>(blocks, verdicts.data()).attr("astype")("bool"));
}

void bind_ldpc(py::module_& m)
{
    using core::ldpc_format;
    const core::ldpc_effort usual;
    py::class_<ldpc_format>(
        m,
        "ldpc_codec",
        "The 5G NR LDPC code for one size of transport block, as in TS 38.212 with "
        "redundancy version 0. The rate is the target that chooses the base graph.")
        .def(py::init([](size_t data_bits,
                         size_t coded_bits,
                         double rate,
                         int bits_per_symbol,
                         int layers) {
                 return core::ldpc_codec(
                            { data_bits, coded_bits, rate, bits_per_symbol, layers })
                     .format();
             }),
             "data_bits"_a,
             "coded_bits"_a,
             "rate"_a,
             py::kw_only(),
             "bits_per_symbol"_a = 1,
             "layers"_a = 1)
        .def_readonly("data_bits", &ldpc_format::data_bits)
        .def_readonly("coded_bits", &ldpc_format::coded_bits)
        .def_readonly("rate", &ldpc_format::rate)
        .def_readonly("bits_per_symbol", &ldpc_format::bits_per_symbol)
        .def_readonly("layers", &ldpc_format::layers)
        .def(
            "encode",
            [](const ldpc_format& format, const py::object& bits) {
                core::ldpc_codec codec(format);
                return encode_blocks(codec, py::array(bits), format.coded_bits);
            },
            "bits"_a,
            "From [..., data_bits] to [..., coded_bits].")
        .def("decode",
             decode_ldpc,
             "llrs"_a,
             py::kw_only(),
             "iterations"_a = usual.iterations,
             "stops_early"_a = usual.stops_early,
             "plain"_a = usual.plain,
             "The data bits, and whether each block's parity checks and CRCs hold. The "
             "plain decoder is flooding sum-product, which needs twice the iterations.");
}

} // namespace

void bind_coding(py::module_& m)
{
    m.def("encode",
          encode,
          "code"_a,
          "bits"_a,
          "Encodes each block of [..., bit], with no interleaver and no scrambler.");
    m.def("decode",
          decode,
          "code"_a,
          "llrs"_a,
          "data_bits"_a,
          "The inverse of encode(), from LLRs ln(P(1)/P(0)).");
    m.def(
        "frame_bytes",
        [](const link_config& config, const py::object& code) {
            return core::frame_bytes(config, *code_from(code));
        },
        "config"_a,
        "code"_a,
        "How many bytes of one user a frame holds with this code.");
    m.def(
        "ergodic_capacity",
        [](const dense_array<core::sample>& channel,
           const std::vector<double>& snrs_db,
           bool water_filling) {
            const core::matrix_stack stack = stack_from_array(channel);
            const py::gil_scoped_release others_may_run;
            return core::ergodic_capacity(stack, snrs_db, water_filling);
        },
        "channel"_a,
        "snrs_db"_a,
        py::kw_only(),
        "water_filling"_a = false,
        "The mean capacity in bits of the matrices [subcarrier, row, column], at each "
        "ratio of the energy on all columns to N0.");
    bind_ldpc(m);
}

} // namespace gr::gsfim::python
