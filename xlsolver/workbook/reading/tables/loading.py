"""One table, from its name to rows with parsed values."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import islice
from typing import Any

from xlsolver.workbook.cells import Area, Cells, Place
from xlsolver.workbook.reading.finding.locating import Locator
from xlsolver.workbook.reading.headers.meanings import read_header
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.rows import Row, read_rows
from xlsolver.workbook.reading.values.names import Names
from xlsolver.workbook.reading.values.numbers import decimal_mark, take_apart
from xlsolver.workbook.reading.values.parsing import Cell, is_plain, parse
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.parts import Column, Key, Kind, Table

_CURRENCY_CODES = {"€": "EUR", "£": "GBP", "$": "USD", "US$": "USD"}
_MOST_FORMATS = 20


class Loader:
    def __init__(self, source: Cells, names: Mapping[Key, Names], log: Log) -> None:
        self._names, self._log = names, log
        self.number_format = cache(source.number_format)
        self.filled: dict[Table, set[Column]] = {}
        """The columns that have any value."""
        self.locator = Locator(source, TABLES, log)
        self.ranges: dict[str, Area] = {}
        self.unreadable: set[Table] = set(self.locator.broken)
        """Tables of which some rows were refused, so that nothing can be said of what they lack."""

    def load(self, table: Table) -> list[Row]:
        rows = self._typed_rows(table)
        self.filled[table] = {column for row in rows for column in row.values}
        for column in filter(self.filled[table].__contains__, table.columns):
            self._parse_column([row for row in rows if column in row.values], column)
        return rows

    def parse(self, cell: Cell, column: Column, mark: str | None = None) -> Any:
        """The cell's value as this column takes it, or None once the reason is logged."""
        try:
            return parse(cell, column, self.number_format, mark)
        except CellError as error:
            self._log.refuse(cell.place, error.cause, error.remedy)
            return None

    def _typed_rows(self, table: Table) -> list[Row]:
        block = self.locator.block(table)
        if block is None:
            return []
        self.ranges[table.name] = block.area
        if not block.grid:
            return []
        header = read_header(block, table, self._names, self._log)
        if header is None and self.locator.is_named(table):
            block = self.locator.with_rows_above(block)
            header = read_header(block, table, self._names, self._log)
        if header is None:
            headers = ", ".join(part.name for part in table.parts[: len(table.keys) + 3])
            remedy = (
                f"Head its columns with: {headers}. If it is not meant as an input, give it another name."
            )
            first = next(iter(block.grid))
            self._log.refuse(
                Place(block.area.sheet, first, min(block.grid[first])),
                f"The table {table.name} has no header row.",
                remedy,
            )
        if header is None or not header.usable:
            self.unreadable.add(table)
            return []
        self.ranges[table.name] = block.area
        return read_rows(block, table, header, self._log)

    def _parse_column(self, rows: list[Row], column: Column) -> None:
        cells = [row.values[column] for row in rows]
        mark = decimal_mark(cell.value for cell in cells)
        as_typed = is_plain(column)
        doubtful = _possible_percentages(cells) if column.kind is Kind.NUMBER else set()
        for row, cell in zip(rows, cells, strict=True):
            if not as_typed(cell) or cell.place in doubtful:
                value = self.parse(cell, column, mark)
                row.values[column] = cell._replace(value=value)
        if column.kind is Kind.NUMBER:
            self._check_one_currency(cells)
        elif column.kind is Kind.FRACTION:
            self._check_percent_header(cells, [row.values[column] for row in rows])

    def _check_one_currency(self, cells: Iterable[Cell]) -> None:
        first: Cell | None = None
        for cell in cells:
            if isinstance(cell.value, str) and _currency(cell.value):
                first = first or cell
                if _currency(cell.value) != _currency(first.value):
                    cause = f"This cell and {first.place} are in different currencies."
                    self._log.refuse(cell.place, cause, "Convert all amounts to one currency.")
                    return

    def _check_percent_header(self, typed: list[Cell], parsed: list[Cell]) -> None:
        scaled = [
            after
            for before, after in zip(typed, parsed, strict=True)
            if before.in_percent
            and after.value
            and isinstance(before.value, float)
            and before.value != after.value
        ]
        if scaled and all(abs(cell.value) < 0.002 for cell in scaled):
            percent = scaled[0].value * 100
            self._log.warn(
                scaled[0].place,
                f'Under a header with "%", {percent:g} is read as {percent:g}%.',
                'If the column holds fractions, take "%" out of its header.',
            )


def _possible_percentages(cells: Iterable[Cell]) -> set[Place]:
    """Only the first few: a running Excel is asked for each format by itself."""
    small = (cell.place for cell in cells if type(cell.value) is float and 0 < cell.value <= 1)
    return set(islice(small, _MOST_FORMATS))


def _currency(text: str) -> str:
    sign = number.currency if (number := take_apart(text)) else ""
    return _CURRENCY_CODES.get(sign, sign)
