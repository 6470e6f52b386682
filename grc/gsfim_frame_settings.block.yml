# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_frame_settings
label: GSFIM Frame Settings
category: '[GSFIM]/Settings'
flags: [show_id, not_dsp, python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: code
    label: Code
    dtype: raw
    default: "'cc-1/2'"
    options: ["'none'", "'cc-1/2'", "'cc-2/3'", "'cc-3/4'", "'cc-3/7'", "'cc-4/7'",
        "'ldpc-1/3'", "'ldpc-1/2'", "'ldpc-2/3'", "'ldpc-3/4'", "'ldpc-5/6'"]
    option_labels: [none, cc-1/2, cc-2/3, cc-3/4, cc-3/7, cc-4/7,
        ldpc-1/3, ldpc-1/2, ldpc-2/3, ldpc-3/4, ldpc-5/6]
    hide: ${ 'all' if adapt else 'none' if isinstance(code, str) else 'part' }
-   id: order
    label: Modulation Order
    dtype: raw
    hide: ${ 'all' if adapt else 'part' if order is None else 'none' }
-   id: adapt
    label: Link Adaptation
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if adapt else 'part' }
-   id: backoff_db
    label: Back-off (dB)
    dtype: real
    default: '15'
-   id: sounding_interval
    label: Sounding Interval (s)
    category: Timing
    dtype: real
    default: '0.01'
    hide: part
-   id: max_report_age
    label: Max Report Age (s)
    category: Timing
    dtype: real
    default: '0.25'
    hide: part
-   id: patience
    label: Patience (s)
    category: Timing
    dtype: real
    default: float('inf')
    hide: part
-   id: start_time
    label: Start Time (s)
    category: Timing
    dtype: real
    default: '0'
    hide: part
-   id: burst_gap
    label: Burst Gap (s)
    category: Timing
    dtype: real
    default: '0'
    hide: part
-   id: waits_for_reports
    label: Wait for Reports
    category: Timing
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part
-   id: predict
    label: Predict Channel
    category: Timing
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part
-   id: continuous
    label: Continuous Stream
    category: Radio
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if continuous else 'part' }
-   id: burst_padding
    label: Burst Padding (s)
    category: Radio
    dtype: real
    default: '0'
    hide: part
-   id: window
    label: Window (samples)
    category: Radio
    dtype: int
    default: '0'
    hide: part

value: |-
    ${ gsfim.companion.value(
        gsfim.companion.valid_frame_settings, config, code,
        order=order, backoff_db=backoff_db, sounding_interval=sounding_interval,
        max_report_age=max_report_age, patience=patience, start_time=start_time,
        burst_gap=burst_gap, waits_for_reports=waits_for_reports, predict=predict,
        continuous=continuous, burst_padding=burst_padding, window=window, adapt=adapt) }

templates:
    imports: from gnuradio import gsfim
    # The keywords are quoted because GRC takes a bare one, such as order, for a use of
    # the variable of that name.
    var_make: |-
        self.${id} = ${id} = gsfim.frame_settings(
            ${code},
            **{
                'order': ${ order or None },
                'backoff_db': ${backoff_db},
                'sounding_interval': ${sounding_interval},
                'max_report_age': ${max_report_age},
                'patience': ${patience},
                'start_time': ${start_time},
                'burst_gap': ${burst_gap},
                'waits_for_reports': ${waits_for_reports},
                'predict': ${predict},
                'continuous': ${continuous},
                'burst_padding': ${burst_padding},
                'window': ${window},
                'adapt': ${adapt},
            })
        ${id}.require_valid(${config})

documentation: |-
    Sets the base station's modulation and coding, its channel sounding, and the \
    timing of its frames. Put this block's ID in the Frame Settings field of the GSFIM \
    Base Station or Framer, and of a Channel Model behind it. Users learn what they \
    need from each frame's header. The settings cannot change while the flowgraph \
    runs.

    General
    Link: the ID of the GSFIM Link Configuration that these settings must suit.
    Code: a name in quotes, such as 'none', 'cc-1/2' (convolutional) or 'ldpc-3/4' \
    (low-density parity-check), or the ID of a GSFIM Channel Code. A list, such as \
    ['cc-3/4', 'cc-1/2'], gives each user its own.
    Modulation Order: the size of the constellation, or a list with one for each user. \
    Leave it empty for the link's.
    Link Adaptation: chooses each user's modulation and coding scheme (MCS) for each \
    frame, from its reports, in place of those two fields.
    Back-off (dB): the headroom for OFDM's peaks, which is how far an antenna's mean \
    power lies under that of a full-scale tone. Real and imaginary parts beyond ±1 are \
    clipped, and counted.

    Timing
    Sounding Interval (s): the least time between two soundings, from which users \
    estimate the channel state information (CSI) that they report.
    Max Report Age (s): the longest time from a sounding to a frame that is precoded \
    with its CSI. A user without a more recent report is not served. With a radio it \
    must exceed the sum of the lead (how far ahead frames are generated), the sounding \
    interval and the feedback delay.
    Patience (s): the timeout for a user's next CSI report. After it, that user's data \
    is dropped until it reports again. With float('inf') they wait for ever on a \
    radio's clock, and for 1000 frames in a simulation.
    Start Time (s): the first frame's "tx_time".
    Burst Gap (s): added between frames in "tx_time", so that a radio can end one \
    burst before the next. No samples fill it.
    Wait for Reports: for a simulated channel with a Doppler shift. The framer waits \
    for the reports of a sounding that is two frames old, so that the flowgraph's \
    buffers do not add to the feedback delay.
    Predict Channel: counters channel ageing for moving users. Each frame is precoded \
    for a Wiener prediction from the recent reports, rather than for the last report.

    Radio
    Continuous Stream: fills the time between frames with silence, so that the radio \
    stays on. Leave the USRP Sink's length tag (TSB tag name) empty with it. It also \
    suits radios that cannot time a transmission.
    Burst Padding (s): for bursts, the silence before each frame in which the \
    transmitter settles, such as 400e-6. A silent OFDM symbol then follows each too.
    Window (samples): the overlap of raised-cosine windowing (weighted overlap and \
    add, WOLA) between OFDM symbols. It lowers the out-of-band emission, and shortens \
    the usable cyclic prefix by as many samples. 3/8 of the prefix is usual.

file_format: 1
