"""From what a cell holds to what its column means."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from xlsolver.workbook.cells import UNSAVED, Fault, Place, Value
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.currencies import currency_of
from xlsolver.workbook.reading.values.dates import Moment, day_of, end_of, is_in_either_order, unclear_order
from xlsolver.workbook.reading.values.durations import Duration, days_to_pay, duration_of
from xlsolver.workbook.reading.values.given import PLAIN, Given, amount_and_given
from xlsolver.workbook.reading.values.names import did_you_mean, quoted, text_of, word_key
from xlsolver.workbook.reading.values.numbers import (
    hundredth,
    not_a_number,
    number_from_text,
    settle,
    take_apart,
)
from xlsolver.workbook.reading.values.units import Unit, unit_of
from xlsolver.workbook.reading.words import any_of, words
from xlsolver.workbook.schema.limits import LARGEST_NUMBER
from xlsolver.workbook.schema.needs import EXPIRY
from xlsolver.workbook.schema.parts import Column, Kind, Measure
from xlsolver.workbook.schema.quoting import ACTIVE, DISCOUNTS, VALID_TO
from xlsolver.workbook.schema.supply import FROM_QUANTITY, MINIMUM_ORDER

_WORDS = words("states")
_YES, _NO = set(_WORDS["yes"]), set(_WORDS["no"])
STATES = {word_key(word): side == "counts" for side, listed in _WORDS["offers"].items() for word in listed}
"""Whether an offer with this status counts."""
_NOTHING = re.compile(rf"[-–—]+|[$€£] ?-|{any_of(_WORDS['nothing'])}", re.IGNORECASE)
_NO_END = re.compile(rf"0+|[-0./]{{10}}|{any_of(_WORDS['no_end'])}", re.IGNORECASE)
_TIER = re.compile(
    r"(?:from|ab|>=|≥)? ?(\d[\d.,' ]*?) ?(k)? ?"
    r"(?:\+|or more|and (?:up|more|above)|(?:[-–]|to) ?\d[\d.,' ]*k?)?",
    re.IGNORECASE,
)
_LAST_LEVEL = re.compile(r"(above|over|more( than)?|rest|>) ?[\d.,]*|[\d.,]+ ?\+", re.IGNORECASE)


class Cell(NamedTuple):
    value: Any
    """Once parsed, None where the cell could not be read: that has been logged."""
    place: Place
    given: Given = PLAIN
    """What its header says of it and, once parsed, its own text."""

    @property
    def in_percent(self) -> bool:
        return self.given.percent


def format_shows(number_format: str, code: str) -> bool:
    """Whether a number format has this code outside its literal text."""
    return code in re.sub(r'"[^"]*"|\\.|\[[^]]*]', "", number_format).lower()


def refuse_fault(value: Value) -> None:
    if value == UNSAVED:
        raise CellError(
            "This formula has no saved value.", "Open the workbook in Excel or LibreOffice, and save it."
        )
    if isinstance(value, Fault):
        raise CellError(f"The cell holds the error {value.text}.", "Mend its formula, or type a value.")


def is_plain(column: Column) -> Callable[[Cell], bool]:
    """A quick test that nearly all cells of a large table pass: parsing them would change nothing."""
    is_number, most = column.kind in (Kind.NUMBER, Kind.FRACTION), min(column.highest, LARGEST_NUMBER)
    most = min(most, 1.0) if column.kind is Kind.FRACTION else most
    return lambda cell: (
        is_number
        and type(cell.value) is float
        and 0 < cell.value < most
        and not (cell.given.percent or cell.given.in_cents)
        and not (cell.given.currency and column.kind is Kind.FRACTION)
    )


def says_nothing(value: Value, column: Column) -> bool:
    """A dash, "n/a" or "No bid". Of a capacity it could mean none or no limit, so there it is refused."""
    if not isinstance(value, str) or column.unlimited == "no limit" or column.kind in (Kind.TEXT, Kind.ANY):
        return False
    text = text_of(value)
    return bool(_NOTHING.fullmatch(text) or (column.kind is Kind.DATE and _NO_END.fullmatch(text)))


def tier_start(text: str) -> float | None:
    """10 from "10+", "10-99" or "from 10"."""
    found = _TIER.fullmatch(text)
    if not found:
        return None
    try:
        return unit_of(found[1].strip()).amount * (1000 if found[2] else 1)
    except CellError:
        return None


def halves_of(value: Value) -> tuple[str, str] | None:
    """From "100/10"."""
    halves = re.split(r" ?[/\\] ?", text_of(value), maxsplit=1)
    return (halves[0], halves[1]) if halves[1:] else None


def with_given(cell: Cell, column: Column) -> Cell:
    """With the currency and unit in the cell's text taken out of it, so that a number is left."""
    if not isinstance(cell.value, str) or column.kind is not Kind.NUMBER:
        return cell
    text, given = amount_and_given(text_of(cell.value))
    if (
        column in (FROM_QUANTITY, MINIMUM_ORDER)
        and not take_apart(text)
        and (start := tier_start(text)) is not None
    ):
        return cell._replace(value=start)
    if column.measure is Measure.QUANTITY and given.currency == "HUF":
        given = Given(unit=unit_of("ft"))
    if (given.unit and column.measure in (Measure.NONE, Measure.MONEY)) or (
        given.time and not column.per_period
    ):
        return cell
    return Cell(text, cell.place, given.over(cell.given))


