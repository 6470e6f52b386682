# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_channel_recorder
label: GSFIM Channel Recorder
category: '[GSFIM]/Channel'
flags: [python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: path
    label: File
    dtype: file_save
-   id: max_snapshots
    label: Max Snapshots
    dtype: int
    default: '1000'

inputs:
-   domain: message
    id: report

asserts:
# Making the block would empty its file.
- >-
    ${ gsfim.companion.require(lambda: path != '', 'File must name the .npy file to write.') }
- >-
    ${ gsfim.companion.require(lambda: 1 <= max_snapshots < 2 ** 31,
    'Max Snapshots must be from 1 to 2147483647.') }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.channel_recorder(${config}, ${path}, ${max_snapshots})

documentation: |-
    Records one user's reported channel state information (CSI) in a NumPy file, to \
    analyse it or to replay it in a GSFIM Simulated Channel. The array is complex64, \
    in the order [snapshot][data subcarrier][receive antenna][transmit antenna]. The \
    file is valid after every snapshot.

    Message input "report": from one GSFIM User Terminal or Estimator. Each is a \
    snapshot; one of the wrong type or size is logged and dropped.

    Link: the ID of a GSFIM Link Configuration, which sets the size of a snapshot.
    File: the .npy file to write. It is replaced when the flowgraph starts.
    Max Snapshots: how many to keep. Later ones are ignored.

    In a Python Snippet, snapshots() counts what was saved, and error() says why \
    writing failed; it is empty if it has not.

file_format: 1
