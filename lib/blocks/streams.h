// SPDX-License-Identifier: GPL-3.0-or-later

// How signals travel between blocks.

#ifndef INCLUDED_GSFIM_BLOCKS_STREAMS_H
#define INCLUDED_GSFIM_BLOCKS_STREAMS_H

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/gsfim/core/views.h>
#include <gnuradio/io_signature.h>
#include <numeric>

namespace gr::gsfim {

//! Ports whose items are vectors across antennas.
inline io_signature::sptr antenna_ports(int antennas, int ports = 1)
{
    return io_signature::make(ports, ports, int(antennas * sizeof(core::sample)));
}

inline io_signature::sptr byte_ports(int ports = 1)
{
    return io_signature::make(ports, ports, 1);
}

inline core::const_signal_view input_view(const void* port, size_t items, int antennas)
{
    return { static_cast<const core::sample*>(port), items, antennas };
}

inline core::span<const uint8_t> input_bytes(const void* port, size_t items)
{
    return { static_cast<const uint8_t*>(port), items };
}

inline core::signal_view output_view(void* port, size_t items, int antennas)
{
    return { static_cast<core::sample*>(port), items, antennas };
}

//! The scheduler notices this only once the output is full, which it may never be.
inline bool has_reader_left(const block& writer)
{
    return writer.detail()->output(0)->done();
}

//! Whether an input has ended, with nothing beyond the items that the scheduler has
//! shown.
inline bool is_all_input(const block& reader, int port, int available)
{
    const auto input = reader.detail()->input(port);
    const thread::scoped_lock lock(*input->mutex());
    return input->done() && input->items_available() == available;
}

//! How many OFDM symbols a block would like to get at once, where one takes up this much.
//! The default buffers hold less than one, and the lane kernels need batches.
inline int symbols_per_batch(size_t bytes_per_symbol)
{
    constexpr size_t most_bytes = size_t{ 1 } << 20;
    return int(std::clamp<size_t>(most_bytes / bytes_per_symbol, 1, 16));
}

//! A block with room on each output for two batches of OFDM symbols.
template <typename Interface>
class batching : public Interface
{
public:
    //! The scheduler leaves a buffer's size behind as its maximum. At the next start that
    //! would make it ignore the minimum.
    bool stop() override
    {
        for (int port = 0; port < this->output_signature()->max_streams(); ++port) {
            if (this->max_output_buffer(port) >= this->min_output_buffer(port)) {
                this->set_max_output_buffer(port, -1);
            }
        }
        return true;
    }

protected:
    void reserve_batches(int items_per_symbol)
    {
        const size_t item_size = this->output_signature()->sizeof_stream_item(0);
        // A buffer is whole pages and whole items, and the scheduler warns if that
        // doubles it.
        const long least = 4096 / std::gcd<long>(long(item_size), 4096);
        const long items =
            2L * items_per_symbol * symbols_per_batch(items_per_symbol * item_size);
        for (int port = 0; port < this->output_signature()->max_streams(); ++port) {
            this->set_min_output_buffer(
                port, std::max({ items, least, long(65536 / item_size) }));
        }
    }
};

} // namespace gr::gsfim

#endif
