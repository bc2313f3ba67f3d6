"""A column Year beside a column of months or weeks: together they name a period."""

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.headers.columns import Columns
from xlsolver.workbook.reading.values.dates import moment_of, month_label
from xlsolver.workbook.reading.values.durations import time_unit
from xlsolver.workbook.reading.values.labels import typed_header
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.schema.analyses import DATE
from xlsolver.workbook.schema.keys import PERIOD


def join_years(columns: Columns) -> dict[int, str]:
    """Rewrites the periods' cells where the years differ, and says so of the years' column."""
    when = columns.found.get(PERIOD) or columns.found.get(DATE)
    years = next(
        (c for c, one in columns.headings.items() if time_unit(text_of(one.own.value)) == "year"), None
    )
    if when is None or years is None or len(set(columns.bodies.get(years, []))) < 2:
        return {}
    unit, lines = time_unit(typed_header(when.value)), [one for one in columns.lines.values() if years in one]
    joined = [_joined(line.get(when.column, ""), text_of(line[years]), unit) for line in lines]
    if not all(joined):
        return {}
    for line, period in zip(lines, joined, strict=True):
        line[when.column] = period
    return {years: f'joined to "{typed_header(when.value)}"'}


def _joined(period: Value, year: str, unit: str) -> str:
    text, named = text_of(period), moment_of(period)
    if named and not named.year and not named.day:
        text, unit = str(named.month), "month"
    if not text.isdecimal():
        return ""
    ways = {"month": f"{year}-{text}", "week": f"{year}-W{text}", "quarter": f"{year}-Q{text}"}
    moment = moment_of(ways.get(unit, ""))
    return "" if moment is None else month_label(moment.month_number) if unit == "month" else ways[unit]
