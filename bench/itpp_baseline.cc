// SPDX-License-Identifier: GPL-3.0-or-later

#include "workload.h"
#include <itpp/comm/modulator_nd.h>
#include <cmath>
#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::bench {
namespace {

// IT++ works on the real model, with PAM of unit energy on each axis. Converting to and
// from it is not timed.
class timed_itpp : public contender
{
public:
    explicit timed_itpp(double radius) : d_radius(radius) {}

    timing run(const workload& load, size_t first_frame, size_t frames) override
    {
        timing result;
        for (size_t i = first_frame; i < first_frame + frames; ++i) {
            detect(load, load.frames.at(i), result);
        }
        return result;
    }

private:
    void detect(const workload& load, const workload::frame& frame, timing& result) const
    {
        const int rx = load.config.rx_antennas();
        const int streams = load.config.virtual_antennas();
        itpp::ND_UPAM modem(2 * streams,
                            load.config.codebook().symbols().real_axis().levels());
        const double start = d_radius * std::sqrt(rx * load.noise_power);
        core::signal_buffer decided(frame.received.size() / rx, streams);
        itpp::QLLRvec llrs;

        for (size_t i = 0; i < decided.view().items(); ++i) {
            const itpp::mat h =
                real_channel(frame.channel, int(i % frame.channel.subcarriers()));
            itpp::vec y(2 * rx);
            for (int row = 0; row < rx; ++row) {
                y[row] = frame.received[i * rx + row].real();
                y[rx + row] = frame.received[i * rx + row].imag();
            }
            result.add([&] { modem.sphere_decoding(y, h, start, 1e6, 1.5, llrs); });
            const itpp::vec symbols = modem.modulate_bits(llrs < 0);
            for (int a = 0; a < streams; ++a) {
                decided.view()(i, a) =
                    std::complex<double>(symbols[a], symbols[streams + a]) * M_SQRT1_2;
            }
        }
        std::vector<uint8_t> bits(frame.bits.size());
        load.config.codebook().demap(decided, bits);
        result.counts.compare(frame.bits, bits, load.config.bits_per_subblock());
    }

    static itpp::mat real_channel(const core::matrix_stack& channel, int k)
    {
        itpp::mat h(2 * channel.rows(), 2 * channel.columns());
        for (int row = 0; row < channel.rows(); ++row) {
            for (int column = 0; column < channel.columns(); ++column) {
                const auto entry =
                    std::complex<double>(channel(k, row, column)) * M_SQRT1_2;
                h(row, column) = h(channel.rows() + row, channel.columns() + column) =
                    entry.real();
                h(channel.rows() + row, column) = entry.imag();
                h(row, channel.columns() + column) = -entry.imag();
            }
        }
        return h;
    }

    double d_radius;
};

} // namespace

std::unique_ptr<contender> itpp_sphere_decoder(double radius)
{
    return std::make_unique<timed_itpp>(radius);
}

} // namespace gr::gsfim::bench
