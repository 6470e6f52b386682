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
    options: ["'none'", "'cc-1/2'", "'cc-2/3'", "'cc-3/4'",
        "'ldpc-1/3'", "'ldpc-1/2'", "'ldpc-2/3'", "'ldpc-3/4'", "'ldpc-5/6'"]
    option_labels: [none, cc-1/2, cc-2/3, cc-3/4,
        ldpc-1/3, ldpc-1/2, ldpc-2/3, ldpc-3/4, ldpc-5/6]
    hide: ${ 'all' if adapt else 'none' if isinstance(code, str) else 'part' }
-   id: order
    label: Order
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
    How the base station sends its frames. Put this block's ID in the Frame Settings \
    field of the GSFIM Base Station or Framer, and of a Channel Model behind it. Users \
    learn what they need from each frame's header. The settings cannot change while \
    the flowgraph runs.

    General
    Link: the ID of the GSFIM Link Configuration that these settings must suit.
    Code: a name in quotes, such as 'none', 'cc-1/2' or 'ldpc-3/4', or the ID of a \
    GSFIM Channel Code. A list, such as ['cc-3/4', 'cc-1/2'], gives each user its own.
    Order: the size of the constellation, or a list with one for each user. Leave it \
    empty for the link's.
    Link Adaptation: chooses each user's order and code for each frame, from its \
    reports, in place of those two fields.
    Back-off (dB): how far an antenna's mean power lies under that of a full-scale \
    tone. Real and imaginary parts beyond ±1 are clipped, and counted.

    Timing
    Sounding Interval (s): the least time between two soundings, from which users \
    measure the channel that they report.
    Max Report Age (s): from a sounding to the last frame that is precoded for it. A \
    user without a younger report is not served. With a radio it must exceed the lead, \
    the sounding interval and the feedback's delay together.
    Patience (s): how long a user's bytes wait for its next report. After that they \
    are dropped until it returns. With float('inf') they wait for ever on a radio's \
    clock, and for 1000 frames in a simulation.
    Start Time (s): the first frame's "tx_time".
    Burst Gap (s): added between frames in "tx_time", so that a radio can end one \
    burst before the next. No samples fill it.
    Wait for Reports: for a simulated channel with a Doppler shift. The framer waits \
    for the reports of a sounding that is two frames old, so that the flowgraph's \
    buffers do not make them older.
    Predict Channel: precodes for the channel that the users' reports predict for each \
    frame, and not for the last one reported. It helps users who move.

    Radio
    Continuous Stream: fills the time between frames with silence, so that the radio \
    stays on. Leave the USRP Sink's TSB tag name empty with it. It also suits radios \
    that cannot time a transmission.
    Burst Padding (s): for bursts, the silence before each frame in which the \
    transmitter comes on, such as 400e-6. A silent OFDM symbol then follows each too.
    Window (samples): fades each OFDM symbol into the next, which lowers the spectrum's \
    shoulders and uses up as much of the cyclic prefix. 3/8 of the prefix is usual.

file_format: 1
