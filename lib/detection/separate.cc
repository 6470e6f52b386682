// SPDX-License-Identifier: GPL-3.0-or-later

// The paper's separate receiver, section IV-A: the subcarriers with the most energy are
// taken as active, and a detector for one subcarrier reads each.

#include "detection/algorithm.h"
#include "mapping/pattern_graph.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::gsfim::core {
namespace {

class separate_receiver : public detection_algorithm
{
public:
    separate_receiver(const link_config& config, detector_settings settings)
        : d_config(config),
          d_graph(config.codebook().subcarriers()),
          d_energies(config.subblock_size())
    {
        settings.separate = false;
        if (const auto single = single_subcarrier(config)) {
            d_single = make_algorithm(*single, settings);
        }
    }

    void set_channel(const_signal_view channel, float noise_power) override
    {
        if (d_single) {
            d_single->set_channel(by_subcarrier(channel), noise_power);
        }
    }

    void detect(const_signal_view received, const detection_output& output) override
    {
        // Reading the inactive subcarriers too keeps the input aligned with the channel's
        // subcarriers.
        const codebook& book = d_config.codebook();
        const const_signal_view subcarriers = by_subcarrier(received);
        const size_t width = book.subcarrier_bits();
        d_bits.resize(subcarriers.items() * width);
        if (d_single) {
            d_single->detect(subcarriers, { d_bits, {}, {} });
        }

        uint8_t* next = output.bits.data();
        for (size_t first = 0; first < subcarriers.items(); first += d_energies.size()) {
            const pattern active = strongest(subcarriers.slice(first, d_energies.size()));
            next = write_field(
                next, book.subcarriers().bits(), book.subcarriers().find(active));
            for (const int f : active_in(active)) {
                next = std::copy_n(d_bits.data() + (first + f) * width, width, next);
            }
        }
    }

    uint64_t budget_hits() const override
    {
        return d_single ? d_single->budget_hits() : 0;
    }

private:
    const_signal_view by_subcarrier(const_signal_view subblocks) const
    {
        const int size = d_config.subblock_size();
        return { subblocks.item(0),
                 subblocks.items() * size,
                 subblocks.antennas() / size };
    }

    pattern strongest(const_signal_view subblock)
    {
        for (size_t f = 0; f < subblock.items(); ++f) {
            d_energies[f] = 0;
            for (const std::complex<double> value : subblock.slice(f, 1).values()) {
                d_energies[f] += std::isfinite(std::norm(value)) ? std::norm(value) : 0;
            }
        }
        return d_graph.heaviest(d_energies.data());
    }

    link_config d_config;
    pattern_graph d_graph;
    algorithm_ptr d_single;
    std::vector<double> d_energies;
    std::vector<uint8_t> d_bits;
};

} // namespace

std::optional<link_config> single_subcarrier(const link_config& config)
{
    if (config.codebook().subcarrier_bits() == 0) {
        return std::nullopt;
    }
    link_parameters p = config.parameters();
    p.subblock_size = p.active_subcarriers = 1;
    p.subcarrier_table.clear();
    return link_config(p);
}

algorithm_ptr make_separate(const link_config& config, const detector_settings& settings)
{
    return std::make_unique<separate_receiver>(config, settings);
}

} // namespace gr::gsfim::core
