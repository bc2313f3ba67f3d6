"""Months and dates, as cells and as text."""

import calendar
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.names import loose_key, quoted, text_of
from xlsolver.workbook.reading.words import words

_MONTH_WORDS = words("times")["months"]
_MONTHS = {word: month for month, listed in enumerate(_MONTH_WORDS, 1) for word in listed.split()}
_NAME = r"(?P<name>[^\W\d]{3,10})\.?"
_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        rf"{_NAME}(?:[-/ ']*(?P<year>\d{{4}}|[2-9]\d))?",
        rf"(?P<day>\d\d?)(?:\.|st|nd|rd|th)?[-/ ]{_NAME}(?:[-/ ](?P<year>\d{{4}}|\d\d))?",
        rf"{_NAME}[- ](?P<day>\d\d?)(?:,? (?P<year>\d{{4}}))?",
        r"(?P<year>(?:19|2\d)\d\d)[-/](?P<month>\d\d?)(?:[-/](?P<day>\d\d?))?",
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?:(?P<day>\d\d?)\.)?(?P<month>\d\d?)[./](?P<year>(?:19|2\d)\d\d)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d\d|9999)",
    )
]
_EITHER_ORDER = re.compile(r"(\d\d?)([-/])(\d\d?)\2(\d{4}|\d\d)")
_TIME = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|[-+]\d\d:?\d\d)?$", re.IGNORECASE)
_WEEK = re.compile(r"(?P<year>20\d\d)[- ]?W(?P<week>\d\d?)", re.IGNORECASE)
_QUARTER = re.compile(r"Q([1-4])[-/ ]?(20\d\d)|(20\d\d)[-/ ]?Q([1-4])", re.IGNORECASE)
_SERIALS = range(20_000, 80_000)
"""Excel's numbers for the days from 1954 to 2118."""


class Moment(NamedTuple):
    """A month or a day. What the cell does not say is 0."""

    year: int
    month: int
    day: int

    @property
    def month_number(self) -> int:
        return self.year * 12 + self.month - 1

    @property
    def day_number(self) -> int:
        return self.first_day.toordinal()

    @property
    def first_day(self) -> date:
        return date(self.year, self.month, self.day or 1)

    @property
    def last_day(self) -> date:
        return date(self.year, self.month, self.day or calendar.monthrange(self.year, self.month)[1])

    @property
    def stands_for_month(self) -> bool:
        """A month is written as its name, its first day or its last."""
        return self.day <= 1 or self.day == calendar.monthrange(self.year or 2001, self.month)[1]

    def same_as(self, other: "Moment") -> bool:
        if self.month != other.month or (self.year and other.year and self.year != other.year):
            return False
        return self.day == other.day or (self.stands_for_month and other.stands_for_month)


def month_label(month_number: int) -> str:
    year, month = divmod(month_number, 12)
    return _MONTH_WORDS[month][:3].title() + (f" {year}" if year else "")


class DateText(str):
    """Text such as 01/02/2027, whose column has settled which day it is."""

    day: datetime


def moment_of(value: Value) -> Moment | None:
    return _moment_of(value.day if isinstance(value, DateText) else value)


@lru_cache(maxsize=16_384, typed=True)
def _moment_of(value: Value) -> Moment | None:
    if isinstance(value, datetime):
        return Moment(value.year, value.month, value.day)
    if not isinstance(value, str):
        return None
    text = _TIME.sub("", text_of(value))
    if either := _readings(text):
        return moment_of(either[0]) if len(set(either)) == 1 else None
    if quarter := _QUARTER.fullmatch(text):
        return Moment(int(quarter[2] or quarter[3]), 3 * int(quarter[1] or quarter[4]) - 2, 0)
    if (week := _WEEK.fullmatch(text)) and 0 < int(week["week"]) <= 53:
        monday = date.fromisocalendar(int(week["year"]), 1, 1) + timedelta(weeks=int(week["week"]) - 1)
        return Moment(monday.year, monday.month, monday.day)
    found = next((match.groupdict() for pattern in _PATTERNS if (match := pattern.fullmatch(text))), None)
    if found is None:
        return None
    month = _MONTHS.get(loose_key(found["name"]), 0) if "name" in found else int(found["month"])
    year, day = int(found["year"] or 0), int(found.get("day") or 0)
    year += 2000 if 0 < year < 100 else 0
    try:
        date(year or 2000, month, day or 1)
    except ValueError:
        return None
    return Moment(year, month, day)


