# SPDX-License-Identifier: GPL-3.0-or-later
"""The columns that say how a row of results was made, and when two rows were made alike."""

import math
from decimal import Decimal
from functools import cache
from typing import Any

from ... import link_config
from ...data_rate import DataRate
from ..settings import values
from ..settings.scenario_options import KEYS
from ..settings.simulation import Simulation
from ..settings.variations import Variation
from ..tables.table import Cells, Row, as_text
from .study import Curve

# They say when a point ends, and not what it measures.
LIMITS = ("stop_at_errors", "max_subblocks")
# Every version has written these, so no default may stand in for one.
ESSENTIAL = ("detector", "channel", "seed", "users", "tx_antennas", "rx_antennas",
             "virtual_antennas", "active_antennas", "subblock_size", "active_subcarriers", "order",
             "rotation", "angle_deg")
# A spreadsheet's general format keeps this many digits or more, as in 1.23457E-05. A shorter
# number may as well be another run's own.
KEPT_DIGITS = 6


def settings_of(curve: Curve) -> Cells:
    """All that the counts depend on, with the limits last."""
    scenario = curve.scenario
    detector = scenario.detector.as_dict()
    del detector["threads"]
    return {"detector": detector.pop("name"), "channel": scenario.channel.profile,
            "seed": scenario.channel.seed, **scenario.config.as_dict(), **detector,
            **scenario.channel_options(), **scenario.coding(), **curve.limits()}


@cache
def defaults() -> Cells:
    return settings_of(Curve(Variation(), Simulation({}, [0])))


@cache
def link_columns() -> list[str]:
    return list(link_config().as_dict())


def as_cell(setting: Any) -> str:
    return "none" if setting is None else as_text(setting).lower()


def last_digit(number: Decimal) -> int:
    """Its power of ten: 6 in 1.23457E+11, and -2 in 0.25."""
    exponent = number.as_tuple().exponent
    return exponent if isinstance(exponent, int) else 0


def rounds_to(exact: float, shown: Decimal) -> bool:
    if not (math.isfinite(exact) and math.isfinite(shown) and abs(last_digit(shown)) < 400):
        return False
    return 2 * abs(Decimal(exact) - shown) <= Decimal(1).scaleb(last_digit(shown))


def is_identifier(name: str) -> bool:
    """Whether a number that is nearly right is simply another."""
    return name == "seed" or name.endswith("checksum")


def read_setting(row: Row, name: str) -> Any:
    """A seed or a checksum that has lost digits stays a text, which equals no number."""
    usual, text = defaults()[name], row.text(name)
    if not text:
        if name in row.cells and name in (*ESSENTIAL, "fec", "csi"):
            raise row.fault(name, "the cell is empty")
        return usual
    if isinstance(usual, str):
        return text
    if isinstance(usual, bool):
        return row.read(name, lambda text: values.switch(text.removesuffix(".0")))
    if isinstance(usual, list):
        is_table = name.endswith("_table")
        return row.read(name, values.pattern_rows if is_table else values.numbers, is_list=True)
    if text == "none" and usual is None:
        return None
    if is_identifier(name):
        is_rounded = last_digit(row.read(name, values.exact)) > 0
        return row.single(name) if is_rounded else row.read(name, values.whole)
    reader = KEYS[name].read if name in KEYS else None
    if isinstance(usual, int) or reader is values.whole:
        return row.read(name, values.whole)
    if isinstance(usual, float) or reader in (values.number, values.above_zero):
        return row.read(name, values.number)
    try:
        return values.number(row.single(name))
    except ValueError:
        return text


def is_same(found: Any, wanted: Any) -> bool:
    """Whether `found` is `wanted`, or what a spreadsheet has left of it."""
    if isinstance(found, list) and isinstance(wanted, list):
        return len(found) == len(wanted) and all(map(is_same, found, wanted))
    if isinstance(found, float) and isinstance(wanted, (int, float)):
        shown = Decimal(repr(found)).normalize()
        return math.isclose(found, wanted, rel_tol=1e-9) or (
            len(shown.as_tuple().digits) >= KEPT_DIGITS and rounds_to(wanted, shown))
    return as_cell(found) == as_cell(wanted)


def differences(found: Cells, wanted: Cells) -> list[str]:
    return [name for name, setting in wanted.items() if name not in LIMITS
            and found[name] != setting and not is_same(found[name], setting)]


def key_of(settings: Cells) -> str:
    """Equal for the rows of one curve."""
    return repr([(name, setting) for name, setting in settings.items() if name not in LIMITS])


def link_of(settings: Cells) -> DataRate | None:
    """None if this version cannot make it."""
    try:
        config = link_config(**{name: settings[name] for name in link_columns()})
        link = DataRate(config, settings["fec"].split(",")[0], settings["csi"] == "estimated",
                        settings["adapt"])
        link.goodput(1, 0, 0)  # refuses a frame that cannot hold the code
    except (ValueError, TypeError):
        return None
    return link
