"""From what a cell holds to what its column means."""

import math
import re
from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

from xlsolver.workbook.cells import UNSAVED, Fault, Place, Value
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.names import did_you_mean, quoted, text_of, word_key
from xlsolver.workbook.reading.values.numbers import (
    hundredth,
    not_a_number,
    number_from_text,
    settle,
    take_apart,
)
from xlsolver.workbook.schema.limits import LARGEST_NUMBER
from xlsolver.workbook.schema.parts import Column, Kind

_YES = {"yes", "y", "true", "1", "ja", "oui", "si", "sim"}
_NO = {"no", "n", "false", "0", "nein", "non", "nee", "nao"}
_LAST_LEVEL = re.compile(r"(above|over|more( than)?|rest|>) ?[\d.,]*|[\d.,]+ ?\+", re.IGNORECASE)


class Cell(NamedTuple):
    value: Any
    """Once parsed, None where the cell could not be read: that has been logged."""
    place: Place
    in_percent: bool = False
    """Its header says "(%)"."""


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
        is_number and type(cell.value) is float and 0 < cell.value < most and not cell.in_percent
    )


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
            return _yes_or_no(value)
        case Kind.CHOICE:
            return choice(value, column.choices, column.name)
        case Kind.BREAK:
            return _break_points(cell, column, mark)
    if column.unlimited and _is_unlimited(value, column):
        return math.inf
    if column.kind is Kind.FRACTION:
        return _within_limits(_fraction(cell, number_format, mark), column)
    if column.kind is Kind.NUMBER:
        _refuse_percent_format(cell, number_format)
    return _within_limits(_plain_number(cell, mark), column)


def choice(value: Value, choices: tuple[str, ...], what: str) -> str:
    for one in choices:
        if word_key(one) == word_key(value):
            return one
    raise CellError(
        f"{quoted(value)} is not a choice for {what}.",
        f"{did_you_mean(value, choices)}Use one of: {', '.join(choices)}.",
    )


def _yes_or_no(value: Value) -> bool:
    if word_key(value) not in _YES | _NO:
        raise CellError(f"{quoted(value)} is neither yes nor no.", "Type yes or no.")
    return word_key(value) in _YES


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
