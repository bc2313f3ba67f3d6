"""The plan's periods, suppliers and products, listed for the worksheet functions that VBA works out."""

import calendar
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime

from xlsolver.problem.terms import Problem
from xlsolver.workbook.cells import Value
from xlsolver.workbook.layout import Block, Content, Sheet, Style
from xlsolver.workbook.ownership import PRIVATE
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.dates import moment_of
from xlsolver.workbook.reading.values.names import Names, text_of
from xlsolver.workbook.reading.values.periods import Listed


def add_spellings(sheet: Sheet, problem: Problem) -> None:
    """To the right of what the sheet holds. A row has a name, then other ways to write it."""
    periods = calendar_of(problem.periods)
    lists: dict[str, list[list[Content]]] = {
        "Period": [[label, *_other_spellings(periods, i)] for i, label in enumerate(problem.periods)],
        "Supplier": [[supplier.name] for supplier in problem.suppliers],
        "Product": [[product.name] for product in problem.products],
    }
    for kind, rows in lists.items():
        width, left = max(map(len, rows), default=1), max(block.box.right for block in sheet.blocks) + 2
        filled = [row + [None] * (width - len(row)) for row in rows or [[]]]
        sheet.blocks.append(block := Block(1, left, filled, [Style()] * width))
        sheet.names[f"{PRIVATE}plan_{kind}"] = block.box


def names_of(spelled: Sequence[str]) -> Names:
    names = Names()
    for name in spelled:
        names.add(name)
    return names


def calendar_of(labels: Sequence[str]) -> Listed:
    """Reads a period as the tables would write it: a number, a label, a date or a band."""
    return Listed(labels, names_of(labels), None)


def _other_spellings(periods: Listed, position: int) -> list[str]:
    found = []
    for spelling in _candidates(periods.labels[position], position):
        with suppress(CellError):
            if periods.span(spelling) == range(position, position + 1):
                found.append(text_of(spelling))
    return [spelling for spelling in dict.fromkeys(found) if spelling != periods.labels[position]]


def _candidates(label: str, position: int) -> Iterator[Value]:
    yield from (str(position + 1), f"Period {position + 1}")
    if moment := moment_of(label):
        for month in calendar.month_name[moment.month], calendar.month_abbr[moment.month]:
            yield from (month, f"{month} {moment.year}")
        if moment.year:
            last = calendar.monthrange(moment.year, moment.month)[1]
            yield from (datetime(moment.year, moment.month, day) for day in (moment.day or 1, 1, last))
