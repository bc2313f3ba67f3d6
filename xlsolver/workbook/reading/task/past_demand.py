"""Past demand as one figure for each past period, with zeros where nothing happened."""

import math
import re
from calendar import monthrange
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import date, datetime
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from xlsolver.workbook.reading.restating.lines import distinct, has_marks, is_an_export
from xlsolver.workbook.reading.restating.times import ADD_LENGTH
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import agreed
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.dates import (
    Moment,
    day_of,
    is_in_either_order,
    moment_of,
    unclear_order,
)
from xlsolver.workbook.reading.values.durations import DAYS, MONTH, time_unit
from xlsolver.workbook.reading.values.names import name_key
from xlsolver.workbook.reading.values.periods import Calendar
from xlsolver.workbook.reading.values.rhythm import first_of, length_in_names, whole_months
from xlsolver.workbook.schema.analyses import DATE, HISTORY, PAST_DEMAND
from xlsolver.workbook.schema.keys import PRODUCT

_MOST_PAST_PERIODS = 20_000


class Rhythm(NamedTuple):
    """Past periods of one length, numbered from the one that starts on the month or day number `first`."""

    days: float
    first: int = 0
    are_lines: bool = False

    @property
    def unit(self) -> str:
        return next((unit for unit, days in DAYS.items() if days == self.days), f"{self.days:.3g} days")

    def number(self, moment: Moment) -> int:
        return math.floor(self.position(moment.first_day))

    def position(self, day: date) -> float:
        """The number of its period, plus the share of that which lies before it."""
        if months := whole_months(self.days):
            into = (day.day - 1) / monthrange(day.year, day.month)[1]
            return (day.year * 12 + day.month - 1 - self.first + into) / months
        return (day.toordinal() - self.first) / self.days

    def start(self, number: int) -> date:
        if months := whole_months(self.days):
            return first_of(self.first + number * months)
        return date.fromordinal(self.first + number * round(self.days))


class Past(NamedTuple):
    by_product: dict[int, dict[Hashable, float]]
    """By past period: its number where there is a rhythm, and else its label, the oldest first."""
    days: float | None = None
    """The length of a past period, where it is known."""
    rhythm: Rhythm | None = None
    whole: range = range(0)
    """The numbers of those periods that the dated rows cover from start to end."""


def period_shares(calendar: Calendar, days: float | None) -> list[float]:
    """How many past periods make each planned one."""
    if not days or not calendar.days or math.isclose(days, calendar.days):
        return [1.0] * len(calendar.labels)
    if calendar.starts and not whole_months(days):
        return [(later - earlier).days / days for earlier, later in pairwise(calendar.starts)]
    return [calendar.days / days] * len(calendar.labels)


def past_demands(tables: Tables, rows: list[Row]) -> Past:
    rows = [row for row in rows if PAST_DEMAND in row.values and _names_a_product(tables, row)]
    by_date = {value: _moment(row) for value, row in {row.get(DATE): row for row in rows}.items() if value}
    moments = {row: moment for row in rows if (moment := by_date.get(row.get(DATE)))}
    if 2 * len(moments) <= len(rows):
        return _by_label(tables, rows)
    for row in (row for row in rows if row not in moments):
        tables.log.record(
            "left out", HISTORY.name, row.place, "Rows without a date", "they fall in no period"
        )
        cause = "This row has no date where the others have one, so its demand is left out."
        tables.log.warn(row.values.get(DATE, row).place, cause, "Type its date.")
    rhythm = _rhythm(set(moments.values()), tables.calendar)
    if rhythm is None:
        cause = "Each date of History is read as one period's demand, as the length of a period is not known."
        tables.log.warn(rows[0].place, cause, ADD_LENGTH)
        return _by_label(tables, list(moments))
    by_product: dict[int, dict[Hashable, float]] = defaultdict(lambda: defaultdict(float))
    number = cache(rhythm.number)
    for product, amounts in _totals(tables, list(moments), moments.__getitem__, rhythm.are_lines).items():
        for moment, amount in amounts.items():
            by_product[product][number(moment)] += amount
    others = (
        _moment(row) for row in tables.other_history if DATE in row.values and PAST_DEMAND in row.values
    )
    recorded = set(filter(None, {*moments.values(), *others}))
    span = range(rhythm.number(min(recorded)), rhythm.number(max(recorded)) + 1)[-_MOST_PAST_PERIODS:]
    _report(tables, rows[0], rhythm, _fill_with_zeros(by_product, span, rhythm.are_lines))
    if brief := [product for product, amounts in by_product.items() if 2 * len(amounts) <= len(span)]:
        row = next(row for row in rows if (row.at(PRODUCT) or 0) == brief[0])
        cause = (
            f"{tables.names[PRODUCT].spelled[brief[0]]} has figures for only {len(by_product[brief[0]])} of"
            f" History's {len(span)} periods, one after another, and is estimated from those alone."
        )
        more = f" So are {len(brief) - 1} more." * (len(brief) > 1)
        tables.log.warn(
            row.place, cause + more, "If there was no demand in the others, give them rows with 0."
        )
    return Past(by_product, rhythm.days, rhythm, _whole(span, rhythm, recorded))


