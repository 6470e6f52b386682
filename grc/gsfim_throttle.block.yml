# SPDX-License-Identifier: GPL-3.0-or-later

# GNU Radio 3.10.6 deprecates its Throttle in Companion for one that older versions lack.
id: gsfim_throttle
label: GSFIM Throttle
category: '[GSFIM]/Channel'
flags: [python, throttle]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: slowdown
    label: Slowdown
    dtype: real
    default: '200'

inputs:
-   domain: stream
    dtype: complex
    vlen: ${ config.tx_antennas if hasattr(config, 'tx_antennas') else 1 }

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ config.tx_antennas if hasattr(config, 'tx_antennas') else 1 }

asserts:
- >-
    ${ gsfim.companion.require(lambda: slowdown > 0, 'Slowdown must be above 0.') }

templates:
    imports: |-
        from gnuradio import blocks
        from gnuradio import gsfim
    make: |-
        blocks.throttle(gr.sizeof_gr_complex * ${config}.tx_antennas,
            ${config}.sample_rate / (${slowdown}), True)
    callbacks:
    - set_sample_rate(${config}.sample_rate / (${slowdown}))

documentation: |-
    Runs a simulation in slow motion, so that its plots can be followed and it leaves \
    the processor free. Put it before the GSFIM Channel Model. A flowgraph with a radio \
    needs none.

    Input and output: a vector across the Ntx transmit antennas for each sample.

    Link: the ID of a GSFIM Link Configuration.
    Slowdown: the link's sample rate is divided by this.

file_format: 1
