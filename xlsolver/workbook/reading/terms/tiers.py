"""Sets of tiers, from a From column or from DL1, DL2, ... and the Breaks table."""

import math
from itertools import pairwise
from typing import NamedTuple

from xlsolver.problem.tiers import FREE, JUST_ABOVE, Tiers
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Entry, agreed
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.schema.parts import Table
from xlsolver.workbook.schema.supply import BREAKS, PRICES, UP_TO


class Steps(NamedTuple):
    """Tiers as typed. Each mark is a start, or with `by_level` the number of a discount level."""

    marks: tuple[float, ...]
    rates: tuple[float, ...]
    by_level: bool


class TierReader:
    """The tiers of Prices, Transport or Holding. Equal tiers are one object."""

    def __init__(self, tables: Tables, table: Table) -> None:
        assert table.main
        assert table.tier_start
        self._tables, self._table, self._log = tables, table, tables.log
        self._rate, self._start = table.main, table.tier_start
        self._breaks = tables.lookup(UP_TO, self._read_breaks)
        self._made: dict[tuple, Tiers] = {}
        self.lookup = tables.lookup(table.main, self._read_steps)

    def breaks(self, supplier: int | None = None, product: int | None = None) -> list[Entry | None]:
        return self._breaks.over_periods(self._table.name, supplier, product)

    def tiers(
        self, entry: Entry | None, breaks: Entry | None, whole: bool, incremental: bool = False
    ) -> Tiers:
        if entry is None or entry.value is None:
            return FREE
        steps: Steps = entry.value
        starts = self._starts(entry, breaks, whole, incremental) if steps.by_level else steps.marks
        if starts is None:
            return FREE
        key = (starts, steps.rates, incremental)
        if key not in self._made:
            self._made[key] = Tiers(*key)
        return self._made[key]

    def _starts(
        self, entry: Entry, breaks: Entry | None, whole: bool, incremental: bool
    ) -> tuple[float, ...] | None:
        if (breaks and breaks.value is None) or BREAKS in self._tables.unreadable:
            return None
        points, levels = breaks.value if breaks else (), entry.value.marks
        if levels[-1] > len(points) + 1:
            self._log.refuse(
                entry.cells[-1],
                f"The table Breaks does not say where DL{len(points) + 2} of {self._table.name} starts.",
                f'Give it a row for {self._table.name}, with "up to N" under DL{len(points) + 1}.',
            )
            return None
        above = (
            up_to if incremental else math.floor(up_to) + 1.0 if whole else up_to + JUST_ABOVE
            for up_to in points
        )
        every_start = (0.0, *above)
        starts = tuple(every_start[level - 1] for level in levels)
        if breaks and any(earlier >= later for earlier, later in pairwise(starts)):
            self._log.refuse(
                breaks.cells[0], "These breaks leave a discount level empty.", "Set them further apart."
            )
            return None
        return starts

    def _read_steps(self, rows: list[Row]) -> Entry | None:
        rows = [
            row for row in rows if self._rate in row.values or (self._start in row.values and not row.across)
        ]
        if not rows:
            return None
        columns = (self._start, self._rate)
        cells = tuple(row.values[column].place for row in rows for column in columns if column in row.values)
        return Entry(None if any(row.is_damaged for row in rows) else self._steps(rows), cells, rows[0])

    def _steps(self, rows: list[Row]) -> Steps | None:
        rates_at: dict[float, list[tuple[float, Place]]] = {}
        for row in rows:
            start = row.values.get(self._start)
            if start and self._rate not in row.values:
                cause = f"The tier from {start.value:g} has no {self._rate.name}."
                self._log.refuse(start.place, cause, "Type one beside it, or delete the row.")
                return None
            if (start and row.level) or bool(row.level) != bool(rows[0].level):
                cause = "These tiers are given both under DL1, DL2, ... and row by row."
                self._log.refuse(row.place, cause, "Use one of the two.")
                return None
            rates_at.setdefault(start.value if start else row.level or 0.0, []).append(
                row.values[self._rate][:2]
            )
        marks = tuple(sorted(rates_at))
        rates = tuple(agreed(rates_at[mark], self._rate.name, self._log) for mark in marks)
        if None in rates:
            return None
        self._check([rates_at[mark][0] for mark in marks], marks[0])
        return Steps(marks, rates, by_level=bool(rows[0].level))

    def _check(self, rates: list[tuple[float, Place]], first_mark: float) -> None:
        if self._table is not PRICES:
            if first_mark > 1 and self._table not in self._tables.unreadable:
                cause = f"No {self._rate.name} is given below this first tier."
                self._log.refuse(rates[0][1], cause, "Add a tier from 0, or fill in DL1.")
            return
        for (before, _), (price, place) in pairwise(rates):
            if price > before:
                cause = f"The price rises with quantity, from {before:g} to {price:g}."
                self._log.warn(place, cause, "It is planned as typed; check it against the quotation.")

    def _read_breaks(self, rows: list[Row]) -> Entry | None:
        by_level: dict[int, list[tuple[tuple[float, ...], Place]]] = {}
        for row in rows:
            if UP_TO in row.values:
                by_level.setdefault(row.level, []).append(row.values[UP_TO][:2])
        if not by_level:
            return None
        levels = sorted(by_level)
        cells = tuple(by_level[level][0][1] for level in levels)
        parts = [agreed(by_level[level], "break", self._log) for level in levels]
        if None in parts:
            return Entry(None, cells, rows[0])
        points = tuple(point for part in parts for point in part)
        skips = levels != [0] and (levels != list(range(1, len(levels) + 1)) or not all(parts[:-1]))
        if skips or any(earlier >= later for earlier, later in pairwise(points)):
            cause = "The breaks do not rise from one discount level to the next."
            self._log.refuse(cells[-1], cause, 'Fill them in from DL1 on, such as "up to 5", "up to 15".')
            return Entry(None, cells, rows[0])
        return Entry(points, cells, rows[0])
