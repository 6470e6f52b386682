# SPDX-License-Identifier: GPL-3.0-or-later
from .gsfim_python import detector_settings, error_counts, link_config, simulated_channel


class workload:
    def __init__(self, channel: simulated_channel, frames: int, /) -> None: ...


class timing:
    seconds: float
    counts: error_counts


class contender:
    def run(self, load: workload, first_frame: int, frames: int, /) -> timing: ...


def own_detector(config: link_config, settings: detector_settings, soft: bool,
                 /) -> contender: ...


def itpp_sphere_decoder(radius: float, /) -> contender: ...
