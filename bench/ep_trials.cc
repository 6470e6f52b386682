// SPDX-License-Identifier: GPL-3.0-or-later

// The simulations of fit_ep.py: the same frames through EP, with any constants.
//
// The library exports no way to change those, so this module has its own copy of the
// core, and takes only Python's built-in types. It is not installed.

#include "coding/block_coder.h"
#include "detection/ep/tuning.h"
#include "detection/iterative/siso_detector.h"
#include "llr_histogram.h"
#include "workload.h"
#include <gnuradio/gsfim/channel_code.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <bitset>
#include <cstdint>
#include <ctime>
#include <memory>
#include <string>
#include <vector>

namespace gr::gsfim::bench {
namespace {

namespace py = pybind11;
using namespace core;

template <typename Fields>
py::dict fields_of(Fields fields)
{
    py::dict values;
    for_each_field<Fields>([&](const char* name, auto of) { values[name] = of(fields); });
    return values;
}

template <typename Value>
void read(const py::object& given, Value& value)
{
    value = given.cast<Value>();
}

template <typename Fields>
Fields changed(Fields fields, const py::dict& changes)
{
    size_t known = 0;
    for_each_field<Fields>([&](const char* name, auto of) {
        if (changes.contains(name)) {
            read(changes[name], of(fields));
            ++known;
        }
    });
    if (known != changes.size()) {
        throw py::key_error("an unknown name is among " + std::string(py::repr(changes)));
    }
    return fields;
}

struct score {
    uint64_t errors = 0; //!< wrong subblocks, or after the loop wrong data bits
    uint64_t count = 0;  //!< right and wrong
    double seconds = 0;  //!< of CPU time
    llr_histogram llrs;
};

//! One user's frames on independent Rayleigh fading. Each method gives a score for each
//! of its candidates, which name the constants that they change.
class trial
{
public:
    using candidates = std::vector<py::dict>;
    using scores = std::vector<score>;

    trial(const py::dict& link, double snr_db, size_t bits, uint64_t seed)
        : d_config(changed(link_parameters(), link)),
          d_load(simulated_channel(d_config, { "iid", snr_db, seed }),
                 int(1 + bits / d_config.bits_per_frame())),
          d_bits(d_config.bits_per_frame()),
          d_llrs(d_bits.size())
    {
    }

    scores ep(const candidates& all) { return detect("ep", make_tuned_ep, all, {}); }

    scores soft_ep(const candidates& all)
    {
        return detect("ep", make_tuned_ep, all, d_llrs);
    }

    scores near_ml(const candidates& all)
    {
        return detect("near-ml", make_tuned_near_ml, all, {});
    }

    //! The loop with `cc-1/2`, bare of block_receiver's shortcuts and of its search. A
    //! frame's random bits are the all-zero codeword under a random scrambler.
    scores iterative(const candidates& all)
    {
        block_coder coder(
            *channel_code::make("cc-1/2"), d_config.bits_per_symbol(), sequence::payload);
        std::vector<uint8_t> bytes(coder.required_capacity(d_config.symbols_per_frame()));
        std::vector<float> priors(d_llrs.size());
        std::vector<std::unique_ptr<siso_detector>> detectors;
        for (const py::dict& changes : all) {
            detectors.push_back(
                make_tuned_siso_ep(d_config, changed(siso_tuning(), changes)));
        }
        const int passes = detector_settings().passes;
        return take_turns(
            detectors, [&](siso_detector& own, const frame& f, score& result) {
                coder.scramble_with(f.bits);
                own.learn_channel(channel_of(f), d_load.noise_power);
                for (int pass = 0; pass < passes; ++pass) {
                    own.pass(received_in(f), pass == 0 ? span<float>() : priors, d_llrs);
                    if (coder.decode_soft(d_llrs, priors, bytes) <
                        1e-3) { // expected errors
                        break;
                    }
                }
                result.count += 8 * bytes.size();
                for (const uint8_t byte : bytes) {
                    result.errors += std::bitset<8>(byte).count();
                }
            });
    }

private:
    using frame = workload::frame;

    scores
    detect(const char* name, tuned_maker* make, const candidates& all, span<float> llrs)
    {
        const auto settings = detector_settings{ name }.resolved(d_config);
        std::vector<algorithm_ptr> detectors;
        for (const py::dict& changes : all) {
            detectors.push_back(
                make(d_config, settings, changed(ep_constants(), changes)));
        }
        return take_turns(
            detectors, [&](detection_algorithm& own, const frame& f, score& result) {
                own.set_channel(channel_of(f), d_load.noise_power);
                own.detect(received_in(f), { d_bits, llrs, {} });
                error_counts counts;
                counts.compare(f.bits, d_bits, d_config.bits_per_subblock());
                result.errors += counts.subblock_errors;
                result.count += counts.subblocks;
                result.llrs.add(llrs, f.bits);
            });
    }

    //! Frame by frame, so that the computer's changing speed favours none. Nor does the
    //! cache: each is first as often as the others.
    template <typename Detectors, typename Run>
    scores take_turns(const Detectors& detectors, Run run) const
    {
        scores results(detectors.size());
        for (size_t i = 0; i < d_load.frames.size(); ++i) {
            for (size_t turn = 0; turn < results.size(); ++turn) {
                const size_t own = (i + turn) % results.size();
                const auto start = clock();
                run(*detectors[own], d_load.frames[i], results[own]);
                results[own].seconds += double(clock() - start) / CLOCKS_PER_SEC;
            }
        }
        return results;
    }

    const_signal_view channel_of(const frame& f) const
    {
        return by_subblock(f.channel.view(), d_config.subblock_size());
    }

    const_signal_view received_in(const frame& f) const
    {
        const int values = d_config.subblock_size() * d_config.rx_antennas();
        return { f.received.data(), f.received.size() / values, values };
    }

    link_config d_config;
    workload d_load;
    std::vector<uint8_t> d_bits;
    std::vector<float> d_llrs;
};

} // namespace

PYBIND11_MODULE(ep_trials, m)
{
    m.def("ep_constants", [] { return fields_of(ep_constants()); });
    m.def("siso_constants", [] { return fields_of(siso_tuning()); });
    py::class_<llr_histogram>(m, "llr_histogram")
        .def("chernoff_factor", &llr_histogram::chernoff_factor)
        .def("calibration", &llr_histogram::calibration);
    py::class_<score>(m, "score")
        .def_readonly("errors", &score::errors)
        .def_readonly("count", &score::count)
        .def_readonly("seconds", &score::seconds)
        .def_readonly("llrs", &score::llrs);
    py::class_<trial>(m, "trial")
        .def(py::init<const py::dict&, double, size_t, uint64_t>())
        .def("ep", &trial::ep)
        .def("soft_ep", &trial::soft_ep)
        .def("near_ml", &trial::near_ml)
        .def("iterative", &trial::iterative);
}

} // namespace gr::gsfim::bench
