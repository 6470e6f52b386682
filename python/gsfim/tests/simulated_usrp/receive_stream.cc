// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception.h"
#include "streams.h"
#include <uhd/utils/log.hpp>
#include <uhd/utils/safe_call.hpp>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <set>
#include <utility>

namespace gr::gsfim::simulated_usrp {
namespace {

constexpr int64_t overflow_at = 3000; // samples into a burst
constexpr int64_t never = std::numeric_limits<int64_t>::max();

//! The samples of each channel that a socket holds, which the host's limit may cut.
double socket_samples(const radio& owner)
{
    if (owner.link.socket_bytes == 0) {
        return 0;
    }
    const double wanted = owner.args.cast("recv_buff_size", owner.link.socket_bytes);
    const double granted = std::min(wanted, owner.args.cast("rmem_max", wanted));
    if (granted < wanted) {
        UHD_LOG_WARNING("UDP",
                        "The recv buffer could not be resized sufficiently.\n"
                        "Please run: sudo sysctl -w net.core.rmem_max="
                            << int64_t(wanted));
    }
    return granted / 4;
}

//! When the buffers fill, the radio stops. The reader gets what they hold, then the
//! error, and only then does UHD start the radio again.
class receive_stream : public uhd::rx_streamer
{
    using error = uhd::rx_metadata_t::error_code_t;

public:
    explicit receive_stream(stream_setup setup)
        : d_setup(std::move(setup)),
          d_radio(*d_setup.owner),
          d_air(d_radio.args),
          d_reception(d_setup, d_air),
          d_capacity(d_setup.buffer_samples() + socket_samples(d_radio)),
          d_struck_bursts(d_radio.places("overflow")),
          d_struck_samples(d_radio.places("overflow_after")),
          d_overflow_length(d_radio.args.cast<int64_t>("overflow_length", 1000)),
          d_unplugged_at(d_setup.unplugging_time(d_air))
    {
    }

    ~receive_stream() override { UHD_SAFE_CALL(note_figures();) }

    size_t get_num_channels() const override { return d_setup.channels(); }
    size_t get_max_num_samps() const override { return d_radio.link.packet_samples; }

#if UHD_VERSION >= 4080000
    void post_input_action(const rfnoc_action& /*action*/, size_t /*port*/) override
    {
        throw uhd::not_implemented_error("the simulated USRP has no RFNoC graph");
    }
#endif

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override
    {
        const auto mode = command.stream_mode;
        d_left = mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS ? never
                 : mode == uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS
                     ? 0
                     : int64_t(command.num_samps);
        const double now = d_air.now();
        const double time = command.stream_now ? now
                                               : command.time_spec.get_real_secs() -
                                                     d_radio.clock.offset();
        d_is_late = d_left > 0 && time < now && !d_radio.kind.is_lenient;
        d_reception.start(time);
        foresee_slow_link();
        if (d_left == 0) {
            note_figures();
        }
    }

    size_t recv(const buffs_type& buffers,
                size_t room,
                uhd::rx_metadata_t& metadata,
                double timeout,
                bool one_packet) override
    {
        metadata.reset();
        const int64_t first = d_reception.next();
        size_t done = 0;
        error code = uhd::rx_metadata_t::ERROR_CODE_NONE;
        while (done < room && (done == 0 || (!one_packet && d_left > 0))) {
            size_t count = std::min(room - done, get_max_num_samps());
            if ((code = await(count, timeout)) != uhd::rx_metadata_t::ERROR_CODE_NONE) {
                break;
            }
            give(buffers, done, count);
            done += count;
        }
        // An error that follows samples is told by the next call.
        if (done == 0) {
            metadata.error_code = code;
            recover_from(code);
        }
        metadata.has_time_spec = done > 0;
        metadata.time_spec = uhd::time_spec_t::from_ticks(first, d_setup.tuned.rate) +
                             (d_reception.time_of(0) + d_radio.clock.offset());
        if (d_timer.is_due()) {
            d_radio.notes.note_in_passing("rx", figures());
        }
        return done;
    }

private:
    //! Waits for \p count samples, which it lowers where the stream breaks.
    error await(size_t& count, double timeout)
    {
        const double now = d_air.now();
        const int64_t next = d_reception.next();
        if (d_is_late) {
            return uhd::rx_metadata_t::ERROR_CODE_LATE_COMMAND;
        }
        if (d_left == 0 || !d_radio.clock.are_aligned() ||
            d_reception.time_of(next + int64_t(count)) > d_unplugged_at) {
            d_air.sleep_until(now + timeout);
            return uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
        }
        if (double(d_reception.sample_at(now) - next) > d_capacity) {
            d_full_at = std::min(d_full_at, next + int64_t(d_capacity));
        }
        const int64_t until = std::min(d_full_at, next_strike());
        if (until <= next) {
            return uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
        }
        count = size_t(std::min({ int64_t(count), until - next, d_left }));
        return d_reception.await(count, now + timeout)
                   ? uhd::rx_metadata_t::ERROR_CODE_NONE
                   : uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
    }

