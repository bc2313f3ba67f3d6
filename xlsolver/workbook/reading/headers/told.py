"""The buyer's word on a header, from the Columns table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from xlsolver.workbook.cells import Value, column_letters
from xlsolver.workbook.reading.finding.locating import Block
from xlsolver.workbook.reading.headers.header_rows import ROWS_SEARCHED
from xlsolver.workbook.reading.values.labels import Renamed, is_ignored, meaning, meanings
from xlsolver.workbook.reading.values.names import text_of, word_key
from xlsolver.workbook.schema import accepted
from xlsolver.workbook.schema.parts import Table
from xlsolver.workbook.schema.planning import IGNORE

SAY_SO = 'Say in the table Columns what to read it as, or "ignore".'
_POSITION = re.compile(r"(?:col(?:umn)?)?([a-z]{1,3}|\d{1,4})")


class Told(NamedTuple):
    table: str
    """Empty for any."""
    header: str
    read_as: str

    def is_for(self, table: Table) -> bool:
        return word_key(self.table) in ("", "all", word_key(table.name))

    def fits(self, table: Table) -> bool:
        return word_key(self.read_as) == IGNORE or bool(meanings(self.read_as, table))


def choices(table: Table) -> list[str]:
    """What a header can be read as."""
    variants = {"Lead time": ("Lead time (days)", "Lead time (weeks)"), "Active": ("Inactive",)}
    variants["Shelf life"] = ("Shelf life (days)",)
    return [name for part in accepted(table) for name in (part.name, *variants.get(part.name, ()))] + [IGNORE]


def position_name(column: int) -> str:
    return f"Column {column_letters(column)}"


def with_headers_as_told(block: Block, table: Table, told: Sequence[Told]) -> Block:
    """Where columns are told by position and no row is a header, one is made above the first."""
    words = {word_key(one.header): one.read_as for one in told if one.is_for(table) and one.fits(table)}
    if not words or not block.grid:
        return block
    grid = dict(block.grid)
    first_rows = list(islice(grid, ROWS_SEARCHED))

    def known(number: int) -> int:
        texts = [value for value in grid[number].values() if isinstance(value, str)]
        return sum(word_key(text) in words or bool(meaning(text, table)) for text in texts)

    header = max(first_rows, key=known)
    used = {word_key(value) for number in first_rows if number <= header for value in grid[number].values()}
    places = {
        found[1]: read_as
        for key, read_as in words.items()
        if (found := _POSITION.fullmatch(key)) and not (key in used and known(header))
    }
    by_position = {
        column: read_as
        for column in sorted(set().union(*(grid[number] for number in first_rows)))
        if (read_as := places.get(column_letters(column).lower()) or places.get(str(column)))
    }
    # One word of ours among data, such as the unit "Pack", makes no header.
    if by_position and (known(header) < 2 and len(grid[header]) > 1):
        header = first_rows[0] - 1
        columns = sorted(set().union(*grid.values()))
        grid = {header: {column: position_name(column) for column in columns}, **grid}
    for number in [number for number in grid if number <= header]:
        grid[number] = {
            column: _renamed(value, words.get(word_key(value))) for column, value in grid[number].items()
        }
    if known(header) >= 2 and header >= first_rows[0]:
        # Another part of the table may lack the header row that this one has.
        by_position = {c: one for c, one in by_position.items() if c not in grid[header]}
    for column, read_as in by_position.items():
        grid[header][column] = _renamed(grid[header].get(column, position_name(column)), read_as)
    return replace(block, grid=grid)


def _renamed(value: Value, read_as: str | None) -> Value:
    if read_as is None or is_ignored(value):
        return value
    header = Renamed(read_as)
    header.typed = value.typed if isinstance(value, Renamed) else text_of(value)
    return header
