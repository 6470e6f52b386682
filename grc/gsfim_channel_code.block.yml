# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_channel_code
label: GSFIM Channel Code
category: '[GSFIM]/Settings'
flags: [show_id, not_dsp, python]

parameters:
-   id: kind
    label: Code
    dtype: enum
    default: cc-1/2
    options: [none, cc-1/2, cc-2/3, cc-3/4, cc-3/7, cc-4/7,
        ldpc-1/3, ldpc-1/2, ldpc-2/3, ldpc-3/4, ldpc-5/6, custom]
    option_labels: [none, cc-1/2, cc-2/3, cc-3/4, cc-3/7, cc-4/7,
        ldpc-1/3, ldpc-1/2, ldpc-2/3, ldpc-3/4, ldpc-5/6, From gr-fec]
-   id: encoder
    label: Encoder
    dtype: raw
    hide: ${ 'part' if kind == 'custom' else 'all' }
-   id: decoder
    label: Decoder
    dtype: raw
    hide: ${ 'part' if kind == 'custom' else 'all' }
-   id: llr_scale
    label: LLR Scale
    dtype: real
    default: '1'
    hide: ${ 'part' if kind == 'custom' else 'all' }

asserts:
- >-
    ${ gsfim.companion.require(
    lambda: kind != 'custom' or encoder in (None, 'ok') or 'encoder' in type(encoder).__name__,
    'Encoder must be empty, or the ID of an Encoder Definition.') }
- >-
    ${ gsfim.companion.require(
    lambda: kind != 'custom' or decoder in (None, 'ok') or 'decoder' in type(decoder).__name__,
    'Decoder must be empty, or the ID of a Decoder Definition.') }

# Most LDPC and TPC definitions are only the text 'ok' until the flowgraph runs. A built-in
# code stands in for those in the editor.
value: |-
    ${ gsfim.companion.value(gsfim.channel_code, *(
        [kind] if kind != 'custom'
        else ['none'] if 'ok' in (encoder, decoder)
        else [encoder, decoder, llr_scale])) }

templates:
    imports: from gnuradio import gsfim
    var_make: |-
        % if kind == 'custom':
        self.${id} = ${id} = gsfim.channel_code(
            ${ encoder or None }, ${ decoder or None }, ${llr_scale})
        % else:
        self.${id} = ${id} = gsfim.channel_code('${kind}')
        % endif

documentation: |-
    Chooses the forward error correction (FEC) code: a built-in one, or any from \
    gr-fec. Put this block's ID in the Code field of the GSFIM Frame Settings, or of \
    the FEC Encoder and Decoder. For a built-in code, its name in that field is \
    enough.

    Each frame's header names a built-in code, so users need not be told. One from \
    gr-fec also goes in the Custom Code field of the User Terminal or the Frame \
    Decoder.

    Code
        none: uncoded.
        cc-1/2, cc-2/3, cc-3/4: the convolutional code of constraint length 7 at that \
    rate, punctured as in IEEE 802.11.
        cc-3/7, cc-4/7: the same code, with every sixth bit repeated or every eighth \
    punctured.
        ldpc-1/3 to ldpc-5/6: the low-density parity-check (LDPC) code of 5G NR (3GPP \
    TS 38.212) at that rate.
        From gr-fec: the two definitions below, used in whole codewords. A frame must \
    hold at least one.
    Encoder: the ID of one of gr-fec's Encoder Definitions, with a Parallelism of 0. \
    It may be empty at a user.
    Decoder: the ID of the Decoder Definition with the same settings. It may be empty \
    at a base station. A convolutional one must be terminated, truncated or \
    tail-biting.
    LLR Scale: multiplies the log-likelihood ratios (LLRs) on their way to the \
    decoder, for one that expects another scale.

    The editor cannot check most of gr-fec's LDPC and turbo product code (TPC) \
    definitions. A fault in those shows when the flowgraph starts.

file_format: 1
