"""Finds a table's one or two header rows, and the heading of each column."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import islice
from typing import NamedTuple

from xlsolver.workbook.cells import Grid, Value
from xlsolver.workbook.reading.values.labels import (
    ALIAS,
    GUESSED,
    is_remark,
    is_total,
    level_of,
    meaning,
    meanings,
)
from xlsolver.workbook.reading.values.names import name_key, text_of
from xlsolver.workbook.schema.keys import PARAMETER
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.supply import PRICES

Line = Mapping[int, Value]

ROWS_SEARCHED = 50
_OPEN_TIER = re.compile(r"[\d.,' ]+k? ?\+")
_ADDRESS = re.compile(r"\d{4}|@|^\d+ \w+ \w")
_NUMBERED_BIDDER = re.compile(
    r"((low|apparent|second|third) )*(bid(der)?|supplier|vendor|offer|quote)\W*\w?", re.IGNORECASE
)


class Spot(NamedTuple):
    value: Value
    row: int
    column: int


class Heading(NamedTuple):
    """A column's own label, and the label of its group: DL2 under P1."""

    own: Spot
    group: Spot | None = None


def header_rows(grid: Grid, table: Table, is_name: Callable[[Value], bool]) -> tuple[int, int] | None:
    """The first and the last header row. `is_name` knows the suppliers and products."""
    first_rows = list(islice(grid, ROWS_SEARCHED))
    best = max(first_rows, key=lambda row: _score(grid[row], table))
    if not _score(grid[best], table)[0]:
        named = next((row for row in first_rows if all(map(is_name, grid[row].values()))), None)
        return None if named is None else (named, named)
    if table.listed:
        return best, best
    if grid.get(best + 1, grid[best]) != grid[best] and _is_subheader(grid[best], grid[best + 1], table):
        return best, best + 1
    if best - 1 in grid and _has_groups_above(grid[best - 1], grid[best], table, is_name):
        return _row_of_bidders(grid, best, table, is_name) or best - 1, best
    return _row_of_bidders(grid, best, table, is_name) or best, best


def _row_of_bidders(grid: Grid, header: int, table: Table, is_name: Callable[[Value], bool]) -> int | None:
    """A bid tabulation names its bidders somewhere above their repeated Unit price columns."""
    prices = sorted(column for column, value in grid[header].items() if meaning(value, table) is table.main)
    if table is not PRICES or len(prices) < 2:
        return None
    # A name stands over its price, or over a column beside it.
    shifts, candidates = sorted(range(prices[0] - prices[1] + 1, prices[1] - prices[0]), key=abs), []
    for number in (number for number in grid if number < header):
        shifted = ([grid[number].get(column + shift) for column in prices] for shift in shifts)
        labels = next(filter(all, shifted), [None])
        if all(isinstance(one, str) for one in labels) and len(set(labels)) > 1:
            texts = [text_of(one or "") for one in labels]
            doubts = sum(bool(_ADDRESS.search(text) or _NUMBERED_BIDDER.fullmatch(text)) for text in texts)
            candidates.append((-sum(map(is_name, texts)), doubts + len(texts) - len(set(texts)), -number))
    return -min(candidates)[-1] if candidates else None


def _score(line: Line, table: Table) -> tuple[int, int]:
    """A title may be a column's name too, so keys break a tie."""
    parts = {meaning(value, table) or bool(level_of(value)) for value in line.values()} - {False}
    if not parts and all(isinstance(value, str) for value in line.values()):
        # "Description" alone heads products in a list with bidders across.
        return any(meanings(value, table) for value in line.values()) * len(line) > 1, 0
    return len(parts), sum(isinstance(part, Key) for part in parts)


def _is_part(value: Value | None, table: Table) -> bool:
    """Whether the label can stand under a product, a supplier or a period."""
    is_tier = table is PRICES and isinstance(value, str) and bool(_OPEN_TIER.fullmatch(value))
    return is_tier or bool(level_of(value)) or isinstance(meaning(value, table), Column)


def _is_subheader(above: Line, line: Line, table: Table) -> bool:
    if any(
        meaning(above.get(column), table) is PARAMETER
        for column, value in line.items()
        if _is_part(value, table)
    ):
        return False
    others = [value for value in line.values() if not _is_part(value, table)]
    if any(map(level_of, line.values())) and table.main:
        return all(isinstance(value, str) for value in others)
    return len(others) < len(line) and all(
        meaning(value, table) or is_remark(value) or is_total(value) for value in others
    )


