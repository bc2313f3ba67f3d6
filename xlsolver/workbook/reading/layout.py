"""How to read one part of a table. The detector makes it, and the reader follows it without guessing."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsolver.workbook.cells import Grid, Place, Value
from xlsolver.workbook.reading.values.given import PLAIN, Given
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.parts import Column, Key, Table

UNKNOWN = "not one of our columns"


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


class SeenColumn(NamedTuple):
    column: int
    header: str
    read_as: str
    """Empty where it is not read."""
    why_not: str
    about: tuple[str, ...]
    """Names the question of what it holds. An answer is one of the table's columns."""
    numeric: bool = False
    is_ours: bool = False
    """Its header is in our own words."""
    is_told: bool = False
    """The buyer has said what it holds."""
    doubtful: bool = False
    """The buyer was warned of it."""
    may_tell_apart: bool = False
    """It is not read, and nothing says that lines which differ in it are one."""
    marks_a_line: bool = False
    """It is not read, but tells one order line from another."""
    restates: bool = False
    """It is not read, and rows that differ in it may state the same thing again."""

    @property
    def is_unknown(self) -> bool:
        return self.why_not == UNKNOWN


@dataclass
class TableLayout:
    """Keys, second names and slots are by the sheet's column."""

    table: Table
    sheet: str
    header_row: int
    """The last one."""
    lines: Grid
    """The rows of data."""
    keys: dict[int, Key] = field(default_factory=dict)
    second_names: dict[int, Key] = field(default_factory=dict)
    """An ID beside a name, or a name beside an ID."""
    slots: dict[int, Slot] = field(default_factory=dict)
    groups: list[Group] = field(default_factory=list)
    parameters: dict[Value, Slot] = field(default_factory=dict)
    """What each cell of a column Parameter names."""
    captions: dict[Key | Column, Cell] = field(default_factory=dict)
    """What holds for every row."""
    decimal_marks: dict[Column | None, str] = field(default_factory=dict)
    """Of numbers as text. Under None, that of the cells whose row names their Parameter."""
    uncounted: dict[int, Place] = field(default_factory=dict)
    """By row, the lines that do not count, each with the cell that says so."""
    columns: list[SeenColumn] = field(default_factory=list)
    maximums_end_tiers: bool = False
    usable: bool = True

    def column_of(self, part: Key | Column) -> SeenColumn | None:
        parts = self.keys | {column: slot.column for column, slot in self.slots.items()}
        return next((one for one in self.columns if parts.get(one.column) is part), None)

    def place_of(self, column: int) -> Place:
        return Place(self.sheet, max(self.header_row, 1), column)

    def products_on(self, rows: Iterable[int]) -> set[Value] | None:
        """As typed. None where these rows may be about any product."""
        column = next((column for column, key in self.keys.items() if key is PRODUCT), None)
        wanted, name, names = set(rows), None, set()
        for number, line in self.lines.items() if column else ():
            name = line.get(column or 0, name)
            if number in wanted:
                names.add(name)
        is_open = not column or None in names or any(str(one).strip().lower() == "all" for one in names)
        return None if is_open else {one for one in names if one is not None}
