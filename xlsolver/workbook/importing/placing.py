"""Which sheet and name each file of a table takes, and which earlier imports give way."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, Cells
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.importing.exports import Export
from xlsolver.workbook.importing.keys import keys_of
from xlsolver.workbook.importing.request import Ask, Prompt, Request
from xlsolver.workbook.reading.finding.locating import Locator
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.survey import loader_for
from xlsolver.workbook.reading.values.names import loose_key
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.parts import Table
from xlsolver.workbook.schema.planning import SETTINGS
from xlsolver.workbook.template.adding import has_untouched_settings

_REPLACE, _ADD, _KEEP = "Use the file in place of that", "Add the file to it", "Import nothing"


class Placing(NamedTuple):
    keys: list[str]
    """Of each file's sheet."""
    names: list[str]
    retired: list[str]
    released: list[str]
    earlier: list[tuple[str, str, int | None]]
    """The key and sheet of each import that gives way, with the position of the file that overwrites it."""
    warnings: list[Message]


class _Existing:
    """What the workbook has of a table."""

    def __init__(self, source: Cells, table: Table) -> None:
        names, loader = source.defined_names(), loader_for(source)
        rows = loader.load(table)
        self.is_broken = table in loader.locator.broken
        self.parts = {
            one.name: ownership.sheet_of(one.refers_to) for one in ownership.parts_of(table.name, names)
        }
        self.own = own_area(source, table)
        sheets = {*self.parts.values(), self.own and self.own.sheet}
        start = ownership.marker(f"{table.name} ").lower()
        self.imports = {
            key: sheet
            for key, sheet in ownership.keys_of_sheets(source.sheets(), names).items()
            if (mark := ownership.marker(key).lower()).startswith(start)
            and (sheet in sheets or mark == start + "csv")
        }
        """The sheets of earlier imports, by key."""
        is_unnamed = rows and not any(SUPPLIER in row.keys for row in rows)
        self.unnamed = list(self.imports.values()) if is_unnamed else []
        typed = [row for row in rows if self.own and row.place.sheet == self.own.sheet]
        is_filled = any(row.values for row in typed) or (table in loader.unreadable and not self.parts)
        is_filled &= not (table is SETTINGS and has_untouched_settings(source))
        filled = [self.own.sheet] if self.own and is_filled else []
        self.in_use = list(
            dict.fromkeys([*filled, *self.imports.values(), *filter(None, self.parts.values())])
        )
        self.waits_for_values = bool(typed) and not is_filled
        """Its rows have only their keys, as those of a blank template do."""

    def sheet_of(self, key: str) -> str | None:
        mark = ownership.marker(key).lower()
        return next(
            (sheet for one, sheet in self.imports.items() if ownership.marker(one).lower() == mark), None
        )


def place(exports: Sequence[Export], source: Cells, request: Request, ask: Ask | None) -> Placing:
    """The user's cells are never cleared: the table's name moves. Only an earlier import is overwritten."""
    table, existing = exports[0].table, _Existing(source, exports[0].table)
    by_supplier = bool(request.suppliers or ask) and all(export.supplier for export in exports)
    own, beside, may_replace = existing.own, request.add or by_supplier, request.replace
    is_round = any(export.round for export in exports)
    beside |= is_round
    if ask and existing.in_use and not beside:
        prompt = f"The workbook already has {table.name}, on {', '.join(existing.in_use)}."
        answer = ask(Prompt(prompt, (_REPLACE, _ADD), _REPLACE))
        beside, may_replace = answer == _ADD, answer == _REPLACE
    is_whole = len(exports) == 1 and not beside
    keys = keys_of(exports, is_whole, existing.imports, source)
    overwritten = [sheet for key in keys if (sheet := existing.sheet_of(key))]
    # A list that came in with no supplier's name gives way when it comes again with one.
    giving_way = (
        (overwritten or existing.unnamed * (by_supplier and may_replace and not is_round))
        if beside
        else existing.in_use
    )
    if ask and beside and giving_way:
        prompt = f"The workbook already has {', '.join(giving_way)}."
        may_replace = ask(Prompt(prompt, (_REPLACE, _KEEP), _REPLACE)) == _REPLACE
    if giving_way and not may_replace:
        _refuse_to_replace(table, existing, giving_way, beside)

    names = [ownership.part_name(table.name, key[len(table.name) + 1 :]) for key in keys]
    warnings = []
    if may_replace and existing.in_use and not giving_way and not is_round:
        cause = f"No earlier list has this name, so {', '.join(existing.in_use)} will still be read."
        warnings.append(Message(cause, "Delete any sheet that is out of date."))
    if (own.sheet in giving_way or existing.waits_for_values) if own else (is_whole or existing.is_broken):
        position = next((i for i, key in enumerate(keys) if own and existing.sheet_of(key) == own.sheet), 0)
        names[position] = name_in(source, table)
        if own and own.sheet not in existing.imports.values():
            warnings.append(moved_from(table, own))
    successors = {existing.sheet_of(key): position for position, key in enumerate(keys)}
    taken = {name.lower() for name in names}
    return Placing(
        keys,
        names,
        [key for key, sheet in existing.imports.items() if sheet in giving_way and sheet not in overwritten],
        [
            name
            for name, sheet in existing.parts.items()
            if (sheet in giving_way or not beside) and name.lower() not in taken
        ],
        [
            (key, sheet, successors.get(sheet))
            for key, sheet in existing.imports.items()
            if sheet in giving_way
        ],
        warnings,
    )


def _refuse_to_replace(table: Table, existing: _Existing, sheets: Sequence[str], beside: bool) -> None:
    cell = existing.own.corner.address if existing.own and existing.own.sheet == sheets[0] else "A1"
    others = ", ".join(sheets[1:])
    if beside:
        cause = "An earlier import is on this sheet" + (f", and others are on {others}." if others else ".")
        remedy = f"Add --replace to use {'the files in their' if others else 'the file in its'} place."
    elif others:
        cause = f"The workbook already has the table {table.name}, on {sheets[0]}, {others}."
        remedy = "Add --replace to use the file's in place of all of these, or --add to keep them too."
        remedy += " To replace one supplier's list, add --supplier as well." * (SUPPLIER in table.keys)
    else:
        cause = f"The workbook already has the table {table.name}."
        remedy = "Add --replace to use the file's in its place, or --add to use both."
    raise InputError([Message(cause, remedy, sheets[0], cell)])


def own_area(source: Cells, table: Table) -> Area | None:
    """Where the table itself lies, its further parts aside."""
    parts = {
        ownership.sheet_of(one.refers_to) for one in ownership.parts_of(table.name, source.defined_names())
    }
    block = next(iter(Locator(source, TABLES, Log()).blocks(table)), None)
    return block.area if block and block.area.sheet not in parts else None


def moved_from(table: Table, area: Area) -> Message:
    cause = f"{table.name} now comes from the imported sheet, so these cells are no longer read."
    return Message(cause, "They were left as they are.", area.sheet, area.corner.address)


def name_in(source: Cells, table: Table) -> str:
    """The workbook's own spelling, since two names for one table could not be told apart."""
    for name, area in source.excel_tables().items():
        if loose_key(name) == loose_key(table.name):
            cause = f"{name} is an Excel table, whose name an import cannot take."
            raise InputError(
                [Message(cause, "Paste the rows into it, or rename it.", area.sheet, area.corner.address)]
            )
    names = (one.name for one in source.defined_names() if one.scope is None)
    return next((name for name in names if loose_key(name) == loose_key(table.name)), table.name)
