"""Numbers that are stored as text, in any locale."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.currencies import CURRENCY_PATTERN, currency_beside_amount
from xlsolver.workbook.reading.values.names import quoted, text_of

_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY_PATTERN})? ?(?P<inner_sign>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:[.,]-?)?(?:e(?P<exponent>[-+]?\d{1,3}))?"
    rf" ?(?:(?P<percent>%)|(?P<after>{CURRENCY_PATTERN}))?",
    re.IGNORECASE,
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")
_PLAIN_MARKS = str.maketrans("−–’٫٬٪", "--'.'%")


class Written(NamedTuple):
    """A number as text, taken apart. `readings` has its value under each decimal mark that can be meant."""

    readings: dict[str, float]
    percent: bool
    currency: str


def take_apart(text: str) -> Written | None:
    """None for text that is no number."""
    text = unicodedata.normalize("NFKC", text_of(text)).translate(_PLAIN_MARKS).removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    parts = _NUMBER.fullmatch(text) if len(text) < 60 else None
    if not parts or (parts["sign"] and parts["inner_sign"]):
        return None
    sign = "-" if "-" in (parts["sign"], parts["inner_sign"]) else ""
    exponent = int(parts["exponent"] or 0) - (2 if parts["percent"] else 0)
    readings = {
        mark: float(f"{sign}{digits}e{exponent}")
        for mark in ".,"
        if (digits := _with_decimal_mark(parts["digits"], mark))
    }
    currency = currency_beside_amount(parts["before"] or parts["after"] or "")
    return Written(readings, bool(parts["percent"]), currency) if readings else None


def _with_decimal_mark(digits: str, mark: str) -> str | None:
    whole, _, decimals = digits.partition(mark)
    if (decimals and not decimals.isdecimal()) or (
        whole and not whole.isdecimal() and not _GROUPED.fullmatch(whole)
    ):
        return None
    return re.sub(r"\D", "", whole) + "." + decimals


def decimal_mark(values: Iterable[object]) -> str | None:
    """The decimal mark that a column's text settles: some cell needs it, and none needs the other."""
    numbers = (take_apart(value) for value in set(values) if isinstance(value, str))
    marks = {mark for number in numbers if number and len(number.readings) == 1 for mark in number.readings}
    return marks.pop() if len(marks) == 1 else None


def settle(text: str, number: Written, mark: str | None) -> float:
    small, large = min(number.readings.values(), key=abs), max(number.readings.values(), key=abs)
    # Nobody writes thousands of percent.
    if small == large or number.percent:
        return small
    if mark is None:
        raise CellError(
            f"{quoted(text)} is text that may mean {small:.15g} or {large:.15g}.",
            "Type it again as a number, with no thousands separator.",
            is_of_notation=True,
        )
    return number.readings[mark]


def number_from_text(text: str, mark: str | None = None) -> float:
    """Reads "1 200,50", "$20" or "7.5 %". Raises CellError, a ValueError, where it is unclear."""
    number = take_apart(text)
    if number is None:
        raise not_a_number(text)
    return settle(text, number, mark)


def not_a_number(text: str) -> CellError:
    return CellError(f"{quoted(text)} is not a number.", "Type a number, or clear the cell.")


def hundredth(number: float) -> float:
    """Exactly what typing the percentage would give, which dividing by 100 may not."""
    return float(Decimal(repr(number)).scaleb(-2))
