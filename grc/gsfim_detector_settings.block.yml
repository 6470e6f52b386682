# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_detector_settings
label: GSFIM Detector Settings
category: '[GSFIM]/Settings'
flags: [show_id, not_dsp, python]

parameters:
-   id: algorithm
    label: Detector
    dtype: enum
    default: near-ml
    options: [near-ml, ml, ep, admm, obmmse, smmp, zf, mmse,
              ep-plain, admm-plain, obmmse-plain, smmp-plain, iterative, iterative-plain]
    option_attributes:
        family: [ml, ml, ep, admm, obmmse, smmp, linear, linear,
                 ep, admm, obmmse, smmp, loop, loop]
-   id: separate
    label: Separate Detection
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if separate else 'part' }
-   id: threads
    label: Threads
    dtype: int
    default: '1'
    hide: part
-   id: iterations
    label: Iterations
    dtype: int
    default: '0'
    hide: ${ 'part' if algorithm.family in ('ml', 'ep', 'admm') else 'all' }
-   id: rho
    label: Penalty (rho)
    dtype: real
    default: '0'
    hide: ${ 'part' if algorithm.family == 'admm' else 'all' }
-   id: rho_x
    label: Penalty rho_x
    dtype: real
    default: '0'
    hide: ${ 'part' if algorithm.family == 'admm' else 'all' }
-   id: rho_r
    label: Penalty rho_r
    dtype: real
    default: '0'
    hide: ${ 'part' if algorithm.family == 'admm' else 'all' }
-   id: rho_z
    label: Penalty rho_z
    dtype: real
    default: '0'
    hide: ${ 'part' if algorithm.family == 'admm' else 'all' }
-   id: starts
    label: Starts
    dtype: int
    default: '0'
    hide: ${ 'part' if algorithm.family == 'admm' else 'all' }
-   id: warm_start
    label: Warm Start
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'part' if algorithm.family == 'admm' else 'all' }
-   id: polish
    label: Polish
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'part' if algorithm.family == 'admm' else 'all' }
-   id: cardinality
    label: Cardinality
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'part' if algorithm.family == 'admm' else 'all' }
-   id: threshold
    label: Threshold
    dtype: real
    default: '1'
    hide: ${ 'part' if algorithm.family == 'obmmse' else 'all' }
-   id: children
    label: Children
    dtype: int
    default: '3'
    hide: ${ 'part' if algorithm.family == 'smmp' else 'all' }
-   id: node_budget
    label: Node Budget
    dtype: int
    default: '0'
    hide: ${ 'part' if algorithm.family == 'ml' else 'all' }
-   id: passes
    label: Passes
    dtype: int
    default: '12'
    hide: ${ 'part' if algorithm.family == 'loop' else 'all' }

value: |-
    ${ gsfim.companion.value(
        gsfim.detector_settings, algorithm, separate=separate, threads=threads, **{
        'ml': dict(iterations=iterations or None, node_budget=node_budget or None),
        'loop': dict(passes=passes),
        'linear': {},
        'ep': dict(iterations=iterations or None),
        'admm': dict(iterations=iterations or None, starts=starts or None,
                     rho=rho or None, rho_x=rho_x or None, rho_r=rho_r or None,
                     rho_z=rho_z or None, warm_start=warm_start, polish=polish,
                     cardinality=cardinality),
        'obmmse': dict(threshold=threshold),
        'smmp': dict(children=children)}[algorithm.family]) }

