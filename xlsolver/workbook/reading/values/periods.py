"""Which periods a cell means: a number, a band, a label, a month or a date."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import TypeVar

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.dates import (
    Moment,
    is_in_either_order,
    moment_of,
    month_label,
    unclear_order,
)
from xlsolver.workbook.reading.values.durations import MONTH
from xlsolver.workbook.reading.values.names import Names, quoted, text_of
from xlsolver.workbook.reading.values.rhythm import (
    dates_of,
    first_of,
    length_in_names,
    starts_from,
    whole_months,
)
from xlsolver.workbook.schema.limits import MOST_PERIODS

End = TypeVar("End")

EVERY_PERIOD = range(-(10**9), 10**9)

_BETWEEN = re.compile(r" ?(?:[-‐‑‒–—−~…]|\.\.+|(?<![a-z])(?:to|through)(?![a-z])) ?", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:periods? ?)?(\d{1,30})(?:[.,]0)?", re.IGNORECASE)
_ADD_PERIODS = "Add a table named Periods, with a column Period that lists the periods in order."


def _number_of(value: Value) -> int | None:
    found = _NUMBERED.fullmatch(text_of(value))
    return int(found[1]) if found else None


def _ends(value: Value, read: Callable[[Value], End | None]) -> tuple[End, End] | None:
    """The first and the last period of a band, or one period twice."""
    if (single := read(value)) is not None:
        return single, single
    text = text_of(value)
    if isinstance(value, str) and len(text) < 200:
        for dash in _BETWEEN.finditer(text):
            first, last = read(text[: dash.start()]), read(text[dash.end() :])
            if first is not None and last is not None:
                return first, last
    return None


def looks_like_period(value: Value, listed: Names) -> bool:
    return any(_ends(value, read) for read in (listed.find, _number_of, moment_of))


def mangled_band(value: Value) -> CellError:
    return CellError(
        f"The period is the date {text_of(value)}, which may be a band such as 1-4"
        " that Excel turned into a date.",
        f'For a band, type "1 to 4". If dates are meant: {_ADD_PERIODS[0].lower()}{_ADD_PERIODS[1:]}',
    )


class Calendar(ABC):
    """The periods that are planned. A cell may also name periods outside them."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = tuple(labels)
        self.starts: tuple[date, ...] = ()
        """Each period's first day, and the day after the last period. Empty where they have no dates."""
        self.days: float | None = None
        """The usual length of a period."""
        self.past = 0
        """How many periods of the tables lie before the plan, in a workbook that was rolled."""

    @abstractmethod
    def _position(self, value: Value) -> int | None: ...

    def span(self, value: Value) -> range:
        """Positions counted from 0, never unrolled."""
        ends = _ends(value, self._position)
        if ends is None and is_in_either_order(value):
            raise unclear_order(value)
        if ends is None:
            moment = moment_of(value)
            raise mangled_band(value) if moment and self._doubts(moment) else self._unknown(value)
        first, last = ends
        if first > last:
            raise CellError(
                f"The band {quoted(value)} ends before it starts.", "Put the earlier period first."
            )
        return range(first, last + 1)

    def holding(self, moment: Moment) -> int | None:
        """The period in which a day falls: -1 before the plan, and one past its last after it."""
        return bisect_right(self.starts, moment.first_day) - 1 if self.starts and moment.year else None

    def planned(self, periods: range) -> range:
        return range(max(periods.start, 0), min(periods.stop, len(self.labels)))

    def lists(self, value: Value) -> bool:
        """Whether the Periods table has exactly this value."""
        return False

    def _doubts(self, moment: Moment) -> bool:
        return moment.day > 0

    def _unknown(self, value: Value) -> CellError:
        return CellError(f"{quoted(value)} is not one of the periods that Demand names.", _ADD_PERIODS)


def _numbered_position(value: Value) -> int | None:
    number = _number_of(value)
    if number == 0:
        raise CellError("There is no period 0.", "Count periods from 1.")
    if number and number > MOST_PERIODS:
        raise CellError(
            f"Period {number} is past the limit of {MOST_PERIODS:,} periods.",
            f"Count periods from 1, and type All for every one. If it is a label: {_ADD_PERIODS}",
        )
    return number - 1 if number else None


