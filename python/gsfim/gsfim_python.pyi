# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, ClassVar, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .air_python import channel_code, frame_settings

Complex = NDArray[np.complex64]
Bits = NDArray[np.uint8]

version: str
frame_version: int


def simd_targets() -> list[str]: ...
def simd_target() -> str: ...
def set_simd_target(name: str) -> None: ...


class link_config:
    users: int
    tx_antennas: int
    rx_antennas: int
    virtual_antennas: int
    active_antennas: int
    subblock_size: int
    active_subcarriers: int
    order: int
    rotation: str
    angle_deg: float
    precoder: str | Callable[..., ArrayLike]
    precoder_traits: dict[str, bool]
    power_min: bool
    power_control: str
    user_powers: list[float]
    rf_chains: int
    phase_bits: int
    fft_size: int
    data_subcarriers: int
    prefix_length: int
    subcarrier_spacing: float
    symbols_per_frame: int
    antenna_table: list[list[int]]
    subcarrier_table: list[list[int]]
    bits_per_subblock: int
    index_bits_per_subblock: int
    bits_per_subcarrier: float
    subblocks_per_symbol: int
    bits_per_symbol: int
    bits_per_frame: int
    samples_per_symbol: int
    sample_rate: float
    bit_rate: float
    subcarrier_frequencies: list[int]
    transmit_chains: int
    transmit_energy: float
    def __init__(self, preset: str = ..., **fields: Any) -> None: ...
    def replace(self, **fields: Any) -> link_config: ...
    def as_dict(self) -> dict[str, Any]: ...
    def noise_power(self, snr_db: float) -> float: ...
    @staticmethod
    def preset_names() -> list[str]: ...
    @staticmethod
    def precoder_names() -> list[str]: ...


class detector_settings:
    name: str
    separate: bool
    threads: int
    iterations: int | None
    rho: float | None
    rho_x: float | None
    rho_r: float | None
    rho_z: float | None
    starts: int | None
    warm_start: bool
    polish: bool
    cardinality: bool
    threshold: float
    children: int
    node_budget: int | None
    passes: int
    has_soft_output: bool
    is_iterative: bool
    def __init__(self, name: Detector = ..., **fields: Any) -> None: ...
    def replace(self, **fields: Any) -> detector_settings: ...
    def as_dict(self) -> dict[str, Any]: ...
    def resolved(self, config: link_config) -> detector_settings: ...
    @staticmethod
    def names() -> list[str]: ...


Detector = detector_settings | str | Callable[..., Any]


class simulated_channel:
    config: link_config
    profile: str
    seed: int
    snr_db: float
    noise_power: float
    transmit_energy: float
    checksum: int | None
    doppler_hz: float | None
    path_loss_db: list[float]
    delay: list[float]
    cfo_hz: list[float]
    clock_ppm: list[float]
    dc_offset: list[float]
    delay_spread_ns: float | None
    path_delays_ns: list[float]
    path_powers_db: list[float]
    paths: int | None
    k_factor_db: float | None
    tx_correlation: float
    rx_correlation: float
    csi_error_db: float | None
    channel_scaling: str | None
    channel_spacing_hz: float | None
    snapshots: Complex | None
    fit: dict[str, Any] | None

    def __init__(self, config: link_config, profile: str | PathLike[str] | ArrayLike = ...,
                 snr_db: float = ..., seed: int = ..., *, channel_variable: str | None = ...,
                 channel_axes: str | Sequence[str] | None = ..., **options: Any) -> None: ...

    def options(self) -> dict[str, Any]: ...
    def set_snr_db(self, snr_db: float) -> None: ...
    def set_doppler_hz(self, doppler_hz: float) -> None: ...
    def response(self, frame: int) -> Complex: ...
    def equivalent_channel(self, frame: int, user: int) -> Complex: ...
    @staticmethod
    def profile_names() -> list[str]: ...


def map_bits(config: link_config, bits: ArrayLike) -> Complex: ...
def unmap_bits(config: link_config, subblocks: ArrayLike) -> Bits: ...
def link_quality(config: link_config, channel: ArrayLike, noise_power: float) -> float: ...
def mcs_table(config: link_config) -> list[dict[str, Any]]: ...
def rotation_matrix(config: link_config) -> Complex: ...
def rotate(config: link_config, subblocks: ArrayLike) -> Complex: ...
def interleave(config: link_config, signal: ArrayLike) -> Complex: ...
def deinterleave(config: link_config, signal: ArrayLike) -> Complex: ...
def deinterleave_channel(config: link_config, channel: ArrayLike) -> Complex: ...


@overload
def precoder_weights(config: link_config, channel: ArrayLike, noise_power: float = ..., *,
                     factors: Literal[False] = ...) -> Complex: ...


@overload
def precoder_weights(config: link_config, channel: ArrayLike, noise_power: float = ..., *,
                     factors: Literal[True]) -> tuple[Complex, Complex]: ...


def precode(weights: ArrayLike, streams: ArrayLike) -> Complex: ...


