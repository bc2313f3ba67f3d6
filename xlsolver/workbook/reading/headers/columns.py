"""A table's columns while its header is being read, and what each is found to hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import NamedTuple

from xlsolver.workbook.cells import Grid, Place, Value
from xlsolver.workbook.reading.finding.locating import Block
from xlsolver.workbook.reading.headers.header_rows import Spot, headings
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.given import PLAIN, Given, amount_and_given, given_in
from xlsolver.workbook.reading.values.labels import label_of, level_of, typed_header
from xlsolver.workbook.reading.values.names import Names, nearest, quoted, text_of
from xlsolver.workbook.reading.values.numbers import take_apart
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.periods import looks_like_period
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.needs import OWN_UNIT, STOCK_VALUE
from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure, Table

_NEAR = 0.8
_TEXTS_TRIED = 500
_SCALED = re.compile(r"00|thousand|million|dozen|\bk ?[$€£]|[$€£] ?k\b|\b[kt](eur|usd)", re.IGNORECASE)
_EVERYDAY_WORDS = (OWN_UNIT, STOCK_VALUE)
"""A header that is near one of these, or mentions it, is seldom meant for it."""


class Slot(NamedTuple):
    """A column of values. With no `column`, the row's Parameter cell names it."""

    column: Column | None
    given: Given = PLAIN
    second: Column | None = None
    """Under "Min/Mult", what stands after the slash."""


@dataclass(eq=False)
class Group:
    """The columns of one product, supplier or period that runs across, at one discount level or tier."""

    members: dict[Key, Cell]
    level: int
    is_pair: bool = False
    """Its label is such as "P1/S1", of which the row's Parameter picks one."""
    is_tier: bool = False
    slots: dict[int, Slot] = field(default_factory=dict)
    fixed: dict[Column, Cell] = field(default_factory=dict)
    """What its heading says for every row: the From quantity of "10+"."""


class Columns:
    """Headings and bodies are by the sheet's column."""

    def __init__(
        self, block: Block, table: Table, header_rows: tuple[int, int], names: Mapping[Key, Names], log: Log
    ) -> None:
        top, self.bottom = header_rows
        self.table, self.names, self.log = table, names, log
        self.headings = headings(block.grid, table, top, self.bottom)
        self.corner = Place(block.area.sheet, max(top, 1), min(self.headings))
        self.found: dict[Key | Column, Spot] = {}
        """The keys and values that have an ordinary column."""
        self.has_tiers = any(level_of(heading.own.value) for heading in self.headings.values())
        """Whether discount levels or price breaks run across."""
        self.usable = True
        self.doubtful: set[int] = set()
        """Those of which something was said to the buyer."""
        self.lines: Grid = {number: row for number, row in block.grid.items() if number > self.bottom}
        self.units = self._take_row_of_units()
        self.bodies: dict[int, list[Value]] = {}
        for row in self.lines.values():
            for column, value in row.items():
                self.bodies.setdefault(column, []).append(value)
        self.has_numbers = cache(self._has_numbers)

    def _take_row_of_units(self) -> dict[int, str]:
        """A row such as "EUR", "days" right under the header says what brackets in the header would."""
        number = next(iter(self.lines), None)
        if number is None or len(self.lines) < 2 or (self.table.listed and not self.table.adds_up):
            return {}
        row = self.lines[number]
        units = {
            column: text_of(value).strip("()[]") for column, value in row.items() if isinstance(value, str)
        }
        below = list(islice(self.lines.values(), 1, 20))
        over_numbers = [c for c in units if any(is_number(line.get(c)) for line in below)]
        known = [
            c
            for c, text in units.items()
            if given_in(text)[1] and not text[:1].isdigit() and text.strip("-–")
        ]
        is_unkeyed = min(self.headings) not in row or min(self.headings) in known
        if len(units) < len(row) or not is_unkeyed or not over_numbers or any(is_number(row[c]) for c in row):
            return {}
        del self.lines[number]
        place = Place(self.corner.sheet, number, min(row))
        self.log.record("conversion", self.table.name, place, ", ".join(units.values()), "a row of units")
        return units

    def place(self, spot: Spot) -> Place:
        return Place(self.corner.sheet, max(spot.row, 1), spot.column)

    def refuse(self, spot: Spot | None, cause: str, remedy: str) -> None:
        self.usable = False
        self.doubtful.update([spot.column] if spot else [])
        self.log.refuse(self.place(spot) if spot else self.corner, cause, remedy)

    def warn(self, spot: Spot, cause: str, remedy: str) -> None:
        self.doubtful.add(spot.column)
        self.log.warn(self.place(spot), cause, remedy)

    def _has_numbers(self, column: int) -> bool:
        values = dict.fromkeys(self.bodies.get(column, []))
        return float in map(type, values) or any(map(is_number, islice(values, _TEXTS_TRIED)))

    def determines(self, columns: list[int], other: int) -> bool:
        """Whether rows that are alike in these columns are alike in the other, where it is filled."""
        seen: dict[tuple, Value] = {}
        return all(
            seen.setdefault(tuple(map(line.get, columns)), line[other]) == line[other]
            for line in self.lines.values()
            if other in line and (not columns or any(column in line for column in columns))
        )

    @property
    def absent(self) -> list[Key | Column]:
        across = (self.table.main, self.table.tier_start) if self.has_tiers else ()
        return [part for part in self.table.parts if part not in (*self.found, *across, *_EVERYDAY_WORDS)]

    def near_miss(self, value: Value) -> str | None:
        """The absent column that this header may be a slip for."""
        return nearest(label_of(value).words, (part.name for part in self.absent), _NEAR)

    def knows(self, key: Key, value: Value) -> bool:
        names = self.names[key]
        return looks_like_period(value, names) if key is PERIOD else names.find(value) is not None

    def slot(self, spot: Spot, column: Column | None, given: Given) -> Slot:
        """A unit in the header is only a remark, unless it changes what the numbers mean."""
        text = self.units.get(spot.column)
        if text:
            given = given.over(given_in(text, bool(column and column.kind is Kind.DURATION))[0])
        text = text or label_of(typed_header(spot.value)).unit
        is_restated = given.unit and column and column.measure not in (Measure.NONE, Measure.MONEY)
        is_price = column and column.measure is Measure.PRICE
        if is_restated and not (
            is_price
            and given.unit
            and not given.unit.base
            and not re.search(r"(?i)/|\b(per|je|for)\b", f"{spot.value} {text}")
        ):
            text = re.sub(r"(?i)[1-9][\d,.]*00|thousand|dozen", "", text)
        is_in_cents = re.search(r"(?i)\b(cents?|pence)\b", text) and not (given.in_cents or given.percent)
        if (_SCALED.search(text) or is_in_cents) and not (column and column.kind is Kind.DATE):
            remedy = "Give the amounts in full and for one unit, and take that out of the header."
            self.refuse(spot, f"The header {quoted(typed_header(spot.value))} scales its numbers.", remedy)
        return Slot(column, PLAIN if given == PLAIN else given)


def is_number(value: Value | None) -> bool:
    if isinstance(value, str):
        return take_apart(amount_and_given(text_of(value))[0]) is not None
    return isinstance(value, float)
