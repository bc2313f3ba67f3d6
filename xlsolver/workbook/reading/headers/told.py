"""The buyer's word on a header, from the Columns table."""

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
    grid, first_rows = dict(block.grid), list(islice(block.grid, ROWS_SEARCHED))
    columns = sorted(set().union(*map(grid.__getitem__, first_rows)))
    positions = {key: column for column in columns for key in _ways_to_say(column) if key in words}
    # A bare "B" or 5 may stand among the data too.
    named = {key for key in words if key not in positions or key.startswith("col")}

    def known(number: int) -> int:
        texts = [value for value in grid[number].values() if isinstance(value, str)]
        return sum(word_key(text) in named or bool(meaning(text, table)) for text in texts)

    header = max(first_rows, key=known)
    # One word of ours among data, such as the unit "Pack", makes no header.
    if (
        positions
        and known(header) < min(2, len(columns))
        and not named & set(map(word_key, grid[header].values()))
    ):
        made: dict[int, Value] = {
            column: position_name(column) for column in sorted(set().union(*grid.values()))
        }
        made |= {column: _renamed(made[column], words[key]) for key, column in positions.items()}
        return replace(block, grid={first_rows[0] - 1: made, **grid})
    for number in (number for number in first_rows if number <= header):
        grid[number] = {c: _renamed(value, words.get(word_key(value))) for c, value in grid[number].items()}
    # Another part of the table may lack the header row that this one has, so a position fills only a gap.
    for key, column in positions.items():
        grid[header].setdefault(column, _renamed(position_name(column), words[key]))
    return replace(block, grid=grid)


def _ways_to_say(column: int) -> list[str]:
    return [
        start + end
        for start in ("column", "col", "")
        for end in (column_letters(column).lower(), str(column))
    ]


def _renamed(value: Value, read_as: str | None) -> Value:
    if read_as is None or is_ignored(value):
        return value
    header = Renamed(read_as)
    header.typed = value.typed if isinstance(value, Renamed) else text_of(value)
    return header
