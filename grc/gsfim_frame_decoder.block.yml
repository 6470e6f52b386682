# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_frame_decoder
label: GSFIM Frame Decoder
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
-   id: detector
    label: Detector
    dtype: raw
    default: "'iterative'"
    options: ["'iterative'", "'near-ml'", "'ml'", "'ep'", "'admm'", "'obmmse'", "'smmp'", "'zf'",
              "'mmse'"]
    option_labels: [iterative, near-ml, ml, ep, admm, obmmse, smmp, zf, mmse]
    hide: ${ 'none' if isinstance(detector, str) else 'part' }
-   id: soft
    label: Soft Decoding
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part
-   id: custom_code
    label: Custom Code
    dtype: raw
    hide: part
-   id: stop_at_end
    label: Stop at End
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if stop_at_end else 'part' }
-   id: live
    label: Live Radio
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if live else 'part' }

inputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'rx_antennas', 1) }

outputs:
-   domain: stream
    dtype: byte
    optional: true
-   domain: message
    id: packets
    optional: true
-   domain: message
    id: measurement
    optional: true
-   domain: message
    id: constellation
    optional: true
-   domain: message
    id: activity
    optional: true

asserts:
- >-
    ${ gsfim.companion.check(gsfim.frame_decoder, config, user, detector,
    soft=soft, custom_code=custom_code) }

templates:
    imports: from gnuradio import gsfim
    make: |-
        gsfim.frame_decoder(
            ${config}, ${user}, ${detector}, soft=${soft},
            custom_code=${ custom_code or None }, stop_at_end=${stop_at_end},
            live=${live})
    callbacks:
    - set_detector(${detector})

documentation: |-
    The last stage of the over-the-air receiver: MIMO detection and channel decoding \
    of one user's payload into packets, with the modulation and code that each frame's \
    header names. A packet arrives intact or is counted as lost.

    Input: from a GSFIM Estimator, with its tags "frame_info", "channel" and \
    "noise_power".
    Message output "packets": a PDU for each intact packet. Its "number" counts \
    packets, and its "position" the bytes that were sent before it.
    Output "out", optional: the same payloads as bytes. Lost packets are left out. \
    Unlike messages, this stream waits for a slow downstream block.
    Output tags "packet_len" and "position": each payload's size and place, on its \
    first byte. The tag "gap" is how many bytes were lost just before it.
    Message output "measurement": a dictionary for each frame, with "frame", "user", \
    "sample", "snr_db", "cfo_hz", "clock_ppm", "level_dbfs", "antenna_dbfs", \
    "antenna_snr_db", "rank" and "bytes"; the running counts "packets", "lost_packets" \
    and "crc_failures"; and, if it had a payload, "evm" (error vector magnitude) and \
    "passes". "cfo_hz" is the carrier frequency offset, and "clock_ppm" the sampling \
    clock offset.
    Message output "constellation", optional: soft estimates of one OFDM symbol's QAM \
    symbols, up to 10 times a second. Connect it to a QT GUI Constellation Sink of the \
    type Complex Message.
    Message output "activity", optional: the activation pattern detected in that \
    symbol, for a GSFIM Activity Map. It has a row for each virtual antenna and a \
    column for each data subcarrier, with 1 for active and 0 for inactive.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.
    User: whose part of each frame to take, from 0. It must be the estimator's.
    Detector: a name in quotes, such as 'admm', or the ID of a GSFIM Detector Settings \
    block, whose help describes them. iterative exchanges log-likelihood ratios (LLRs) \
    with the decoder (turbo equalisation), and needs about 3 dB less SNR than the \
    others. It can change while the flowgraph runs, and takes effect at the next \
    frame.
    Soft Decoding: decodes from LLRs, which loses fewer packets, if the detector has \
    them: all but admm, obmmse and smmp do. Otherwise it decodes from hard decisions.
    Custom Code: the ID of a GSFIM Channel Code with a decoder, if the base station \
    uses a code from gr-fec. Leave it empty for the built-in ones, which each header \
    names.
    Stop at End: ends the outputs once the base station says that this user's stream \
    has ended. A radio that then hears nothing keeps the flowgraph running; the \
    example usrp_user.grc stops it from a Python Snippet.
    Live Radio: the samples come from a radio, which cannot wait. While frames queue \
    up they get fewer detector and decoder iterations (passes), and the frame \
    decoder's shed_frames() counts those that needed more.

    In a Function Probe or a Python Snippet, counts() gives a dictionary of packets, \
    bytes, lost_packets, lost_bytes, crc_failures, restarts and has_ended. \
    last_measurement() gives the latest measurement, and undecodable_frames() counts \
    the payloads whose code or constellation this block cannot decode.

file_format: 1
