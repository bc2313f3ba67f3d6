"""What kind of thing a cell holds, which needs no header and little language."""

import re
from contextlib import suppress
from datetime import datetime

from xlsolver.workbook.cells import Fault, Place, Value
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.dates import is_in_either_order, moment_of
from xlsolver.workbook.reading.values.given import amount_and_given
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.values.numbers import take_apart
from xlsolver.workbook.reading.values.parsing import Cell, halves_of, parse, tier_start
from xlsolver.workbook.reading.values.units import unit_of
from xlsolver.workbook.schema.parts import Column, Kind, Measure
from xlsolver.workbook.schema.supply import FROM_QUANTITY, MINIMUM_ORDER


def is_amount(value: Value | None) -> bool:
    """A number, with or without its currency and unit."""
    if isinstance(value, str):
        return take_apart(amount_and_given(text_of(value))[0]) is not None
    return isinstance(value, float)


def is_date(value: Value) -> bool:
    return isinstance(value, datetime) or moment_of(value) is not None or is_in_either_order(value)


def is_figure(value: Value) -> bool:
    return not isinstance(value, str) or take_apart(value) is not None


def number_in(value: Value | None) -> float | None:
    """Of text that may mean two numbers, the smaller."""
    if isinstance(value, str) and (written := take_apart(value)):
        return min(written.readings.values(), key=abs)
    return value if isinstance(value, float) else None


def is_unit(value: Value) -> bool:
    """Such as "kg" or "6 x 750 ml", but not a bare number."""
    with suppress(CellError):
        is_code = not re.search(r"[^\W\d]", str(value)) or re.fullmatch(r"(?i)[ax][-\d ]*", str(value))
        return not (is_figure(value) or is_code) and unit_of(value).known
    return False


def is_pair(value: Value) -> bool:
    """Such as "100/10"."""
    return all(map(is_figure, halves_of(value) or [""]))


def fits(value: Value, column: Column) -> bool:
    if column.kind in (Kind.NUMBER, Kind.FRACTION):
        text = text_of(value)
        if column.measure is Measure.NONE and not column.per_period and amount_and_given(text)[1].unit:
            return False
        is_tier = column in (FROM_QUANTITY, MINIMUM_ORDER) and tier_start(text) is not None
        is_word = bool(column.unlimited) and text.lower() in (column.unlimited, "unlimited")
        is_chain = column.kind is Kind.FRACTION and all(map(is_figure, text.split("+")))
        return is_amount(value) or isinstance(value, Fault) or is_tier or is_word or is_chain
    if (column.kind is Kind.DURATION and is_amount(value)) or (column.kind is Kind.DATE and is_date(value)):
        return True
    with suppress(CellError):
        parse(Cell(value, Place("", 1, 1)), column, number_format=lambda _: "")
        return True
    return isinstance(value, Fault)
