"""Cell values as Excel sends them, turned into the reader's."""

import sys
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import xlwings
from xlwings import conversion

from xlsolver.workbook.cells import Fault, Value

Rows = list[list[Value | None]]

_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!"}
_ERRORS |= {2042: "#N/A", 2045: "#SPILL!", 2050: "#CALC!"}
ERROR_NUMBERS = {text: number for number, text in _ERRORS.items()}
_COM_ERROR_ZERO = -2146828288


def rows_of(sent: Any) -> Rows:
    """From one value, a row or a block."""
    rows = conversion.read(None, sent, {"ndim": 2, "err_to_str": True})
    return [[_value(value) for value in row] for row in rows]


def read_range(cells: xlwings.Range) -> Rows:
    """Excel's Value tells dates from numbers, but only its Value2 leaves currency cells unrounded."""
    rows = rows_of(cells.raw_value)
    if sys.platform == "darwin":
        exact = cells.api.value2.get()
    elif any(isinstance(value, Decimal) for row in rows for value in row):
        exact = cells.api.Value2
    else:
        return rows
    return [list(map(_unrounded, *row)) for row in zip(rows, rows_of(exact), strict=True)]


def errors_come_blank() -> bool:
    """Apple events have no error values. A cell's text would name the error in the user's language."""
    return sys.platform == "darwin"


def as_cell(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def fault(number: int) -> Fault:
    return Fault(_ERRORS.get(number, "#UNKNOWN!"))


def _value(value: Any) -> Value | None:
    if type(value) is int and value - _COM_ERROR_ZERO in range(2000, 2100):
        # xlwings passes the newer errors on as the numbers that COM gives them.
        return fault(value - _COM_ERROR_ZERO)
    if isinstance(value, str) and value in ERROR_NUMBERS:
        return Fault(value)
    return float(value) if type(value) is int else value


def _unrounded(value: Value | None, exact: Value | None) -> Value | None:
    return exact if isinstance(value, Decimal | float) else value
