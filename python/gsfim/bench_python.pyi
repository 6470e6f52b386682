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


class precoder_workload:
    def __init__(self, channel: simulated_channel, /) -> None: ...


class precoder_timing:
    seconds: float
    difference: float | None


class precoder_job:
    def run(self, load: precoder_workload, /) -> precoder_timing: ...


def own_update(config: link_config, continuous: bool, /) -> precoder_job: ...
def jacobi_svd_update() -> precoder_job: ...
def bdc_svd_update() -> precoder_job: ...
def own_apply() -> precoder_job: ...
def openblas_apply() -> precoder_job: ...
def openblas_kernel() -> str: ...