def pass_through(channel: ArrayLike, sent: ArrayLike, noise_power: float = ...,
                 seed: int = ...) -> Complex: ...


class detector:
    settings: detector_settings
    budget_hits: int
    def __init__(self, config: link_config, settings: Detector = ...) -> None: ...
    def set_channel(self, channel: ArrayLike, noise_power: float) -> None: ...
    def detect(self, received: ArrayLike) -> Bits: ...
    def detect_soft(self, received: ArrayLike) -> tuple[Bits, NDArray[np.float32]]: ...


def encode(code: str | channel_code, bits: ArrayLike) -> Bits: ...
def decode(code: str | channel_code, llrs: ArrayLike, data_bits: int) -> Bits: ...
def frame_bytes(config: link_config, code: str | channel_code) -> int: ...


def ergodic_capacity(channel: ArrayLike, snrs_db: ArrayLike, *,
                     water_filling: bool = ...) -> list[float]: ...


def union_bound(channel: simulated_channel, snrs_db: list[float]) -> list[tuple[float, float]]: ...


def require_summable(config: link_config) -> None: ...


def measure_rates(channel: simulated_channel, snrs_db: list[float], subblocks: int,
                  capacity_only: bool) -> list[list[tuple[float, float]]]: ...


class ldpc_codec:
    data_bits: int
    coded_bits: int
    rate: float
    bits_per_symbol: int
    layers: int

    def __init__(self, data_bits: int, coded_bits: int, rate: float, *,
                 bits_per_symbol: int = ..., layers: int = ...) -> None: ...

    def encode(self, bits: ArrayLike) -> Bits: ...

    def decode(self, llrs: ArrayLike, *, iterations: int = ..., stops_early: bool = ...,
               plain: bool = ...) -> tuple[Bits, NDArray[np.bool_]]: ...


class error_counts:
    subblocks: int
    subblock_errors: int
    bits: int
    bit_errors: int
    budget_hits: int
    packets: int
    packet_errors: int
    missed_frames: int
    index_bits: int
    index_bit_errors: int
    clusters: int
    subblock_error_squares: int
    bit_error_squares: int
    index_bit_error_squares: int
    symbol_bit_error_squares: int
    packet_error_squares: int
    delivered_bytes: int
    decoded_bits: int
    decoded_bit_errors: int
    decoded_bit_error_squares: int
    names: ClassVar[tuple[str, ...]]
    def __init__(self, **counts: int) -> None: ...
    def __add__(self, other: error_counts) -> error_counts: ...


def error_interval(trials: float, errors: float, clusters: float, squares: float,
                   least_burst: float = ...) -> tuple[float, float]: ...


class error_rate_simulator:
    def __init__(self, channel: simulated_channel,
                 detector: Detector | Callable[..., Any] | None = ...,
                 threads: int = ..., *, code: str | channel_code = ..., soft: bool = ...,
                 estimated: bool = ..., report_age: float = ...,
                 window: int = ..., sounding_interval: float = ...,
                 predict: bool = ...,
                 adapt: bool = ...) -> None: ...

    def deficient_frames(self) -> list[int]: ...
    def seconds(self) -> dict[str, float]: ...

    def run_as_array(self, first_frame: int, frames: int, snrs_db: list[float],
                     max_subblocks: int = ...) -> NDArray[np.int64]: ...

    def run(self, first_frame: int, frames: int, snrs_db: list[float],
            max_subblocks: int = ...) -> list[list[error_counts]]: ...


class _stage:
    def __init__(self, config: link_config) -> None: ...


class mapper(_stage): ...
class rotator(_stage): ...
class interleaver(_stage): ...
class deinterleaver(_stage): ...
class ofdm_modulator(_stage): ...
class ofdm_demodulator(_stage): ...


class _precoding:
    def __init__(self, config: link_config,
                 ideal_channel: simulated_channel | None = ...) -> None: ...

    def set_channel(self, channel: ArrayLike, noise_power: float = ...) -> None: ...
    def error(self) -> str: ...


class precoder(_precoding):
    def dropped_updates(self) -> int: ...


class transmitter(_precoding): ...


class channel_model:
    def __init__(self, channel: simulated_channel,
                 frames: frame_settings | None = ...) -> None: ...


class _detecting:
    def set_detector(self, detector: Detector) -> None: ...
    def set_channel(self, channel: ArrayLike, noise_power: float) -> None: ...
    def budget_hits(self) -> int: ...
    def error(self) -> str: ...


class demapper(_detecting):
    def __init__(self, config: link_config, detector: Detector = ...,
                 ideal_channel: simulated_channel | None = ...,
                 user: int = ...) -> None: ...

    def dropped_updates(self) -> int: ...


class receiver(_detecting):
    def __init__(self, config: link_config, detector: Detector = ...,
                 ideal_channel: simulated_channel | None = ..., user: int = ...,
                 soft: bool = ...) -> None: ...


class error_counter:
    def bits(self) -> int: ...
    def bit_errors(self) -> int: ...
    def ber(self) -> float: ...
    def reset(self) -> None: ...
