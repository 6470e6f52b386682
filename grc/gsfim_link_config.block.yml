# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_link_config
label: GSFIM Link Configuration
category: '[GSFIM]/Settings'
flags: [show_id, not_dsp, python]

parameters:
-   id: preset
    label: Preset
    dtype: enum
    default: base
    options: [base, wide, radio-2tx, radio-4tx, radio-2users,
              sm, ssk, gsm, ofdm-im, vblast, ofdm, custom]
    # A textbook preset has no rotation or precoder to set, and ssk no constellation.
    option_attributes:
        kind: [paper, paper, paper, paper, paper,
               textbook, textbook, textbook, textbook, textbook, textbook, paper]
-   id: users
    label: Users (Nu)
    dtype: int
    default: '4'
    hide: ${ 'none' if preset == 'custom' else 'all' }
-   id: tx_antennas
    label: Transmit Antennas (Ntx)
    dtype: int
    default: '20'
    hide: ${ 'none' if preset == 'custom' else 'all' }
-   id: rx_antennas
    label: Receive Antennas (Nrx)
    dtype: int
    default: '5'
    hide: ${ 'none' if preset == 'custom' else 'all' }
-   id: virtual_antennas
    label: Virtual Antennas (Ns)
    dtype: int
    default: '5'
    hide: ${ 'none' if preset == 'custom' else 'all' }
-   id: active_antennas
    label: Active Antennas (Na)
    dtype: int
    default: '2'
    hide: ${ 'none' if preset == 'custom' else 'all' }
-   id: subblock_size
    label: Subblock Size (Nf)
    dtype: int
    default: '4'
    hide: ${ 'none' if preset == 'custom' else 'all' }
-   id: active_subcarriers
    label: Active Subcarriers (Naf)
    dtype: int
    default: '3'
    hide: ${ 'none' if preset == 'custom' else 'all' }
-   id: order
    label: Modulation (M)
    dtype: int
    default: '4'
    options: ['1', '2', '4', '16', '64', '256']
    option_labels: [Index bits only, BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM]
    hide: ${ 'all' if preset == 'ssk' else 'none' }
-   id: rotation
    label: Rotation
    dtype: enum
    default: crm
    options: [none, crm, vandermonde]
    option_labels: ['None', CRM, Vandermonde]
    hide: ${ 'none' if preset.kind == 'paper' else 'all' }
-   id: angle_deg
    label: Angle (deg)
    dtype: real
    default: '30'
    hide: ${ 'part' if rotation == 'crm' and preset.kind == 'paper' else 'all' }
-   id: precoder
    label: Precoder
    dtype: enum
    default: bd
    options: [bd, matched, regularized, hybrid, none, custom]
    option_labels: [Block diagonalization, Matched, Regularized, Hybrid, 'None', Your own]
    hide: ${ 'part' if preset.kind == 'paper' else 'all' }
-   id: function
    label: Precoder Function
    dtype: raw
    hide: ${ 'part' if precoder == 'custom' and preset.kind == 'paper' else 'all' }
-   id: power_min
    label: Minimize Power
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'part' if preset.kind == 'paper' else 'all' }
-   id: power_control
    label: Power Control
    dtype: enum
    default: none
    options: [none, equal-snr]
    option_labels: ['None', Equal SNR]
    hide: part
-   id: user_powers
    label: User Powers
    dtype: raw
    hide: part
-   id: rf_chains
    label: RF Chains
    dtype: int
    default: '0'
    hide: ${ 'part' if precoder == 'hybrid' else 'all' }
-   id: phase_bits
    label: Phase Bits
    dtype: int
    default: '0'
    hide: ${ 'part' if precoder == 'hybrid' else 'all' }
-   id: fft_size
    label: FFT Size
    category: OFDM
    dtype: int
    default: '512'
    hide: part
-   id: data_subcarriers
    label: Data Subcarriers
    category: OFDM
    dtype: int
    default: '288'
    hide: part
