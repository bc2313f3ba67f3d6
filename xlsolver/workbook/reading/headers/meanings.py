"""What each column of a table holds, in long form or in appendix form."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.finding.locating import Block
from xlsolver.workbook.reading.headers.across import Across
from xlsolver.workbook.reading.headers.columns import Columns, Group, Slot
from xlsolver.workbook.reading.headers.header_rows import Heading, Spot, header_rows
from xlsolver.workbook.reading.headers.unread import AS_NOTE, check_unread
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.labels import is_alias, is_remark, meaning
from xlsolver.workbook.reading.values.names import Names
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.supply import SUPPLIERS


@dataclass(frozen=True)
class Header:
    """Keys and slots are by the sheet's column. `bottom` is the header's last row."""

    bottom: int
    keys: dict[int, Key]
    slots: dict[int, Slot]
    groups: list[Group]
    usable: bool


def read_header(block: Block, table: Table, names: Mapping[Key, Names], log: Log) -> Header | None:
    """None where no row looks like this table's header."""

    def is_name(value: Value) -> bool:
        return any(names[key].find(value) is not None for key in (SUPPLIER, PRODUCT))

    rows = header_rows(block.grid, table, is_name)
    if rows is None:
        return None
    columns = Columns(block, table, rows, names, log)
    unclaimed = _find_ordinary_columns(columns)
    ordinary = sorted(columns.found.items(), key=lambda item: item[1].column)
    keys = {spot.column: part for part, spot in ordinary if isinstance(part, Key)}
    slots = {spot.column: columns.slot(spot, part) for part, spot in ordinary if isinstance(part, Column)}
    across = Across(columns, unclaimed)
    groups = across.groups()
    for column, heading in unclaimed.items():
        if column not in across.headings:
            check_unread(columns, heading.own)
    _warn_of_headless_numbers(columns)
    _warn_of_rows_above(block, rows[0], log)
    if columns.usable and not _is_blank_form(columns, keys):
        _check_needs(columns, [*slots.values(), *(slot for group in groups for slot in group.slots.values())])
    return Header(columns.bottom, keys, slots, groups, columns.usable)


def _find_ordinary_columns(columns: Columns) -> dict[int, Heading]:
    """Gives back the others. "SKU" counts as Product only where no column is headed Product."""
    parts = {
        heading.own: part
        for heading in columns.headings.values()
        if heading.group is None and (part := meaning(heading.own.value, columns.table))
    }
    for spot in sorted(parts, key=lambda one: is_alias(one.value, parts[one])):
        if (first := columns.found.setdefault(parts[spot], spot)) is not spot:
            _check_second(columns, first, spot, parts[spot])
    return {column: heading for column, heading in columns.headings.items() if heading.own not in parts}


def _check_second(columns: Columns, first: Spot, second: Spot, part: Key | Column) -> None:
    differs = columns.bodies.get(second.column) not in (None, columns.bodies.get(first.column))
    if differs and is_alias(first.value, part) == is_alias(second.value, part):
        cause = f"This column and {columns.place(first)} both give the {part.name}."
        columns.refuse(second, cause, f"Keep one of them. {AS_NOTE}")


def _warn_of_headless_numbers(columns: Columns) -> None:
    for column in sorted(columns.bodies.keys() - columns.headings.keys()):
        if columns.has_numbers(column):
            place = Place(columns.corner.sheet, columns.bottom, column)
            columns.log.warn(
                place, "This column has numbers but no header, so it is not read.", "Give it one."
            )


def _warn_of_rows_above(block: Block, top: int, log: Log) -> None:
    """A title is text, or a caption with one number."""
    for number, row in takewhile(lambda line: line[0] < top, block.grid.items()):
        if len(row) > 2 and any(isinstance(value, float) for value in row.values()):
            place = Place(block.area.sheet, number, min(row))
            log.warn(
                place, "This row is above the header, so it is not read.", "If it is data, move it below."
            )


def _is_blank_form(columns: Columns, keys: Mapping[int, Key]) -> bool:
    """No rows at all, or keys that wait for their values."""
    others = {
        c for c, heading in columns.headings.items() if c not in keys and not is_remark(heading.own.value)
    }
    return not columns.bodies or (bool(others) and others.isdisjoint(columns.bodies))


def _check_needs(columns: Columns, slots: list[Slot]) -> None:
    table, present = columns.table, {*columns.found, *(slot.column for slot in slots)}
    missing = [part for part in table.needs if part not in present and None not in present]
    if not slots and not missing and table.columns and table not in (SUPPLIERS, PRODUCTS):
        choices = " or ".join(
            f'"{column.name}"' for column in table.columns if column is not table.tier_start
        )
        columns.refuse(None, f"The table {table.name} has no column {choices}.", "Add it to the header.")
    for part in missing:
        columns.refuse(None, f'The table {table.name} has no column "{part.name}".', "Add it to the header.")