def _has_groups_above(above: Line, line: Line, table: Table, is_name: Callable[[Value], bool]) -> bool:
    parts = {column: value for column, value in line.items() if _is_part(value, table)}
    over_parts = [above[column] for column in parts if column in above]
    repeats = len(set(map(name_key, parts.values()))) < len(parts)
    # Over another header, "Supplier" is a caption with the supplier's name beside it.
    keys = {column: key for column, value in above.items() if isinstance(key := meaning(value, table), Key)}
    has_keys = len(above) > 1 and any(meaning(line.get(c), table) in (None, key) for c, key in keys.items())
    wants_groups = repeats or any(map(level_of, parts.values()))
    return has_keys or (bool(over_parts) and (wants_groups or all(map(is_name, over_parts))))


def headings(grid: Grid, table: Table, top: int, bottom: int) -> dict[int, Heading]:
    """By column, from left to right."""
    lower = {column: Spot(value, bottom, column) for column, value in sorted(grid[bottom].items())}
    if top == bottom:
        return {column: Heading(spot) for column, spot in lower.items()}
    upper = {column: Spot(value, top, column) for column, value in grid[top].items()}
    found = {column: Heading(spot) for column, spot in (upper | lower).items()}
    for column, spot in upper.items():
        # Under an ordinary header, the second row may hold a unit or a hint.
        if _is_own_word(spot.value, table) and column in lower and not _is_known(lower[column].value, table):
            found[column] = Heading(spot)
    _move_labels_onto_parts(upper, lower, table)
    for group in _groups(upper, lower, table):
        label = next((upper[column] for column in group if column in upper), None)
        if label and not _is_own_word(label.value, table):
            found.update({column: Heading(lower[column], label) for column in group})
    return dict(sorted(found.items()))


def _is_own_word(value: Value, table: Table) -> bool:
    """A product over its columns may well be named Pack or Material."""
    return any(
        one.rank <= ALIAS or isinstance(one.part, Key)
        for one in meanings(value, table)[:1]
        if one.rank < GUESSED
    )


def _move_labels_onto_parts(upper: dict[int, Spot], lower: dict[int, Spot], table: Table) -> None:
    """A bidder's name may start over a column that we do not read, such as its Quantity or Total."""
    repeated = Counter(name_key(spot.value) for spot in lower.values())
    for column in sorted(upper):
        if (
            column in lower
            and repeated[name_key(lower[column].value)] > 1
            and not _is_part(lower[column].value, table)
        ):
            is_first = column - 1 not in upper or upper[column - 1].value != upper[column].value
            if is_first and column + 1 not in upper:
                upper[column + 1] = upper[column]


def _is_known(value: Value, table: Table) -> bool:
    return bool(meaning(value, table) or level_of(value))


def _groups(upper: dict[int, Spot], lower: dict[int, Spot], table: Table) -> list[list[int]]:
    """The runs of columns under one label, which may be merged, centred or written once."""
    parts = {column: name_key(spot.value) for column, spot in lower.items() if _is_part(spot.value, table)}
    if any(level_of(spot.value) for spot in lower.values()):
        # Beside DL1, DL2, ..., a column that comes only once, such as Discount, is the whole row's.
        keys = list(parts.values())
        parts = {
            column: key
            for column, key in parts.items()
            if level_of(lower[column].value) or column in upper or keys.count(key) > 1
        }
    # A column such as Unit that comes only once is the whole row's too, whatever title stands over it.
    counts = Counter(parts.values())
    parts = {
        c: key
        for c, key in parts.items()
        if counts[key] > 1 or meaning(lower[c].value, table) not in table.qualifiers
    }
    groups: list[list[int]] = []
    for column, key in parts.items():
        group = groups[-1] if groups else []
        labels = {name_key(upper[one].value) for one in (*group, column) if one in upper}
        centred = all(level_of(lower[one].value) for one in group)
        opens = column in upper and not centred and not any(one in upper for one in group)
        if not group or opens or len(labels) > 1 or key in (parts[one] for one in group):
            groups.append([column])
        else:
            group.append(column)
    return groups
