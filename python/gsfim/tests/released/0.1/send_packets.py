#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends packets to two users over the simulated air, and prints what each got and measured."""

from typing import Any

import pmt
from gnuradio import blocks, gr, gsfim

PACKETS = [[b"Hello, user 0.", b"Packets keep their sizes."], [b"Hello, user 1."]]


def messages_in(store: blocks.message_debug) -> list[Any]:
    return [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]


def main() -> None:
    config = gsfim.link_config("radio-4tx")
    frames = gsfim.frame_settings("cc-1/2")
    channel = gsfim.simulated_channel(config, "etu", snr_db=25, cfo_hz=[40e3, -12e3])

    flowgraph = gr.top_block()
    station = gsfim.base_station(config, frames)
    air = gsfim.channel_model(channel, frames)
    flowgraph.connect(station, air)

    terminals = [gsfim.user_terminal(config, user) for user in range(config.users)]
    inboxes = [blocks.message_debug() for _ in terminals]
    for user, terminal in enumerate(terminals):
        flowgraph.connect((air, user), terminal)
        # A user is served only once it has reported its channel.
        flowgraph.msg_connect(terminal, "report", station, "report")
        flowgraph.msg_connect(terminal, "packets", inboxes[user], "store")

    for user, packets in enumerate(PACKETS):
        encoder: Any = station.encoder(user)
        for packet in packets:
            pdu = pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(packet), list(packet)))
            encoder.to_basic_block()._post(pmt.intern("packets"), pdu)
        encoder.finish()  # or the flowgraph would wait for more
    flowgraph.run()

    for user, terminal in enumerate(terminals):
        measured = terminal.decoder().last_measurement()
        print(f"user {user}: SNR {measured['snr_db']:.1f} dB, "
              f"carrier offset {measured['cfo_hz'] / 1e3:.1f} kHz, "
              f"{measured['lost_packets']} packets lost")
        for facts, payload in messages_in(inboxes[user]):
            print(f"  packet {facts['number']}: {bytes(payload).decode()}")


if __name__ == "__main__":
    main()
