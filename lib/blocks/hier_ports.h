// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_HIER_PORTS_H
#define INCLUDED_GSFIM_BLOCKS_HIER_PORTS_H

#include <gnuradio/hier_block2.h>
#include <initializer_list>
#include <string>

namespace gr::gsfim {

//! A non-owning pointer. A hierarchical block owns both ends of a message connection, so
//! self() would make a reference cycle, and leak its blocks' buffers and threads.
inline basic_block_sptr unowned(hier_block2& outer)
{
    return { basic_block_sptr(), &outer };
}

//! Gives \p outer a message input that leads to one of a block inside it.
inline void pass_in(hier_block2& outer,
                    const std::string& port,
                    const basic_block_sptr& sink,
                    const char* sink_port)
{
    outer.message_port_register_hier_in(pmt::mp(port));
    outer.msg_connect(unowned(outer), port, sink, sink_port);
}

//! Makes message outputs of a block inside \p outer its own.
inline void pass_out(hier_block2& outer,
                     const basic_block_sptr& source,
                     std::initializer_list<const char*> ports)
{
    for (const char* port : ports) {
        outer.message_port_register_hier_out(pmt::mp(port));
        outer.msg_connect(source, port, unowned(outer), port);
    }
}

} // namespace gr::gsfim

#endif
