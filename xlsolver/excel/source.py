"""An open workbook as a source of cells for the reader, unsaved edits included."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import xlwings

from xlsolver.excel.host import run_macro
from xlsolver.excel.values import read_range
from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, DefinedName, Grid, Place
from xlsolver.workbook.reading.values.addresses import area_at

_MOST_CELLS_A_CALL = 50_000


class LiveCells:
    """Good for one reading: it remembers where things were."""

    def __init__(self, book: xlwings.Book) -> None:
        self._book = book
        self._sheets = {sheet.name: sheet for sheet in book.sheets}
        self._used: dict[str, Area] = {}
        self.areas_read: list[Area] = []

    def sheets(self) -> Sequence[str]:
        return list(self._sheets)

    def defined_names(self) -> Sequence[DefinedName]:
        return self._names

    def excel_tables(self) -> Mapping[str, Area]:
        return {name: area._replace(bottom=area.bottom - totals) for name, area, totals in self._tables}

    def totals_rows(self) -> Sequence[Area]:
        return [area._replace(top=area.bottom) for _, area, totals in self._tables if totals]

    def values(self, area: Area) -> Grid:
        grid: Grid = {}
        for block in self._blocks(self._in_use(area)):
            self.areas_read.append(block)
            rows = read_range(self._sheets[block.sheet].range(block.address))
            for row, values in enumerate(rows, block.top):
                if filled := {
                    column: one for column, one in enumerate(values, block.left) if one is not None
                }:
                    grid.setdefault(row, {}).update(filled)
        return grid

    def merges(self, area: Area) -> Sequence[Area]:
        blocks = self._blocks(self._in_use(area))
        addresses = {address for block in blocks for address in self._ask("XlsolverMerges", block).split()}
        return sorted(_area(area.sheet, address) for address in addresses)

    def number_format(self, place: Place) -> str:
        return self._sheets[place.sheet].range(place.address).number_format or "General"

    def formulas(self, sheet: str) -> Iterator[str]:
        for block in self._blocks(self._in_use(Area(sheet))):
            found = self._sheets[sheet].range(block.address).formula
            rows = [[found]] if isinstance(found, str) else found
            yield from (text for row in rows for text in row if str(text).startswith("="))

    def our_sheets(self) -> Sequence[str]:
        return list(ownership.our_sheets(self._sheets, self._names).values())

    @cached_property
    def _names(self) -> list[DefinedName]:
        names = []
        for name in self._book.names:
            sheet, _, bare = name.name.rpartition("!")
            scope = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
            names.append(DefinedName(bare, name.refers_to or "", scope or None))
        return names

    @cached_property
    def _tables(self) -> list[tuple[str, Area, bool]]:
        return [
            (table.name, _area(name, table.range.address), bool(table.show_totals))
            for name, sheet in self._sheets.items()
            for table in sheet.tables
        ]

    def _in_use(self, area: Area) -> Area:
        if area.sheet not in self._used:
            self._used[area.sheet] = _area(area.sheet, self._sheets[area.sheet].used_range.address)
        used = self._used[area.sheet]
        return area._replace(bottom=min(area.bottom, used.bottom), right=min(area.right, used.right))

    def _blocks(self, area: Area) -> Iterator[Area]:
        """Pieces small enough to fetch. A stray format can make the used range vast and nearly empty."""
        rows, columns = area.bottom - area.top + 1, area.right - area.left + 1
        if min(rows, columns) < 1:
            return
        if rows * columns <= _MOST_CELLS_A_CALL:
            yield area
        elif self._ask("XlsolverFilled", area):
            first, last, size = ("top", "bottom", rows) if rows > columns else ("left", "right", columns)
            middle = getattr(area, first) + size // 2
            yield from self._blocks(area._replace(**{last: middle - 1}))
            yield from self._blocks(area._replace(**{first: middle}))

    def _ask(self, macro: str, area: Area) -> Any:
        return run_macro(self._book.app, macro, self._book.name, area.sheet, area.address) or ""


def content_of(book: xlwings.Book, areas: Sequence[Area]) -> str:
    """A text that changes whenever these cells do, or a table moves. It takes one call."""
    lines = "\n".join(f"{area.sheet}\t{area.address}" for area in areas)
    return run_macro(book.app, "XlsolverContent", book.name, lines)


def _area(sheet: str, address: str) -> Area:
    return area_at(sheet, address) or Area(sheet)