-   id: prefix_length
    label: Cyclic Prefix Length
    category: OFDM
    dtype: int
    default: '64'
    hide: part
-   id: subcarrier_spacing
    label: Subcarrier Spacing (Hz)
    category: OFDM
    dtype: real
    default: '15e3'
    hide: part
-   id: symbols_per_frame
    label: Symbols per Frame
    category: OFDM
    dtype: int
    default: '14'
    hide: part
-   id: antenna_table
    label: Antenna Table
    category: Tables
    dtype: raw
    hide: part
-   id: subcarrier_table
    label: Subcarrier Table
    category: Tables
    dtype: raw
    hide: part

value: |-
    ${ gsfim.companion.value(
        gsfim.link_config, 'base' if preset == 'custom' else preset,
        **dict(users=users, tx_antennas=tx_antennas, rx_antennas=rx_antennas,
               virtual_antennas=virtual_antennas, active_antennas=active_antennas,
               subblock_size=subblock_size, active_subcarriers=active_subcarriers)
        if preset == 'custom' else {},
        **dict(order=order) if preset != 'ssk' else {},
        **dict(rotation=rotation, angle_deg=angle_deg, power_min=power_min,
               precoder=function if precoder == 'custom' else precoder)
        if preset.kind == 'paper' else {},
        power_control=power_control, user_powers=user_powers,
        rf_chains=rf_chains, phase_bits=phase_bits,
        fft_size=fft_size, data_subcarriers=data_subcarriers,
        prefix_length=prefix_length, subcarrier_spacing=subcarrier_spacing,
        symbols_per_frame=symbols_per_frame, antenna_table=antenna_table,
        subcarrier_table=subcarrier_table) }

templates:
    imports: from gnuradio import gsfim
    # The keywords are quoted because GRC takes a bare one, such as users, for a use of
    # the variable of that name.
    var_make: |-
        self.${id} = ${id} = gsfim.link_config(
            '${ 'base' if preset == 'custom' else preset }',
            **{
        % if preset == 'custom':
                'users': ${users},
                'tx_antennas': ${tx_antennas},
                'rx_antennas': ${rx_antennas},
                'virtual_antennas': ${virtual_antennas},
                'active_antennas': ${active_antennas},
                'subblock_size': ${subblock_size},
                'active_subcarriers': ${active_subcarriers},
        % endif
        % if preset != 'ssk':
                'order': ${order},
        % endif
        % if preset.kind == 'paper':
                'rotation': '${rotation}',
                'angle_deg': ${angle_deg},
        % if precoder == 'custom':
                'precoder': ${function},
        % else:
                'precoder': '${precoder}',
        % endif
                'power_min': ${power_min},
        % endif
                'power_control': '${power_control}',
                'user_powers': ${ user_powers or None },
                'rf_chains': ${rf_chains},
                'phase_bits': ${phase_bits},
                'fft_size': ${fft_size},
                'data_subcarriers': ${data_subcarriers},
                'prefix_length': ${prefix_length},
                'subcarrier_spacing': ${subcarrier_spacing},
                'symbols_per_frame': ${symbols_per_frame},
                'antenna_table': ${ antenna_table or None },
                'subcarrier_table': ${ subcarrier_table or None },
            })

