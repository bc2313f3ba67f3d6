"""Lines of demand, such as orders with due dates or sites, add up into periods."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.dates import moment_of
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.needs import DEMAND, ON_ORDER, STD_DEV
from xlsolver.workbook.schema.parts import Column, Key, Table


def add_up_lines(tables: Tables) -> None:
    for table in (DEMAND, ON_ORDER):
        assert table.main
        groups: dict[tuple, list[Row]] = defaultdict(list)
        others: list[Row] = []
        for row in tables.rows(table):
            is_plain = row.values.keys() - {STD_DEV} == {table.main} and not row.is_damaged
            (groups[row.periods, *row.scope.values()] if is_plain else others).append(row)
        if all(len(group) == 1 for group in groups.values()):
            continue
        are_lines = table in tables.with_dated_lines or is_an_export(tables, table, PERIOD, table.main)
        are_lines = are_lines or any(_shows_lines(tables, table, group) for group in groups.values())
        rows = [row for group in groups.values() for row in _added(tables, table, group, are_lines)]
        if len(rows) < sum(map(len, groups.values())):
            _warn_of_versions(tables, table)
        tables.keep(table, [*rows, *others])


def _warn_of_versions(tables: Tables, table: Table) -> None:
    """A forecast and its revision, or a forecast and the actual figure, are not two demands."""
    for layout in tables.loader.layouts[table]:
        for one in (one for one in layout.columns if one.restates):
            if len({line.get(one.column) for line in layout.lines.values()} - {None}) > 1:
                cause = f'Rows are added up, whatever their "{one.header}".'
                remedy = "If some only restate others, delete those."
                tables.log.warn(layout.place_of(one.column), cause, remedy)


def is_an_export(tables: Tables, table: Table, *parts: Key | Column) -> bool:
    """Headers such as "Due date" and "Quantity" stand over lines, where ours stand over a period's figure."""
    columns = (layout.column_of(part) for layout in tables.loader.layouts[table] for part in parts)
    return any(column and not column.is_ours for column in columns)


def has_marks(tables: Tables, table: Table) -> bool:
    """Whether a column that is not read may tell lines apart."""
    if table in tables.sites.tables:
        return True
    return any(
        one.may_tell_apart and not one.restates
        for layout in tables.loader.layouts[table]
        for one in layout.columns
    )


def _shows_lines(tables: Tables, table: Table, group: list[Row]) -> bool:
    """Rows on different days of a period do, and so do different quantities that can be told apart."""
    assert table.main
    moments = [moment_of(row.keys[PERIOD].value) for row in group if PERIOD in row.keys]
    days = {moment for moment in moments if moment and moment.day}
    differ = len({row.get(table.main) for row in group}) > 1
    return len(days) > 1 or (differ and (bool(days) or not moments or has_marks(tables, table)))


def distinct(group: Iterable[Row]) -> list[Row]:
    return list({row.marks: row for row in group}.values())


def _added(tables: Tables, table: Table, group: list[Row], are_lines: bool) -> list[Row]:
    """A row that is merely repeated counts once."""
    assert table.main
    lines = group if are_lines else distinct(group)
    if len(lines) == 1:
        return group
    values = {
        table.main: lines[0]
        .values[table.main]
        ._replace(value=math.fsum(row.get(table.main) for row in lines))
    }
    if spreads := [row.values[STD_DEV] for row in lines if STD_DEV in row.values]:
        values[STD_DEV] = spreads[0]._replace(value=math.hypot(*(cell.value for cell in spreads)))
    for row in lines:
        tables.log.record(
            "conversion",
            table.name,
            row.values[table.main].place,
            "Lines for the same period and product",
            "added up",
        )
    return [replace(lines[0], values=values)]
