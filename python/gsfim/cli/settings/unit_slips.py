# SPDX-License-Identifier: GPL-3.0-or-later
"""Values that a setting takes, and that were probably given in another unit.

A rule sees all of a setting's values together, of every user and every curve. So a sweep of the
angle in half degrees is not mistaken for radians. Each threshold lies outside what links use.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

Values = Sequence[float]  # finite, and at least one
Test = Callable[[Values], bool]

MAX_SHOWN = 4


@dataclass(frozen=True)
class Slip:
    applies: Test
    meant: str  # follows "If you meant"
    convert: Callable[[float], float]


@dataclass(frozen=True)
class Unit:
    flag: str
    name: str  # follows "is read"
    slips: Sequence[Slip]  # the first that applies is reported


def largest_of(values: Values) -> float:
    return max(abs(value) for value in values)


def under(limit: float) -> Test:
    """Zero is the same in any unit."""
    return lambda values: 0 < largest_of(values) < limit


def any_under(limit: float) -> Test:
    return lambda values: any(0 < abs(value) < limit for value in values)


def between(low: float, high: float) -> Test:
    return lambda values: any(values) and all(low <= value <= high for value in values if value)


def scaled(applies: Test, meant: str, factor: float) -> Slip:
    return Slip(applies, meant, lambda value: value * factor)


def linear(applies: Test, sign: int = 1) -> Slip:
    return Slip(lambda values: min(values) > 0 and applies(values), "a linear power ratio",
                lambda value: round(sign * 10 * math.log10(value), 1))


def are_radians(values: Values) -> bool:
    """Fractions up to a right angle, or up to a multiple of pi/4 that is no round number."""
    largest = largest_of(values)
    eighths = largest / (math.pi / 4)
    is_near_multiple = abs(eighths - round(eighths)) < 0.01 and eighths < 8.5 and largest % 0.5 > 0
    return any(value % 1 for value in values) and (largest <= 1.6 or is_near_multiple)


def are_linear_snrs(values: Values) -> bool:
    """Nobody steps through dB in decades, or needs more than 120 dB to be rid of noise."""
    ratios = [high / low for low, high in zip(values, values[1:])]
    return max(values) > 120 or (max(values) >= 100 and len(ratios) > 1 and min(ratios) >= 2)


def are_shares(values: Values) -> bool:
    return len(values) > 1 and max(values) <= 1


def hertz(flag: str, *prefixes: tuple[float, str, float]) -> Unit:
    return Unit(flag, "in Hz", [scaled(under(limit), prefix, factor)
                                for limit, prefix, factor in prefixes])


def seconds(flag: str, least: float) -> Unit:
    """From 1000 up, a time is taken to mean "never"."""
    return Unit(flag, "in seconds", [scaled(between(least, 999), "ms", 1e-3)])


def nanoseconds(flag: str, least: float) -> Unit:
    return Unit(flag, "in ns", [scaled(any_under(1e-4), "seconds", 1e9),
                                scaled(under(least), "microseconds", 1e3)])


def correlation(flag: str) -> Unit:
    return Unit(flag, "as a share of 1", [scaled(between(2, 100), "percent", 0.01)])


def gain(flag: str) -> Unit:
    return Unit(flag, "in dB", [Slip(between(0.001, 0.999), "a share of a gain range of 90 dB",
                                     lambda value: round(90 * value))])


SNR = [linear(are_linear_snrs)]
# By the setting's name in Python.
UNITS = {
    "snr_db": Unit("snr", "in dB", SNR),
    "ebn0_db": Unit("ebn0", "in dB", SNR),
    "angle_deg": Unit("angle", "in degrees", [
        Slip(are_radians, "radians", lambda value: round(math.degrees(value), 2))]),
    # The shortest spread of TR 38.901 is 10 ns, and the last path comes later than the spread.
    "delay_spread_ns": nanoseconds("delay-spread", 1),
    "path_delays_ns": nanoseconds("path-delays", 10),
    "path_powers_db": Unit("path-powers", "in dB", [linear(are_shares)]),
    "path_loss_db": Unit("path-loss", "in dB", [
        linear(lambda values: max(values) <= 0.1 or (are_shares(values) and min(values) < 0.5), -1),
        scaled(between(-math.inf, -30), "a loss and not a gain", -1)]),
    "k_factor_db": Unit("k-factor", "in dB", [linear(between(50, math.inf))]),
    "csi_error_db": Unit("csi-error", "in dB over the channel's power", [
        linear(under(1)), scaled(lambda values: min(values) >= 0 and max(values) >= 10,
                                 "an error that much weaker than the channel", -1)]),
    "backoff_db": Unit("backoff", "in dB", [
        Slip(between(1e-9, 0.999), "a share of the full amplitude",
             lambda value: round(-20 * math.log10(value), 1) if value else 0)]),
    "tx_correlation": correlation("tx-correlation"),
    "rx_correlation": correlation("rx-correlation"),
    "dc_offset": Unit("dc-offset", "as a share of the signal's RMS", [
        scaled(between(5, 100), "percent", 0.01),
        Slip(between(-200, -5), "dB", lambda value: 10 ** (value / 20) if value else 0)]),
    "clock_ppm": Unit("clock-ppm", "in ppm", [scaled(under(1e-3), "a plain ratio", 1e6)]),
    "delay": Unit("delay", "in samples", [scaled(under(1e-3), "seconds at 7.68 MHz", 7.68e6)]),
    # The spacings of Wi-Fi, LTE and NR run from 1.25 to 960 kHz.
    "subcarrier_spacing": hertz("subcarrier-spacing", (1, "MHz", 1e6), (1000, "kHz", 1e3)),
    "channel_spacing_hz": hertz("channel-spacing", (1, "MHz", 1e6), (1000, "kHz", 1e3)),
    "doppler_hz": Unit("doppler", "in Hz", [
        scaled(under(0.1), "a share of a 15 kHz subcarrier spacing", 15e3)]),
    "cfo_hz": Unit("cfo", "in Hz", [
        scaled(under(1), "a share of a 15 kHz subcarrier spacing", 15e3)]),
    "freq": hertz("freq", (10, "GHz", 1e9), (1e4, "MHz", 1e6)),
    # A sound card's 44.1 kHz passes, and 30720 for 30.72 MHz does not.
    "rate": hertz("rate", (500, "MHz", 1e6), (4e4, "kHz", 1e3)),
    "bandwidth": hertz("bandwidth", (500, "MHz", 1e6), (4e4, "kHz", 1e3)),
    "lo_offset": hertz("lo-offset", (100, "MHz", 1e6)),
    "gain": gain("gain"),
    "rx_gain": gain("rx-gain"),
    "report_age": seconds("report-age", 1),
    "sounding_interval": seconds("sounding-interval", 1),
    "max_report_age": seconds("max-report-age", 100),
    "lead": seconds("lead", 1),
    "max_lead": seconds("max-lead", 5),
    "stop_below": Unit("stop-below", "as a BER", [
        Slip(between(1, 15), "its exponent", lambda value: 10 ** -value)]),
}


def listed(values: Values) -> str:
    """As an option takes them."""
    return ",".join([f"{value + 0:.12g}" for value in values[:MAX_SHOWN]]
                    + ["..."] * (len(values) > MAX_SHOWN))


def unit_slip(field: str, values: Values) -> str | None:
    unit, values = UNITS[field], [value for value in values if math.isfinite(value)]
    for slip in unit.slips:
        if values and slip.applies(values):
            meant = [float(f"{slip.convert(value):.6g}") for value in values]
            return (f"{unit.flag} {listed(values)} is read {unit.name}. If you meant "
                    f"{slip.meant}, write {listed(meant)}.")
    return None
