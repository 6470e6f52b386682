# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_simulated_channel
label: GSFIM Simulated Channel
category: '[GSFIM]/Channel'
flags: [show_id, not_dsp, python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: profile
    label: Profile
    dtype: enum
    default: etu
    options: [iid, epa, eva, etu, tdl-a, tdl-b, tdl-c, few-path, rayleigh, awgn, measured]
    option_labels: [IID, EPA, EVA, ETU, TDL-A, TDL-B, TDL-C, Few Paths, Rayleigh, AWGN,
                    Measured]
    hide: ${ 'none' if path_delays_ns is None else 'part' }
-   id: file
    label: File
    dtype: file_open
    hide: ${ 'none' if profile == 'measured' else 'all' }
-   id: channel_variable
    label: Variable
    dtype: string
    hide: ${ 'part' if profile == 'measured' else 'all' }
-   id: channel_axes
    label: Axes
    dtype: string
    hide: ${ 'part' if profile == 'measured' else 'all' }
-   id: channel_scaling
    label: Scaling
    dtype: enum
    default: file
    options: [file, snapshot]
    option_labels: [Whole File, Each Snapshot]
    hide: ${ 'part' if profile == 'measured' else 'all' }
-   id: channel_spacing_hz
    label: File's Spacing (Hz)
    dtype: raw
    hide: ${ 'part' if profile == 'measured' else 'all' }
-   id: snr_db
    label: SNR (dB)
    dtype: real
    default: '30'
-   id: seed
    label: Seed
    dtype: int
    default: '1'
-   id: doppler_hz
    label: Doppler (Hz)
    category: Paths
    dtype: raw
    hide: ${ 'part' if doppler_hz is None else 'none' }
-   id: delay_spread_ns
    label: Delay Spread (ns)
    category: Paths
    dtype: raw
    hide: ${ 'part' if delay_spread_ns is None else 'none' }
-   id: path_delays_ns
    label: Path Delays (ns)
    category: Paths
    dtype: raw
    hide: ${ 'part' if path_delays_ns is None else 'none' }
-   id: path_powers_db
    label: Path Powers (dB)
    category: Paths
    dtype: raw
    hide: ${ 'part' if path_powers_db is None else 'none' }
-   id: paths
    label: Number of Paths
    category: Paths
    dtype: raw
    hide: ${ 'part' if paths is None else 'none' }
-   id: k_factor_db
    label: K Factor (dB)
    category: Paths
    dtype: raw
    hide: ${ 'part' if k_factor_db is None else 'none' }
-   id: tx_correlation
    label: TX Correlation
    category: Paths
    dtype: raw
    hide: ${ 'part' if tx_correlation is None else 'none' }
-   id: rx_correlation
    label: RX Correlation
    category: Paths
    dtype: raw
    hide: ${ 'part' if rx_correlation is None else 'none' }
-   id: path_loss_db
    label: Path Loss (dB)
    category: Impairments
    dtype: raw
    hide: ${ 'part' if path_loss_db is None else 'none' }
-   id: delay
    label: Delay (samples)
    category: Impairments
    dtype: raw
    hide: ${ 'part' if delay is None else 'none' }
-   id: cfo_hz
    label: CFO (Hz)
    category: Impairments
    dtype: raw
    hide: ${ 'part' if cfo_hz is None else 'none' }
-   id: clock_ppm
    label: Clock Offset (ppm)
    category: Impairments
    dtype: raw
    hide: ${ 'part' if clock_ppm is None else 'none' }
-   id: dc_offset
    label: DC Offset
    category: Impairments
    dtype: raw
    hide: ${ 'part' if dc_offset is None else 'none' }
-   id: csi_error_db
    label: CSI Error (dB)
    category: CSI
    dtype: raw
    hide: ${ 'part' if csi_error_db is None else 'none' }

asserts:
- >-
    ${ gsfim.companion.require(lambda: profile != 'measured' or file != '',
    'File must name a file of measured channels.') }

value: |-
    ${ gsfim.companion.value(
        gsfim.simulated_channel,
        config, file if profile == 'measured' else profile, snr_db, seed,
        doppler_hz=doppler_hz, delay_spread_ns=delay_spread_ns,
        path_delays_ns=path_delays_ns, path_powers_db=path_powers_db, paths=paths,
        k_factor_db=k_factor_db, tx_correlation=tx_correlation,
        rx_correlation=rx_correlation, path_loss_db=path_loss_db, delay=delay,
        cfo_hz=cfo_hz, clock_ppm=clock_ppm, dc_offset=dc_offset,
        csi_error_db=csi_error_db,
        **(dict(channel_variable=channel_variable or None, channel_axes=channel_axes or None,
                channel_scaling=str(channel_scaling), channel_spacing_hz=channel_spacing_hz)
           if profile == 'measured' else dict())) }

templates:
    imports: from gnuradio import gsfim
    # The keywords are quoted because GRC takes a bare one, such as delay, for a use of
    # the variable of that name.
    var_make: |-
        self.${id} = ${id} = gsfim.simulated_channel(
            ${config}, ${ file if profile == 'measured' else repr(str(profile)) },
            ${snr_db}, ${seed},
            **{
        % for key in ('doppler_hz', 'delay_spread_ns', 'path_delays_ns', 'path_powers_db', \
                      'paths', 'k_factor_db', 'tx_correlation', 'rx_correlation', \
                      'path_loss_db', 'delay', 'cfo_hz', 'clock_ppm', 'dc_offset', \
                      'csi_error_db'):
        % if context[key]:
                '${key}': ${ context[key] },
        % endif
        % endfor
        % if profile == 'measured':
                'channel_variable': ${channel_variable} or None,
                'channel_axes': ${channel_axes} or None,
                'channel_scaling': '${channel_scaling}',
                'channel_spacing_hz': ${ channel_spacing_hz or None },
        % endif
            })
    # One callback for both, since GRC cannot leave one out.
    callbacks:
    - |-
        self.${id}.set_snr_db(${snr_db})
        % if doppler_hz() is not None:
        self.${id}.set_doppler_hz(${doppler_hz})
        % endif

documentation: |-
    Defines a reproducible channel from the base station to all users: multipath \
    fading, additive white Gaussian noise (AWGN) and RF impairments. It is also the \
    source of perfect channel state information (CSI).

    Put this block's ID in the Channel field of the GSFIM Channel Model, which applies \
    it. For perfect CSI, put it also in the Perfect CSI field of the precoder and the \
    demappers (or of the transmitter and the receivers). They then agree on every \
    frame's channel without a feedback loop. The over-the-air blocks estimate it \
    instead.

    Only the SNR and the Doppler shift can change while the flowgraph runs. On the tabs \
    after General, an empty field is unset.

    General
    Link: the ID of a GSFIM Link Configuration.
    Profile: the power delay profile. The link's cyclic prefix must cover its delays.
        IID is independent Rayleigh fading on every subcarrier, constant for a frame. \
    Rayleigh is the same, but new for each OFDM symbol. AWGN does not fade.
        EPA, EVA and ETU are the Extended Pedestrian A, Vehicular A and Typical Urban \
    profiles of 3GPP TS 36.104, from the shortest to the longest.
        TDL-A, TDL-B and TDL-C are the tapped delay lines of 3GPP TR 38.901, scaled to \
    the delay spread.
        Few Paths is a sparse geometric channel. Each path has its own angles, which \
    set the antennas' correlation.
        Measured plays the channels in a file. Leave the Paths tab empty.
    File: the measured channels, as a real or complex array in a .npy, .npz, .mat or \
    HDF5 file, on any number of subcarriers and at any gain. Guard bands and null \
    subcarriers are left out. Give its whole path, since the editor may run in another \
    folder than the flowgraph.
    Variable: the array's name, if the file holds several.
    Axes: their order, if it is not snapshot,subcarrier,rx,tx. The rx axis has the \
    antennas of all users, unless another is named user.
    Scaling: what gets unit mean power. Whole File keeps the differences between \
    snapshots. Each Snapshot is for a card whose gain changes with each packet.
    File's Spacing (Hz): of its subcarriers. The link then takes the middle of its \
    band. Unset, the file's band is stretched or squeezed to the link's.
    SNR (dB): the mean energy sent per user and data subcarrier, over the noise power \
    N0 at one receive antenna. float('inf') turns the noise off. It can change while \
    the flowgraph runs, for example from a QT GUI Range.
    Seed: a whole number from 0 up. The same seed gives the same fading and noise.

    Paths
    Doppler (Hz): the largest Doppler shift, up to a tenth of the subcarrier spacing. \
    0 gives a static channel. Unset, it is block fading, independent from frame to \
    frame, except behind a framer, where it is static. If it is set, it can change \
    while the flowgraph runs, and the fading goes on from where it is.
    Delay Spread (ns): the RMS spread to which the delays are scaled. Unset, it is 300 \
    for the TDL profiles, 100 for Few Paths, and otherwise the profile's own.
    Path Delays (ns): a profile of your own, such as [0, 200, 900]. It replaces the \
    chosen one.
    Path Powers (dB): one for each of those delays. Unset, they are equal.
    Number of Paths: of the profile Few Paths. Unset, it is 6.
    K Factor (dB): Rician fading, with this ratio of the line-of-sight power to that \
    of all other paths.
    TX Correlation: of neighbouring transmit antennas, from 0 to 1. It falls \
    exponentially with their distance.
    RX Correlation: likewise, among each user's antennas.

    Impairments
    Each is one number for all users, or a list with one for each. All but the path \
    loss need the over-the-air blocks, since only a synchronizer can follow them.
    Path Loss (dB): lowers that user's SNR.
    Delay (samples): a timing offset, which may be fractional.
    CFO (Hz): the carrier frequency offset. A positive one shifts the received signal \
    up.
    Clock Offset (ppm): the sampling clock offset, which is how much faster the user \
    samples than the base station.
    DC Offset: as a fraction of the RMS amplitude without path loss.

    CSI
    CSI Error (dB): adds an error to the perfect CSI that the precoder gets, with this \
    power relative to the channel's. The receivers' CSI stays perfect.

file_format: 1
