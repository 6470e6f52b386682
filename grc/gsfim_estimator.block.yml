# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_estimator
label: GSFIM Estimator
category: '[GSFIM]/Over the Air'
flags: [python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: user
    label: User
    dtype: int
    default: '0'

inputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'rx_antennas', 1) }
-   domain: message
    id: measurement
    optional: true

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'rx_antennas', 1) }
-   domain: message
    id: report
    optional: true

asserts:
- ${ gsfim.companion.check(gsfim.estimator, config, user) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.estimator(${config}, ${user})

documentation: |-
    Pilot-based channel estimation for one user, with Wiener smoothing across \
    subcarriers. From the precoded pilots it estimates the equivalent channel and the \
    noise power for the detector. From the sounding symbols it estimates the channel \
    state information (CSI) that is fed back to the base station.

    Input: from a GSFIM Synchronizer, with its tag "frame_info".
    Message input "measurement", optional: from the GSFIM Frame Decoder or Payload \
    Decoder. The reports then tell link adaptation which packets were damaged.
    Output: a vector across the Nrx receive antennas for each data subcarrier of the \
    payload, for a GSFIM Frame Decoder, or for a Deinterleaver and a Demapper. \
    A frame with nothing for this user gives one \
    OFDM symbol of zeros.
    Output tag "frame_info", on each frame's first item: the synchronizer's, with \
    "snr_db", "user", "bytes", "order" and "symbols" added.
    Output tag "channel": the equivalent channel (the channel times the precoder), as \
    a complex vector in the order [data subcarrier][receive antenna][virtual antenna].
    Output tag "noise_power": the noise plus multi-user interference at one receive \
    antenna.
    Message output "report", after each sounding: the CSI report, for the base \
    station's port of that name or a GSFIM Channel Recorder. It is a PDU of complex \
    floats in the order [data subcarrier][receive antenna][transmit antenna], with \
    "version", "user", "frame", "noise_power", and the effective SNR for link \
    adaptation.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.
    User: whose part of each frame to take, from 0.

file_format: 1