class Numbered(Calendar):
    def __init__(self, count: int, months_unordered: bool = False) -> None:
        super().__init__([str(period) for period in range(1, count + 1)])
        self._months_unordered = months_unordered

    def _position(self, value: Value) -> int | None:
        return _numbered_position(value)

    def _unknown(self, value: Value) -> CellError:
        if self._months_unordered and _ends(value, moment_of):
            why = "the months in Demand wrap round the year or skip some"
            return CellError(
                f"The place of {quoted(value)} among the periods is unclear: {why}.", _ADD_PERIODS
            )
        return CellError(
            f"{quoted(value)} is not a period number or a band such as 1-4.",
            f"If it is a label: {_ADD_PERIODS}",
        )


class Listed(Calendar):
    """The periods of the Periods table."""

    def __init__(
        self, values: Sequence[Value], names: Names, count: int | None, days: float | None = None
    ) -> None:
        monthly = all(isinstance(value, datetime) and value.day == 1 for value in values)
        self._names, self._moments = names, [moment_of(value) for value in values]
        labels = [month_label(m.month_number) for m in self._moments if m] if monthly else names.spelled
        super().__init__(labels[:count])
        # Among labels such as 51, 52, 1, 2, a number cannot also be a position.
        self._by_number = all(_number_of(value) in (None, i) for i, value in enumerate(values, 1))
        self.days = days or length_in_names(values)
        dated = [moment for moment in self._moments if moment and moment.year]
        if len(dated) == len(values) > 0 and all(a.first_day < b.first_day for a, b in pairwise(dated)):
            starts, self.days = dates_of(dated, self.days)
            self.starts = starts[: len(self.labels) + 1] if len(starts) > len(dated) else ()

    def holding(self, moment: Moment) -> int | None:
        """Among months without a year, a day is in the month of its name."""
        return super().holding(moment) if self.starts else self._position(month_label(moment.month - 1))

    def lists(self, value: Value) -> bool:
        return self._names.find(value) is not None

    def _position(self, value: Value) -> int | None:
        if (position := self._names.find(value)) is not None:
            return position
        if moment := moment_of(value):
            same = [i for i, other in enumerate(self._moments) if other and moment.same_as(other)]
            return same[0] if len(same) == 1 else None
        position = _numbered_position(value) if self._by_number else None
        return position if position is not None and position < len(self._names) else None

    def _doubts(self, moment: Moment) -> bool:
        return moment.day > 0 and not any(other and other.day for other in self._moments)

    def _unknown(self, value: Value) -> CellError:
        return CellError(
            f"{quoted(value)} is not a period in the Periods table.",
            f"{self._names.suggestion(value)}Correct it, or add it there.",
        )


class Monthly(Calendar):
    """Months, quarters or years, from the first that Demand names."""

    def __init__(self, months: range, day: int, spelled: dict[int, str]) -> None:
        super().__init__([spelled.get(month) or month_label(month) for month in months])
        self._months, self._day = months, day
        self.days = months.step * MONTH
        if months.start >= 12:
            self.starts = starts_from(first_of(months.start), self.days, len(months))

    def _position(self, value: Value) -> int | None:
        moment, months = moment_of(value), self._months
        if moment is None:
            # A number could be the month's or the period's, unless the two agree.
            return _numbered_position(value) if months.start % 12 == 0 and months.step == 1 else None
        if not moment.stands_for_month and moment.day != self._day:
            return None
        if moment.year and months.start >= 12:
            position, between = divmod(moment.month_number - months.start, months.step)
            return None if between else position
        if months.start < 12:
            return moment.month - 1 - months.start
        same = [i for i, month in enumerate(months) if month % 12 == moment.month - 1]
        return same[0] if len(same) == 1 else None


class Daily(Calendar):
    """Days or weeks, from the first that Demand names."""

    def __init__(self, days: range) -> None:
        super().__init__([date.fromordinal(day).isoformat() for day in days])
        self._days, self.days = days, days.step
        self.starts = starts_from(date.fromordinal(days.start), days.step, len(days))

    def _position(self, value: Value) -> int | None:
        moment = moment_of(value)
        if not (moment and moment.year and moment.day):
            return None
        position, between = divmod(moment.day_number - self._days.start, self._days.step)
        return None if between else position


