"""Rows that are no data: totals, subtotals, a repeated header, fillers of zeros, and cancelled lines."""

import math
import re
from collections.abc import Mapping

from xlsolver.workbook.cells import Grid, Place, Value
from xlsolver.workbook.reading.headers.meanings import Header
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.labels import ALIAS, meanings, typed_header
from xlsolver.workbook.reading.values.names import Names, text_of
from xlsolver.workbook.schema.analyses import PAST_DEMAND
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import MEMBERSHIP, PROBABILITY
from xlsolver.workbook.schema.parts import Key, Table

_WORD = r"(?:(?:sub|grand|gesamt|zwischen)[- ]?)?(?:totals?|totale?s?|totaal|summe|sum)"
_IS_TOTAL = re.compile(rf"\W*{_WORD}\W*", re.IGNORECASE)
_SAYS_TOTAL = re.compile(rf"\b{_WORD}\b", re.IGNORECASE)
_OF_A_BID = re.compile(
    rf"{_WORD} (of |for )?(all|amount|base|bid|cost|price|value|excl|incl)\b.*|.*\bsub-?total", re.IGNORECASE
)
_CANCELLED = re.compile(r"cancell?ed|void(ed)?|storniert", re.IGNORECASE)

Line = Mapping[int, Value]


def data_lines(
    header: Header, above: Line, table: Table, sheet: str, names: Mapping[Key, Names], log: Log
) -> Grid:
    """`above` is the header's last row, which a table that was pasted in two parts may repeat."""
    repeat = {
        column: typed_header(value) if isinstance(value, str) else value for column, value in above.items()
    }
    lines = {number: line for number, line in header.lines.items() if line != repeat and line != above}
    if table.listed and not table.adds_up:
        return lines
    if table.adds_up:
        _drop_undone_lines(lines, header, table, sheet, log)
    values = set().union(*map(dict.values, lines.values()))
    labels = {
        text for text in values if isinstance(text, str) and len(text) < 100 and _SAYS_TOTAL.search(text)
    }
    keys = {column: key for column, key in header.keys.items() if key is not ARTICLE}
    product = next((column for column, key in keys.items() if key is PRODUCT), None)
    numbers = [*header.slots, *(column for group in header.groups for column in group.slots)]
    last = max(lines, default=0)
    for number, line in list(lines.items()):
        if labels and not labels.isdisjoint(line.values()):
            reason = "a total" * _is_total(number, lines, labels, keys, numbers, names)
        elif line.get(product or 0) == 0 and not any(line.values()):
            reason = "a row of zeros"
        else:
            reason = "a total" * (number == last and _is_bare_total(number, lines, header, table, numbers))
        if reason:
            del lines[number]
            log.record("left out", table.name, Place(sheet, number, min(line)), "Row", reason)
    return lines


def _drop_undone_lines(lines: Grid, header: Header, table: Table, sheet: str, log: Log) -> None:
    """An export lists cancelled orders and returns among the others."""
    unread = [one.column for one in header.seen if one.is_unknown]
    exported = [
        one.column
        for one in header.seen
        if one.column in header.slots
        and header.slots[one.column].column is PAST_DEMAND
        and all(meant.rank > ALIAS for meant in meanings(one.header, table))
    ]
    first: dict[str, Place] = {}
    for number, line in list(lines.items()) if unread or exported else ():
        signs = [(c, "cancelled") for c in unread if _CANCELLED.fullmatch(str(line.get(c)))]
        signs += [(c, "returns") for c in exported if isinstance(one := line.get(c), float) and one < 0]
        for column, kind in signs[:1]:
            del lines[number]
            first.setdefault(kind, place := Place(sheet, number, column))
            log.record("left out", table.name, place, "Lines", f"they are {kind}")
    for kind, place in first.items():
        log.warn(place, f"Lines that are {kind} are left out of {table.name}.", "As read lists them.")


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


def _is_bare_total(number: int, lines: Grid, header: Header, table: Table, numbers: list[int]) -> bool:
    continues = any(
        slot.column in (table.tier_start, MEMBERSHIP, PROBABILITY) for slot in header.slots.values()
    )
    is_unkeyed = bool(header.keys) and not any(column in lines[number] for column in header.keys)
    return is_unkeyed and not continues and _adds_up(number, lines, numbers)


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
