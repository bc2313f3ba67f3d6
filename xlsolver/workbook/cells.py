"""What the reader needs of a workbook, wherever it lives: in a file, in DataFrames or in a running Excel."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, Protocol

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384


@dataclass(frozen=True)
class Fault:
    """An error cell, such as "#N/A"."""

    text: str


UNSAVED = Fault("a formula with no saved value")

Value = str | float | bool | datetime | Fault
Grid = dict[int, dict[int, Value]]
"""Values by row, then column. Blank cells and blank rows are left out."""


def column_letters(column: int) -> str:
    rest, last = divmod(column - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


def sheet_prefix(sheet: str) -> str:
    return f"{sheet}!" if re.fullmatch(r"[^\W\d]\w*", sheet) else "'" + sheet.replace("'", "''") + "'!"


class Place(NamedTuple):
    """One cell. Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    def __str__(self) -> str:
        return sheet_prefix(self.sheet) + self.address


class Area(NamedTuple):
    """A rectangle of cells, edges included: by default the whole sheet."""

    sheet: str
    top: int = 1
    left: int = 1
    bottom: int = LAST_ROW
    right: int = LAST_COLUMN

    @property
    def corner(self) -> Place:
        return Place(self.sheet, self.top, self.left)

    @property
    def address(self) -> str:
        first, last = self.corner, Place(self.sheet, self.bottom, self.right)
        return first.address if first == last else f"{first.address}:{last.address}"

    @property
    def with_margin(self) -> "Area":
        """With the row below and the column to the right, where typing would extend a table."""
        return self._replace(bottom=min(self.bottom + 1, LAST_ROW), right=min(self.right + 1, LAST_COLUMN))

    def overlaps(self, other: "Area") -> bool:
        return (
            self.sheet == other.sheet
            and max(self.top, other.top) <= min(self.bottom, other.bottom)
            and max(self.left, other.left) <= min(self.right, other.right)
        )

    def __str__(self) -> str:
        return sheet_prefix(self.sheet) + self.address


class DefinedName(NamedTuple):
    name: str
    """Without the "Sheet!" that Excel puts before a sheet's own name."""
    refers_to: str
    """In A1 style, with or without "=": `'My prices'!$A$1:$E$91`."""
    scope: str | None = None
    """The sheet that owns the name; None for the workbook."""


class Cells(Protocol):
    def sheets(self) -> Sequence[str]: ...

    def defined_names(self) -> Sequence[DefinedName]: ...

    def excel_tables(self) -> Mapping[str, Area]:
        """Each with its header row, and with its totals row left out."""

    def totals_rows(self) -> Sequence[Area]:
        """The totals rows of Excel tables."""

    def values(self, area: Area) -> Grid:
        """A new grid each time. The area may reach far past the used range, which must not be walked."""

    def merges(self, area: Area) -> Sequence[Area]:
        """The merged areas that overlap this one. Asked once for each table."""

    def number_format(self, place: Place) -> str:
        """Such as "0.0%". Asked only where the value alone leaves its meaning open."""


def list_places(places: Iterable[Place], most: int = 6) -> str:
    """Such as "Capacity!D7:D9, F7": neighbouring cells are joined, and a long list is cut short."""
    singles = [Area(*place, place.row, place.column) for place in sorted(set(places))]
    strips = _joined(singles, "left", "right")
    areas = sorted(_joined(sorted(strips, key=lambda a: (a.sheet, a.left, a.right, a.top)), "top", "bottom"))
    words = [
        area.address if i and areas[i - 1].sheet == area.sheet else str(area)
        for i, area in enumerate(areas[:most])
    ]
    return ", ".join(words) + (" and more" if len(areas) > most else "")


def _joined(areas: list[Area], start: str, end: str) -> list[Area]:
    joined: list[Area] = []
    for area in areas:
        if joined and getattr(joined[-1], end) + 1 == getattr(area, start):
            grown = area._replace(**{start: getattr(joined[-1], start)})
            if grown == joined[-1]._replace(**{end: getattr(area, end)}):
                joined[-1] = grown
                continue
        joined.append(area)
    return joined
