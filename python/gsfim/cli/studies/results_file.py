# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep's file of results, which is also its checkpoint.

Every row has all the settings, so that rows from several files can be put together. A run
changes only the figures of its own points. Other rows, labels and columns stay.
"""

from dataclasses import dataclass, replace

from ... import __version__
from ...data_rate import DataRate
from ...points import Point, as_rows
from .. import console
from ..files.output_file import has_content, is_stream
from ..settings import values
from ..tables import is_csv, read_table, require_table_format, write_table
from ..tables.table import MAX_ROWS, Cells, Table
from .stored_points import (FORMAT_VERSION, GOODPUTS, MAX_CURVES, StoredPoint, missing_columns,
                            read_curves, usual_columns)
from .stored_settings import (LIMITS, as_cell, defaults, differences, is_identifier, is_same,
                              last_digit, rounds_to, settings_of)
from .study import Curve

# In a file from before these columns, one of such a name is the user's own.
LATER_FIGURES = ("ebn0_db", "decoded_ber", *GOODPUTS)


@dataclass
class Entry:
    """A row to be written: a stored one, a point of this run, or both."""
    stored: StoredPoint | None = None
    curve: Curve | None = None
    live: Point | None = None

    def is_live(self) -> bool:
        """A stored row stays until the run has got further than it."""
        if not self.curve or not self.live or not self.stored:
            return not self.stored
        old, is_done = self.stored, self.curve.sweep.progress(self.live) == 1
        if self.live.counts == old.point.counts and not old.doubt:
            # It takes the new limits only if they are no lower, and cut no frame.
            limits = self.curve.limits()
            return (is_done and old.point.cut_at in (None, limits["max_subblocks"])
                    and all(limits[name] >= old.settings[name] for name in LIMITS))
        return is_done or self.live["frames"] >= old.point["frames"]


def is_at(stored: StoredPoint, snr_db: float, link: DataRate) -> bool:
    """The SNR of a round Eb/N0 has many digits. Two decimals will do if the Eb/N0 agrees."""
    if not abs(stored.point.snr_db - snr_db) < 0.01:
        return stored.point.snr_db == snr_db
    if is_same(stored.point.snr_db, snr_db):
        return True
    try:
        shown = stored.row.read("snr_db", values.exact)
        return (last_digit(shown) <= -2 and rounds_to(snr_db, shown)
                and stored.row.read("ebn0_db", values.number) == link.ebn0_db(snr_db))
    except ValueError:
        return False


def is_worth_keeping(stored: StoredPoint, curve: Curve) -> bool:
    """Starting again ends on the same counts, and adds those that an older version lacked."""
    progress = curve.sweep.progress(stored.point)
    if stored.doubt or progress == 1:
        return not stored.doubt
    return bool(stored.point["clusters"]) and (not stored.point.uncounted or progress > 0.5)


class ResultsFile:
    def __init__(self, path: str, overwrites: bool) -> None:
        require_table_format(path)
        self.path, self.is_stream = path, is_stream(path)
        self.table = Table()
        self.stored: list[list[StoredPoint]] = []
        self.entries: list[list[Entry]] = []  # of each curve
        if has_content(path) and not overwrites:
            try:
                self.read()
            except ValueError as error:
                raise ValueError(f"{path} is in the way: {error}. Mend it, choose another "
                                 "--output, or add --overwrite.") from None

    def read(self) -> None:
        table = self.table = read_table(self.path, usual_columns())
        if missing := missing_columns(table):
            raise ValueError(f"it is not a sweep's results, which have a column {missing[0]}")
        if table.skipped:
            raise ValueError(f"its {table.skipped[0]} is no column of the results, and would be "
                             "lost")
        if "decoded_bits" not in table.columns:
            own = {name: f"{name} (own)" for name in LATER_FIGURES}
            table.columns = [own.get(name, name) for name in table.columns]
            for row in table.rows:
                row.cells = {own.get(name, name): cell for name, cell in row.cells.items()}
        self.stored = read_curves([row for row in table.rows if not table.is_note(row)])

    def places_of(self, curve: Curve) -> list[int]:
        """Of the stored curves with its settings. Rounding may have made several of one."""
        wanted = settings_of(curve)
        return [place for place, points in enumerate(self.stored)
                if not differences(points[0].settings, wanted)]

    def take_up(self, curves: list[Curve]) -> None:
        """Gives the curves their stored counts."""
        self.entries = [[Entry(stored) for stored in points] for points in self.stored]
        homes = [self.home_of(curve) for curve in curves]
        # Curves may differ in their limits alone, so each first gets the rows with its own.
        waiting = [(curve, home, place) for curve, home in zip(curves, homes)
                   for place in range(len(curve.sweep.points))]
        for is_strict in (True, False):
            waiting = [one for one in waiting if not self.claim(*one, is_strict)]
        for curve, home, place in waiting:
            home.append(Entry(None, curve, curve.sweep.points[place]))
        for curve in {id(curve): curve for curve, _, _ in waiting}.values():
            self.warn_of_lost_digits(curve)
        self.entries = [entries for entries in self.entries if entries]
        if sum(map(len, self.entries)) > MAX_ROWS or len(self.entries) > MAX_CURVES:
            raise ValueError(f"{self.path} would get over {MAX_ROWS:,} rows or {MAX_CURVES} "
                             "curves. Choose another --output.")
        lacking = [name for name in defaults() if name not in self.table.columns]
        if lacking and "decoded_bits" in self.table.columns:
            console.warn(f"{self.path} has no column {', '.join(lacking)}. Its rows are taken to "
                         "have the default.")

    def home_of(self, curve: Curve) -> list[Entry]:
        if not (places := self.places_of(curve)):
            self.entries.append([])
            return self.entries[-1]
        for place in places[1:]:
            self.entries[places[0]] += self.entries[place]
            self.entries[place] = []
        return self.entries[places[0]]

    def claim(self, curve: Curve, home: list[Entry], place: int, is_strict: bool) -> bool:
        """Finds the row for one of the curve's points. Of several, it takes the furthest."""
        snr_db, limits = curve.sweep.points[place].snr_db, curve.limits()
        free = [(entry, entry.stored) for entry in home if entry.stored and not entry.curve
                and is_at(entry.stored, snr_db, curve.link)
                and not (is_strict and any(entry.stored.settings[name] != limits[name]
                                           for name in LIMITS))]
        if not free:
            return False
        entry, stored = max(free, key=lambda pair: (not pair[1].doubt, pair[1].point["subblocks"]))
        stored.point.snr_db = snr_db
        stored.settings = settings_of(curve) | {name: stored.settings[name] for name in LIMITS}
        if is_worth_keeping(stored, curve):
            curve.sweep.points[place] = replace(stored.point)
        elif stored.doubt:
            console.warn(f"{self.path}, {stored.doubt}, so the point is counted again.")
        entry.curve, entry.live = curve, curve.sweep.points[place]
        return True

    def warn_of_lost_digits(self, curve: Curve) -> None:
        wanted = settings_of(curve)
        for first, *_ in self.stored:
            names = differences(first.settings, wanted)
            if names and all(is_identifier(name) and isinstance(first.settings[name], str)
                             for name in names):
                console.warn(f"{self.path}, row {first.row.number}, column {names[0]}: "
                             f"{first.settings[names[0]]} has been rounded, so its rows are kept "
                             "as another curve. Put back its digits to go on with them.")

    def other_curves(self) -> int:
        """How many it keeps that are not this run's."""
        return sum(not any(entry.curve for entry in entries) for entries in self.entries)

    def cells_of(self, entry: Entry, figures: Cells, label: str) -> Cells:
        stored, curve = entry.stored, entry.curve
        cells = {name: cell for name, cell in stored.row.cells.items()
                 if name not in usual_columns()} if stored else {}
        if entry.is_live() and curve and entry.live:
            settings, version = settings_of(curve), __version__
            is_complete = curve.sweep.progress(entry.live) == 1
        elif stored:
            settings, is_complete = stored.settings, stored.is_complete
            version = stored.row.text("package_version").replace(",", ".")
        if is_csv(self.path):
            settings = {name: as_cell(setting) for name, setting in settings.items()}
        label = (stored.label if stored else "") or label or (curve.label if curve else "")
        return cells | {"curve": label, **figures, "complete": is_complete, **settings,
                        "format_version": FORMAT_VERSION, "package_version": version}

    def rows_of(self, entries: list[Entry]) -> list[Cells]:
        """Of one curve, by rising SNR."""
        curves = {id(entry.curve): entry.curve for entry in entries if entry.curve}
        wanted = {id(point) for curve in curves.values() for point in curve.sweep.wanted()}
        counted: list[tuple[Entry, Point]] = []
        doubted: list[tuple[float, Entry, Cells]] = []
        link = None
        for entry in entries:
            if entry.is_live() and entry.curve and entry.live:
                link = entry.curve.link
                if entry.live["frames"] or id(entry.live) in wanted:
                    counted.append((entry, entry.live))
            elif entry.stored and entry.stored.doubt:
                doubted.append((entry.stored.point.snr_db, entry, entry.stored.figures()))
            elif entry.stored:
                link = link or entry.stored.link
                counted.append((entry, entry.stored.point))
        figures = as_rows([point for _, point in counted], link) if link else []
        rows = doubted + [(point.snr_db, entry, row)
                          for (entry, point), row in zip(counted, figures)]
        labels = [entry.stored.label for entry in entries if entry.stored and entry.stored.label]
        label = labels[0] if labels and len(curves) < 2 else ""
        return [self.cells_of(entry, row, label)
                for _, entry, row in sorted(rows, key=lambda one: one[0])]

    def columns(self) -> list[str]:
        """The file's own order, with each new column after the one that it usually follows."""
        columns, place = list(self.table.columns), 0
        for name in usual_columns():
            if name not in columns:
                columns.insert(place, name)
            place = columns.index(name) + 1
        return columns

    def save(self) -> None:
        rows = [row for entries in self.entries for row in self.rows_of(entries)]
        rows += [row.cells for row in self.table.rows if self.table.is_note(row)]
        blank = dict.fromkeys(self.columns())
        write_table(self.path, [blank | row for row in rows], "ber", self.table.fields,
                    self.table.heading)
