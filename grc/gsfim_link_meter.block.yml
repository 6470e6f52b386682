# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_link_meter
label: GSFIM Link Meter
category: '[GSFIM]/Measure'
flags: [not_dsp, need_qt_gui, python]

parameters:
-   id: sources
    label: Block IDs
    dtype: string
    default: gsfim_error_counter_0
-   id: window
    label: Window (s)
    dtype: real
    default: '2'
-   id: first_user
    label: First User
    dtype: int
    default: '0'
    hide: part
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

asserts:
- ${ gsfim.companion.require_counters(sources) }
- >-
    ${ gsfim.companion.require(lambda: window > 0, 'Window must be above 0 seconds.') }

templates:
    imports: |-
        from gnuradio import gsfim
        from gnuradio.gsfim.link_meter import link_meter
    make: |-
        link_meter(
            [${ ', '.join('self.' + name for name in sources().replace(',', ' ').split()) }],
            ${window}, ${first_user})
        ${ gui_hint() % ('self.' + id) }

documentation: |-
    Shows each user's running error rate and data rate, as a table and as a plot of the \
    last 30 seconds. It reads the counters of other blocks, and so has no wires.

    Block IDs: the blocks to read, separated by commas. Each gives a row.
        A GSFIM Error Counter gives the bit error rate (BER), and the rate of the bits \
    that it compares.
        A User Terminal, Frame Decoder, Payload Decoder or Packet Decoder gives the \
    packet error rate (PER), and the rate of the intact payloads. The first three \
    add the measured SNR. A \
    loss shows when a later packet arrives.
        A Base Station, Framer or Scheduler gives a row for each user: the rate that \
    is sent, with the packets' headers, and whether the user is served.
    Window (s): the averaging time.
    First User: the number of the first row.
    GUI Hint: where the meter goes in the window, as for the QT GUI sinks.

    Rates are per second of wall-clock time. In a simulation they show its speed, and \
    not that of the link on the air.

file_format: 1
