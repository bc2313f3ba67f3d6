"""The lines of OnOrder: when each arrives, and whether they are newer than the last roll."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from xlsolver.problem.wording import amount
from xlsolver.workbook.cells import Cells, Place
from xlsolver.workbook.reading.restating.worth import Goods, ask_about
from xlsolver.workbook.reading.tables import exports
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.dates import moment_of
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.schema import rolled
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.lines import ORDER_NUMBER, ORDERED_FROM
from xlsolver.workbook.schema.needs import DEMAND, ON_ORDER, QUANTITY_NEEDED, QUANTITY_ON_ORDER

_FRESH, _OLD = "a fresh export", "the list from before"
_COMES, _GONE = "it comes in the first period", "it has come, or will not"


class OpenLine(NamedTuple):
    product: int
    supplier: int | None
    """None where it names none that the plan knows."""
    number: str
    period: int
    """Negative for one that is overdue."""
    due: str
    day: date | None
    quantity: float
    place: Place

    @property
    def goods(self) -> Goods:
        return Goods(self.product, self.quantity, self.place)


@dataclass
class OpenOrders:
    lines: list[OpenLine]
    """Those that bring something."""
    named: set[tuple[int | None, int | None]]
    """The product and the supplier of every line, closed ones too."""
    is_fresh: bool
    """An export made since the roll, which stands for the orders that the roll carried."""
    is_as_at_the_roll: bool
    seen: str
    """For the next roll: a digest of the table, and one of the lines that will then be past."""
    dated_needs: list[tuple[int, int, date, float]]
    """Each dated line of Demand: its product, period, day and quantity."""


def read_open_orders(source: Cells, tables: Tables) -> OpenOrders:
    """Leaves the rows nothing but a Quantity, and gives the overdue ones their period."""
    rows = [row for row in tables.rows(ON_ORDER) if QUANTITY_ON_ORDER in row.values]
    lines = {row: line for row in rows if (line := _line(tables, row)) and line.quantity}
    named = {_names(tables, row) for row in (*tables.rows(ON_ORDER), *tables.uncounted[ON_ORDER])}
    cells, is_export = exports.digest_of_cells(source, tables, ON_ORDER), _is_export(source, tables)
    is_fresh = bool(tables.rolled and cells and is_export) and _is_fresh(
        tables, [*lines.values()], named, cells
    )
    seen = f"{cells} {_digest_before([*lines.values()], 1)}".strip()
    past = {row: line for row, line in lines.items() if line.period < 0}
    if past and (is_fresh or not tables.rolled) and _overdue_ones_come(tables, [*past.values()], is_export):
        for row, line in past.items():
            row.periods, row.marks = range(1), (*row.marks, line.due)
            tables.log.record(
                "conversion", ON_ORDER.name, line.place, "Overdue lines", "due in the first period"
            )
    else:
        for row, line in past.items():
            tables.log.record(
                "left out", ON_ORDER.name, line.place, "Rows for earlier periods", "they are past"
            )
            del lines[row]
    for row in rows:
        row.marks += tuple(cell.value for column, cell in row.values.items() if column.is_label)
        row.values = {QUANTITY_ON_ORDER: row.values[QUANTITY_ON_ORDER]}
    tables.keep(ON_ORDER, rows)
    needs = _dated_needs(tables) if any(line.day for line in lines.values()) else []
    return OpenOrders(
        [*lines.values()],
        named,
        is_fresh,
        cells == (tables.rolled.seen(ON_ORDER) or "").partition(" ")[0],
        seen,
        needs,
    )


def in_words(tables: Tables, line: OpenLine) -> str:
    order = f"Order {quoted(line.number)} for" if line.number else "An order for"
    return f"{order} {amount(line.quantity)} of {quoted(tables.names[PRODUCT].spelled[line.product])}"


def _names(tables: Tables, row: Row) -> tuple[int | None, int | None]:
    product, supplier = row.keys.get(PRODUCT), row.get(ORDERED_FROM)
    return (
        tables.names[PRODUCT].find(product.value) if product and product.value is not None else None,
        tables.names[SUPPLIER].find(supplier) if supplier else None,
    )


def _day(row: Row) -> date | None:
    moment = moment_of(row.keys[PERIOD].value) if PERIOD in row.keys else None
    return moment.first_day if moment and moment.year and moment.day else None


def _line(tables: Tables, row: Row) -> OpenLine | None:
    """None for a row that stands for several periods or products."""
    if row.at(PRODUCT) is None or len(row.periods) != 1:
        return None
    cell, due = row.values[QUANTITY_ON_ORDER], text_of(row.keys[PERIOD].value)
    supplier, number = _names(tables, row)[1], text_of(row.get(ORDER_NUMBER) or "")
    return OpenLine(
        row.at(PRODUCT), supplier, number, row.periods.start, due, _day(row), cell.value, cell.place
    )


def _dated_needs(tables: Tables) -> list[tuple[int, int, date, float]]:
    return [
        (row.at(PRODUCT), row.periods.start, day, row.get(QUANTITY_NEEDED))
        for row in (tables.rows(DEMAND) if DEMAND in tables.with_dated_lines else ())
        if row.at(PRODUCT) is not None and row.get(QUANTITY_NEEDED) and (day := _day(row))
    ]


def _is_export(source: Cells, tables: Tables) -> bool:
    """The other kind is a list that the buyer keeps by hand, period after period."""
    return (
        ON_ORDER in tables.with_dated_lines
        or any(column.is_label for column in tables.filled[ON_ORDER])
        or not all(exports.in_our_words(tables, ON_ORDER, part) for part in (PERIOD, QUANTITY_ON_ORDER))
        or exports.was_imported(source, tables, ON_ORDER)
    )


def _digest_before(lines: list[OpenLine], period: int) -> str:
    """Of the lines that were due before this period."""
    due = (line for line in lines if line.period < period)
    return exports.digest((line.number, line.due, f"{line.quantity:.9g}") for line in due)


def _is_fresh(
    tables: Tables, lines: list[OpenLine], named: set[tuple[int | None, int | None]], cells: str
) -> bool:
    """It may also be the old export with a cell corrected. Older versions kept no digest of it."""
    seen = tables.rolled.seen(ON_ORDER)
    cells_then, _, past_then = (seen or "").partition(" ")
    if cells == cells_then:
        return False
    if seen is not None and not (past_then and past_then == _digest_before(lines, 0)):
        return True
    carried = [
        Goods(product, row.get(rolled.ORDERED) or 0.0, row.place)
        for row in tables.rolled.rows[rolled.ON_THE_WAY]
        if (product := tables.names[PRODUCT].find(row.keys[PRODUCT].value)) is not None
        and product in {one for one, _ in named}
    ]
    if not (goods := [*(line.goods for line in lines if line.period < 0), *carried]):
        return False
    first = tables.calendar.labels[0]
    text = (
        f"Was OnOrder exported since the roll to {first}? If so, it stands for the orders that the"
        " roll carried, and its earlier lines are overdue. If not, those have come, and the carried"
        " orders are added."
    )
    is_likely = not {line.goods[:2] for line in lines if line.period >= 0}.isdisjoint(
        one[:2] for one in carried
    )
    options = (_FRESH, _OLD) if is_likely else (_OLD, _FRESH)
    return ask_about(tables, ON_ORDER, ["fresh", first], goods, text, *options, counts=False) == _FRESH


def _overdue_ones_come(tables: Tables, lines: list[OpenLine], is_export: bool) -> bool:
    told = f"{in_words(tables, lines[0])} was due on {lines[0].due}, before the plan starts."
    options = (_COMES, _GONE) if is_export else (_GONE, _COMES)
    goods = [line.goods for line in lines]
    comes = (
        ask_about(tables, ON_ORDER, ["overdue"], goods, f"{told} Is it still to come?", *options) == _COMES
    )
    if not tables.log.answer_to((ON_ORDER.name, "overdue")):
        verdict = "It is counted in the first period." if comes else "It is not counted."
        tables.log.warn(lines[0].place, f"{told} {verdict}", "If it has a new date, give that.")
    return comes
