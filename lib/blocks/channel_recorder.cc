// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/messages.h"
#include "blocks/update_guard.h"
#include "channel/snapshot_file.h"
#include "threads/published.h"
#include <gnuradio/gsfim/channel_recorder.h>
#include <atomic>
#include <utility>

namespace gr::gsfim {
namespace {

class channel_recorder_impl : public channel_recorder
{
public:
    channel_recorder_impl(link_config config, std::string path, uint64_t max_snapshots)
        : block("channel_recorder",
                io_signature::make(0, 0, 0),
                io_signature::make(0, 0, 0)),
          d_config(std::move(config)),
          d_max_snapshots(max_snapshots),
          d_file(std::move(path), core::report_shape(d_config))
    {
        message_port_register_in(d_port);
        set_msg_handler(d_port, [this](const pmt::pmt_t& message) { record(message); });
    }

    uint64_t snapshots() const override { return d_snapshots; }
    std::string error() const override { return d_error.get(); }

    //! The scheduler may end a block with messages still waiting.
    bool stop() override
    {
        while (const pmt::pmt_t message = delete_head_nowait(d_port)) {
            record(message);
        }
        return true;
    }

private:
    void record(const pmt::pmt_t& message)
    {
        if (d_snapshots == d_max_snapshots || !d_file.error().empty()) {
            return;
        }
        d_guard.attempt(*d_logger, [&] {
            const core::channel_report report = report_from_pmt(d_config, message);
            d_file.append(channel_values_in(message, report.channel.shape()));
        });
        d_snapshots = d_file.snapshots();
        if (!d_file.error().empty()) {
            d_error.set(d_file.error());
            d_logger->error("{}", d_file.error());
        }
    }

    const pmt::pmt_t d_port = pmt::mp("report");
    link_config d_config;
    uint64_t d_max_snapshots;
    core::snapshot_file d_file;
    std::atomic<uint64_t> d_snapshots{ 0 };
    core::published<std::string> d_error;
    update_guard d_guard{ "a report" };
};

} // namespace

channel_recorder::sptr channel_recorder::make(const link_config& config,
                                              const std::string& path,
                                              int max_snapshots)
{
    core::require_range("the number of snapshots", max_snapshots, 1, INT32_MAX);
    return gnuradio::make_block_sptr<channel_recorder_impl>(config, path, max_snapshots);
}

} // namespace gr::gsfim
