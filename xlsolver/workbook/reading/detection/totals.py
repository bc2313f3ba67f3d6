"""Rows that are no data: totals, subtotals, a repeated header, and fillers of zeros."""

import math
import re
from collections.abc import Mapping

from xlsolver.workbook.cells import Grid, Place, Value
from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.reading.layout import TableLayout
from xlsolver.workbook.reading.values.names import Names, text_of
from xlsolver.workbook.reading.words import any_of, words
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import MEMBERSHIP, PROBABILITY
from xlsolver.workbook.schema.parts import Key

_WORD = f"(?:{any_of(words('rows')['before_totals'])}[- ]?)?{any_of(words('rows')['totals'])}"
_IS_TOTAL = re.compile(rf"\W*{_WORD}\W*", re.IGNORECASE)
_SAYS_TOTAL = re.compile(rf"\b{_WORD}\b", re.IGNORECASE)
_OF_A_BID = re.compile(
    rf"{_WORD} (of |for )?{any_of(words('rows')['after_totals'])}\b.*|.*\bsub-?total", re.IGNORECASE
)


def drop_rows_that_are_no_data(draft: Draft, header: Mapping[int, Value]) -> None:
    """`header` is its last row, which a table that was pasted in two parts may repeat."""
    lines, layout, table = draft.lines, draft.layout, draft.table
    for number in [number for number, line in lines.items() if line == header]:
        del lines[number]
    if table.listed and not table.adds_up:
        return
    values = set().union(*map(dict.values, lines.values()))
    labels = {
        text for text in values if isinstance(text, str) and len(text) < 100 and _SAYS_TOTAL.search(text)
    }
    keys = {column: key for column, key in layout.keys.items() if key is not ARTICLE}
    product, last = draft.found.get(PRODUCT, 0), max(lines, default=0)
    numbers = [*layout.slots, *(column for group in layout.groups for column in group.slots)]
    for number, line in list(lines.items()):
        if labels and not labels.isdisjoint(line.values()):
            reason = "a total" * _is_total(number, lines, labels, keys, numbers, draft.names)
        elif line.get(product) == 0 and not any(line.values()):
            reason = "a row of zeros"
        else:
            reason = "a total" * (number == last and _is_bare_total(number, layout, numbers))
        if reason:
            del lines[number]
            draft.log.record("left out", table.name, Place(layout.sheet, number, min(line)), "Row", reason)


def _is_total(
    number: int,
    lines: Grid,
    labels: set[str],
    keys: dict[int, Key],
    numbers: list[int],
    names: Mapping[Key, Names],
) -> bool:
    """Total is also an oil company, and "Total care" a toothpaste: the row must bear the word out."""
    line = lines[number]
    named = {column: key for column, key in keys.items() if column in line}
    said = [column for column, value in line.items() if value in labels]
    if not named:
        return (bool(keys) and said == [min(line)]) or _adds_up(number, lines, numbers)
    for column in filter(named.__contains__, said):
        key, text = named[column], text_of(line[column])
        if names[key].find(text) is not None:
            continue
        lacks_a_name = any(column not in line for column, other in keys.items() if other is not PERIOD)
        is_plain = bool(_IS_TOTAL.fullmatch(text)) and (key is not SUPPLIER or text.lower() != "total")
        if (
            key is PERIOD
            or is_plain
            or lacks_a_name
            or _OF_A_BID.fullmatch(text)
            or _adds_up(number, lines, numbers)
        ):
            return True
    return False


def _is_bare_total(number: int, layout: TableLayout, numbers: list[int]) -> bool:
    continues = any(
        slot.column in (layout.table.tier_start, MEMBERSHIP, PROBABILITY) for slot in layout.slots.values()
    )
    is_unkeyed = bool(layout.keys) and layout.lines[number].keys().isdisjoint(layout.keys)
    return is_unkeyed and not continues and _adds_up(number, layout.lines, numbers)


def _adds_up(number: int, lines: Grid, columns: list[int]) -> bool:
    """Whether each of its figures is the sum of two or more right above it."""
    figures = {column: value for column in columns if isinstance(value := lines[number].get(column), float)}
    sums = dict.fromkeys(figures, 0.0)
    for count, line in enumerate((lines[other] for other in reversed(lines) if other < number), 1):
        for column in sums:
            sums[column] += value if isinstance(value := line.get(column), float) else 0.0
        if (
            count > 1
            and any(figures.values())
            and all(math.isclose(sums[c], figures[c], abs_tol=0.005) for c in sums)
        ):
            return True
    return False
