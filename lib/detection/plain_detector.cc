// SPDX-License-Identifier: GPL-3.0-or-later

#include "detection/plain_detector.h"

namespace gr::gsfim::core {

plain_detector::plain_detector(const link_config& config)
    : d_config(config), d_channels(config)
{
}

void plain_detector::set_channel(const_signal_view channel, float noise_power)
{
    d_channels.assign(channel, noise_power);
    d_models.resize(d_channels.size());
    for (size_t i = 0; i < d_models.size(); ++i) {
        d_models[i].h = d_channels.dense(i);
        d_models[i].gram.noalias() = d_models[i].h.adjoint() * d_models[i].h;
        d_models[i].noise_power = d_channels.noise_power(i);
    }
}

void plain_detector::detect(const_signal_view received, const detection_output& output)
{
    const size_t bits = book().bits();
    Eigen::VectorXcd y;
    Eigen::VectorXcd matched;
    Eigen::VectorXcf codeword;
    for (size_t i = 0; i < received.items(); ++i) {
        const size_t index = i % d_models.size();
        d_channels.scale_received(index, received.item(i), y);
        matched.noalias() = d_models[index].h.adjoint() * y;
        const span<float> llrs =
            output.llrs.empty() ? output.llrs : output.llrs.subspan(i * bits, bits);
        codeword = decide({ index, d_models[index], y, matched }, llrs).cast<sample>();
        book().demap({ codeword.data(),
                       size_t(d_config.subblock_size()),
                       d_config.virtual_antennas() },
                     output.bits.subspan(i * bits, bits));
    }
}

cdouble plain_detector::slice(cdouble value) const
{
    return book().symbols().slice(sample(value));
}

double plain_detector::residual(const problem& p, const Eigen::VectorXcd& s)
{
    d_error = p.y;
    d_error.noalias() -= p.channel.h * s;
    return d_error.squaredNorm();
}

void plain_detector::solve_on(const support& entries,
                              const problem& p,
                              double regulariser,
                              Eigen::VectorXcd& s)
{
    const auto indices =
        Eigen::VectorXi::Map(entries.data(), Eigen::Index(entries.size()));
    d_small_gram = p.channel.gram(indices, indices);
    d_small_gram.diagonal().array() += regulariser;
    d_symbols = p.matched(indices);
    d_cholesky.compute(d_small_gram).solveInPlace(d_symbols);
    s.setZero(book().entries());
    s(indices) = d_symbols.unaryExpr([this](cdouble value) { return slice(value); });
}

} // namespace gr::gsfim::core