documentation: |-
    Defines the link: a multi-user MIMO-OFDM downlink with precoding-aided \
    transmitter-side generalized space-frequency index modulation (PT-GSFIM). Some \
    bits choose QAM symbols, and the others, the index bits, choose which subcarriers \
    and antennas are active.

    Put this block's ID in the Link field of the other GSFIM blocks: they take their \
    vector lengths and port counts from it. It cannot change while the flowgraph runs.

    General
    Preset: the sizes Nu, Ntx, Nrx, Ns, Na, Nf and Naf. Choose custom to type them.
        base: 4, 20, 5, 5, 2, 4, 3
        wide: 4, 32, 4, 8, 1, 4, 2
        radio-2tx: 1, 2, 2, 2, 1, 4, 3
        radio-4tx: 2, 4, 2, 2, 1, 4, 3
        radio-2users: 2, 2, 1, 1, 1, 4, 3
    The baseline schemes have one user, and no rotation or precoder:
        sm (spatial modulation): 1, 4, 4, 4, 1, 1, 1
        ssk (space shift keying): the same, with no constellation
        gsm (generalised spatial modulation): 1, 4, 4, 4, 2, 1, 1
        ofdm-im (OFDM with index modulation): 1, 1, 1, 1, 1, 4, 2
        vblast (spatial multiplexing): 1, 4, 4, 4, 4, 1, 1
        ofdm: 1, 1, 1, 1, 1, 1, 1
    Users (Nu): how many receivers are served at once.
    Transmit Antennas (Ntx): at the base station. Block diagonalization needs at least \
    (Nu - 1)·Nrx + Ns.
    Receive Antennas (Nrx): at each user.
    Virtual Antennas (Ns): the precoder's inputs (spatial layers) for each user.
    Active Antennas (Na): how many of the Ns carry a symbol on an active subcarrier.
    Subblock Size (Nf): how many subcarriers are mapped and detected together.
    Active Subcarriers (Naf): how many of the Nf carry symbols.
    Modulation (M): the constellation, of M points. With M = 1 only index bits are \
    sent.
    Rotation: signal space diversity. It spreads each symbol over the subcarriers of \
    its subblock, so that one fade does not erase it. The complex rotation matrix \
    (CRM) needs Nf to be a power of two; Vandermonde takes any Nf.
    Angle (deg): the CRM's angle.
    Precoder: how multi-user interference is suppressed.
        Block diagonalization (BD) sends each user's signal in the null space of the \
    other users' channels.
        Matched is BD that also beamforms to the user's own channel. It needs only \
    Nu·Nrx transmit antennas, however large Ns is.
        Regularized BD allows some interference, where that gains more signal power \
    than it costs.
        Hybrid is analog and digital precoding with fewer RF chains than antennas, \
    through phase shifters that all subcarriers share.
        With None, each virtual antenna is one transmit antenna.
    Precoder Function: your own precoder, such as my_module.zero_forcing from a Python \
    Module block. It takes the channel, [subcarrier, the served users' receive antennas, \
    transmit antenna], and the noise power. It returns the weights, [subcarrier, \
    transmit antenna, their virtual antennas].
    Minimize Power: removes the part of the transmitted signal that lies in the null \
    space of all users' channels. What they receive stays the same.
    Power Control: Equal SNR allocates the power so that all users have the same mean \
    received power.
    User Powers: a weight for each user's share of the power, such as [1, 1, 2, 4]. The \
    total stays the same. Leave it empty for equal shares, and with Equal SNR.
    RF Chains: of the hybrid precoder, from Nu·Nrx to Ntx. 0 takes the fewest.
    Phase Bits: the resolution of its phase shifters. 0 allows any phase.

    OFDM
    FFT Size: the number of subcarriers, with the guard bands.
    Data Subcarriers: how many of them carry data, centred on DC. A multiple of Nf.
    Cyclic Prefix Length: in samples. It must cover the channel's longest path delay.
    Subcarrier Spacing (Hz): times the FFT size, this is the sample rate.
    Symbols per Frame: how many OFDM symbols share one precoder.

    Tables
    Antenna Table: the activation patterns, or sets of Na active antennas, that the \
    index bits choose from, numbered from 0, such as [[0, 1], [2, 3], [0, 2], [1, 3]]. \
    Leave it empty for the first sets in lexicographic order.
    Subcarrier Table: the same for the sets of Naf active subcarriers.

    Other blocks' fields can use the link's derived values. With the ID config, these \
    include config.users, config.sample_rate, config.bit_rate and \
    config.bits_per_frame.

file_format: 1
