// SPDX-License-Identifier: GPL-3.0-or-later

// A USRP for tests, which UHD opens as `type=gsfim_sim`. README.md lists its arguments.

#include "properties.h"
#include "streams.h"
#include <uhd/device.hpp>
#include <uhd/exception.hpp>
#include <uhd/utils/static.hpp>
#include <algorithm>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

namespace gr::gsfim::simulated_usrp {
namespace {

//! The value that all of a stream's channels must have been given.
double common(const std::set<double>& values, const std::string& name)
{
    if (values.size() != 1) {
        throw uhd::value_error("the channels differ in their " + name);
    }
    return *values.begin();
}

template <typename Stream>
size_t channels_of(const std::weak_ptr<Stream>& stream)
{
    const auto alive = stream.lock();
    return alive ? alive->get_num_channels() : 0;
}

class device : public uhd::device
{
public:
    explicit device(const uhd::device_addr_t& args)
        : d_radio(std::make_shared<radio>(args))
    {
        _type = USRP;
        _tree = make_properties(*d_radio);
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& args) override
    {
        const std::lock_guard lock(d_mutex);
        auto stream = make_receive_stream(setup_of("rx", args, channels_of(d_tx_stream)));
        d_rx_stream = stream;
        return stream;
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& args) override
    {
        auto stream =
            make_transmit_stream(setup_of("tx", args, channels_of(d_rx_stream)));
        d_tx_stream = stream;
        return stream;
    }

    bool recv_async_msg(uhd::async_metadata_t& /*event*/, double /*timeout*/) override
    {
        throw uhd::not_implemented_error("events come from the transmit stream");
    }

private:
    template <typename T>
    T get(const uhd::fs_path& path) const
    {
        return _tree->access<T>(path).get();
    }

    struct place {
        size_t board;
        size_t dsp;
        uhd::usrp::subdev_spec_pair_t front_end;
    };

    //! Of each channel that the subdevice specifications name.
    std::vector<place> places(const std::string& way) const
    {
        std::vector<place> all;
        for (size_t board = 0; board < d_radio->clock.boards(); ++board) {
            const auto chosen = get<uhd::usrp::subdev_spec_t>(
                uhd::fs_path("/mboards") / board / (way + "_subdev_spec"));
            for (size_t dsp = 0; dsp < chosen.size(); ++dsp) {
                all.push_back({ board, dsp, chosen[dsp] });
            }
        }
        return all;
    }

    //! An air has one sender, so a radio that is set up to transmit hears itself.
    bool shares_reference() const
    {
        return get<bool>(dsp_path(0, "tx", 0) / "rate/set") ||
               get<std::string>("/mboards/0/clock_source/value") == "external";
    }

    stream_setup setup_of(const std::string& way,
                          const uhd::stream_args_t& args,
                          size_t opposite) const
    {
        if (args.cpu_format != "fc32" ||
            !(args.otw_format.empty() || args.otw_format == "sc16")) {
            throw uhd::value_error(
                "the simulated USRP takes only fc32, with sc16 on the wire");
        }
        const auto channels =
            args.channels.empty() ? std::vector<size_t>{ 0 } : args.channels;
        if (d_radio->kind.is_b200_series && channels.size() + opposite == 3) {
            throw uhd::runtime_error(
                "b200: 2 RX 1 TX and 1 RX 2 TX configurations not possible");
        }
        d_radio->clock.admit_stream(channels.size());

        const uhd::usrp::subdev_spec_t on_board = front_ends_of(*d_radio);
        const std::vector<place> all = places(way);
        std::vector<size_t> front_ends;
        std::set<double> los, shifts, rates, bandwidths;
        for (const size_t channel : channels) {
            const place& at = all.at(channel);
            const uhd::fs_path front = front_end_path(at.board, way, at.front_end);
            const uhd::fs_path dsp = dsp_path(at.board, way, at.dsp);
            front_ends.push_back(
                at.board * on_board.size() +
                (std::find(on_board.begin(), on_board.end(), at.front_end) -
                 on_board.begin()));
            los.insert(get<double>(front / "freq/value"));
            bandwidths.insert(get<double>(front / "bandwidth/value"));
            shifts.insert(get<double>(dsp / "freq/value"));
            rates.insert(get<double>(dsp / "rate/value"));
        }
        // The signs are those of multi_usrp.cpp.
        const double lo_offset = (way == "tx" ? -1 : 1) * common(shifts, "DSP frequency");
        const tuning tuned{ common(los, "frequency") - lo_offset, common(rates, "rate") };
        d_radio->notes.note("device",
                            { { "master_clock_rate", d_radio->clock.master() } });
        d_radio->notes.note(way,
                            { { "channels", channels.size() },
                              { "frequency", tuned.frequency },
                              { "rate", tuned.rate },
                              { "lo_offset", lo_offset } });
        return { d_radio,
                 way == "tx",
                 args.args,
                 front_ends,
                 tuned,
                 lo_offset,
                 common(bandwidths, "bandwidth"),
                 shares_reference() };
    }

    std::shared_ptr<radio> d_radio;
    std::mutex d_mutex; // a sink and a source start in threads of their own
    std::weak_ptr<uhd::rx_streamer> d_rx_stream;
    std::weak_ptr<uhd::tx_streamer> d_tx_stream;
};

//! Without an air there is no such radio. Real ones name their product too.
uhd::device_addrs_t find_devices(const uhd::device_addr_t& hint)
{
    const bool is_meant = hint.get("type", "") == "gsfim_sim" && hint.has_key("air");
    if (!is_meant) {
        return {};
    }
    uhd::device_addr_t found = hint;
    found["product"] = hint.get("profile", "ideal");
    return { found };
}

} // namespace

UHD_STATIC_BLOCK(register_simulated_usrp)
{
    uhd::device::register_device(
        find_devices,
        [](const uhd::device_addr_t& args) { return std::make_shared<device>(args); },
        uhd::device::USRP);
}

} // namespace gr::gsfim::simulated_usrp
