"""Tells a comment column, which is ignored, from a term that would be lost if it were."""

import re

from xlsolver.workbook.cells import Fault, Value
from xlsolver.workbook.reading.headers.columns import Columns
from xlsolver.workbook.reading.headers.header_rows import Spot
from xlsolver.workbook.reading.values.labels import REMARK_WORDS, TERMS, is_remark, label_of
from xlsolver.workbook.reading.values.names import is_all, name_key, nearest, quoted, text_of
from xlsolver.workbook.schema.parts import Column, Table
from xlsolver.workbook.schema.supply import OFFER_KEYS

AS_NOTE = 'If it is only for people, start its header with "Note:".'

_KEY_NAMES = {name_key(key.name) for key in OFFER_KEYS}


def stray_term(header: Value, table: Table) -> tuple[Table, Column] | None:
    """The table and the column of a term that was typed into the wrong table."""
    name = nearest(label_of(header).words, TERMS, likeness=0.9)
    return TERMS[name] if name and TERMS[name][0] is not table else None


def check_unread(columns: Columns, header: Spot) -> None:
    body, has_numbers = columns.bodies.get(header.column), columns.has_numbers(header.column)
    if (
        body is None
        or is_remark(header.value)
        or (REMARK_WORDS.search(text_of(header.value)) and not has_numbers)
    ):
        return
    cause = f"{quoted(header.value)} is not a column of {columns.table.name}"
    if isinstance(header.value, Fault):
        columns.refuse(header, f"The header is {header.value.text}.", "Type the column's name.")
    elif name_key(header.value) == "currency" and len(set(map(name_key, body))) > 1:
        columns.refuse(header, "These rows are in different currencies.", "Convert all amounts to one.")
    elif has_numbers and (stray := stray_term(header.value, columns.table)):
        table, column = stray
        remedy = f'"{column.name}" belongs in {table.name}. {AS_NOTE}'
        columns.refuse(header, f"{cause}.", remedy)
    elif meant := columns.near_miss(header.value) or _implied_column(columns, header, body, has_numbers):
        columns.refuse(header, f"{cause}.", f'Did you mean "{meant}"? {AS_NOTE}')
    elif has_numbers or (name_key(header.value) in _KEY_NAMES and not all(map(is_all, body))):
        columns.log.warn(columns.place(header), f"{cause}, so it is not read.", AS_NOTE)


def _implied_column(columns: Columns, header: Spot, body: list[Value], has_numbers: bool) -> str | None:
    """An absent column that the header mentions, as "Max capacity" does, or whose names stand below it."""
    names = {value for value in body if isinstance(value, str) and not is_all(value)}
    for part in columns.absent:
        is_mentioned = bool(re.search(rf"\b{part.name}\b", text_of(header.value), re.IGNORECASE))
        if isinstance(part, Column):
            is_meant = is_mentioned and has_numbers
        else:
            is_meant = is_mentioned or (bool(names) and all(columns.knows(part, name) for name in names))
        if is_meant:
            return part.name
    return None
