"""Brings price lists and exports into a workbook. Each file goes, as it is, on a sheet of its own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from xlsolver.workbook import ownership, writing
from xlsolver.workbook.cells import Area, Cells
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.importing import headers, meanings, placing, replacing
from xlsolver.workbook.importing.exports import Export, read_export
from xlsolver.workbook.importing.numbers import put_numbers
from xlsolver.workbook.importing.request import Ask, Prompt, Request
from xlsolver.workbook.importing.rounds import find_round
from xlsolver.workbook.importing.sheets import export_sheet
from xlsolver.workbook.layout import Layout, Sheet
from xlsolver.workbook.reading.sources.grids import PlainSheets
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.reading.survey import Survey, survey, told_in
from xlsolver.workbook.writing.fresh import new_workbook
from xlsolver.workbook.writing.grafting import holds_users_work

BEFORE_IMPORT = "before import"

__all__ = ["BEFORE_IMPORT", "Import", "Imported", "Prompt", "Request", "import_into", "import_layout"]


class Imported(NamedTuple):
    path: Path
    tables: tuple[str, ...]
    warnings: tuple[Message, ...]


class Import(NamedTuple):
    layout: Layout
    tables: tuple[str, ...]
    warnings: tuple[Message, ...]
    needs_copy: bool
    """Something of the buyer's will go, so the workbook must first be copied, to "name (before import)"."""


def import_into(workbook: Path, request: Request) -> Imported:
    """Into a file, which is made if it is absent. Raises InputError, with nothing written."""
    if not request.files:
        raise InputError([Message("There is no file to import.")])
    if request.decimal not in (None, ".", ","):
        raise InputError([Message('The decimal mark must be "." or ",".')])
    if workbook.exists():
        with open_workbook(workbook) as source:
            destination = writing.open_destination(workbook)
            is_spared = partial(holds_users_work, destination.workbook)
            layout, tables, warnings, needs_copy = import_layout(request, source, is_spared=is_spared)
        saved = destination.save(layout, keep_old_as=BEFORE_IMPORT if needs_copy else "")
    else:
        layout, tables, warnings, _ = import_layout(request, PlainSheets({}))
        saved = _create(workbook, layout)
    return Imported(saved.path, tables, (*warnings, Message(saved.warning)) if saved.warning else warnings)


def import_layout(
    request: Request,
    source: Cells,
    ask: Ask | None = None,
    is_spared: Callable[[str], bool] = lambda _: False,
) -> Import:
    """What to draw in the workbook `source`. A sheet `is_spared` if it holds a comment or the like."""
    kept = told_in(source)
    exports = [read_export(path, request, kept, ask) for path in dict.fromkeys(request.files)]
    for export in exports:
        headers.find_header(export, request.has_header)
    flagged = headers.told_by_flags(request.columns, exports)
    for export in exports:
        export.told = meanings.joined(kept, flagged)
    headers.name_suppliers(exports, request.suppliers, ask)
    for export in exports:
        find_round(export, request.round)
        if export.separator:
            put_numbers(export, export.survey(), request.decimal, ask)
    sheets: list[Sheet] = []
    retired, released, changes, needs_copy = [], [], [], False
    surveys: list[tuple[Export, Survey]] = []
    tables = dict.fromkeys(export.table for export in exports)
    for table in tables:
        files = [export for export in exports if export.table is table]
        placed = placing.place(files, source, request, ask)
        handover = replacing.hand_over(files, placed, source, is_spared)
        sheets += map(export_sheet, files, placed.keys, placed.names, handover.records)
        surveys += (
            (one, _surveyed(one, source, name)) for one, name in zip(files, placed.names, strict=True)
        )
        retired += placed.retired
        released += placed.released
        changes += [*placed.warnings, *handover.warnings]
        needs_copy |= handover.needs_copy
    columns, warnings = meanings.lay_out(surveys, kept, flagged, source)
    layout = Layout(
        [*sheets, *columns], retired, takes_names=True, released=released, in_front_of=_template_start(source)
    )
    warnings = [*(warning for export in exports for warning in export.warnings), *warnings, *changes]
    warnings += replacing.left_unread(layout, source, is_spared)
    return Import(layout, tuple(table.name for table in tables), tuple(warnings), needs_copy)


def _template_start(source: Cells) -> str:
    """The first table's tab of a workbook that New made. Empty ones must not hide the data."""
    sheets = source.sheets()
    title = source.values(Area("Start", bottom=1, right=1)).get(1, {}).get(1) if "Start" in sheets else None
    if not str(title).startswith("xlsolver: "):
        return ""
    ours = ownership.our_sheets(sheets, source.defined_names()).values()
    return next((one for one in sheets[sheets.index("Start") + 1 :] if one not in ours), "")


def _surveyed(export: Export, source: Cells, name: str) -> Survey:
    """What the reader will make of it. Its problems are told now, to be mended in the workbook."""
    seen = survey(export.grid, export.table, export.told, export.merges, source, name)
    if seen.header_row:
        export.warnings += (replace(problem, sheet=export.path.name) for problem in seen.problems)
    return seen


def _create(path: Path, layout: Layout) -> writing.Saved:
    if path.suffix.lower() != ".xlsx":
        raise InputError(
            [Message(f"There is no workbook {path}.", "To have one made, end its name with .xlsx.")]
        )
    try:
        writing.write_file(path, new_workbook(layout))
    except writing.SaveError as error:
        raise InputError([Message(str(error))]) from None
    return writing.Saved(path)
