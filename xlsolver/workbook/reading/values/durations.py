"""Lengths of time: 3, "10 days", "2-3 weeks", "in stock"."""

import re
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.names import loose_key, quoted, text_of
from xlsolver.workbook.reading.values.numbers import number_from_text
from xlsolver.workbook.reading.words import any_of, words

YEAR = 365.0
MONTH = YEAR / 12
DAYS = {
    "hour": 1 / 24,
    "day": 1.0,
    "working day": 7 / 5,
    "week": 7.0,
    "fortnight": 14.0,
    "month": MONTH,
    "quarter": YEAR / 4,
    "year": YEAR,
}
_WORDS = words("times")
_UNITS = {word: unit for unit, spellings in _WORDS["units"].items() for word in (unit, *spellings)}
_AT_ONCE, _NEXT_DAY, _NO_CREDIT = (
    re.compile(any_of(_WORDS[kind]), re.IGNORECASE) for kind in ("at_once", "next_day", "no_credit")
)
_SPAN = re.compile(
    rf"(?:{any_of(_WORDS['about'])} ?)?(?:[\d.,]+ ?(?:[-–]|to) ?)?"
    r"(?P<amount>\d[\d.,]*)? ?(?P<unit>[^\W\d][^\d]*?)??(?: ?aro)?",
    re.IGNORECASE,
)

_CREDIT = re.compile(r"(?:net ?)?(?P<amount>-?\d[\d.,]*) ?(?P<unit>[^\W\d]+?)?? ?(?:net)?", re.IGNORECASE)


class Duration(NamedTuple):
    amount: float
    unit: str = ""
    """One of DAYS, or "period". Empty for a bare number."""

    @property
    def days(self) -> float | None:
        return self.amount * DAYS[self.unit] if self.unit in DAYS else None

    def __str__(self) -> str:
        return f"{self.amount:g} {self.unit or 'period'}{'' if self.amount == 1 else 's'}"


def time_unit(text: str) -> str:
    """Empty for any other word."""
    key = re.sub(r"\(s\)|[.-]", "", loose_key(text))
    return _UNITS.get(key) or _UNITS.get(key.removesuffix("s"), "")


def duration_of(value: Value, unit: str = "", mark: str | None = None) -> Duration:
    """`unit` is what the header says. Of a range such as "2-3 weeks", the longer end counts."""
    if isinstance(value, float):
        return Duration(value, unit)
    text = text_of(value)
    if _AT_ONCE.fullmatch(text):
        return Duration(0.0, "period")
    if _NEXT_DAY.fullmatch(text):
        return Duration(1.0, "day")
    found = _SPAN.fullmatch(text) if isinstance(value, str) and len(text) < 60 else None
    own = time_unit(found["unit"]) if found and found["unit"] else unit
    if not found or (found["unit"] and not own) or not (found["amount"] or found["unit"]):
        raise CellError(
            f"{quoted(value)} is not a number or a length of time.", "Type it as 2, 10 days or 3 weeks."
        )
    return Duration(number_from_text(found["amount"] or "1", mark), own)


def days_to_pay(value: Value, unit: str = "", mark: str | None = None) -> float:
    """30 from 30, "30 days" or "Net 30". `unit` is what the header says."""
    if isinstance(value, str):
        if _NO_CREDIT.fullmatch(value := text_of(value)):
            return 0.0
        if found := _CREDIT.fullmatch(value):
            unit = time_unit(found["unit"]) if found["unit"] else unit or "day"
            value = number_from_text(found["amount"], mark) if unit else value
    if not isinstance(value, float) or (days := Duration(value, unit or "day").days) is None:
        raise CellError(f"{quoted(value)} is not a number of days.", "Type the days to payment, such as 30.")
    return days
