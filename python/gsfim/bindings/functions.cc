// SPDX-License-Identifier: GPL-3.0-or-later
// Users' detectors and precoders in Python. The core's threads call them one at a time,
// as the GIL allows.

#include "bindings.h"
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

namespace gr::gsfim::python {
namespace {

//! Any thread may copy it, and may be the last to drop it.
std::shared_ptr<const py::object> shared(const py::object& function)
{
    return { new py::object(function), [](py::object* last) {
                const py::gil_scoped_acquire python_runs;
                delete last;
            } };
}

struct python_detector {
    std::shared_ptr<const py::object> function;

    detection_result operator()(const detection_problem& problem) const
    {
        const py::gil_scoped_acquire python_runs;
        const core::matrix_stack& channel = problem.channel;
        const int size = problem.link.subblock_size();
        const int subblocks = channel.subcarriers() / size;
        const dense_array<core::sample> received(
            { int(problem.received.items()) / channel.subcarriers(),
              subblocks,
              size,
              channel.rows() },
            problem.received.item(0));
        const py::object found =
            (*function)(received,
                        array_from_stack(channel).attr("reshape")(
                            subblocks, size, channel.rows(), channel.columns()),
                        problem.noise_power);
        if (found.is_none()) {
            throw py::value_error(
                "the detector returned None. Return the bits, or (bits, llrs).");
        }

        // A pair may also be all the bits, in two halves.
        const auto count = py::ssize_t(problem.received.items()) / size *
                           problem.link.bits_per_subblock();
        if (py::isinstance<py::tuple>(found) && py::len(found) == 2) {
            const py::object bits = found[py::int_(0)];
            const dense_array<float> llrs(found[py::int_(1)]);
            if (bits.is_none() || 2 * llrs.size() != count ||
                dense_array<float>(bits).size() == count) {
                return { bits.is_none() ? std::vector<uint8_t>() : bits_from_array(bits),
                         { llrs.data(), llrs.data() + llrs.size() } };
            }
        }
        return { bits_from_array(found) };
    }
};

struct python_precoder {
    std::shared_ptr<const py::object> function;

    core::matrix_stack operator()(const link_config& /*link*/,
                                  const core::matrix_stack& channel,
                                  float noise_power) const
    {
        const py::gil_scoped_acquire python_runs;
        const dense_array<core::sample> weights(
            (*function)(array_from_stack(channel), noise_power));
        if (weights.ndim() != 3) {
            throw py::value_error(
                py::str("expected weights [subcarrier, transmit antenna, virtual "
                        "antenna] from the precoder; got the shape {}.")
                    .format(weights.attr("shape")));
        }
        return stack_from_array(weights);
    }
};

} // namespace

std::shared_ptr<const custom_detector> detector_in_python(const py::object& function)
{
    return std::make_shared<custom_detector>(python_detector{ shared(function) });
}

std::shared_ptr<const custom_precoder> precoder_in_python(const py::object& function)
{
    // Links are equal only if they share their precoder, so a function gets just one.
    static std::map<PyObject*, std::weak_ptr<const custom_precoder>> known;
    std::weak_ptr<const custom_precoder>& last = known[function.ptr()];
    std::shared_ptr<const custom_precoder> precoder = last.lock();
    if (!precoder) {
        precoder = std::make_shared<custom_precoder>(python_precoder{ shared(function) });
        last = precoder;
    }
    return precoder;
}

py::object function_of(const custom_detector& detector)
{
    const auto* own = detector.target<python_detector>();
    return own != nullptr ? *own->function : py::str("custom");
}

py::object function_of(const custom_precoder& precoder)
{
    const auto* own = precoder.target<python_precoder>();
    return own != nullptr ? *own->function : py::str("custom");
}

} // namespace gr::gsfim::python
