# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence
from typing import Any

from .gsfim_python import detector_settings, link_config, simulated_channel

Counts = dict[str, Any]

air_frame_version: int


class channel_code:
    name: str
    def __init__(self, name_or_encoder: Any = ..., decoder: Any = ...,
                 llr_scale: float = ...) -> None: ...

    @staticmethod
    def names() -> list[str]: ...


Code = str | channel_code


class frame_settings:
    codes: list[channel_code]
    orders: list[int]
    backoff_db: float
    sounding_interval: float
    max_report_age: float
    patience: float
    start_time: float
    burst_gap: float
    waits_for_reports: bool

    def __init__(self, code: Code | Sequence[Code] = ..., *,
                 order: int | Sequence[int] | None = ..., backoff_db: float = ...,
                 sounding_interval: float = ..., max_report_age: float = ...,
                 patience: float = ..., start_time: float = ...,
                 burst_gap: float = ..., waits_for_reports: bool = ...) -> None: ...

    def require_valid(self, config: link_config) -> None: ...
    def dac_gain(self, config: link_config) -> float: ...


class packet_encoder:
    def __init__(self, packet_size: int = ...) -> None: ...
    def finish(self) -> None: ...
    def packets(self) -> int: ...
    def dropped_packets(self) -> int: ...


class packet_decoder:
    def __init__(self) -> None: ...
    def counts(self) -> Counts: ...


class fec_encoder:
    def __init__(self, config: link_config, code: Code = ...) -> None: ...


class fec_decoder:
    def __init__(self, config: link_config, code: Code = ..., soft: bool = ...) -> None: ...


class iterative_decoder:
    def __init__(self, config: link_config, code: Code, ideal_channel: simulated_channel,
                 user: int = ..., detector: str | detector_settings = ...) -> None: ...

    def set_detector(self, detector: str | detector_settings) -> None: ...
    def budget_hits(self) -> int: ...


class framer:
    def __init__(self, config: link_config, settings: frame_settings = ...) -> None: ...
    def set_time(self, radio_time: float, lead: float = ...) -> None: ...
    def counts(self) -> Counts: ...


_framer = framer


class base_station:
    def __init__(self, config: link_config, settings: frame_settings = ...,
                 packet_size: int = ...) -> None: ...

    def encoder(self, user: int) -> packet_encoder: ...
    def framer(self) -> _framer: ...


class synchronizer:
    def __init__(self, config: link_config) -> None: ...
    def counts(self) -> Counts: ...


_synchronizer = synchronizer


class estimator:
    def __init__(self, config: link_config, user: int = ...) -> None: ...


class frame_decoder:
    def __init__(self, config: link_config, user: int = ...,
                 detector: str | detector_settings = ..., *, soft: bool = ...,
                 custom_code: channel_code | None = ..., stop_at_end: bool = ...,
                 live: bool = ...) -> None: ...

    def set_detector(self, detector: str | detector_settings) -> None: ...
    def counts(self) -> Counts: ...
    def budget_hits(self) -> int: ...
    def shed_frames(self) -> int: ...
    def undecodable_frames(self) -> int: ...
    def last_measurement(self) -> dict[str, Any]: ...


class user_terminal:
    def __init__(self, config: link_config, user: int = ...,
                 detector: str | detector_settings = ..., *, soft: bool = ...,
                 custom_code: channel_code | None = ..., stop_at_end: bool = ...,
                 byte_output: bool = ..., live: bool = ...) -> None: ...

    def synchronizer(self) -> _synchronizer: ...
    def decoder(self) -> frame_decoder: ...


class channel_recorder:
    def __init__(self, config: link_config, path: str, max_snapshots: int = ...) -> None: ...
    def snapshots(self) -> int: ...
    def error(self) -> str: ...