def parse(cell: Cell, column: Column, number_format: Callable[[Place], str], mark: str | None = None) -> Any:
    """`mark` is the decimal mark of the column's text, where that is settled."""
    value = cell.value
    if isinstance(value, Fault):
        refuse_fault(value)
    match column.kind:
        case Kind.ANY:
            return value
        case Kind.TEXT:
            return text_of(value)
        case Kind.YES_NO:
            state = STATES.get(word_key(value)) if column is ACTIVE else None
            return _yes_or_no(value) != cell.given.negated if state is None else state
        case Kind.DURATION:
            return _duration(cell, column, mark)
        case Kind.DAYS:
            return _within_limits(days_to_pay(value, cell.given.time, mark), column)
        case Kind.DATE:
            return _day(value, column)
        case Kind.UNIT:
            return _unit(value, column)
        case Kind.CURRENCY:
            return _currency(value)
        case Kind.CHOICE:
            return choice(value, column.choices, column.name)
        case Kind.BREAK:
            return _break_points(cell, column, mark)
    if column.unlimited and _is_unlimited(value, column):
        return math.inf
    if column in DISCOUNTS and isinstance(value, str) and "+" in value[1:]:
        # The trade's "20+5" takes 5% off what is left after 20%.
        shares = (Cell(one, cell.place, cell.given._replace(percent=True)) for one in value.split("+"))
        return round(1 - math.prod(1 - parse(one, column, number_format, mark) for one in shares), 12)
    if column.kind is Kind.FRACTION:
        return _within_limits(_fraction(cell, number_format, mark), column)
    if column.kind is Kind.NUMBER:
        _refuse_percent_format(cell, number_format)
    if cell.given.in_cents:
        if column.measure not in (Measure.MONEY, Measure.PRICE):
            raise CellError(f"{column.name} is given in cents.", "Give the number alone.")
        return _within_limits(hundredth(_plain_number(cell, mark)), column)
    return _within_limits(_plain_number(cell, mark), column)


def choice(value: Value, choices: tuple[str, ...], what: str) -> str:
    for one in choices:
        if word_key(value) in map(word_key, (one, *_WORDS["choices"].get(one, ()))):
            return one
    raise CellError(
        f"{quoted(value)} is not a choice for {what}.",
        f"{did_you_mean(value, choices)}Use one of: {', '.join(choices)}.",
    )


def _yes_or_no(value: Value) -> bool:
    if word_key(value) not in _YES | _NO:
        raise CellError(f"{quoted(value)} is neither yes nor no.", "Type yes or no.")
    return word_key(value) in _YES


def _duration(cell: Cell, column: Column, mark: str | None) -> Duration:
    duration = duration_of(cell.value, cell.given.time, mark)
    in_days = duration.days is not None
    _within_limits(
        duration.amount,
        replace(column, kind=Kind.NUMBER, most=math.inf) if in_days else replace(column, kind=Kind.WHOLE),
    )
    return duration


def _day(value: Value, column: Column) -> Moment:
    if moment := (end_of if column in (VALID_TO, EXPIRY) else day_of)(value):
        return moment
    if is_in_either_order(value):
        raise unclear_order(value)
    raise CellError(f"{quoted(value)} is not a date.", "Type one such as 2027-01-31, or clear the cell.")


def _unit(value: Value, column: Column) -> Unit:
    unit = unit_of(value)
    if not 0 < unit.amount <= LARGEST_NUMBER or isinstance(value, bool | datetime) or unit.text[:1] == "-":
        raise CellError(f"{column.name} cannot be {quoted(value)}.", "Type a unit, or a number above 0.")
    return unit