def _names_a_product(tables: Tables, row: Row) -> bool:
    products = len(tables.names[PRODUCT])
    if row.at(PRODUCT) is None and products > 1:
        tables.log.refuse(
            row.values[PAST_DEMAND].place, "This demand names no product.", "Type the product beside it."
        )
    return row.at(PRODUCT) is not None or products == 1


def _moment(row: Row) -> Moment | None:
    """A number such as 45 or 2024 is a label, and only one such as 20260131 a date."""
    value = row.get(DATE)
    return day_of(value) if not isinstance(value, float) or value > 1e7 else None


def _by_label(tables: Tables, rows: list[Row]) -> Past:
    labels = [row.get(DATE) for row in rows if DATE in row.values]
    if unclear := next((row.values[DATE] for row in rows if is_in_either_order(row.get(DATE))), None):
        error = unclear_order(unclear.value)
        tables.log.warn(unclear.place, f"{error.cause} Each such date is read as one period.", error.remedy)
    totals = _totals(
        tables, rows, lambda row: name_key(row.get(DATE)) if DATE in row.values else row.place, False
    )
    heading, _ = tables.heading(HISTORY, DATE) or ("", None)
    named = length_in_names(list(dict.fromkeys(labels))) if not any(map(moment_of, labels)) else None
    days = DAYS.get(time_unit(heading)) or named
    if days and rows:
        _report(tables, rows[0], Rhythm(days), 0)
    dates = {name_key(label): day_of(label) for label in set(labels) if isinstance(label, str | datetime)}
    return Past({product: _oldest_first(amounts, dates) for product, amounts in totals.items()}, days)


def _oldest_first(amounts: dict, dates: Mapping[str, Moment | None]) -> dict:
    """In the order of the rows, unless the labels show another. Weeks 51, 52, 1 are in order."""
    ranks = {label: dates.get(label) or _numbers_in(label) for label in amounts}
    falls = sum(later < earlier for earlier, later in pairwise(ranks.values()))
    is_dated = all(map(dates.get, amounts))
    if all(ranks.values()) and (falls > 1 or is_dated):
        return {label: amounts[label] for label in sorted(amounts, key=ranks.__getitem__)}
    return amounts


def _numbers_in(label: Hashable) -> tuple[int, ...]:
    """Any year first."""
    found = re.findall(r"\d{1,9}", label) if isinstance(label, str) else []
    return tuple(map(int, sorted(found, key=lambda one: len(one) != 4)))


def _totals(
    tables: Tables, rows: list[Row], when: Callable[[Row], Hashable], are_lines: bool
) -> dict[int, dict]:
    """A period's demand may be repeated beside each of that period's deliveries, and then counts once."""
    groups = defaultdict(list)
    for row in rows:
        groups[row.at(PRODUCT) or 0, when(row)].append(row)
    several = [group for group in groups.values() if len(group) > 1]
    beside_deliveries = bool(several) and any(row.values.keys() - {DATE, PAST_DEMAND} for row in rows)
    differ = any(len({row.get(PAST_DEMAND) for row in group}) > 1 for group in several)
    is_dated = any(isinstance(key, Moment) and key.day for _, key in groups)
    are_lines = (
        are_lines
        or is_an_export(tables, HISTORY, PAST_DEMAND)
        or (differ and (is_dated or has_marks(tables, HISTORY)))
    )
    totals: dict[int, dict] = defaultdict(dict)
    for (product, key), group in groups.items():
        if len(group) == 1:
            totals[product][key] = group[0].get(PAST_DEMAND)
            continue
        lines = group if are_lines and not beside_deliveries else distinct(group)
        if len(lines) > 1:
            totals[product][key] = math.fsum(row.get(PAST_DEMAND) for row in lines)
        else:
            totals[product][key] = agreed(
                (row.values[PAST_DEMAND][:2] for row in group), PAST_DEMAND.name, tables.log
            )
    return {product: amounts for product, amounts in totals.items() if None not in amounts.values()}


