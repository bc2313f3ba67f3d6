"""Turns the numbers of a text file into numbers, so that the buyer can sort and sum them."""

import re
from collections import defaultdict
from collections.abc import Iterable

from xlsolver.workbook.importing.exports import Export
from xlsolver.workbook.importing.request import Ask, Prompt
from xlsolver.workbook.reading.survey import Survey
from xlsolver.workbook.reading.values.numbers import Written, take_apart

_BARE = re.compile(r"[-+]?(?!0\d)\d[\d.,' \u00a0\u202f]{0,18}")
"""With no sign of money or percent, and no leading zero as a code has."""
_DIGITS = re.compile(r"\d+[.,]\d{3}")
_MOST_DIGITS = 15


def put_numbers(export: Export, seen: Survey, decimal: str | None, ask: Ask | None) -> None:
    """Names and codes stay text. So does a column whose decimal mark nothing settles."""
    amounts = {one.column for one in seen.columns if one.numeric}
    names = {one.column for one in seen.columns if one.read_as} - amounts
    body = [cells for row, cells in export.grid.items() if row > export.header_row]
    texts: dict[int, set[str]] = defaultdict(set)
    for cells in body:
        for column, value in cells.items():
            if column not in names:
                texts[column].add(str(value))
    written = {
        column: {text: number for text in down if (number := take_apart(text))}
        for column, down in texts.items()
        if column in amounts or all(map(_is_bare, down))
    }
    of_file = _marks(number for column in amounts for number in written.get(column, {}).values())
    for column, numbers in written.items():
        marks = _marks(numbers.values()) or set(decimal or "") or of_file or _unquoted_mark(export, numbers)
        doubt = min((text for text, number in numbers.items() if _is_doubtful(number)), default="")
        if doubt and not marks and column in amounts:
            marks = of_file = _asked_mark(export, doubt, numbers[doubt], ask)
        if doubt and len(marks) != 1:
            continue
        settled = {text: _settled(text, number, min(marks, default=".")) for text, number in numbers.items()}
        for cells in body:
            if cells.get(column) in settled:
                cells[column] = settled[str(cells[column])]


def _marks(numbers: Iterable[Written]) -> set[str]:
    """The decimal marks that some of these cannot be read without."""
    return {mark for number in numbers if len(number.readings) == 1 for mark in number.readings}


def _unquoted_mark(export: Export, texts: Iterable[str]) -> set[str]:
    """Between commas, 1.375 has a decimal point. A quoted "1,375" may be either."""
    return {"."} if export.separator == "," and not any("," in text for text in texts) else set()


def _asked_mark(export: Export, text: str, number: Written, ask: Ask | None) -> set[str]:
    if ask is None:
        cause = f'Nothing in the file says which mark is the decimal one in "{text}".'
        export.warn(cause, 'Import it again with --decimal "." or --decimal ",".')
        return set()
    marks = {f"{reading:.15g}": mark for mark, reading in number.readings.items()}
    answer = ask(Prompt(f'What does "{text}" mean in {export.path.name}?', list(marks), ""))
    return {marks[answer]} if answer in marks else set()


def _is_doubtful(number: Written) -> bool:
    return len(set(number.readings.values())) > 1


def _is_bare(text: str) -> bool:
    return bool(_BARE.fullmatch(text)) and sum(map(str.isdigit, text.rstrip("0"))) <= _MOST_DIGITS


def _settled(text: str, number: Written, mark: str) -> str | float:
    """Text such as "$1.375" keeps its currency, and is respelled so that it can be read in one way only."""
    if _is_bare(text):
        return number.readings.get(mark, next(iter(number.readings.values())))
    if not _is_doubtful(number):
        return text
    return _DIGITS.sub(
        lambda found: found[0] + "0" if mark in found[0] else re.sub(r"\D", "", found[0]), text
    )
