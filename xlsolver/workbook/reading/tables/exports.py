"""What a table's cells say of where it came from, and of whether it has changed."""

import hashlib
from collections.abc import Iterable

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, Cells
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.values.names import text_of, word_key
from xlsolver.workbook.schema.parts import Column, Key, Table


def in_our_words(tables: Tables, table: Table, part: Key | Column) -> bool:
    """True also where no header names the part."""
    heading = tables.heading(table, part)
    return heading is None or word_key(heading[0]) in map(word_key, (part.name, *part.aliases))


def was_imported(source: Cells, tables: Tables, table: Table) -> bool:
    ours = set(ownership.our_sheets(source.sheets(), source.defined_names()).values())
    return any(area.sheet in ours for area in _areas(tables, table))


def digest_of_cells(source: Cells, tables: Tables, table: Table) -> str:
    """The same wherever they lie, and however they are understood. Empty where the table has no lines."""
    if not (tables.rows(table) or tables.uncounted[table]):
        return ""
    grids = (source.values(area) for area in _areas(tables, table))
    return digest(
        [f"{value:.12g}" if type(value) is float else text_of(value) for _, value in sorted(row.items())]
        for grid in grids
        for row in grid.values()
    )


def digest(lines: Iterable[Iterable[str]]) -> str:
    """In any order. It starts with a letter, so that no program takes it for a number."""
    said = sorted(map(tuple, lines))
    return "x" + hashlib.sha256(ascii(said).encode()).hexdigest()[:10] if said else ""


def _areas(tables: Tables, table: Table) -> list[Area]:
    return [area for name, area in tables.ranges.items() if name.partition(" ")[0] == table.name]
