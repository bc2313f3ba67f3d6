"""Demand in a rolled workbook: what past periods really took, and what new ones still lack."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from xlsolver.problem import wording
from xlsolver.problem.terms import Problem
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.horizon import Window
from xlsolver.workbook.reading.task.past_demand import Past
from xlsolver.workbook.reading.terms.rolled_rows import rows_by
from xlsolver.workbook.reading.values.dates import day_of
from xlsolver.workbook.reading.values.names import name_key, some_of, text_of
from xlsolver.workbook.schema import analyses, needs, rolled
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT


class Actual(NamedTuple):
    product: int
    period: str
    demand: float


def actual_demands(tables: Tables) -> Iterator[Actual]:
    calendar = tables.calendar
    for table, column in ((rolled.PAST, rolled.PAST_DEMAND), (rolled.STOCK, rolled.ACTUAL_DEMAND)):
        for product, row in rows_by(tables, table, PRODUCT):
            if column in row.values and isinstance(calendar, Window):
                period = text_of(row.keys[PERIOD].value) if PERIOD in row.keys else calendar.label_before
                yield Actual(product, period, row.get(column))


def with_actual_demands(tables: Tables, past: Past) -> Past:
    days = tables.calendar.days
    share, joined = days / past.days if days and past.days else 1.0, defaultdict(dict, past.by_product)
    for product, period, demand in joining(tables, past):
        joined[product] = joined[product] | {(rolled.SHEET, period): demand / share}
    return past._replace(by_product=dict(joined))


def joining(tables: Tables, past: Past) -> Iterator[Actual]:
    """A period that History has already, by its date or by its name and figure, is not counted twice."""
    calendar = tables.calendar
    if not isinstance(calendar, Window):
        return
    dates = (
        row.get(analyses.DATE) for row in tables.rows(analyses.HISTORY) if analyses.PAST_DEMAND in row.values
    )
    latest = max((day.first_day for value in set(dates) - {None} if (day := day_of(value))), default=None)
    typed = tables.lookup(needs.QUANTITY_NEEDED)
    for product, period, demand in actual_demands(tables):
        if own := past.by_product.get(product):
            start = calendar.start_of(period)
            joins = not (start and latest and start <= latest) and own.get(name_key(period)) != demand
        else:
            # With no History of its own, a product's blank periods mean no demand, and not an estimate.
            joins = all(typed.over_periods(product))
        if joins:
            yield Actual(product, period, demand)


def warn_of_missing_demand(tables: Tables, problem: Problem) -> None:
    """Once a new period has any demand, a product that often has none is taken to have none then."""
    calendar, area = tables.calendar, tables.ranges.get(needs.DEMAND.name)
    if not isinstance(calendar, Window):
        return
    entries = [
        tables.lookup(needs.QUANTITY_NEEDED).over_periods(product) for product in range(len(problem.products))
    ]
    place = area and Place(
        area.sheet, max((row.place.row for row in tables.rows(needs.DEMAND)), default=area.top), area.left
    )
    for period in calendar.planned(range(calendar.first_plan.stop, len(calendar.labels))):
        is_begun = any(typed[period] for typed in entries)
        missing = [
            product.name
            for product, typed, need in zip(problem.products, entries, problem.needs[period], strict=True)
            if not typed[period]
            and not need.demand.mean
            and (all if is_begun else any)([*map(bool, typed[:period])] or [True])
        ]
        if missing:
            cause = (
                f"There is no demand for {some_of(missing)} in {wording.when(problem, period)}, which is new."
            )
            remedy = (
                f'Add it to Demand under the period "{calendar.labels[period]}", or type 0 if there is none.'
            )
            tables.log.warn(place, cause, remedy)
