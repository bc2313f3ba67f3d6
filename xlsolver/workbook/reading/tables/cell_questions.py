"""A cell that cannot be read in full is a question about that cell."""

from collections.abc import Sequence

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.layout import TableLayout
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.listing import is_name
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.reading.values.partial import readings
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.parts import Column, Kind
from xlsolver.workbook.schema.supply import UNIT_PRICE

_FIGURES = {
    Kind.DURATION: "days",
    Kind.DAYS: "days",
    Kind.FRACTION: "%",
    Kind.NUMBER: "the number",
    Kind.WHOLE: "the number",
    Kind.UNIT: "units",
}
_TIMES = (Kind.DURATION, Kind.DAYS, Kind.DATE)


def ask_about_cell(
    rows: Sequence[Row], column: Column, error: CellError, layout: TableLayout, log: Log
) -> Value | None:
    """For the rows with one text. Gives what to read in its place: "" for a blank, None for no answer."""
    cells = [row.values[column] for row in rows]
    typed = cells[0].value
    ways = readings(text_of(typed), column, cells[0].given.time)
    nothing = "no offer" if column is UNIT_PRICE else "a blank"
    # Other systems word dates and times freely, and one of them should not bar the whole plan.
    heading = layout.column_of(column)
    is_ours = column in layout.table.columns and heading is not None and heading.is_ours
    assumes = column.kind in _TIMES and (not is_ours or (bool(ways) and column.kind is not Kind.DAYS))
    about, figure = (layout.table.name, column.name, text_of(typed)), _FIGURES.get(column.kind, "")
    products = [cell.value for row in rows if (cell := row.keys.get(PRODUCT)) and is_name(cell.value)]
    answer = log.ask(
        about,
        layout.table.name,
        (cell.place for cell in cells),
        f"What is meant by {quoted(typed)}, under {column.name}?",
        [*ways, nothing],
        assumes=assumes,
        figure=figure,
        products=products if len(products) == len(rows) else None,
        refuses=False,
    )
    if answer and not log.answer_to(about):
        log.warn(cells[0].place, f"{error.cause} It is read as {answer}.", error.remedy)
    if answer is None or answer in ways:
        return answer
    if answer == nothing:
        return "-" if column is UNIT_PRICE else ""
    return f"{answer} {figure}" if figure in ("days", "%") else float(answer)
