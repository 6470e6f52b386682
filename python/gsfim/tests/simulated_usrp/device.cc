// SPDX-License-Identifier: GPL-3.0-or-later

/*
 * A USRP for tests, which UHD opens as `type=gsfim_sim`. Its other arguments:
 *
 * air=FILE            shared by one sender and its listeners
 * boards, channels    how many boards (1), and channels on each (2)
 * master_clock_rate   which the sample rate must divide (30.72e6)
 * reference=0         no external reference is connected
 * unplug=SECONDS      the stream stops for good after this long
 *
 * For a sender, whose gain has no effect:
 * late=N/N...         these bursts come too late, counted from 0
 * counted_length      shorter bursts are not counted, here and for `overflow` (0)
 *
 * For a listener:
 * scenario, user      the preset (radio-2tx), and whose antennas these are (0)
 * profile, snr, seed, cfo, ppm   the channel, as channel_settings has them
 * overflow=N/N...     samples are lost within these bursts of the sender's
 * overflow_length     how many (1000)
 */

#include "streams.h"
#include <uhd/device.hpp>
#include <uhd/exception.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/static.hpp>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace gr::gsfim::simulated_usrp {
namespace {

using names = std::vector<std::string>;

class device : public uhd::device
{
public:
    explicit device(const uhd::device_addr_t& args)
        : d_args(args),
          d_air(std::make_shared<air>(args["air"])),
          d_clock_offsets(args.cast<size_t>("boards", 1))
    {
        _type = USRP;
        _tree = uhd::property_tree::make();
        for (size_t board = 0; board < d_clock_offsets.size(); ++board) {
            const uhd::fs_path root = uhd::fs_path("/mboards") / board;
            d_clock_offsets[board] = 1000.0 * double(board + 1);
            add_clock(root, d_clock_offsets[board]);
            add_references(root);
            add_channels(root, "rx", { "TX/RX", "RX2" });
            add_channels(root, "tx", { "TX/RX" });
        }
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& args) override
    {
        return make_receive_stream(setup_of("rx", args));
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& args) override
    {
        return make_transmit_stream(setup_of("tx", args));
    }

    bool recv_async_msg(uhd::async_metadata_t& /*event*/, double /*timeout*/) override
    {
        throw uhd::not_implemented_error("events come from the transmit stream");
    }

private:
    //! Boards can be aligned only on a pulse, which comes at each second of the air's.
    void add_clock(const uhd::fs_path& root, std::atomic<double>& offset)
    {
        _tree->create<uhd::time_spec_t>(root / "time/now")
            .set_publisher([&] { return uhd::time_spec_t(d_air->now() + offset); })
            .add_coerced_subscriber([&](const uhd::time_spec_t& time) {
                offset = time.get_real_secs() - d_air->now();
            });
        _tree->create<uhd::time_spec_t>(root / "time/pps")
            .set_publisher(
                [&] { return uhd::time_spec_t(std::floor(d_air->now()) + offset); })
            .add_coerced_subscriber([&](const uhd::time_spec_t& time) {
                offset = time.get_real_secs() - std::floor(d_air->now() + 1);
            });
    }

    void add_references(const uhd::fs_path& root)
    {
        for (const char* kind : { "clock_source", "time_source" }) {
            _tree->create<names>(root / kind / "options").set({ "internal", "external" });
            _tree->create<std::string>(root / kind / "value").set("internal");
        }
        add_lock(root / "sensors/ref_locked", d_args.cast("reference", 1) != 0);
    }

    void
    add_channels(const uhd::fs_path& root, const std::string& way, const names& ports)
    {
        const double clock = d_args.cast("master_clock_rate", 30.72e6);
        uhd::usrp::subdev_spec_t all;
        for (size_t channel = 0; channel < d_args.cast<size_t>("channels", 2);
             ++channel) {
            all.emplace_back("A", std::to_string(channel));

            const uhd::fs_path dsp = root / (way + "_dsps") / channel;
            _tree->create<double>(dsp / "rate/value")
                .set_coercer([clock](double rate) {
                    return clock / std::clamp(std::round(clock / rate), 1.0, 512.0);
                })
                .set(1e6);
            add_ranged(dsp / "freq", { 0.0, 0.0 });

            const uhd::fs_path front =
                root / "dboards/A" / (way + "_frontends") / channel;
            add_ranged(front / "freq", { 70e6, 6e9 });
            add_ranged(front / "bandwidth", { 56e6, 56e6 });
            add_ranged(front / "gains/PGA", { 0, 60, 1 });
            _tree->create<names>(front / "antenna/options").set(ports);
            _tree->create<std::string>(front / "antenna/value").set(ports.back());
            add_lock(front / "sensors/lo_locked", true);
        }
        _tree->create<int>(root / (way + "_codecs") / "A/gains");
        _tree->create<uhd::usrp::subdev_spec_t>(root / (way + "_subdev_spec")).set(all);
    }

    void add_ranged(const uhd::fs_path& path, const uhd::meta_range_t& range)
    {
        _tree->create<uhd::meta_range_t>(path / "range").set(range);
        _tree->create<double>(path / "value")
            .set_coercer([range](double value) { return range.clip(value); })
            .set(range.start());
    }

    void add_lock(const uhd::fs_path& path, bool is_locked)
    {
        _tree->create<uhd::sensor_value_t>(path).set(
            { path.leaf(), is_locked, "locked", "unlocked" });
    }

    //! The value that all of a stream's channels must have been given.
    double common(const uhd::stream_args_t& args,
                  const std::string& folder,
                  const std::string& leaf) const
    {
        const auto each = d_args.cast<size_t>("channels", 2);
        std::set<double> values;
        for (const size_t channel : args.channels) {
            const uhd::fs_path root = uhd::fs_path("/mboards") / (channel / each);
            values.insert(
                _tree->access<double>(root / folder / (channel % each) / leaf).get());
        }
        if (values.size() != 1) {
            throw uhd::value_error("the channels differ in " + leaf);
        }
        return *values.begin();
    }

    stream_setup setup_of(const std::string& way, const uhd::stream_args_t& args) const
    {
        if (args.cpu_format != "fc32") {
            throw uhd::value_error("the simulated USRP takes only fc32");
        }
        const std::string fronts = "dboards/A/" + way + "_frontends";
        const double offset = d_clock_offsets.front();
        return { d_args,
                 d_air,
                 int(args.channels.size()),
                 common(args, fronts, "freq/value"),
                 common(args, way + "_dsps", "rate/value"),
                 common(args, fronts, "gains/PGA/value"),
                 offset,
                 std::all_of(d_clock_offsets.begin(),
                             d_clock_offsets.end(),
                             [offset](double other) { return other == offset; }) };
    }

    uhd::device_addr_t d_args;
    std::shared_ptr<air> d_air;
    std::vector<std::atomic<double>> d_clock_offsets; // each board's time less the air's
};

//! Without an air there is no such radio.
uhd::device_addrs_t find_devices(const uhd::device_addr_t& hint)
{
    const bool is_meant = hint.get("type", "") == "gsfim_sim" && hint.has_key("air");
    return is_meant ? uhd::device_addrs_t{ hint } : uhd::device_addrs_t{};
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
