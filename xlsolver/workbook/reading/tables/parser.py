"""A table's cells parsed column by column, since one cell may settle how to read the others."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.currencies import currency_in_format
from xlsolver.workbook.reading.values.given import PLAIN
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.reading.values.numbers import decimal_mark
from xlsolver.workbook.reading.values.parsing import (
    Cell,
    format_shows,
    is_plain,
    parse,
    says_nothing,
    with_given,
)
from xlsolver.workbook.schema import HOMES
from xlsolver.workbook.schema.parts import Column, Kind
from xlsolver.workbook.schema.quoting import ACTIVE, DISCOUNT_SHARE
from xlsolver.workbook.schema.supply import MINIMUM_ORDER, MINIMUM_ORDER_VALUE, UNIT_PRICE

_MOST_FORMATS = 20


class Parser:
    def __init__(self, number_format: Callable[[Place], str], log: Log) -> None:
        self.number_format, self._log = number_format, log

    def parse_rows(self, rows: list[Row]) -> Iterable[Column]:
        """Returns the columns that have any value."""
        self._take_money_as_order_value(rows)
        columns = dict.fromkeys(column for row in rows for column in row.values)
        for column in columns:
            self._parse_column([row for row in rows if column in row.values], column)
        if ACTIVE in columns:
            self._check_ticks(rows)
        return columns

    def parse(self, cell: Cell, column: Column, mark: str | None = None) -> Cell:
        """With its value as this column takes it, or None once the reason is logged."""
        return self._parsed(with_given(cell, column), column, mark)

    def _parsed(self, cell: Cell, column: Column, mark: str | None) -> Cell:
        value: Any = None
        try:
            value = parse(cell, column, self.number_format, mark)
        except CellError as error:
            self._log.refuse(cell.place, error.cause, error.remedy)
        return Cell(value, cell.place, cell.given)

    def _take_money_as_order_value(self, rows: list[Row]) -> None:
        """A minimum order of $300 is a value, not 300 pieces."""
        for row in rows:
            if (cell := row.values.get(MINIMUM_ORDER)) and MINIMUM_ORDER_VALUE not in row.values:
                marked = with_given(cell, MINIMUM_ORDER).given.currency
                if marked or currency_in_format(self.number_format(cell.place)):
                    row.values[MINIMUM_ORDER_VALUE] = row.values.pop(MINIMUM_ORDER)
                    found, meant = "Minimum order in money", MINIMUM_ORDER_VALUE.name
                    self._log.record("conversion", HOMES[MINIMUM_ORDER_VALUE].name, cell.place, found, meant)

    def _parse_column(self, rows: list[Row], column: Column) -> None:
        as_typed = is_plain(column)
        doubtful = (
            _possible_percentages(row.values[column] for row in rows) if column.kind is Kind.NUMBER else set()
        )
        if column is not DISCOUNT_SHARE:
            rows = [row for row in rows if not as_typed(cell := row.values[column]) or cell.place in doubtful]
        rows = [row for row in rows if not self._takes_as_nothing(row, column)]
        cells = [with_given(row.values[column], column) for row in rows]
        mark = decimal_mark(cell.value for cell in cells)
        if column is DISCOUNT_SHARE and self._is_in_bare_percent(cells):
            cells = [cell._replace(given=cell.given._replace(percent=True)) for cell in cells]
        for row, cell in zip(rows, cells, strict=True):
            row.values[column] = self._parsed(cell, column, mark)
        if column.kind is Kind.FRACTION:
            self._check_percent_header(column, cells, [row.values[column] for row in rows])

    def _is_in_bare_percent(self, cells: list[Cell]) -> bool:
        """Exports write a discount of 15% as 15."""
        for cell in cells:
            if not isinstance(cell.value, float) or cell.value <= 1 or cell.given is not PLAIN:
                continue
            shown = self.number_format(cell.place)
            if not format_shows(shown, "%") and not currency_in_format(shown):
                cause = f"This column is read as percentages, so {cell.value:g} takes {cell.value:g}% off."
                self._log.warn(cell.place, cause, 'If so, add "(%)" to its header. If not, give net prices.')
                return True
        return False

    def _takes_as_nothing(self, row: Row, column: Column) -> bool:
        """A dash is no offer for a price, none for an amount, and else a blank."""
        cell = row.values[column]
        if not says_nothing(cell.value, column):
            return False
        if column is UNIT_PRICE and not row.level:
            row.values |= {column: cell._replace(value=0.0), ACTIVE: Cell(False, cell.place)}
        elif column.default is not None and column.kind in (Kind.NUMBER, Kind.FRACTION):
            row.values[column] = cell._replace(value=column.default)
        else:
            del row.values[column]
            if (
                column.kind is Kind.DURATION
                and len(text_of(cell.value)) > 3
                and text_of(cell.value).lower() != "none"
            ):
                cause = f"{quoted(cell.value)} is read as no {column.name.lower()}."
                self._log.warn(cell.place, cause, "Type the time if you know it.")
        return True

    def _check_ticks(self, rows: list[Row]) -> None:
        """Where active rows are only ticked, a blank is probably meant as no."""
        cells = [row.values[ACTIVE] for row in rows if ACTIVE in row.values]
        blank = next((row for row in rows if row.values and ACTIVE not in row.values), None)
        if blank and cells and all(cell.value and not cell.given.negated for cell in cells):
            self._log.warn(
                blank.place, "Active is blank in this row, which counts as yes.", "Type no if it is not."
            )

    def _check_percent_header(self, column: Column, typed: list[Cell], parsed: list[Cell]) -> None:
        scaled = [
            after
            for before, after in zip(typed, parsed, strict=True)
            if before.in_percent
            and after.value
            and isinstance(before.value, float)
            and before.value != after.value
        ]
        if scaled and all(abs(cell.value) < (0.01 if column is DISCOUNT_SHARE else 0.002) for cell in scaled):
            percent = scaled[0].value * 100
            self._log.warn(
                scaled[0].place,
                f'Under a header with "%", {percent:g} is read as {percent:g}%.',
                'If the column holds fractions, take "%" out of its header.',
            )


def _possible_percentages(cells: Iterable[Cell]) -> set[Place]:
    small = (cell.place for cell in cells if type(cell.value) is float and 0 < cell.value <= 1)
    return set(islice(small, _MOST_FORMATS))
