"""An open workbook as a source of cells for the reader, unsaved edits included.

xlwings carries the cells. All else is asked of the add-in, which answers in English in every Excel.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import xlwings

from xlsolver.excel import host
from xlsolver.excel.values import errors_come_blank, fault, read_range
from xlsolver.workbook import ownership
from xlsolver.workbook.cells import LAST_ROW, Area, DefinedName, Grid, Place
from xlsolver.workbook.reading.values.addresses import area_at

_MOST_CELLS_A_CALL = 200_000

FormatRuns = dict[int, list[tuple[int, str]]]
"""By column: each number format, with the row at which it starts."""


class LiveCells:
    """Good for one reading: it remembers what it was told."""

    def __init__(self, app: xlwings.App, name: str) -> None:
        self._app, self.name = app, name
        self.outline = self.ask("outline")
        self._records = defaultdict(list)
        for kind, *fields in self.outline:
            self._records[kind].append(fields)
        self._used = {sheet: _area(sheet, address) for sheet, address, _ in self._records["sheet"]}
        self._names = [_defined_name(*fields) for fields in self._records["name"]]
        self._tables = [(name, _area(*place), bool(total)) for name, *place, total in self._records["table"]]
        self._grids: dict[Area, Grid] = {}
        self._formats: dict[Area, FormatRuns] = {}

    def ask(self, question: str, area: Area | None = None) -> list[list[str]]:
        return host.ask(self._app, question, self.name, *((area.sheet, area.address) if area else ()))

    def sheets(self) -> Sequence[str]:
        return list(self._used)

    def tabs(self) -> Sequence[str]:
        """With the chart sheets."""
        return [name for (name,) in self._records["tab"]]

    def defined_names(self) -> Sequence[DefinedName]:
        return self._names

    def excel_tables(self) -> Mapping[str, Area]:
        return {name: area._replace(bottom=area.bottom - totals) for name, area, totals in self._tables}

    def totals_rows(self) -> Sequence[Area]:
        return [area._replace(top=area.bottom) for _, area, totals in self._tables if totals]

    def values(self, area: Area) -> Grid:
        grid: Grid = {}
        for piece, block in self._fetched(area):
            for row, values in self._grids[block].items():
                if piece.top <= row <= piece.bottom and (
                    filled := {
                        column: one for column, one in values.items() if piece.left <= column <= piece.right
                    }
                ):
                    grid.setdefault(row, {}).update(filled)
        return grid

    def merges(self, area: Area) -> Sequence[Area]:
        blocks = self._blocks(self._in_use(area))
        return sorted(
            {_area(area.sheet, found) for block in blocks for (found,) in self.ask("merges", block)}
        )

    def number_format(self, place: Place) -> str:
        for _, block in self._fetched(Area(*place, place.row, place.column)):
            if block not in self._formats:
                self._formats[block] = _runs(block.sheet, self.ask("formats", block))
            runs = self._formats[block][place.column]
            return runs[bisect_right(runs, place.row, key=lambda run: run[0]) - 1][1]
        return "General"

    def formulas(self, sheet: str) -> Iterator[str]:
        return (text for _, text in self._formulas(sheet))

    def formula_columns(self, sheet: str) -> set[int]:
        return {column for column, _ in self._formulas(sheet)}

    def _formulas(self, sheet: str) -> Iterator[tuple[int, str]]:
        for block in self._blocks(self._in_use(Area(sheet))):
            found = self._of_range(block, lambda cells: cells.formula)
            for row in [[found]] if isinstance(found, str) else found:
                yield from (cell for cell in enumerate(row, block.left) if str(cell[1]).startswith("="))

    def our_sheets(self) -> Sequence[str]:
        return list(ownership.our_sheets(self._used, self._names).values())

    def areas_read(self) -> Sequence[Area]:
        return list(self._grids)

    def check_writable(self) -> None:
        ((locked, rows),) = self._records["book"]
        if locked:
            raise host.ExcelError(
                "No sheet can be added for the results. Turn off Review > Protect Workbook."
            )
        if int(rows) < LAST_ROW:
            raise host.ExcelError(
                "An .xls workbook cannot take results. Save it as .xlsx, and open it again."
            )
        for sheet, _, protected in self._records["sheet"]:
            if protected and sheet in self.our_sheets():
                remedy = "Use Review > Unprotect Sheet on it."
                raise host.ExcelError(f"The sheet {sheet} cannot be replaced. {remedy}")

    def _fetched(self, area: Area) -> Iterator[tuple[Area, Area]]:
        """Each piece of the area, with a block in `_grids` that holds it."""
        for piece in self._blocks(self._in_use(area)):
            block = next((block for block in self._grids if _holds(block, piece)), piece)
            if block not in self._grids:
                self._grids[block] = self._fetch(block)
            yield piece, block

    def _fetch(self, block: Area) -> Grid:
        rows = self._of_range(block, read_range)
        for row, column, number in self.ask("errors", block) if errors_come_blank() else ():
            rows[int(row) - 1][int(column) - 1] = fault(int(number))
        return {
            row: {column: one for column, one in enumerate(values, block.left) if one is not None}
            for row, values in enumerate(rows, block.top)
        }

    def _of_range(self, area: Area, read: Callable[[xlwings.Range], Any]) -> Any:
        """Looked up afresh at each try: where that is rejected, xlwings gives an object that never works."""
        return host.patiently(lambda: read(self._app.books[self.name].sheets[area.sheet].range(area.address)))

    def _in_use(self, area: Area) -> Area:
        used = self._used[area.sheet]
        return area._replace(bottom=min(area.bottom, used.bottom), right=min(area.right, used.right))

    def _blocks(self, area: Area) -> Iterator[Area]:
        """Pieces small enough to fetch. A stray format can make the used range vast and nearly empty."""
        rows, columns = area.bottom - area.top + 1, area.right - area.left + 1
        if min(rows, columns) < 1:
            return
        if rows * columns <= _MOST_CELLS_A_CALL:
            yield area
        elif self.ask("filled", area) == [["1"]]:
            first, last, size = ("top", "bottom", rows) if rows > columns else ("left", "right", columns)
            middle = getattr(area, first) + size // 2
            yield from self._blocks(area._replace(**{last: middle - 1}))
            yield from self._blocks(area._replace(**{first: middle}))


def _area(sheet: str, address: str) -> Area:
    return area_at(sheet, address) or Area(sheet)


def _holds(block: Area, piece: Area) -> bool:
    down = block.top <= piece.top and piece.bottom <= block.bottom
    return down and block.sheet == piece.sheet and block.left <= piece.left and piece.right <= block.right


def _defined_name(name: str, refers_to: str) -> DefinedName:
    sheet, _, bare = name.rpartition("!")
    scope = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
    return DefinedName(bare, refers_to, scope or None)


def _runs(sheet: str, records: Sequence[Sequence[str]]) -> FormatRuns:
    runs: FormatRuns = defaultdict(list)
    for area, code in sorted((_area(sheet, address), code) for address, code in records):
        for column in range(area.left, area.right + 1):
            runs[column].append((area.top, code))
    return runs
