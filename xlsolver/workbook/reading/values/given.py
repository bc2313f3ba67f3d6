"""What a header or a cell says beside a number: "EUR per 100 kg", "%", "days", "500 pcs"."""

import re
from functools import lru_cache
from typing import NamedTuple

from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.currencies import CURRENCY_PATTERN, currency_of
from xlsolver.workbook.reading.values.durations import time_unit
from xlsolver.workbook.reading.values.numbers import take_apart
from xlsolver.workbook.reading.values.units import Unit, unit_of
from xlsolver.workbook.reading.words import any_of, words

_PERCENT = re.compile(r"%|per ?cent(age)?\b|\bpct\b", re.IGNORECASE)
_CENTS = re.compile(r"\b(?i:cents?|(pence))\b|¢|^(?:in )?(p)[ /]*$")
_CURRENCY = re.compile(rf"(?<![^\W\d]){CURRENCY_PATTERN}(?![^\W\d])", re.IGNORECASE)
_BETWEEN = re.compile(r"/|[,;] |\b(?:per|in|je|pro|for|and)\b", re.IGNORECASE)
_TAX = rf"{any_of(words('headers')['without_tax'])}\.? ?{any_of(words('headers')['taxes'])}"
_REMARKS = re.compile(rf"\b({any_of(words('headers')['idle'])}|{_TAX})\b", re.IGNORECASE)
_LEAST = re.compile(
    r"^(moq|min\.?|minimum)( order)?:? ?(?=\d)|(?<=[s\d]) (moq|min\.?|minimum)$", re.IGNORECASE
)
_SO_MANY_FOR = re.compile(r"(\d+(?: ?[a-z]+)??) ?(?: for |/) ?(.+)", re.IGNORECASE)
_AMOUNT_FIRST = re.compile(r"(\D{0,5}\d(?:[\d.,]|[ '](?=\d{3}))*(?:-(?!\d))?) ?(\D.*)")


class Given(NamedTuple):
    percent: bool = False
    currency: str = ""
    unit: Unit | None = None
    time: str = ""
    """The unit of a duration, or the time that an amount is for."""
    negated: bool = False
    """The header says the opposite of its column, as Discontinued does of Active."""
    first: str = ""
    """Whether the "day" or the "month" comes first in its dates."""
    in_cents: bool = False

    def over(self, wider: "Given") -> "Given":
        """With what this leaves open taken from the wider one."""
        return Given(*(own or other for own, other in zip(self, wider, strict=True)))  # type: ignore[arg-type]


PLAIN = Given()


@lru_cache(maxsize=4096)
def given_in(text: str, is_time: bool = False) -> tuple[Given, bool]:
    """Also whether every word was understood. `is_time` settles whether "m" is a month or a metre."""
    if order := re.fullmatch(r"(d|m)(ay first|onth first|[dm]?[-/.][dm]+[-/.]y+)", text.strip(" /").lower()):
        return Given(first="day" if order[1] == "d" else "month"), True
    text, percents = _PERCENT.subn(" ", _REMARKS.sub(" ", text))
    cents = _CENTS.search(text)
    currency = next(filter(None, map(currency_of, _CURRENCY.findall(text))), "")
    if cents:
        text, currency = _CENTS.sub(" ", text), currency or "GBP" * any(cents.groups())
    text = _CURRENCY.sub(lambda found: " " if currency_of(found[0]) else found[0], text)
    unit, time, understood = None, "", True
    for part in filter(None, (part.strip(" ,") for part in _BETWEEN.split(text))):
        if time_unit(part) and (is_time or part.lower() != "m"):
            time = time_unit(part)
        elif named := _known_unit(part):
            # "50/box" and "50 per box" are one unit.
            unit = _known_unit(f"{unit.text}/{part}") if unit and unit.text[0].isdigit() else named
        else:
            understood = False
    return Given(bool(percents), currency, unit, time, in_cents=bool(cents)), understood


def _known_unit(text: str) -> Unit | None:
    try:
        unit = unit_of(text)
    except CellError:
        return None
    is_year = bool(re.fullmatch(r"(19|20)\d\d", text)) and text != "2000"
    return (
        unit
        if unit.known and unit.amount > 0 and re.match(r"\w[\w .,'/²³]*$", text) and not is_year
        else None
    )


def amount_and_given(text: str) -> tuple[str, Given]:
    """Parts "$9 / 100 pcs" into "$9" and the rest. Text that is not of this kind comes back whole."""
    text = _LEAST.sub("", text)
    if number := take_apart(text):
        return text, Given(currency=number.currency) if number.currency else PLAIN
    if (deal := _SO_MANY_FOR.fullmatch(text)) and (price := take_apart(deal[2])):
        if price.currency and (unit := _known_unit(deal[1])):
            return deal[2], Given(currency=price.currency, unit=unit)
        # In "3 for 6" or "10 for 2.50", nothing says which is the price.
        if "/" not in text and not _CURRENCY.search(deal[1]):
            return text, PLAIN
    found = _AMOUNT_FIRST.fullmatch(text) if len(text) < 100 else None
    if found and (number := take_apart(found[1])) and re.match(r"/|[^\W\d]|[$€£¥¢]", found[2]):
        given, understood = given_in(found[2])
        if understood and (given.unit or given.time or given.in_cents) and not given.percent:
            return found[1], given._replace(currency=given.currency or number.currency)
    return text, PLAIN
