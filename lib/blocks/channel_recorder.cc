// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/backlog.h"
#include "blocks/channel_updates.h"
#include "blocks/messages.h"
#include <gnuradio/gsfim/channel_recorder.h>
#include <boost/endian/conversion.hpp>
#include <fstream>

namespace gr::gsfim {
namespace {

//! NumPy's format 1.0. Its length is fixed, so that it can be written over.
std::string npy_header(uint64_t snapshots, core::stack_shape shape)
{
    constexpr bool is_little =
        boost::endian::order::native == boost::endian::order::little;
    const std::string fields = fmt::format(
        "{{'descr': '{}c8', 'fortran_order': False, 'shape': ({}, {}, {}, {})}}",
        is_little ? '<' : '>',
        snapshots,
        shape.subcarriers,
        shape.rows,
        shape.columns);
    return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + fmt::format("{:117}\n", fields);
}

class channel_recorder_impl : public channel_recorder
{
public:
    channel_recorder_impl(link_config config, std::string path, uint64_t max_snapshots)
        : block("channel_recorder",
                io_signature::make(0, 0, 0),
                io_signature::make(0, 0, 0)),
          d_config(std::move(config)),
          d_path(std::move(path)),
          d_max_snapshots(max_snapshots),
          d_file(d_path, std::ios::binary)
    {
        if (!write_header(0)) {
            core::refuse("{}", failure());
        }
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
        if (d_snapshots == d_max_snapshots || !d_file) {
            return;
        }
        d_guard.attempt(*d_logger, [&] {
            report_from_pmt(d_config, message);
            size_t size = 0;
            const void* values = pmt::uniform_vector_elements(pmt::cdr(message), size);
            d_file.seekp(0, std::ios::end);
            d_file.write(static_cast<const char*>(values), std::streamsize(size));
            if (write_header(d_snapshots + 1)) {
                ++d_snapshots;
            } else {
                d_error.set(failure());
                d_logger->error("{}", error());
            }
        });
    }

    bool write_header(uint64_t snapshots)
    {
        d_file.seekp(0) << npy_header(snapshots, core::report_shape(d_config))
                        << std::flush;
        return d_file.good();
    }

    std::string failure() const
    {
        return fmt::format(
            "cannot write the channels to {}: {}.", d_path, std::strerror(errno));
    }

    const pmt::pmt_t d_port = pmt::mp("report");
    link_config d_config;
    std::string d_path;
    uint64_t d_max_snapshots;
    std::ofstream d_file;
    std::atomic<uint64_t> d_snapshots{ 0 };
    published<std::string> d_error;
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
