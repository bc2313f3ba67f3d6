"""The rows of the rolled sheet, by the supplier or product that they are for."""

import math
from collections.abc import Iterator

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.schema.parts import Column, Key, Table


def rows_by(tables: Tables, table: Table, key: Key) -> Iterator[tuple[int, Row]]:
    """With the position of their supplier or product. A new price list may have dropped it."""
    for row in tables.rolled.rows[table]:
        name, place, *_ = row.keys[key]
        if (position := tables.names[key].find(name)) is not None:
            yield position, row
        elif any(cell.value for cell in row.values.values()):
            cause = f"{quoted(name)} is no longer a {key.name.lower()}, so this row is not used."
            tables.log.warn(place, cause, "If it has a new name, type that here.")


def once_each(tables: Tables, table: Table, key: Key) -> dict[int, Row]:
    rows: dict[int, Row] = {}
    for position, row in rows_by(tables, table, key):
        if rows.setdefault(position, row) is not row:
            name, place, *_ = row.keys[key]
            tables.log.refuse(place, f"{quoted(name)} has two rows here.", "Clear one of them.")
    return rows


def is_renewed(row: Row, column: Column, in_table: float) -> bool:
    """Whether the buyer's own table has changed since the roll: a formula may fetch the latest figure."""
    return column in row.values and not math.isclose(row.get(column), in_table, abs_tol=1e-9)
