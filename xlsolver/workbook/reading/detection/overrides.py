"""The buyer's word on a header, from the table Columns."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from xlsolver.workbook.reading.detection.vocabulary import choices, meanings, position_name
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.names import did_you_mean, quoted, text_of, word_key
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.parts import Column, Table
from xlsolver.workbook.schema.planning import IGNORE, READ_AS, TOLD_HEADER, TOLD_TABLE


class Told(NamedTuple):
    table: str
    """Empty for any."""
    header: str
    read_as: str

    def is_for(self, table: Table) -> bool:
        return word_key(self.table) in ("", "all", word_key(table.name))

    def fits(self, table: Table) -> bool:
        return word_key(self.read_as) == IGNORE or bool(meanings(text_of(self.read_as), table))


def read_told(rows: Iterable[Mapping[Column, Cell]], log: Log) -> list[Told]:
    told = []
    for row in rows:
        one = Told(*((part in row and row[part].value) or "" for part in (TOLD_TABLE, TOLD_HEADER, READ_AS)))
        tables = [table for table in TABLES if one.is_for(table)]
        if not (one.header and one.read_as):
            continue
        if not tables:
            remedy = f"{did_you_mean(one.table, (table.name for table in TABLES))}Type a table's name."
            log.refuse(row[TOLD_TABLE].place, f"{quoted(one.table)} is not a table.", remedy)
        elif not any(map(one.fits, tables)):
            names = choices(tables[0]) if len(tables) == 1 else []
            remedy = f"Use one of: {', '.join(names)}." if names else "Correct it."
            cause = f"{quoted(one.read_as)} is not a column of {one.table or 'any table'}."
            log.refuse(row[READ_AS].place, cause, did_you_mean(one.read_as, names, 0.8) + remedy)
        told.append(one)
    return told


def told_for(table: Table, told: Iterable[Told], columns: Iterable[int]) -> dict[str, str]:
    """By the header's `word_key`. A column with no header is "Column C", however its position was given."""
    said = {word_key(one.header): one.read_as for one in told if one.is_for(table) and one.fits(table)}
    for column in columns if said else ():
        name = word_key(position_name(column))
        ends = (name.removeprefix("column"), str(column))
        ways = (start + end for start in ("column", "col", "") for end in ends)
        if meant := next(filter(None, map(said.get, ways)), None):
            said[name] = meant
    return said
