"""Cells that are already in memory."""

from collections.abc import Mapping, Sequence

from xlsolver.workbook.cells import Area, DefinedName, Grid, Place
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.schema.limits import MOST_ROWS

MOST_TITLE_ROWS = 100


def check_rows(count: int, corner: Place, above: int = MOST_TITLE_ROWS) -> None:
    """Refuses a long table before its cells are held. `above` of its rows are titles or headers."""
    if count > MOST_ROWS + above:
        cause = f"The table is past the limit of {MOST_ROWS:,} rows."
        remedy = "Use bands of periods and All, or plan fewer products at once."
        raise InputError([Message(cause, remedy, corner.sheet, corner.address)])


def rows_above_data(first_rows: Sequence[Sequence[bool]]) -> int:
    """Of a long table. Each of its first rows says, for each filled cell, whether that is a figure.

    Data starts with the first row that has a figure, and as many cells as one far down. The reader finds the
    header itself, and counts again.
    """
    narrowest = min(map(len, first_rows[MOST_TITLE_ROWS:]), default=0)
    starts = (at for at, row in enumerate(first_rows[:MOST_TITLE_ROWS]) if any(row) and len(row) >= narrowest)
    return max(next(starts, MOST_TITLE_ROWS), 1)


def cut(grid: Grid, area: Area) -> Grid:
    """A copy of the part of the grid that lies in the area."""
    numbers, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
    part = {}
    for number in numbers if len(numbers) < len(grid) else filter(numbers.__contains__, grid):
        if not (row := grid.get(number)):
            continue
        if area.left <= min(row) and max(row) <= area.right:
            part[number] = row.copy()
        elif any(map(columns.__contains__, row)):
            part[number] = {column: value for column, value in row.items() if column in columns}
    return part


class PlainSheets:
    """Sheets of bare values, each found by its name."""

    def __init__(self, grids: Mapping[str, Grid], merges: Sequence[Area] = ()) -> None:
        self._grids, self._merges = grids, merges

    def sheets(self) -> Sequence[str]:
        return list(self._grids)

    def defined_names(self) -> Sequence[DefinedName]:
        return []

    def excel_tables(self) -> Mapping[str, Area]:
        return {}

    def totals_rows(self) -> Sequence[Area]:
        return []

    def values(self, area: Area) -> Grid:
        return cut(self._grids[area.sheet], area)

    def merges(self, area: Area) -> Sequence[Area]:
        return [merge for merge in self._merges if merge.overlaps(area)]

    def number_format(self, place: Place) -> str:
        return "General"