def spanning(
    values: Sequence[Value], count: int | None, days: float | None, start: date | None
) -> Calendar | None:
    """Periods that take in all these dated lines: months, unless `days` or weekly dates say otherwise."""
    moments = [moment for value in values if (moment := moment_of(value)) and moment.year]
    if not moments or len(moments) < len(values):
        return None
    dates = sorted({moment.first_day for moment in moments})
    is_weekly = len(dates) > 2 and len({day.weekday() for day in dates}) == 1
    step = whole_months(days) if days else int(not is_weekly or all(one.stands_for_month for one in moments))
    first = start or dates[0]
    if step and (start is None or start.day == 1):
        begin, end = (day.year * 12 + day.month - 1 for day in (first, dates[-1]))
        begin -= 0 if start or 12 % step else begin % step
        months = range(begin, begin + step * count if count else max(end, begin) + 1, step)
        return Monthly(months, 1, {}) if len(months) <= MOST_PERIODS else None
    step = round(days or 7)
    if start is None and step % 7 == 0 and not is_weekly:
        first -= timedelta(days=first.weekday())
    begin, end = first.toordinal(), dates[-1].toordinal()
    marks = range(begin, begin + step * count if count else max(end, begin) + 1, max(step, 1))
    return Daily(marks) if len(marks) <= MOST_PERIODS and marks[-1] <= date.max.toordinal() else None


def implied_by(values: Sequence[Value], count: int | None) -> Calendar:
    """The calendar of Demand's period cells, in their order, with `count` periods if that is set.

    Where their order is in doubt it is a numbered one, which then refuses each of those cells.
    """
    numbers = [ends[1] for value in values if not moment_of(value) and (ends := _ends(value, _number_of))]
    bands = [band for value in values if (band := _ends(value, moment_of))]
    if bands and not numbers and (dated := _monthly(values, bands, count) or _daily(bands, count)):
        return dated
    last = max((number for number in numbers if number <= MOST_PERIODS), default=0)
    return Numbered(count or last or 1, months_unordered=bool(bands) and not numbers)


def _evenly(numbers: Sequence[int], steps: tuple[int, ...], count: int | None) -> range | None:
    gaps = {later - earlier for earlier, later in pairwise(sorted(numbers))} or {1}
    if len(gaps) > 1 or (step := gaps.pop()) not in steps or len(numbers) > MOST_PERIODS:
        return None
    return range(min(numbers), min(numbers) + step * (count or len(numbers)), step)


def _months_named(bands: Sequence[tuple[Moment, Moment]]) -> Iterator[int]:
    for first, last in bands:
        yield from range(first.month_number, last.month_number + 1)[: MOST_PERIODS + 1]


def _monthly(
    values: Sequence[Value], bands: Sequence[tuple[Moment, Moment]], count: int | None
) -> Calendar | None:
    moments = {moment for band in bands for moment in band}
    days = {moment.day for moment in moments}
    if any(first > last for first, last in bands) or len({moment.year > 0 for moment in moments}) > 1:
        return None
    if len(days) > 1 and not all(moment.stands_for_month for moment in moments):
        return None
    dates = [moment for moment in moments if moment.day]
    # One date alone shows no rhythm that would tell it from a band.
    if (dates and len(moments) == 1) or len({moment.month_number for moment in dates}) < len(dates):
        return None
    named = list(dict.fromkeys(_months_named(bands)))
    has_years = named[0] >= 12
    months = _evenly(named, (1, 3, 6, 12) if has_years else (1,), count)
    wraps = named[0] > 0 and named == [(named[0] + i) % 12 for i in range(12)]
    if months is None or (not has_years and (wraps or months[-1] >= 12 or bool(dates))):
        return None
    spelled = {
        moment.month_number: text_of(value)
        for value in reversed(values)
        if (moment := moment_of(value)) and not moment.day
    }
    return Monthly(months, max(days), spelled)


def _daily(bands: Sequence[tuple[Moment, Moment]], count: int | None) -> Calendar | None:
    if not all(first == last and first.year and first.day for first, last in bands):
        return None
    named = list({first.day_number for first, _ in bands})
    days = _evenly(named, (1, 7, 14, 28), count) if len(named) > 1 else None
    return Daily(days) if days and days[-1] <= date.max.toordinal() else None
