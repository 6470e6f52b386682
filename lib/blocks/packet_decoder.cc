// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/packet_output.h"
#include <gnuradio/gsfim/packet_decoder.h>

namespace gr::gsfim {
namespace {

class packet_decoder_impl : public packet_output<packet_decoder>
{
public:
    packet_decoder_impl() : block("packet_decoder", byte_ports(), optional_bytes()) {}

private:
    int take(const void* input, int items, bool /*are_last*/) override
    {
        read_packets(input_bytes(input, items));
        return items;
    }
};

} // namespace

packet_decoder::sptr packet_decoder::make()
{
    return gnuradio::make_block_sptr<packet_decoder_impl>();
}

} // namespace gr::gsfim