def _rhythm(moments: set[Moment], calendar: Calendar) -> Rhythm | None:
    """Figures for months, weeks or days keep their own rhythm. Other dates are lines, in the plan's."""
    months, days = sorted({one.month_number for one in moments}), sorted({one.day_number for one in moments})
    one_a_month = len(months) == len(days) and len({one.day for one in moments}) == 1
    if len(days) > 1 and (one_a_month or all(one.stands_for_month for one in moments)):
        step = (
            math.gcd(*(later - earlier for earlier, later in pairwise(months)), 12)
            if len(months) > 2 or months[-1] - months[0] == whole_months(calendar.days or 0)
            else 1
        )
        return Rhythm((step if step in (3, 6, 12) else 1) * MONTH, months[0])
    step = math.gcd(*(later - earlier for earlier, later in pairwise(days)))
    is_daily = step == 1 and len(days) > 2 and 2 * len(days) > days[-1] - days[0] + 1
    if step in (7, 14, 28) and (len(days) > 2 or step == calendar.days):
        return Rhythm(step, days[0])
    if calendar.days is None:
        return None
    if is_daily:
        return Rhythm(1, days[0])
    if step := whole_months(calendar.days):
        return Rhythm(step * MONTH, calendar.starts[0].month - 1 if calendar.starts else 0, are_lines=True)
    first = calendar.starts[0].toordinal() if calendar.starts else 1
    return Rhythm(round(calendar.days), first, are_lines=True)


def _whole(span: range, rhythm: Rhythm, moments: Iterable[Moment]) -> range:
    """Lines that start or stop well inside a period hold only a part of its demand."""
    days = sorted({one.day_number for one in moments})
    if not rhythm.are_lines or len(span) < 3:
        return span
    gaps = sorted(later - earlier for earlier, later in pairwise(days))
    usual_pause = gaps[len(gaps) * 9 // 10]
    starts_late = days[0] - rhythm.start(span.start).toordinal() >= usual_pause
    ends_early = rhythm.start(span.stop).toordinal() - days[-1] > usual_pause
    return range(span.start + starts_late, span.stop - ends_early)


def _fill_with_zeros(by_product: dict[int, dict], span: range, are_lines: bool) -> int:
    """Over all of History. A product with an unbroken run of figures was recorded only then, and keeps it."""
    filled = 0
    for product, amounts in by_product.items():
        if are_lines or not 1 < len(amounts) == max(amounts) - min(amounts) + 1:
            filled += len(span) - len(amounts)
            by_product[product] = {number: amounts.get(number, 0.0) for number in span}
    return filled


def _report(tables: Tables, row: Row, rhythm: Rhythm, zeros: int) -> None:
    log, place, planned = tables.log, row.values.get(DATE, row).place, tables.calendar.days
    length = rhythm.unit
    found = "Dated lines" if rhythm.are_lines else f"One figure for each {length}"
    if rhythm.are_lines:
        log.record("conversion", HISTORY.name, place, found, f"added up for each {length}")
    elif planned and not math.isclose(planned, rhythm.days):
        log.record(
            "conversion", HISTORY.name, place, found, f"times {planned / rhythm.days:.3g} for one period"
        )
        if planned < rhythm.days:
            cause = (
                f"Each figure of History is read as the demand of a {length}, and spread over its periods."
            )
            log.warn(
                place, cause, "If each is the demand of one period, label them 1, 2, 3 in place of dates."
            )
    elif not planned:
        log.record("conversion", HISTORY.name, place, found, "one period each")
    if zeros:
        log.record(
            "conversion", HISTORY.name, place, f"{zeros:,} past periods with no record", "a demand of 0"
        )
