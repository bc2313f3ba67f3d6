"""Sheets as plain data. A file and a running Excel are both drawn from it.

Rows and columns count from 1. Colours are "RRGGBB".
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from typing import Literal, NamedTuple

from xlsolver.workbook.cells import column_letters

FONT = "Calibri"
ROW_HEIGHT = 15.0
"""In points, unless `Sheet.heights` says otherwise. A height of 0 hides a row."""
COLUMN_WIDTH = 12.0
"""In characters, unless `Sheet.widths` says otherwise. A width of 0 hides a column."""
RESULT_TAB, INPUT_TAB = "3A9D8F", "FFC000"


class Style(NamedTuple):
    size: int = 11
    bold: bool = False
    underline: bool = False
    colour: str = "000000"
    fill: str = ""
    rule: str = ""
    """The colour of a thin line under each cell."""
    align: Literal["left", "center", "right"] = "left"
    """Always centred from top to bottom."""
    indent: int = 0
    wrap: bool = False
    number_format: str = "General"


class Formula(NamedTuple):
    text: str
    """In English, with "=". It reaches our other sheets by name only, since they may be renamed."""
    value: str | float
    """What it gives now, for programs that do not calculate."""


class Link(NamedTuple):
    text: str
    target: str
    """A cell of this workbook, such as `'My prices'!D7`."""


Content = str | float | date | Formula | Link | None
"""A `str` is always text, whatever it starts with. A `date` needs a style that shows it as one."""


class Box(NamedTuple):
    """A rectangle of cells, edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def address(self) -> str:
        first = f"${column_letters(self.left)}${self.top}"
        last = f"${column_letters(self.right)}${self.bottom}"
        return first if first == last else f"{first}:{last}"

    def on(self, sheet: str) -> str:
        return f"{quoted(sheet)}!{self.address}"

    def column(self, position: int) -> "Box":
        """One of its columns, counted from 0."""
        return self._replace(left=self.left + position, right=self.left + position)


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


@dataclass(frozen=True)
class Block:
    """Rows of equal length, with one style for each column."""

    top: int
    left: int
    rows: Sequence[Sequence[Content]]
    styles: Sequence[Style]

    @property
    def box(self) -> Box:
        return Box(self.top, self.left, self.top + len(self.rows) - 1, self.left + len(self.styles) - 1)

    def cells(self) -> Iterator[tuple[int, int, Content]]:
        for row, contents in enumerate(self.rows, self.top):
            for column, content in enumerate(contents, self.left):
                yield row, column, content

    def links(self) -> list[tuple[int, int, Link]]:
        if Link not in map(type, chain.from_iterable(self.rows)):
            return []
        return [(row, column, link) for row, column, link in self.cells() if isinstance(link, Link)]


@dataclass(frozen=True)
class Chart:
    kind: Literal["column", "stacked column", "bar", "line", "histogram"]
    title: str
    data: Box
    """On the chart's own sheet: categories down the first column, series names along the first row."""
    place: Box
    """The cells that it covers."""
    category_title: str = ""
    value_title: str = ""
    number_format: str = "#,##0"
    colours: Sequence[str] = ()
    """Of the series, in place of the usual ones."""


SERIES_COLOURS = (
    *("2F5597", "ED9B33", "3A9D8F", "C0504D", "8064A2", "8FB4E3"),
    *("7F7F7F", "9BBB59", "F2CC60", "C9CED6", "D98CB3", "8C5A2B"),
)


@dataclass
class Sheet:
    key: str
    """Says which of our sheets this is, in every run. Also its name, unless that is taken or was changed."""
    blocks: list[Block] = field(default_factory=list)
    """They never overlap."""
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    merges: list[Box] = field(default_factory=list)
    names: dict[str, Box] = field(default_factory=dict)
    """Give a sheet the same names in every run: one that is left out would keep pointing at its old cells."""
    charts: list[Chart] = field(default_factory=list)
    drop_downs: dict[Box, Box] = field(default_factory=dict)
    """Cells, and the cells of this sheet that list their choices. Other entries are allowed too."""
    filter: Box | None = None
    """With its header row, which is repeated on each printed page."""
    printed_header: int = 0
    """A row to repeat on each printed page, where there is no filter."""
    printed_columns: int = 0
    """How many are printed, where not all are."""
    frozen_rows: int = 0
    frozen_columns: int = 0
    landscape: bool = False
    hidden: bool = False
    is_empty: bool = False
    """It is hidden for having nothing to say, and keeps its names. It shows again once it has."""
    leads: bool = False
    """When it is new, it goes in front of the user's sheets."""
    handed_over: bool = False
    """It is the user's from the start: no marker names it, so no later run replaces it."""
    record: str = ""
    """Up to 255 letters and digits, kept out of sight for `ownership.record_with`."""
    tab_colour: str = RESULT_TAB

    def hide_if(self, is_empty: bool) -> "Sheet":
        self.hidden = self.is_empty = is_empty
        return self

    @property
    def printed(self) -> Box:
        return Box(1, 1, max(block.box.bottom for block in self.blocks), self.printed_columns)

    def width(self, left: int, right: int) -> float:
        return sum(self.widths.get(column, COLUMN_WIDTH) for column in range(left, right + 1))

    def height(self, top: int, bottom: int) -> float:
        return sum(self.heights.get(row, ROW_HEIGHT) for row in range(top, bottom + 1))


@dataclass(frozen=True)
class Layout:
    sheets: Sequence[Sheet]
    """New ones keep this order, in front of the user's sheets or after them. The first is the one to show."""
    retired: Sequence[str] = ()
    """The keys of sheets from earlier runs that no longer apply."""
    takes_names: bool = False
    """Point the user's own names at these sheets, as an import must. Results never do."""
    released: Sequence[str] = ()
    """Names of ours that are to point at nothing."""
    in_front_of: str = ""
    """The sheet that new sheets go before, in place of going last."""
