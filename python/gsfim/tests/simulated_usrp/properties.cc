// SPDX-License-Identifier: GPL-3.0-or-later

#include "properties.h"
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <algorithm>
#include <atomic>
#include <deque>
#include <functional>

namespace gr::gsfim::simulated_usrp {
namespace {

using uhd::fs_path;
using uhd::usrp::subdev_spec_t;

class board_builder
{
public:
    board_builder(uhd::property_tree& tree, radio& owner, size_t board)
        : d_tree(tree),
          d_radio(owner),
          d_board(board),
          d_root(fs_path("/mboards") / board)
    {
    }

    void build()
    {
        add_identity();
        add_clock();
        add_references();
        add_channels("rx", d_radio.kind.rx, d_radio.rx_gains);
        add_channels("tx", d_radio.kind.tx, d_radio.tx_gains);
    }

private:
    void add_identity()
    {
        uhd::usrp::mboard_eeprom_t eeprom;
        eeprom["serial"] = d_radio.args.get("serial", "SIM" + std::to_string(d_board));
        eeprom["name"] = d_radio.args.get("name", "");
        d_tree.create<uhd::usrp::mboard_eeprom_t>(d_root / "eeprom").set(eeprom);
        d_tree.create<std::string>(d_root / "name").set(d_radio.kind.mboard);
        // By this, multi_usrp.cpp warns of a slow link. multi_usrp_rfnoc.cpp never does.
        if (d_radio.kind.is_b200_series) {
            d_tree.create<double>(d_root / "link_max_rate")
                .set(d_radio.link.bytes_per_second);
        }
    }

    void add_clock()
    {
        clocks& clock = d_radio.clock;
        const size_t board = d_board;
        d_tree.create<uhd::time_spec_t>(d_root / "time/now")
            .set_publisher(
                [&clock, board] { return uhd::time_spec_t(clock.time(board)); })
            .add_coerced_subscriber([&clock, board](const uhd::time_spec_t& time) {
                clock.set_time(board, time.get_real_secs());
            });
        d_tree.create<uhd::time_spec_t>(d_root / "time/pps")
            .set_publisher([&clock, board] {
                return uhd::time_spec_t(clock.time_of_last_pulse(board));
            })
            .add_coerced_subscriber([&clock, board](const uhd::time_spec_t& time) {
                clock.set_time_of_next_pulse(board, time.get_real_secs());
            });
        d_tree.create<double>(d_root / "tick_rate")
            .set_publisher([&clock] { return clock.master(); })
            .add_coerced_subscriber([&owner = d_radio](double rate) {
                // The others take theirs only from the device's arguments.
                if (owner.kind.is_b200_series) {
                    owner.clock.fix_master(rate);
                }
            });
    }

    void add_references()
    {
        for (const char* kind : { "clock_source", "time_source" }) {
            add_choice(d_root / kind, { "internal", "external" })
                .add_coerced_subscriber(noting<std::string>("device", kind, d_board))
                .set("internal");
        }
        add_lock(d_root / "sensors/ref_locked", d_radio.args.cast("reference", 1) != 0);
    }

    void add_channels(const std::string& way,
                      const side& facts,
                      std::deque<std::atomic<double>>& gains)
    {
        const subdev_spec_t all = front_ends_of(d_radio);
        for (size_t channel = 0; channel < all.size(); ++channel) {
            const size_t number = gains.size();
            add_dsp(way, channel, number);

            const fs_path front = front_end_path(d_board, way, all[channel]);
            d_tree.create<std::string>(front / "name")
                .set(facts.frontend_names[channel % facts.frontend_names.size()]);
            add_ranged(front / "freq", d_radio.kind.frequencies)
                .add_coerced_subscriber(noting<double>(way, "lo_frequency", number))
                .set(d_radio.kind.frequencies.start());
            add_ranged(front / "bandwidth", d_radio.kind.bandwidths)
                .add_coerced_subscriber(noting<double>(way, "bandwidth", number))
                .set(d_radio.kind.bandwidths.stop());
            add_ranged(front / "gains" / facts.gain_name, facts.gains)
                .add_coerced_subscriber(noting<double>(way, "gain", number))
                .add_coerced_subscriber(
                    [&gain = gains.emplace_back(0),
                     note = noting<double>(way, "highest_gain", number),
                     highest = 0.0](double value) mutable {
                        gain = value;
                        note(highest = std::max(highest, value));
                    })
                .set(facts.gains.start());
            add_choice(front / "antenna", facts.antennas)
                .add_coerced_subscriber(noting<std::string>(way, "antenna", number))
                .set(facts.antenna);
            add_lock(front / "sensors/lo_locked", true);

            const fs_path codec =
                d_root / (way + "_codecs") / all[channel].db_name / "gains";
            if (!d_tree.exists(codec)) {
                d_tree.create<int>(codec);
            }
        }
        d_tree.create<subdev_spec_t>(d_root / (way + "_subdev_spec"))
            .set_coercer([all](const subdev_spec_t& chosen) {
                for (const auto& one : chosen) {
                    if (std::find(all.begin(), all.end(), one) == all.end()) {
                        throw uhd::value_error("this radio's subdevices are " +
                                               all.to_string());
                    }
                }
                return chosen;
            })
            .set(all);
    }

