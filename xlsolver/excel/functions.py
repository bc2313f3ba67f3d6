"""The Python end of vba/addin/FunctionServer.bas. It runs in xlwings' COM server while Excel does."""

import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

import xlwings
from xlwings import conversion

from xlsolver.excel import arithmetic, host
from xlsolver.excel.arithmetic import CellError
from xlsolver.excel.figures import Figures
from xlsolver.excel.plans import figures_of
from xlsolver.excel.values import ERROR_NUMBERS, rows_of
from xlsolver.workbook.cells import Fault

ARITHMETIC: dict[str, Callable[..., float]] = {
    "expected_demand": arithmetic.expected_demand,
    "unit_price": arithmetic.unit_price,
    "total_price": arithmetic.total_price,
}
OF_PLAN: dict[str, Callable[..., Any]] = {
    "cost": Figures.cost,
    "status": Figures.status,
    "verdict": Figures.verdict,
    "order": Figures.order,
    "stock": Figures.stock,
    "orders": Figures.orders,
    "costs": Figures.costs,
}


def serve(class_id: str) -> None:
    # Excel's current folder may be a received workbook's, and the solver's processes would inherit it.
    os.chdir(sys.prefix)
    host.PATIENCE_SECONDS = (
        0  # Excel waits for a formula, so it rejects nothing, and must not be kept waiting.
    )
    xlwings.serve(class_id)  # type: ignore[call-arg]


def from_excel(question: str, arguments: Sequence[Any] | None, workbook: Any, cell: str) -> Any:
    """`workbook` is the COM object of the book that holds the formula, where the function needs it."""
    if workbook is None:
        return calculate(question, arguments or ())
    # As `Book.caller` does it. xlwings has no public way from a COM object to a book.
    from xlwings._xlwindows import Book

    return calculate(question, arguments or (), xlwings.Book(impl=Book(workbook)), cell)


def calculate(question: str, sent: Sequence[Any], book: xlwings.Book | None = None, cell: str = "") -> Any:
    """A number, a text, rows, or "#" and the number of an Excel error."""
    arguments = [rows_of(argument) for argument in sent]
    try:
        for value in (value for rows in arguments for row in rows for value in row):
            if isinstance(value, Fault):
                raise CellError(value.text)
        if book is None:
            return ARITHMETIC[question](*arguments)
        figures = figures_of(book.app, book.name, repr((cell, question, arguments)))
        answer = OF_PLAN[question](figures, *arguments)
    except CellError as error:
        return f"#{ERROR_NUMBERS.get(str(error), ERROR_NUMBERS['#VALUE!'])}"
    return conversion.write(answer, None, {}) if isinstance(answer, list) else answer
