# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the link of a recording, from its metadata and the options."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from ... import link_config
from ..files.inputs import open_inputs
from ..files.recording import Recording
from .hertz import is_same_rate, show_hertz
from .radio_options import make_scenario
from .scenario import Scenario


def recorded_link(args: argparse.Namespace, recordings: list[Recording]) -> dict[str, Any] | None:
    first, channels = recordings[0], sum(recording.channels for recording in recordings)
    if first.link is None or args.scenario is not None:
        return None
    # With no channel between them, each transmit antenna is wired to a receive antenna.
    return {**first.link, "rx_antennas": channels} if first.is_transmitted else first.link


def require_rate(recording: Recording, config: link_config) -> None:
    if recording.rate is not None and not is_same_rate(recording.rate, config.sample_rate):
        rate = show_hertz(recording.rate)
        raise ValueError(f"{recording.reader.name} was sampled at {rate}Hz, and this link is "
                         f"at {show_hertz(config.sample_rate)}Hz. Give --rate {rate} if it "
                         "was sent at that rate, or else resample it.")


def fitting_pipe(recognise: Callable[[], Recording], channels: int,
                 config: link_config) -> Recording:
    """The flowgraph is made before a pipe says what it holds."""
    recording = recognise()
    if not recording.is_raw and recording.channels != channels:
        raise ValueError(f"{recording.reader.name} has the samples of {recording.channels} "
                         f"antenna{'s' * (recording.channels > 1)}, where {channels} must come. "
                         "Check --scenario and --rx. A pipe carries all antennas, or one of them.")
    require_rate(recording, config)
    recording.channels = channels
    return recording


def open_recordings(args: argparse.Namespace) -> tuple[list[Recording], Scenario]:
    """The inputs, and a link that they fit."""
    recordings = open_inputs(args.input, args.format)
    scenario = make_scenario(args, recorded_link(args, recordings))
    config = scenario.config
    if len(recordings) == 1 and recordings[0].is_raw:
        recordings[0].channels = config.rx_antennas
    channels = sum(recording.channels for recording in recordings)
    if channels != config.rx_antennas:
        raise ValueError(f"the input has {channels} channel{'s' * (channels > 1)}, and this "
                         f"link's users have {config.rx_antennas} antennas. Give the sender's "
                         f"--scenario, or --rx {channels}, or one --input for each antenna.")
    for recording in recordings:
        require_rate(recording, config)
        if recording.recognise:
            recording.recognise = partial(fitting_pipe, recording.recognise, recording.channels,
                                          config)
    return recordings, scenario
