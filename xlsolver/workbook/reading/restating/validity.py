"""Which prices hold in which periods: Active, Valid from and Valid to."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from typing import NamedTuple

from xlsolver.workbook.reading.restating.conditions import Conditions, is_for_many
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.quoting import ACTIVE, UNIT, VALID_FROM, VALID_TO
from xlsolver.workbook.schema.supply import FROM_QUANTITY, PRICES, UNIT_PRICE


class _Dated(NamedTuple):
    row: Row
    first: date
    last: date


def keep_prices_that_hold(tables: Tables, conditions: Conditions) -> None:
    rows = [row for row in tables.rows(PRICES) if _is_offered(tables, conditions, row)]
    if conditions.is_given(VALID_FROM) or conditions.is_given(VALID_TO):
        groups = defaultdict(list)
        for row in rows:
            groups[row.periods, *row.scope.values(), UNIT_PRICE in row.values].append(
                _dated(tables, conditions, row)
            )
        if tables.calendar.starts:
            rows = [row for group in groups.values() for row in _by_period(tables, group)]
        else:
            rows = _as_of_today(tables, list(groups.values()))
    tables.keep(PRICES, rows)


def _is_offered(tables: Tables, conditions: Conditions, row: Row) -> bool:
    if UNIT_PRICE in row.values:
        if is_off := conditions.is_switched_off(row):
            is_declined = ACTIVE in row.values and row.values[ACTIVE].place == row.values[UNIT_PRICE].place
            _leave_out(tables, row, "no bid" if is_declined else "not active")
        return not is_off
    if (
        row.values.keys() <= set(PRICES.qualifiers)
        and not is_for_many(row)
        and not row.across
        and row.get(ACTIVE) is not False
    ):
        tables.log.warn(row.place, "This row has no price.", "Type one, or delete the row.")
    return row.get(ACTIVE) is not False


def _leave_out(tables: Tables, row: Row, reason: str) -> None:
    if UNIT_PRICE in row.values:
        tables.log.record("left out", PRICES.name, row.values[UNIT_PRICE].place, "Price", reason)


def _dated(tables: Tables, conditions: Conditions, row: Row) -> _Dated:
    first, last = (conditions.of_price(column, row) for column in (VALID_FROM, VALID_TO))
    dated = _Dated(row, first.first_day if first else date.min, last.last_day if last else date.max)
    if dated.last < dated.first:
        cause = f"This price is valid from {dated.first}, but only to {dated.last}, so it never holds."
        tables.log.warn(row.values.get(VALID_TO, row).place, cause, "Correct one of the two dates.")
    return dated


def _in_force(group: list[_Dated], day: date) -> list[Row]:
    """A later start replaces the earlier tiers of the same unit, from its own first tier up."""
    holding = [one for one in group if one.first <= day <= one.last]
    return [one.row for one in holding if not any(_replaces(other, one) for other in holding)]


def _replaces(later: _Dated, earlier: _Dated) -> bool:
    starts = [max(one.row.get(FROM_QUANTITY) or 0.0, 1.0) for one in (later, earlier)]
    units = {unit.key if (unit := one.row.get(UNIT)) else None for one in (later, earlier)}
    return later.first > earlier.first and starts[0] <= starts[1] and len(units - {None}) < 2


def _by_period(tables: Tables, group: list[_Dated]) -> Iterator[Row]:
    """An order is placed on its period's first day."""
    starts, planned = tables.calendar.starts, tables.calendar.planned(group[0].row.periods)
    used: set[Row] = set()
    for rows, run in groupby(planned, lambda period: _in_force(group, starts[period])):
        periods = list(run)
        used.update(rows)
        if len(periods) == len(planned):
            yield from rows
        else:
            span = range(periods[0], periods[-1] + 1)
            yield from (replace(row, values=dict(row.values), periods=span) for row in rows)
    for row, first, last in group if planned else ():
        if row not in used:
            reason = (
                "ended before the plan"
                if last < starts[0]
                else "starts after the last order"
                if first > starts[-2]
                else "replaced by a later price, or holds on no period's first day"
            )
            _leave_out(tables, row, reason)
        if starts[0] < first < starts[1]:
            cause = (
                f"This price starts on {first}, so it does not hold for orders on {starts[0]},"
                " when the plan starts."
            )
            tables.log.warn(
                row.values.get(VALID_FROM, row).place,
                cause,
                "Clear the date if it should count in the first period.",
            )


def _as_of_today(tables: Tables, groups: list[list[_Dated]]) -> list[Row]:
    """A product none of whose prices holds today keeps them, since its plan may be for another time."""
    today = date.today()
    current = [_in_force(group, today) for group in groups]
    priced = {row.at(PRODUCT) for rows in current for row in rows if UNIT_PRICE in row.values}
    remedy = "Add the setting Start date, or name the periods by their dates."
    kept = []
    for group, rows in zip(groups, current, strict=True):
        if not rows and group[0].row.at(PRODUCT) not in priced:
            rows = _in_force(group, min(max(one.first for one in group), max(one.last for one in group)))
            cause = (
                "This price does not hold today. It is used, as the periods have no dates and no other does."
            )
            tables.log.warn(group[0].row.values.get(UNIT_PRICE, group[0].row).place, cause, remedy)
        for row, first, last in group:
            if row not in rows:
                _leave_out(tables, row, "does not hold today")
            if row not in rows and UNIT_PRICE in row.values and (first > today or not rows):
                when = f"is valid from {first}" if first > today else f"expired on {last}"
                cause = (
                    f"This price {when}, and is left out: the periods have no dates, so today's prices count."
                )
                tables.log.warn(row.values[UNIT_PRICE].place, cause, remedy)
        kept += rows
    return kept