def _currency(value: Value) -> str:
    """A name that we do not know will do, as the Currencies table can give its rate."""
    if not isinstance(value, str):
        raise CellError(f"{quoted(value)} is not a currency.", "Type its code, such as USD.")
    text = text_of(value)
    return currency_of(text) or next(
        filter(None, map(currency_of, re.findall(r"\b[A-Z]{3}\b", text))), text.upper()
    )


def _is_unlimited(value: Value, column: Column) -> bool:
    if isinstance(value, str):
        return word_key(value) in (word_key(column.unlimited), "unlimited")
    return value == math.inf


def _number(value: Value, mark: str | None) -> tuple[float, bool]:
    """The number, and whether it was written with a percent sign."""
    if isinstance(value, float):
        return value, False
    if isinstance(value, datetime):
        raise CellError(
            f"The cell holds the date {text_of(value)}, not a number.",
            "Format the cell as General, and type the number again.",
        )
    text = text_of(value)
    if number := take_apart(text):
        return settle(text, number, mark), number.percent
    raise not_a_number(text)


def _plain_number(cell: Cell, mark: str | None) -> float:
    number, percent = _number(cell.value, mark)
    if percent or cell.in_percent:
        raise CellError(f"{quoted(cell.value)} is given as a percentage.", "Type the amount itself.")
    return number


def _refuse_percent_format(cell: Cell, number_format: Callable[[Place], str]) -> None:
    """Excel keeps a typed 2% as 0.02, which would pass for an amount."""
    if isinstance(cell.value, float) and cell.value and format_shows(number_format(cell.place), "%"):
        raise CellError(
            f"{cell.value * 100:g}% is given as a percentage.",
            "Format the cell as General, and type the amount itself.",
        )


def _fraction(cell: Cell, number_format: Callable[[Place], str], mark: str | None) -> float:
    number, percent = _number(cell.value, mark)
    if number and (cell.given.currency or amount_and_given(text_of(cell.value))[1].currency):
        raise CellError(f"{quoted(cell.value)} is money, but a share is needed.", "Type it as a percentage.")
    if percent or not (cell.in_percent or abs(number) > 1):
        return number
    if isinstance(cell.value, float) and format_shows(number_format(cell.place), "%"):
        return number
    if cell.in_percent:
        return hundredth(number)
    raise CellError(
        f"{number:g} has no percent sign, so it would mean {number * 100:g}%.",
        f'Type {number:g}% or {number / 100:g}, or add "(%)" to the header.',
    )


def _shown(amount: float, column: Column) -> str:
    return f"{amount * 100:g}%" if column.kind is Kind.FRACTION else f"{amount:,.15g}"


def _within_limits(number: float, column: Column) -> float:
    least, most = max(column.least, -LARGEST_NUMBER), min(column.highest, LARGEST_NUMBER)
    if number < least or (column.positive and number == 0):
        cause = (
            f"be negative ({_shown(number, column)})"
            if number < 0 <= least
            else f"be {_shown(number, column)}"
        )
        wanted = "above 0" if column.positive else f"of at least {_shown(least, column)}"
        raise CellError(f"{column.name} cannot {cause}.", f"Type a value {wanted}.")
    if not number <= most:
        raise CellError(
            f"{column.name} of {_shown(number, column)} is past the limit of {_shown(most, column)}.",
            "Leave the cell blank for no limit." if column.unlimited else "Type a smaller value.",
        )
    if column.kind is not Kind.WHOLE:
        return number + 0.0
    if abs(number - round(number)) > 1e-9:
        raise CellError(f"{column.name} of {number:g} is not a whole number.", "Round it up or down.")
    return round(number)


def _break_points(cell: Cell, column: Column, mark: str | None) -> tuple[float, ...]:
    """5, "up to 5" or "up to 5, up to 15". The open last level, such as "above 15", adds none."""
    if not isinstance(cell.value, str):
        return (_within_limits(_plain_number(cell, mark), column),)
    parts = re.split(r"(?:[,;] ?)?(?:up ?to|<=|≤)|[,;] |;", text_of(cell.value), flags=re.IGNORECASE)
    texts = [part.strip() for part in parts if part.strip()]
    if texts and _LAST_LEVEL.fullmatch(texts[-1]):
        texts.pop()
    return tuple(_within_limits(number_from_text(text, mark), column) for text in texts)