    void add_dsp(const std::string& way, size_t channel, size_t number)
    {
        const fs_path dsp = dsp_path(d_board, way, channel);
        radio& owner = d_radio;
        d_tree.create<bool>(dsp / "rate/set").set(false);
        d_tree.create<double>(dsp / "rate/value")
            .set_publisher([&owner, dsp] { return owner.clock.rate(dsp); })
            .add_coerced_subscriber([&owner, &tree = d_tree, dsp](double rate) {
                owner.clock.request_rate(dsp, rate);
                tree.access<bool>(dsp / "rate/set").set(true);
            });
        const auto range = [&owner] {
            const double reach = owner.kind.dsp_reach * owner.clock.master();
            return uhd::meta_range_t(-reach, reach);
        };
        d_tree.create<uhd::meta_range_t>(dsp / "freq/range").set_publisher(range);
        d_tree.create<double>(dsp / "freq/value")
            .set_coercer([range](double value) { return range().clip(value); })
            .add_coerced_subscriber(noting<double>(way, "dsp_frequency", number))
            .set(0);
    }

    template <typename T>
    std::function<void(const T&)>
    noting(const std::string& section, const std::string& key, size_t number)
    {
        return [&notes = d_radio.notes, section, key, number](const T& value) {
            notes.note(section, key, number, value);
        };
    }

    //! As in UHD, a value outside the range is clipped without a word.
    uhd::property<double>& add_ranged(const fs_path& path, const uhd::meta_range_t& range)
    {
        d_tree.create<uhd::meta_range_t>(path / "range").set(range);
        return d_tree.create<double>(path / "value").set_coercer([range](double value) {
            return range.clip(value, range.step() > 0);
        });
    }

    uhd::property<std::string>& add_choice(const fs_path& path, const names& options)
    {
        d_tree.create<names>(path / "options").set(options);
        return d_tree.create<std::string>(path / "value")
            .set_coercer([options, path](const std::string& name) {
                if (std::find(options.begin(), options.end(), name) == options.end()) {
                    throw uhd::value_error("there is no " + path.leaf() + " " + name);
                }
                return name;
            });
    }

    void add_lock(const fs_path& path, bool is_locked)
    {
        d_tree.create<uhd::sensor_value_t>(path).set(
            { path.leaf(), is_locked, "locked", "unlocked" });
    }

    uhd::property_tree& d_tree;
    radio& d_radio;
    size_t d_board;
    fs_path d_root;
};

} // namespace

subdev_spec_t front_ends_of(const radio& owner)
{
    subdev_spec_t all(owner.kind.subdevs);
    const auto channels =
        owner.args.cast<size_t>("channels", all.empty() ? 2 : all.size());
    while (owner.kind.subdevs.empty() && all.size() < channels) {
        all.emplace_back("A", std::to_string(all.size()));
    }
    if (all.size() != channels) {
        throw uhd::value_error("the " + owner.kind.mboard + " has " +
                               std::to_string(all.size()) + " channels on a board");
    }
    return all;
}

fs_path front_end_path(size_t board,
                       const std::string& way,
                       const uhd::usrp::subdev_spec_pair_t& front_end)
{
    return fs_path("/mboards") / board / "dboards" / front_end.db_name /
           (way + "_frontends") / front_end.sd_name;
}

fs_path dsp_path(size_t board, const std::string& way, size_t channel)
{
    return fs_path("/mboards") / board / (way + "_dsps") / channel;
}

uhd::property_tree::sptr make_properties(radio& owner)
{
    uhd::property_tree::sptr tree = uhd::property_tree::make();
    tree->create<std::string>("/name").set("Simulated USRP");
    for (size_t board = 0; board < owner.clock.boards(); ++board) {
        board_builder(*tree, owner, board).build();
    }
    return tree;
}

} // namespace gr::gsfim::simulated_usrp
