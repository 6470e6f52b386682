# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_activity_map
label: GSFIM Activity Map
category: '[GSFIM]/Measure'
flags: [need_qt_gui, python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: title
    label: Title
    dtype: string
    default: Detected activation pattern
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   domain: message
    id: activity

asserts:
- ${ gsfim.companion.check() }

templates:
    # Companion forbids an imported name as an ID, and activity_map is a likely one.
    imports: |-
        from gnuradio import gsfim
        from gnuradio.gsfim.activity_map import activity_map as gsfim_activity_map
    make: |-
        gsfim_activity_map(${config}, ${title})
        ${ gui_hint() % ('self.' + id + '.widget') }

documentation: |-
    Shows index modulation at work: the activation pattern that a detector found in one \
    OFDM symbol. Each row is a virtual antenna and each column a subcarrier, before \
    interleaving, so Nf neighbouring columns are a subblock. Active entries are black.

    Message input "activity": the output of that name of a GSFIM Demapper, Receiver, \
    Iterative Decoder, Frame Decoder or User Terminal. Messages of another size are \
    dropped, with one warning.

    Link: the ID of a GSFIM Link Configuration, which sets the rows and columns.
    Title: the text above the map.
    GUI Hint: where the map goes in the window, as for the QT GUI sinks.

file_format: 1