templates:
    imports: from gnuradio import gsfim
    # The keywords are quoted because GRC takes a bare one, such as threads, for a use of
    # the variable of that name.
    var_make: |-
        self.${id} = ${id} = gsfim.detector_settings(
            '${algorithm}',
            **{
                'separate': ${separate},
                'threads': ${threads},
        % if algorithm.family in ('ml', 'ep', 'admm'):
                'iterations': ${iterations} or None,
        % endif
        % if algorithm.family == 'admm':
                'rho': ${rho} or None,
                'rho_x': ${rho_x} or None,
                'rho_r': ${rho_r} or None,
                'rho_z': ${rho_z} or None,
                'starts': ${starts} or None,
                'warm_start': ${warm_start},
                'polish': ${polish},
                'cardinality': ${cardinality},
        % elif algorithm.family == 'obmmse':
                'threshold': ${threshold},
        % elif algorithm.family == 'smmp':
                'children': ${children},
        % elif algorithm.family == 'ml':
                'node_budget': ${node_budget} or None,
        % elif algorithm.family == 'loop':
                'passes': ${passes},
        % endif
            })
    callbacks:
    - |-
        self.set_${id}(gsfim.detector_settings(
            '${algorithm}',
            **{
                'separate': ${separate},
                'threads': ${threads},
        % if algorithm.family in ('ml', 'ep', 'admm'):
                'iterations': ${iterations} or None,
        % endif
        % if algorithm.family == 'admm':
                'rho': ${rho} or None,
                'rho_x': ${rho_x} or None,
                'rho_r': ${rho_r} or None,
                'rho_z': ${rho_z} or None,
                'starts': ${starts} or None,
                'warm_start': ${warm_start},
                'polish': ${polish},
                'cardinality': ${cardinality},
        % elif algorithm.family == 'obmmse':
                'threshold': ${threshold},
        % elif algorithm.family == 'smmp':
                'children': ${children},
        % elif algorithm.family == 'ml':
                'node_budget': ${node_budget} or None,
        % elif algorithm.family == 'loop':
                'passes': ${passes},
        % endif
            }))

documentation: |-
    Chooses the MIMO detector and tunes it. Put this block's ID in the Detector field \
    of a GSFIM Demapper, Receiver, Frame Decoder or User Terminal. For a detector's \
    defaults, its name in that field is enough.

    Only the settings of the chosen detector are shown and used. They can change while \
    the flowgraph runs.

    Detector
        near-ml: ep, then a sphere search of the subblocks where its decision is in \
    doubt. The usual choice without a code.
        iterative: turbo equalisation, in which EP and the soft channel decoder \
    exchange log-likelihood ratios (LLRs). The usual choice with a built-in code. \
    Where there is no decoder, as in a GSFIM Demapper, it is near-ml.
        ml: exact maximum likelihood (ML) detection by a sphere search. It has the \
    lowest subblock error rate, but is slow at low SNR, and can stall a flowgraph if \
    the channel estimate is outdated.
        ep: expectation propagation (EP).
        admm: the alternating direction method of multipliers (ADMM).
        obmmse: ordered block minimum mean-squared error (OB-MMSE) detection, which \
    tries the activation patterns, likeliest first.
        smmp: multipath matching pursuit with slicing (sMMP), a greedy tree search.
        zf, mmse: the linear zero-forcing and MMSE detectors, as baselines.
    A name that ends in -plain is the slow reference implementation of the same \
    algorithm. Only iterative, near-ml, ml, ep, zf, mmse and their plain versions have \
    a soft output (LLRs).

    For all detectors
    Separate Detection: finds the active subcarriers by their energy first, then \
    detects each subcarrier alone. It needs a link without rotation, and has no soft \
    output.
    Threads: how many threads each demapper uses. A block that decodes takes up to four \
    cores unless this names more than one. The output does not depend on it.

    For some detectors. Where the default is 0, that stands for a value that suits the \
    link.
    Iterations: how many ADMM takes, or the most that EP may take, also inside near-ml \
    and ml.
    Penalty (rho): ADMM's penalty parameter, for a channel of unit mean power. It is \
    scaled to the actual channel power.
    Penalty rho_x, Penalty rho_r, Penalty rho_z: each replaces it for one of ADMM's \
    three constraints.
    Starts: how many initial points ADMM runs from. The best result is kept.
    Warm Start: ADMM's first start is the MMSE estimate instead of a random one.
    Polish: ADMM ends by solving for the symbols on the positions that it found \
    active.
    Cardinality: ADMM projects onto the largest entries, rather than onto the \
    activation patterns in the link's tables.
    Threshold: OB-MMSE stops at a residual under this times Nrx·Nf·N0. 0 never stops \
    early.
    Children: how many branches sMMP follows from each node. More lower its error \
    floor.
    Node Budget: limits the sphere search. It is the most tree nodes that ml visits \
    for one subblock, or that near-ml visits in a frame for each group of eight \
    neighbouring subblocks.
    Passes: the most iterations between the detector and the decoder, for iterative.

file_format: 1
