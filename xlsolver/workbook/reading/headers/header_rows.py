"""Finds a table's one or two header rows, and the heading of each column."""

from collections.abc import Callable, Mapping
from itertools import islice
from typing import NamedTuple

from xlsolver.workbook.cells import Grid, Value
from xlsolver.workbook.reading.values.labels import is_remark, level_of, meaning
from xlsolver.workbook.reading.values.names import name_key
from xlsolver.workbook.schema.keys import PARAMETER
from xlsolver.workbook.schema.parts import Column, Key, Table

Line = Mapping[int, Value]

_ROWS_SEARCHED = 50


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
    first_rows = list(islice(grid, _ROWS_SEARCHED))
    best = max(first_rows, key=lambda row: _score(grid[row], table))
    if not _score(grid[best], table)[0]:
        named = next((row for row in first_rows if all(map(is_name, grid[row].values()))), None)
        return None if named is None else (named, named)
    if table.listed:
        return best, best
    if grid.get(best + 1, grid[best]) != grid[best] and _is_subheader(grid[best], grid[best + 1], table):
        return best, best + 1
    if best - 1 in grid and _has_groups_above(grid[best - 1], grid[best], table, is_name):
        return best - 1, best
    return best, best


def _score(line: Line, table: Table) -> tuple[int, int]:
    """A title may be a column's name too, so keys break a tie."""
    parts = {meaning(value, table) or bool(level_of(value)) for value in line.values()} - {False}
    return len(parts), sum(isinstance(part, Key) for part in parts)


def _is_part(value: Value | None, table: Table) -> bool:
    """Whether the label can stand under a product, a supplier or a period."""
    return bool(level_of(value)) or isinstance(meaning(value, table), Column)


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
    return len(others) < len(line) and all(meaning(value, table) or is_remark(value) for value in others)


def _has_groups_above(above: Line, line: Line, table: Table, is_name: Callable[[Value], bool]) -> bool:
    parts = {column: value for column, value in line.items() if _is_part(value, table)}
    over_parts = [above[column] for column in parts if column in above]
    repeats = len(set(map(name_key, parts.values()))) < len(parts)
    has_keys = len(above) > 1 and any(isinstance(meaning(value, table), Key) for value in above.values())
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
        if meaning(spot.value, table) and column in lower and not _is_known(lower[column].value, table):
            found[column] = Heading(spot)
    for group in _groups(upper, lower, table):
        label = next((upper[column] for column in group if column in upper), None)
        if label and not meaning(label.value, table):
            found.update({column: Heading(lower[column], label) for column in group})
    return dict(sorted(found.items()))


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
