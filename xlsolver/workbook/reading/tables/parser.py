"""A table's cells parsed column by column, in the notation that its layout gives."""

from collections.abc import Callable, Iterable
from itertools import islice

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.layout import TableLayout
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.cell_questions import ask_about_cell
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.currencies import currency_in_format
from xlsolver.workbook.reading.values.dates import day_or_year, moment_of
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.reading.values.parsing import (
    Cell,
    is_plain,
    parse,
    says_nothing,
    with_given,
)
from xlsolver.workbook.schema import HOMES
from xlsolver.workbook.schema.parts import Column, Kind
from xlsolver.workbook.schema.quoting import ACTIVE, DISCOUNTS
from xlsolver.workbook.schema.supply import MINIMUM_ORDER, MINIMUM_ORDER_VALUE, UNIT_PRICE

_MOST_FORMATS = 20
_MOST_ASKED = 10


class Parser:
    def __init__(self, number_format: Callable[[Place], str], log: Log) -> None:
        self.number_format, self._log = number_format, log

    def parse_rows(self, rows: list[Row], layout: TableLayout) -> Iterable[Column]:
        """Returns the columns that have any value."""
        self._take_money_as_order_value(rows)
        columns = dict.fromkeys(column for row in rows for column in row.values)
        for column in columns:
            self._parse_column([row for row in rows if column in row.values], column, layout)
        if ACTIVE in columns:
            self._check_ticks(rows)
        return columns

    def parse(self, cell: Cell, column: Column, mark: str | None = None) -> Cell:
        """With its value as this column takes it, or None once the reason is logged."""
        cell = with_given(cell, column)
        try:
            return cell._replace(value=parse(cell, column, self.number_format, mark))
        except CellError as error:
            self._log.refuse(cell.place, error.cause, error.remedy)
            return cell._replace(value=None)

    def _take_money_as_order_value(self, rows: list[Row]) -> None:
        """A minimum order of $300 is a value, not 300 pieces."""
        for row in rows:
            if (cell := row.values.get(MINIMUM_ORDER)) and MINIMUM_ORDER_VALUE not in row.values:
                marked = with_given(cell, MINIMUM_ORDER).given.currency
                if marked or currency_in_format(self.number_format(cell.place)):
                    row.values[MINIMUM_ORDER_VALUE] = row.values.pop(MINIMUM_ORDER)
                    found, meant = "Minimum order in money", MINIMUM_ORDER_VALUE.name
                    self._log.record("conversion", HOMES[MINIMUM_ORDER_VALUE].name, cell.place, found, meant)

    def _parse_column(self, rows: list[Row], column: Column, layout: TableLayout) -> None:
        as_typed, marks = is_plain(column), layout.decimal_marks
        doubtful = (
            _possible_percentages(row.values[column] for row in rows) if column.kind is Kind.NUMBER else set()
        )
        rows = [row for row in rows if not as_typed(cell := row.values[column]) or cell.place in doubtful]
        rows = [row for row in rows if not self._takes_as_nothing(row, column)]
        mark, typed = marks.get(column) or marks.get(None), [row.values[column] for row in rows]
        failed: dict[Value, tuple[CellError, list[Row]]] = {}
        for row, cell in zip(rows, typed, strict=True):
            cell = with_given(cell, column)
            try:
                if column.kind is Kind.DATE and day_or_year(cell.value):
                    raise CellError(
                        f"{quoted(cell.value)} may give a day or a year.", "Type it as 2027-03-31."
                    )
                row.values[column] = Cell(
                    parse(cell, column, self.number_format, mark), cell.place, cell.given
                )
            except CellError as error:
                failed.setdefault(row.values[column].value, (error, []))[1].append(row)
        for number, (fault, same) in enumerate(failed.values()):
            self._settle(same, column, fault, layout, may_ask=number < _MOST_ASKED)
        if column.kind is Kind.FRACTION and not failed:
            self._check_percent_header(column, typed, [row.values[column] for row in rows])

    def _settle(
        self, rows: list[Row], column: Column, error: CellError, layout: TableLayout, may_ask: bool
    ) -> None:
        """The rows with one value that could not be read."""
        value = rows[0].values[column].value
        meant: Value | None = None
        if _lacks_its_year(value, column):
            meant = value
        elif column.is_forgiving:
            meant = ""
        elif may_ask and isinstance(value, str) and not error.is_of_notation:
            meant = ask_about_cell(rows, column, error, layout, self._log)
        for row in rows:
            cell = row.values.pop(column)
            if meant is None:
                self._log.refuse(cell.place, error.cause, error.remedy)
                row.values[column] = cell._replace(value=None)
            elif meant == "":
                self._log.record("left out", layout.table.name, cell.place, column.name, "it cannot be read")
            elif _lacks_its_year(meant, column):
                row.values[column] = cell._replace(value=moment_of(meant))
            else:
                self._log.record("conversion", layout.table.name, cell.place, quoted(value), text_of(meant))
                row.values[column] = cell._replace(value=meant)
                if not self._takes_as_nothing(row, column):
                    row.values[column] = self.parse(row.values[column], column, ".")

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
        if scaled and all(abs(cell.value) < (0.01 if column in DISCOUNTS else 0.002) for cell in scaled):
            percent = scaled[0].value * 100
            self._log.warn(
                scaled[0].place,
                f'Under a header with "%", {percent:g} is read as {percent:g}%.',
                'If the column holds fractions, take "%" out of its header.',
            )


def _lacks_its_year(value: Value, column: Column) -> bool:
    """The year is asked for once the plan's own is known."""
    return column.kind is Kind.DATE and bool(moment := moment_of(value)) and not (moment and moment.year)


def _possible_percentages(cells: Iterable[Cell]) -> set[Place]:
    small = (cell.place for cell in cells if type(cell.value) is float and 0 < cell.value <= 1)
    return set(islice(small, _MOST_FORMATS))
