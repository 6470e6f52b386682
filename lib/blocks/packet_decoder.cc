// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/packet_output.h"
#include <gnuradio/gsfim/packet_codec.h>

namespace gr::gsfim {
namespace {

class packet_decoder_impl : public packet_output<packet_decoder>
{
public:
    packet_decoder_impl() : block("packet_decoder", byte_ports(), optional_bytes()) {}

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (!has_backlog()) {
            read_packets(input_bytes(inputs[0], available[0]));
            consume_each(available[0]);
        }
        return write_payloads(outputs, noutput_items);
    }
};

} // namespace

packet_decoder::sptr packet_decoder::make()
{
    return gnuradio::make_block_sptr<packet_decoder_impl>();
}

} // namespace gr::gsfim
