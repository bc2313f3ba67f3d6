"""Months and dates, as cells and as text."""

import calendar
import re
from datetime import date, datetime
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.values.names import loose_key, text_of

# English first, then German, French, Spanish, Italian, Dutch and Portuguese, without accents.
_MONTH_WORDS = (
    "january jan januar janvier janv enero ene gennaio gen januari janeiro",
    "february feb februar fevrier fevr fev febrero febbraio februari fevereiro",
    "march mar marz mrz mars marzo maart mrt marco",
    "april apr avril avr abril abr aprile",
    "may mai mayo maggio mag mei maio",
    "june jun juni juin junio giugno giu junho",
    "july jul juli juillet juil julio luglio lug julho",
    "august aug aout agosto ago augustus",
    "september sep sept septembre septiembre settembre set setembro",
    "october oct oktober okt octobre octubre ottobre ott outubro out",
    "november nov novembre noviembre novembro",
    "december dec dezember dez decembre diciembre dic dicembre dezembro",
)
_MONTHS = {word: month for month, words in enumerate(_MONTH_WORDS, 1) for word in words.split()}
_NAME = r"(?P<name>[^\W\d]{3,10})\.?"
_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        rf"{_NAME}(?:[-/ ']*(?P<year>\d{{4}}|[2-9]\d))?",
        rf"(?P<day>\d\d?)\.?[- ]{_NAME}(?:[- ](?P<year>\d{{4}}|\d\d))?",
        rf"{_NAME}[- ](?P<day>\d\d?)(?:,? (?P<year>\d{{4}}))?",
        r"(?P<year>(?:19|2\d)\d\d)[-/](?P<month>\d\d?)(?:[-/](?P<day>\d\d?)(?:[ T]00:00(?::00)?)?)?",
        r"(?:(?P<day>\d\d?)\.)?(?P<month>\d\d?)[./](?P<year>(?:19|2\d)\d\d)",
        # With slashes, the day can be told from the month only where it is above 12.
        r"(?P<day>1[3-9]|[23]\d)/(?P<month>\d\d?)/(?P<year>\d{4})",
        r"(?P<month>\d\d?)/(?P<day>1[3-9]|[23]\d)/(?P<year>\d{4})",
    )
]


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
        return date(*self).toordinal()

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


def moment_of(value: Value) -> Moment | None:
    if isinstance(value, datetime):
        return Moment(value.year, value.month, value.day)
    if not isinstance(value, str):
        return None
    text = text_of(value)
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
