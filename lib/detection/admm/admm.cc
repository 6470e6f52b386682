// SPDX-License-Identifier: GPL-3.0-or-later

// The alternating direction method of multipliers (ADMM), the paper's Algorithm 3, with a
// subblock in each lane. admm_plain.cc has the steps in their order.
//
// Step 5 sees x, r and z only through the target (ρx(x − u) + ρr(r − v) + ρz(z − w))/ρ,
// so that and the duals are the whole state.

#include "detection/admm/starts.h"
#include <algorithm>
#include <cmath>
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/admm/admm.cc"
#include <hwy/foreach_target.h>

#include "detection/admm/polish-inl.h"
#include "detection/admm/support_chooser-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_admm : public lane_detector
{
public:
    lane_admm(const link_config& config, const detector_settings& settings)
        : lane_detector(config),
          d_settings(settings),
          d_size(config.subblock_size()),
          d_streams(config.virtual_antennas()),
          d_rho(float(*settings.rho_x + *settings.rho_r + *settings.rho_z)),
          d_starts(random_starts(book(), settings)),
          d_antennas(book().antennas(), d_size, settings.cardinality),
          d_subcarriers(book().subcarriers(), 1, settings.cardinality),
          d_linear(model(), config, d_rho),
          d_polisher(d_linear, book()),
          d_key(1, book().entries()),
          d_seen(12),
          d_target(model().entries()),
          d_duals(model().entries()),
          d_candidate(model().entries()),
          d_best(model().entries()),
          d_energies(model().entries()),
          d_column_energies(d_size)
    {
        random_draw(0, random_purpose::detector_starts, 1)
            .add_gaussian(1, d_key.view().values());
    }

private:
    struct duals {
        vcomplex u, v, w;
    };

    void process(const lane_batch& batch, const detection_output& output) override
    {
        const int entries = model().entries();
        d_best_residual = splat(INFINITY);
        d_judged = 0;
        d_linear.prepare(batch);
        if (d_settings.warm_start) {
            const vreal regulariser =
                *batch.channel.noise_power / splat(float(book().entry_power()));
            std::copy_n(d_linear.estimate(batch, regulariser), entries, d_target.data());
            iterate(batch);
        }
        for (size_t i = 0; i < d_starts.view().items(); ++i) {
            for (int j = 0; j < entries; ++j) {
                d_target[j] = splat(d_starts.view()(i, j));
            }
            iterate(batch);
        }
        writer().write(d_best.data(), batch.filled, batch.subblocks, output.bits);
    }

    void iterate(const lane_batch& batch)
    {
        lane_slicer any_slicer(book().symbols());
        const bool is_qpsk = book().symbols().order() == 4;
        d_duals.clear();
        for (int t = 0; t < *d_settings.iterations; ++t) {
            const vcomplex* s = d_linear.solve(d_target.data());
            choose_supports(s);
            const vreal fingerprint =
                d_settings.cardinality ? project<true>(s, any_slicer)
                : is_qpsk              ? project<false>(s, qpsk_slicer(book().symbols()))
                                       : project<false>(s, any_slicer);
            if (d_settings.polish && t == *d_settings.iterations - 1) {
                d_polisher.polish(*batch.channel.noise_power, d_candidate.data());
                keep_if_better();
            } else if (is_new(fingerprint)) {
                keep_if_better();
            }
        }
    }

    //! Candidates mostly repeat, and one that was judged before cannot win now.
    bool is_new(vreal fingerprint)
    {
        vmask known = hn::FirstN(real_tag, 0);
        for (size_t i = 0; i < std::min(d_judged, d_seen.size()); ++i) {
            known = hn::Or(known, d_seen[i] == fingerprint);
        }
        if (hn::AllTrue(real_tag, known)) {
            return false;
        }
        d_seen[d_judged++ % d_seen.size()] = fingerprint;
        return true;
    }

    //! For steps 6 and 7.
    void choose_supports(const vcomplex* s)
    {
        const int streams = d_streams;
        const duals* dual = d_duals.data();
        vreal* energies = d_energies.data();
        for (int f = 0, j = 0; f < d_size; ++f) {
            vreal column_energy = zero();
            for (const int end = j + streams; j < end; ++j) {
                vcomplex own = held(s[j]);
                energies[j] = norm(own + dual[j].u);
                column_energy += norm(own + dual[j].v);
            }
            d_column_energies[f] = column_energy;
        }
        d_antennas.choose(energies);
        d_subcarriers.choose(d_column_energies.data());
    }

    //! Steps 6 to 9, 13 and 19 to 21. Returns a number that tells candidates apart.
    template <bool Cardinality, typename Slicer>
    vreal project(const vcomplex* s, Slicer slice)
    {
        const vreal share_x = splat(float(*d_settings.rho_x) / d_rho);
        const vreal share_r = splat(float(*d_settings.rho_r) / d_rho);
        const vreal share_z = splat(float(*d_settings.rho_z) / d_rho);
        const int streams = d_streams;
        duals* dual = d_duals.data();
        vcomplex* target = d_target.data();
        vcomplex* candidate = d_candidate.data();
        const sample* key = d_key.view().item(0);
        vcomplex fingerprint = complex_zero();
        for (int f = 0; f < d_size; ++f) {
            const lane_pattern& projected = d_antennas.projected(f);
            const lane_pattern& valid = d_antennas.valid(f);
            const vmask in_r = d_subcarriers.projected().has(f);
            const vmask carries = d_subcarriers.valid().has(f);
            // The dual variable is zero where a projection keeps an entry, and the whole
            // value where it drops one.
            const vreal pull_r = hn::IfThenElse(in_r, share_r, hn::Neg(share_r));
            for (int a = 0; a < streams; ++a, ++dual, ++target, ++candidate, ++key) {
                const vmask in_x = projected.has(a);
                vcomplex own = held(*s++);
                vcomplex to_x = own + dual->u;
                vcomplex to_r = own + dual->v;
                vcomplex to_z = own + dual->w;
                vcomplex point = slice(to_z);
                vcomplex z = keep_if(slice.beats_zero(to_z, point), point);
                vcomplex w = to_z - z;
                dual->u = drop_if(in_x, to_x);
                dual->v = drop_if(in_r, to_r);
                dual->w = copy(w);
                *target = add_product(add_product(share_z * (z - w), pull_r, to_r),
                                      hn::IfThenElse(in_x, share_x, hn::Neg(share_x)),
                                      to_x);

                vcomplex entry =
                    keep_if(hn::And(carries, Cardinality ? valid.has(a) : in_x), point);
                fingerprint.re = hn::MulAdd(entry.re, splat(key->real()), fingerprint.re);
                fingerprint.im = hn::MulAdd(entry.im, splat(key->imag()), fingerprint.im);
                *candidate = copy(entry);
            }
        }
        return fingerprint.re + fingerprint.im;
    }

    void keep_if_better() // 15
    {
        const vreal residual = d_linear.residual(d_candidate.data());
        const vmask better = residual < d_best_residual;
        if (any(better)) {
            copy_lanes(better, d_candidate.data(), d_best.data(), model().entries());
            d_best_residual = hn::Min(residual, d_best_residual);
        }
    }

    vreal d_best_residual = zero();
    detector_settings d_settings;
    int d_size;
    int d_streams;
    float d_rho;
    signal_buffer d_starts;
    support_chooser d_antennas;
    support_chooser d_subcarriers;
    lane_linear_steps d_linear;
    lane_polisher d_polisher;
    signal_buffer d_key;
    lane_array<vreal> d_seen; // the latest fingerprints
    size_t d_judged = 0;
    lane_array<vcomplex> d_target;
    lane_array<duals> d_duals;
    lane_array<vcomplex> d_candidate;
    lane_array<vcomplex> d_best;
    lane_array<vreal> d_energies;
    lane_array<vreal> d_column_energies;
};

algorithm_ptr make_lane_admm(const link_config& config, const detector_settings& settings)
{
    return std::make_unique<lane_admm>(config, settings);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace gr::gsfim::core {

HWY_EXPORT(make_lane_admm);

algorithm_ptr make_admm(const link_config& config, const detector_settings& settings)
{
    return HWY_DYNAMIC_DISPATCH(make_lane_admm)(config, settings);
}

} // namespace gr::gsfim::core
#endif