    //! The samples at which the arguments next ask for an overflow.
    int64_t next_strike() const { return std::min(struck_sample(), struck_burst()); }

    int64_t struck_sample() const
    {
        return d_struck_samples.empty() ? never : int64_t(*d_struck_samples.begin());
    }

    int64_t struck_burst() const
    {
        const auto start = d_struck_bursts.empty()
                               ? std::nullopt
                               : d_air.burst_start(*d_struck_bursts.begin());
        return start ? d_reception.sample_at(double(*start + overflow_at) /
                                             d_setup.tuned.rate)
                     : never;
    }

    void recover_from(error code)
    {
        if (code == uhd::rx_metadata_t::ERROR_CODE_LATE_COMMAND) {
            d_is_late = false;
            d_left = 0;
        } else if (code == uhd::rx_metadata_t::ERROR_CODE_OVERFLOW) {
            restart();
        }
    }

    void restart()
    {
        const int64_t next = d_reception.next();
        int64_t noticed = next + d_overflow_length;
        if (d_full_at <= next) {
            noticed = std::max(next, d_reception.sample_at(d_air.now()));
        } else {
            auto& struck = struck_sample() <= next ? d_struck_samples : d_struck_bursts;
            struck.erase(struck.begin());
        }
        const double pause = d_setup.channels() > 1 ? d_radio.kind.restart_seconds
                                                    : d_radio.kind.lone_restart_seconds;
        d_reception.skip_to(noticed + std::llround(pause * d_setup.tuned.rate));
        foresee_slow_link();
        ++d_overflows;
        d_lost += d_reception.next() - next;
        UHD_LOG_FASTPATH("O");
    }

    //! What a slow link leaves behind fills the radio's own buffers.
    void foresee_slow_link()
    {
        const side& way = d_setup.way();
        const double held = way.own_buffer + way.shared_buffer / d_setup.channels();
        const double load = d_setup.link_load();
        d_full_at =
            load > 1 ? d_reception.next() + int64_t(held / (1 - 1 / load)) : never;
    }

    void give(const buffs_type& buffers, size_t first, size_t count)
    {
        const core::const_signal_view heard = d_reception.take(count);
        for (int channel = 0; channel < heard.antennas(); ++channel) {
            auto* out = static_cast<core::sample*>(buffers[channel]) + first;
            for (size_t i = 0; i < count; ++i) {
                out[i] = heard(i, channel);
            }
        }
        d_left -= int64_t(count);
        d_given += int64_t(count);
    }

    void note_figures() { d_radio.notes.note("rx", figures()); }

    record::figures figures() const
    {
        return { { "samples", d_given },
                 { "overflows", d_overflows },
                 { "lost_samples", d_lost },
                 { "clipped", d_reception.clipped() },
                 { "peak_input_dbm", d_reception.peak_input_dbm() },
                 { "buffer_samples", d_capacity } };
    }

    stream_setup d_setup;
    radio& d_radio;
    air d_air;
    reception d_reception;
    double d_capacity;
    std::set<size_t> d_struck_bursts;
    std::set<size_t> d_struck_samples;
    int64_t d_overflow_length;
    double d_unplugged_at;

    int64_t d_left = 0;        // samples that the last command still asks for
    bool d_is_late = false;    // that command
    int64_t d_full_at = never; // the first sample that found no room

    record_timer d_timer;
    int64_t d_given = 0;
    int64_t d_overflows = 0;
    int64_t d_lost = 0;
};

} // namespace

uhd::rx_streamer::sptr make_receive_stream(const stream_setup& setup)
{
    return std::make_shared<receive_stream>(setup);
}

} // namespace gr::gsfim::simulated_usrp
