"""A date that lacks its year, such as "Mar 31", is a question once the plan's own dates are known."""

from collections.abc import Iterable
from datetime import date

from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.dates import Moment, month_label
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.parts import Column, Kind, Table


def give_years(table: Table, rows: Iterable[Row], columns: Iterable[Column], start: date, log: Log) -> None:
    """The year that puts it nearest to the plan's `start` is assumed."""
    dated = [column for column in columns if column.kind is Kind.DATE]
    for row, column in ((row, column) for row in (rows if dated else ()) for column in dated):
        moment: Moment | None = row.get(column)
        if not moment or moment.year:
            continue
        month, typed = moment._replace(day=0), f"{moment.day or ''} {month_label(moment.month - 1)}".strip()
        years = sorted(
            range(start.year - 1, start.year + 2),
            key=lambda one: abs(month._replace(year=one).last_day - start),
        )
        answer = log.ask(
            (table.name, column.name, typed),
            table.name,
            [row.values[column].place],
            f'In which year is "{typed}", under {column.name}?',
            list(map(str, years)),
            products=[row.keys[PRODUCT].value] if PRODUCT in row.keys else None,
        )
        month = month._replace(year=int(answer or years[0]))
        row.values[column] = row.values[column]._replace(
            value=month._replace(day=min(moment.day, month.last_day.day))
        )
