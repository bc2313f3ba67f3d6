"""The Columns table, and what the reader makes of a list's headers: for an import to ask about the rest."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.workbook.cells import Area, Cells, Grid
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.reading.headers.meanings import SeenColumn
from xlsolver.workbook.reading.headers.told import Told, choices
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.sources.grids import PlainSheets
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.reading.values.names import Names, did_you_mean, quoted
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.parts import Table
from xlsolver.workbook.schema.planning import COLUMNS, READ_AS, TOLD_HEADER, TOLD_TABLE

__all__ = ["SeenColumn", "Survey", "Told", "choices", "read_told", "survey", "told_in"]


class Survey(NamedTuple):
    header_row: int | None
    """The last one. None where no row is a header."""
    columns: list[SeenColumn]
    names_supplier: bool
    problems: tuple[Message, ...]
    warnings: tuple[Message, ...]


def read_told(loader: Loader, log: Log) -> list[Told]:
    told = []
    for row in loader.load(COLUMNS):
        one = Told(row.get(TOLD_TABLE) or "", row.get(TOLD_HEADER) or "", row.get(READ_AS) or "")
        tables = [table for table in TABLES if one.is_for(table)]
        if not (one.header and one.read_as):
            continue
        if not tables:
            remedy = f"{did_you_mean(one.table, (table.name for table in TABLES))}Type a table's name."
            log.refuse(row.values[TOLD_TABLE].place, f"{quoted(one.table)} is not a table.", remedy)
        elif not any(map(one.fits, tables)):
            names = choices(tables[0]) if len(tables) == 1 else []
            remedy = did_you_mean(one.read_as, names, 0.8) + (
                f"Use one of: {', '.join(names)}." if names else "Correct it."
            )
            log.refuse(
                row.values[READ_AS].place,
                f"{quoted(one.read_as)} is not a column of {one.table or 'any table'}.",
                remedy,
            )
        told.append(one)
    return told


def told_in(source: Cells) -> list[Told]:
    log = Log()
    return read_told(Loader(source, defaultdict(Names), log), log)


def survey(grid: Grid, table: Table, told: Sequence[Told] = (), merges: Sequence[Area] = ()) -> Survey:
    """Reads the grid by itself, as if it were the table's sheet."""
    log = Log()
    loader = Loader(
        PlainSheets({table.name: grid}, [one._replace(sheet=table.name) for one in merges]),
        defaultdict(Names),
        log,
    )
    loader.told = told
    try:
        rows = loader.load(table)
    except InputError:
        rows = []
    header = next((header for _, header in loader.headers[table]), None)
    return Survey(
        header.bottom if header and header.bottom in grid else None,
        header.seen if header else [],
        any(SUPPLIER in row.keys for row in rows) or bool(header and SUPPLIER in header.keys.values()),
        log.problems,
        log.warnings,
    )
