// SPDX-License-Identifier: GPL-3.0-or-later

// The alternating direction method of multipliers (ADMM): the paper's Algorithm 3.
// Numbers in comments are its steps.

#include "detection/admm/starts.h"
#include "detection/plain_detector.h"
#include "mapping/pattern_graph.h"
#include <cmath>
#include <complex>
#include <memory>
#include <vector>

namespace gr::gsfim::core {
namespace {

class plain_admm : public plain_detector
{
public:
    plain_admm(const link_config& config, const detector_settings& settings)
        : plain_detector(config),
          d_settings(settings),
          d_size(config.subblock_size()),
          d_streams(config.virtual_antennas()),
          d_starts(random_starts(book(), settings)),
          d_antenna_table(book().antennas()),
          d_subcarrier_table(book().subcarriers()),
          d_antenna_set(book().antennas(), settings.cardinality),
          d_subcarrier_set(book().subcarriers(), settings.cardinality),
          d_antennas(d_size)
    {
    }

    void set_channel(const_signal_view channel, float noise_power) override
    {
        plain_detector::set_channel(channel, noise_power);
        const double rho = *d_settings.rho_x + *d_settings.rho_r + *d_settings.rho_z;
        const Eigen::MatrixXcd identity =
            Eigen::MatrixXcd::Identity(book().entries(), book().entries());
        d_phi.resize(models().size());
        d_mmse.resize(models().size());
        for (size_t i = 0; i < models().size(); ++i) {
            const model& m = models()[i];
            d_phi[i] = (m.gram + rho * identity).llt().solve(identity); // 3
            d_mmse[i].compute(m.gram + m.noise_power / book().entry_power() * identity);
        }
    }

private:
    Eigen::VectorXcd decide(const problem& p, span<float> /*llrs*/) override
    {
        d_best_residual = INFINITY; // 2
        if (d_settings.warm_start) {
            iterate(p, d_mmse[p.index].solve(p.matched));
        }
        for (size_t i = 0; i < d_starts.view().items(); ++i) {
            iterate(p,
                    Eigen::VectorXcf::Map(d_starts.view().item(i), book().entries())
                        .cast<cdouble>());
        }
        return d_best;
    }

    void iterate(const problem& p, const Eigen::VectorXcd& start)
    {
        const double rho_x = *d_settings.rho_x;
        const double rho_r = *d_settings.rho_r;
        const double rho_z = *d_settings.rho_z;
        Eigen::VectorXcd x = start;
        Eigen::VectorXcd r = start;
        Eigen::VectorXcd z = start;
        Eigen::VectorXcd u = Eigen::VectorXcd::Zero(start.size());
        Eigen::VectorXcd v = u;
        Eigen::VectorXcd w = u;
        Eigen::VectorXcd s = u;
        Eigen::VectorXcd pull = u;
        Eigen::VectorXcd candidate = u;

        for (int t = 0; t < *d_settings.iterations; ++t) {
            pull = p.matched + rho_x * (x - u) + rho_r * (r - v) + rho_z * (z - w);
            s.noalias() = d_phi[p.index] * pull; // 5
            project_on_antennas(x = s + u);      // 6
            project_on_subcarriers(r = s + v);   // 7
            project_on_symbols(z = s + w);       // 8
            intersect_supports();                // 9
            if (d_settings.polish && t == *d_settings.iterations - 1) {
                solve_on(d_support, p, p.channel.noise_power, candidate); // 11
            } else {
                candidate
                    .setZero(); // 13, where zeros of z are sliced to the constellation
                for (const int j : d_support) {
                    candidate[j] = slice(s[j] + w[j]);
                }
            }
            if (const double f = residual(p, candidate); f < d_best_residual) { // 15
                d_best = candidate;
                d_best_residual = f;
            }
            u += s - x; // 19
            v += s - r; // 20
            w += s - z; // 21
        }
    }

    void project_on_antennas(Eigen::VectorXcd& x)
    {
        d_energies = x.cwiseAbs2();
        for (int f = 0; f < d_size; ++f) {
            const double* energies = &d_energies[f * d_streams];
            const pattern kept = d_antenna_set.heaviest(energies);
            d_antennas[f] =
                d_settings.cardinality ? d_antenna_table.heaviest(energies) : kept;
            for (int a = 0; a < d_streams; ++a) {
                x[f * d_streams + a] *= has(kept, a) ? 1 : 0;
            }
        }
    }

    void project_on_subcarriers(Eigen::VectorXcd& r)
    {
        auto columns = Eigen::MatrixXcd::Map(r.data(), d_streams, d_size);
        d_column_energies = columns.colwise().squaredNorm();
        const double* energies = d_column_energies.data();
        const pattern kept = d_subcarrier_set.heaviest(energies);
        d_subcarriers =
            d_settings.cardinality ? d_subcarrier_table.heaviest(energies) : kept;
        for (int f = 0; f < d_size; ++f) {
            columns.col(f) *= has(kept, f) ? 1.0 : 0.0;
        }
    }

    void project_on_symbols(Eigen::VectorXcd& z) const
    {
        for (cdouble& value : z) {
            const cdouble point = slice(value);
            value = std::norm(value - point) < std::norm(value) ? point : 0;
        }
    }

    void intersect_supports()
    {
        d_support.clear();
        for (const int f : active_in(d_subcarriers)) {
            for (const int a : active_in(d_antennas[f])) {
                d_support.push_back(f * d_streams + a);
            }
        }
    }

    detector_settings d_settings;
    int d_size;
    int d_streams;
    signal_buffer d_starts;
    pattern_graph d_antenna_table; // a candidate always keeps to the tables
    pattern_graph d_subcarrier_table;
    pattern_graph d_antenna_set; // S0 and J, which the projections keep to
    pattern_graph d_subcarrier_set;
    std::vector<Eigen::MatrixXcd> d_phi;
    std::vector<Eigen::LLT<Eigen::MatrixXcd>> d_mmse;

    Eigen::VectorXd d_energies;
    Eigen::RowVectorXd d_column_energies;
    std::vector<pattern> d_antennas;
    pattern d_subcarriers = 0;
    support d_support;
    Eigen::VectorXcd d_best;
    double d_best_residual = 0;
};

} // namespace

algorithm_ptr make_plain_admm(const link_config& config,
                              const detector_settings& settings)
{
    return std::make_unique<plain_admm>(config, settings);
}

} // namespace gr::gsfim::core
