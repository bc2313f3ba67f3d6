"""What each column of a table holds, in long form or in appendix form."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from xlsolver.workbook.cells import Grid, Place, Value
from xlsolver.workbook.reading.finding.locating import Block
from xlsolver.workbook.reading.headers.across import Across
from xlsolver.workbook.reading.headers.bidders import part_names_from_terms
from xlsolver.workbook.reading.headers.captions import read_captions
from xlsolver.workbook.reading.headers.columns import Columns, Group, Slot
from xlsolver.workbook.reading.headers.header_rows import header_rows
from xlsolver.workbook.reading.headers.ordinary import Ordinary
from xlsolver.workbook.reading.headers.tiers_across import tiers_across
from xlsolver.workbook.reading.headers.told import position_name
from xlsolver.workbook.reading.headers.unread import check_unread
from xlsolver.workbook.reading.headers.years import join_years
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.given import Given
from xlsolver.workbook.reading.values.labels import is_ignored, is_remark, is_total, plain_words, typed_header
from xlsolver.workbook.reading.values.names import Names, text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key, Kind, Table
from xlsolver.workbook.schema.supply import SUPPLIERS

_UNKNOWN = "not one of our columns"
_LINE_WORDS = frozenset(
    {
        "site",
        "location",
        "plant",
        "warehouse",
        "store",
        "shop",
        "branch",
        "depot",
        "region",
        "country",
        "customer",
    }
    | {
        "client",
        "channel",
        "department",
        "project",
        "job",
        "order",
        "line",
        "so",
        "invoice",
        "document",
        "requisition",
    }
)
_RESTATING_WORDS = frozenset({"year", "version", "scenario", "revision", "type", "measure", "series"})
"""Rows that differ in one of these state the same thing again, and do not add up."""
_ADD_IT = "Add it to the header, or say in the table Columns which of yours to read as that."


class SeenColumn(NamedTuple):
    column: int
    header: str
    read_as: str
    """Empty where it is not read."""
    doubtful: bool
    """It was not understood or was guessed at, and may matter."""
    numeric: bool
    why_not: str = ""

    @property
    def is_unknown(self) -> bool:
        return self.why_not == _UNKNOWN

    @property
    def marks_a_line(self) -> bool:
        """Whether it tells one order line from another."""
        return self.is_unknown and not _LINE_WORDS.isdisjoint(plain_words(self.header))

    @property
    def may_mark_a_line(self) -> bool:
        return self.is_unknown and _RESTATING_WORDS.isdisjoint(plain_words(self.header))


@dataclass(frozen=True)
class Header:
    """Keys, second names and slots are by the sheet's column. `bottom` is the header's last row."""

    bottom: int
    keys: dict[int, Key]
    second_names: dict[int, Key]
    slots: dict[int, Slot]
    groups: list[Group]
    captions: dict[Key | Column, Cell]
    first_in_dates: str
    seen: list[SeenColumn]
    lines: Grid
    """The rows below it."""
    usable: bool


def read_header(block: Block, table: Table, names: Mapping[Key, Names], log: Log) -> Header | None:
    """None where no row looks like this table's header."""

    def is_name(value: Value) -> bool:
        return any(names[key].find(value) is not None for key in (SUPPLIER, PRODUCT))

    rows = header_rows(block.grid, table, is_name)
    if rows is None:
        return None
    columns = Columns(block, table, rows, names, log)
    tiers = tiers_across(columns)
    if tiers:
        columns.has_tiers = True
    else:
        part_names_from_terms(columns)
    ordinary = Ordinary(columns, tiers)
    ordinary.passed_over |= join_years(columns)
    unclaimed = {column: one for column, one in columns.headings.items() if column not in ordinary}
    across = Across(columns, unclaimed, tiers)
    groups = across.groups()
    check_unread(columns, [one.own for column, one in unclaimed.items() if column not in across.headings])
    _warn_of_headless_numbers(columns)
    captions = read_captions(block, columns)
    if columns.usable and not _is_blank_form(columns, ordinary.keys):
        slots = [*ordinary.slots.values(), *(slot for group in groups for slot in group.slots.values())]
        _check_needs(columns, slots)
    return Header(
        columns.bottom,
        ordinary.keys,
        ordinary.second_names,
        ordinary.slots,
        groups,
        captions,
        min(ordinary.firsts, default=""),
        list(_seen(columns, ordinary, groups, ordinary.passed_over | across.passed_over)),
        columns.lines,
        columns.usable,
    )


def _seen(
    columns: Columns, ordinary: Ordinary, groups: list[Group], reasons: dict[int, str]
) -> Iterator[SeenColumn]:
    across = {column: group for group in groups for column in group.slots}
    for column in sorted(columns.headings.keys() | columns.bodies.keys()):
        heading, group = columns.headings.get(column), across.get(column)
        spots = filter(None, (heading.group, heading.own)) if heading else ()
        slot = group.slots[column] if group else ordinary.slots.get(column)
        if slot:
            read_as = _slot_in_words(slot, group)
        elif column in ordinary.second_names:
            read_as = f"{ordinary.second_names[column].name}, by another name"
        else:
            read_as = ordinary.keys[column].name if column in ordinary.keys else ""
        numeric = bool(slot) and (not slot or slot.column is None or slot.column.kind in _NUMBERS)
        why_not = reasons.get(column) or (_why_unread(heading.own.value) if heading else "it has no header")
        header = " / ".join(typed_header(spot.value) for spot in spots) or position_name(column)
        yield SeenColumn(
            column, header, read_as, column in columns.doubtful, numeric, "" if read_as else why_not
        )


_NUMBERS = (Kind.NUMBER, Kind.WHOLE, Kind.FRACTION, Kind.DURATION)


def _why_unread(header: Value) -> str:
    if is_ignored(header):
        return "as the table Columns says"
    return "a total" if is_total(header) else "a note" if is_remark(header) else _UNKNOWN


def _slot_in_words(slot: Slot, group: Group | None) -> str:
    words = " and ".join(one.name for one in (slot.column, slot.second) if one) or "The row's Parameter"
    words += _given_in_words(slot.given)
    if group:
        words += "".join(f", {key.name.lower()} {text_of(cell.value)}" for key, cell in group.members.items())
        words += "".join(f", from {cell.value:g}" for cell in group.fixed.values())
        words += f", DL{group.level}" if group.level else ""
    return words


def _given_in_words(given: Given) -> str:
    said = (
        "%" * given.percent,
        given.currency,
        given.unit and given.unit.text,
        given.time,
        "reversed" * given.negated,
    )
    return f" ({', '.join(filter(None, said))})" if any(said) else ""


def _warn_of_headless_numbers(columns: Columns) -> None:
    for column in sorted(columns.bodies.keys() - columns.headings.keys()):
        if columns.has_numbers(column):
            place = Place(columns.corner.sheet, columns.bottom, column)
            columns.doubtful.add(column)
            columns.log.warn(
                place, "This column has numbers but no header, so it is not read.", "Give it one."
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
    terms = [slot for slot in slots if slot.column not in table.qualifiers]
    if not terms and not missing and table.columns and table not in (SUPPLIERS, PRODUCTS):
        choices = " or ".join(
            f'"{column.name}"' for column in table.columns if column is not table.tier_start
        )
        columns.refuse(None, f"The table {table.name} has no column {choices}.", _ADD_IT)
    for part in missing:
        columns.refuse(None, f'The table {table.name} has no column "{part.name}".', _ADD_IT)
