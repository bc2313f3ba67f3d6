"""When periods start and how long they are, as far as their names or the settings tell."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from statistics import median

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.values.dates import Moment, moment_of
from xlsolver.workbook.reading.values.durations import DAYS, MONTH, time_unit
from xlsolver.workbook.reading.values.names import text_of

_NUMBERED = re.compile(r"([^\W\d]+)[ .-]*\d+\b.*")


def whole_months(days: float) -> int:
    """0 where this length is not a number of months."""
    months = round(days / MONTH)
    return months if abs(days - months * MONTH) < 1e-6 else 0


def first_of(month_number: int) -> date:
    return date(month_number // 12, month_number % 12 + 1, 1)


def starts_from(first: date, days: float, count: int) -> tuple[date, ...]:
    """Of `count` periods, and of the one after. Empty where they would run past the calendar's end."""
    try:
        if months := whole_months(days):
            number, into = first.year * 12 + first.month - 1, timedelta(days=first.day - 1)
            return tuple(first_of(number + months * i) + into for i in range(count + 1))
        return tuple(first + timedelta(days=round(days * i)) for i in range(count + 1))
    except (OverflowError, ValueError):
        return ()


def length_in_names(values: Sequence[Value]) -> float | None:
    """In days, from names such as Week 3, Q1 or Jan, Feb, Mar."""
    found = [_NUMBERED.fullmatch(text_of(value)) for value in values]
    units = {time_unit(one[1]) if one else "" for one in found}
    if len(units) == 1 and (unit := units.pop()) in DAYS:
        return DAYS[unit]
    moments = [moment for value in values if (moment := moment_of(value)) and not moment.day]
    steps = {(later.month - earlier.month) % 12 or 12 for earlier, later in pairwise(moments)} or {1}
    return steps.pop() * MONTH if len(moments) == len(values) > 0 and len(steps) == 1 else None


def dates_of(moments: Sequence[Moment], days: float | None) -> tuple[tuple[date, ...], float | None]:
    """The starts and the usual length of periods that are named by these rising dates."""
    if all(one.stands_for_month for one in moments) and len({one.month_number for one in moments}) == len(
        moments
    ):
        marks = [one.month_number for one in moments]
        steps = [later - earlier for earlier, later in pairwise(marks)]
        if steps or days is None or whole_months(days):
            step = round(median(steps)) if steps else whole_months(days or MONTH)
            return (
                *map(first_of, marks),
                *starts_from(first_of(marks[-1]), step * MONTH, 1)[1:],
            ), step * MONTH
    starts = [one.first_day for one in moments]
    if gaps := [(later - earlier).days for earlier, later in pairwise(starts)]:
        is_monthly = len({start.day for start in starts}) == 1
        days = round(median(gaps) / MONTH) * MONTH if is_monthly else median(gaps)
    return (*starts, *starts_from(starts[-1], days or MONTH, 1)[1:]), days