def day_of(value: Value) -> Moment | None:
    """In a column that holds only dates, where 20270131 and Excel's own number for a day can be one too."""
    text = text_of(value)
    if text.isdecimal() and len(text) == 8:
        return moment_of(f"{text[:4]}-{text[4:6]}-{text[6:]}")
    if isinstance(value, float) and int(value) in _SERIALS:
        return moment_of(datetime(1899, 12, 30) + timedelta(days=value))
    moment = moment_of(value)
    return moment if moment and moment.year else None


def day_or_year(value: Value) -> list[str]:
    """Both readings of "Mar 31", the likelier first. Empty for any other value."""
    found = re.fullmatch(rf"{_NAME}[- ](2\d|3[01])", text_of(value)) if isinstance(value, str) else None
    moment = found and moment_of(f"{found[2]} {found[1]}")
    if not moment:
        return []
    both = [
        f"{moment.day} {month_label(moment.month - 1)}",
        f"{month_label(moment.month - 1)} 20{moment.day}",
    ]
    return both if moment.stands_for_month else both[::-1]


def end_of(value: Value) -> Moment | None:
    """As `day_of`, but a week, a quarter or a year holds to its end."""
    text, moment = text_of(value), day_of(value)
    if moment and _QUARTER.fullmatch(text):
        return moment._replace(month=moment.month + 2)
    if moment and _WEEK.fullmatch(text):
        return moment_of(datetime.fromordinal(moment.day_number + 6))
    return Moment(int(text), 12, 0) if re.fullmatch(r"20\d\d", text) else moment


def _in_order(text: str, day_first: bool) -> datetime | None:
    found = _EITHER_ORDER.fullmatch(_TIME.sub("", text_of(text)))
    if not found:
        return None
    first, second, year = int(found[1]), int(found[3]), int(found[4])
    try:
        return datetime(year + 2000 * (year < 100), *((second, first) if day_first else (first, second)))
    except ValueError:
        return None


def _readings(text: str) -> list[datetime]:
    return [day for day_first in (True, False) if (day := _in_order(text, day_first))]


def is_in_either_order(value: Value) -> bool:
    return type(value) is str and len(set(_readings(value))) > 1


def settled_dates(values: Iterable[Value], first: str = "") -> tuple[dict[str, DateText], str]:
    """What texts such as 01/02/2027 mean, and whether the "day" or the "month" is `first` in them.

    A day above 12 settles it. Else one order may make them all firsts of months, or a week apart.
    """
    texts = [value for value in set(values) if isinstance(value, str) and _readings(value)]
    orders = {
        order: {text: day for text in texts if (day := _in_order(text, order == "day"))}
        for order in ([first] if first else ["day", "month"])
    }
    for fits in (lambda days: len(days) == len(texts), _are_firsts_of_months, _are_weeks_apart):
        orders = {order: days for order, days in orders.items() if fits(list(days.values()))} or orders
    if len(orders) > 1:
        return {}, ""
    ((first, days),) = orders.items()
    settled = {text: DateText(text) for text in days}
    for text, day in days.items():
        settled[text].day = day
    return settled, first


def _are_firsts_of_months(days: list[datetime]) -> bool:
    return len(set(days)) > 1 and all(day.day == 1 for day in days)


def _are_weeks_apart(days: list[datetime]) -> bool:
    return len(set(days)) > 1 and all((b - a).days == 7 for a, b in pairwise(sorted(set(days))))


def unclear_order(value: Value) -> CellError:
    first, second = (f"{day.day} {month_label(day.month - 1)}" for day in _readings(text_of(value)))
    return CellError(
        f"{quoted(value)} is text that may mean {first} or {second}.",
        'Type it as 2027-01-31, or add "(day first)" or "(month first)" to its header.',
        is_of_notation=True,
    )
