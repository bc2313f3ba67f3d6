"""A table's columns while its header is being read, and what each is found to hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.finding.locating import Block
from xlsolver.workbook.reading.headers.header_rows import Spot, headings
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import Names, nearest, quoted
from xlsolver.workbook.reading.values.numbers import take_apart
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.periods import looks_like_period
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.supply import LEAD_TIME

_NEAR = 0.8
_SCALED = re.compile(
    r"00|thousand|million|dozen|\bcents?\b|\bk ?[$€£]|[$€£] ?k\b|\b[kt](eur|usd)", re.IGNORECASE
)
_YEARLY = re.compile(r"\b(year(ly)?|yr|annual(ly)?|annum|p\.? ?a)\b", re.IGNORECASE)


class Slot(NamedTuple):
    """A column of values. With no `column`, the row's Parameter cell names it."""

    column: Column | None
    in_percent: bool = False


@dataclass(eq=False)
class Group:
    """The columns of one product, supplier or period that runs across, at one discount level."""

    members: dict[Key, Cell]
    level: int
    is_pair: bool = False
    """Its label is such as "P1/S1", of which the row's Parameter picks one."""
    slots: dict[int, Slot] = field(default_factory=dict)


class Columns:
    """Headings and bodies are by the sheet's column."""

    def __init__(
        self, block: Block, table: Table, header_rows: tuple[int, int], names: Mapping[Key, Names], log: Log
    ) -> None:
        top, self.bottom = header_rows
        self.table, self.names, self.log = table, names, log
        self.headings = headings(block.grid, table, top, self.bottom)
        self.corner = Place(block.area.sheet, top, min(self.headings))
        self.found: dict[Key | Column, Spot] = {}
        """The keys and values that have an ordinary column."""
        self.usable = True
        self.bodies: dict[int, list[Value]] = {}
        for number, row in block.grid.items():
            if number > self.bottom:
                for column, value in row.items():
                    self.bodies.setdefault(column, []).append(value)

    def place(self, spot: Spot) -> Place:
        return Place(self.corner.sheet, spot.row, spot.column)

    def refuse(self, spot: Spot | None, cause: str, remedy: str) -> None:
        self.usable = False
        self.log.refuse(self.place(spot) if spot else self.corner, cause, remedy)

    def has_numbers(self, column: int) -> bool:
        return any(
            isinstance(value, float) or (isinstance(value, str) and take_apart(value))
            for value in set(self.bodies.get(column, []))
        )

    @property
    def absent(self) -> list[Key | Column]:
        return [part for part in self.table.parts if part not in self.found]

    def near_miss(self, value: Value) -> str | None:
        """The absent column that this header may be a slip for."""
        return nearest(label_of(value).words, (part.name for part in self.absent), _NEAR)

    def knows(self, key: Key, value: Value) -> bool:
        names = self.names[key]
        return looks_like_period(value, names) if key is PERIOD else names.find(value) is not None

    def slot(self, spot: Spot, column: Column | None) -> Slot:
        """A unit in the header is only a remark, unless it changes what the numbers mean."""
        label = label_of(spot.value)
        if _SCALED.search(label.unit):
            remedy = "Give the amounts in full and for one unit, and take that out of the header."
            self.refuse(spot, f"The header {quoted(spot.value)} scales its numbers.", remedy)
        if column is LEAD_TIME and label.unit and "period" not in label.unit.lower():
            cause = f"Lead time is read as a number of periods, though the header says {quoted(label.unit)}."
            self.log.warn(self.place(spot), cause, "Convert it, unless that is the length of a period.")
        elif _YEARLY.search(label.unit):
            cause = f"This column is read for one period, though the header says {quoted(label.unit)}."
            self.log.warn(self.place(spot), cause, "Convert it, unless a period is a year.")
        return Slot(column, label.in_percent)
