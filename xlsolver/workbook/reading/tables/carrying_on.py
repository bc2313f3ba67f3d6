"""A term that was given for the whole of the first plan holds in the periods that rolling has added."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.horizon import Window
from xlsolver.workbook.reading.tables.lookup import Entry, Scope
from xlsolver.workbook.reading.values.periods import Calendar
from xlsolver.workbook.schema import HOMES, PROBLEM_TABLES
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.needs import DEMAND, ON_ORDER
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.planning import LOCKED_ORDERS
from xlsolver.workbook.schema.supply import PRICES

_STANDING = set(PROBLEM_TABLES) - {PRICES, DEMAND, ON_ORDER, LOCKED_ORDERS}
"""A price or a quantity must never be made up, and a cost or a limit never dropped."""


def carried_on(entries: Iterable[Entry], column: Column, calendar: Calendar, log: Log) -> Iterable[Entry]:
    """Of the rows that end last, the widest is carried on: the others are its exceptions."""
    if not isinstance(calendar, Window) or HOMES[column] not in _STANDING:
        return entries
    listed, count, first_plan = list(entries), len(calendar.labels), calendar.first_plan
    by_scope: dict[Scope, dict[int, range]] = defaultdict(dict)
    for position, entry in enumerate(listed):
        if PERIOD in entry.row.keys:
            by_scope[tuple(entry.row.scope.values())][position] = entry.row.periods
    carried = []
    for spans in by_scope.values():
        position, last = max(spans.items(), key=lambda item: (item[1].stop, len(item[1])))
        if (
            min(span.start for span in spans.values()) <= first_plan.start
            and first_plan.stop <= last.stop < count
        ):
            row = listed[position].row
            listed[position] = listed[position]._replace(row=replace(row, periods=range(last.start, count)))
            carried.append((last.stop, row.keys[PERIOD].place))
    if carried:
        period, place = min(carried)
        cause = f"{column.name} is not given from period {calendar.labels[max(period, 0)]} on"
        cause += (
            f", so {len(carried):,} rows such as this carry on."
            if carried[1:]
            else ", so this row carries on."
        )
        log.warn(place, cause, "If it still holds, widen the band or type All. If not, add a row.")
    return listed
