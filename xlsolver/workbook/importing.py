"""Brings tables from CSV files into a workbook, each on a sheet of its own."""

import io
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace as changed
from pathlib import Path
from typing import NamedTuple

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

from xlsolver.workbook import ownership, writing
from xlsolver.workbook.cells import Cells, Grid
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Block, Content, Layout, Sheet, Style, quoted
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.sources.grids import PlainSheets
from xlsolver.workbook.reading.sources.text import read_csv
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import Names, did_you_mean, loose_key, word_key
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.parts import Kind, Table

_TEXT = Style(number_format="@")
"""So that a band such as 1-4 stays text when it is edited."""
_NUMBER = Style(align="right")
_WIDTH = 16.0


class Imported(NamedTuple):
    path: Path
    tables: tuple[str, ...]
    warnings: tuple[Message, ...]


class Import(NamedTuple):
    layout: Layout
    tables: tuple[str, ...]
    warnings: tuple[Message, ...]


def import_csv(
    csv_paths: Sequence[Path], workbook: Path, table: str | None = None, replace: bool = False
) -> Imported:
    """Into a file, which is made if it is absent. Raises InputError, with nothing written."""
    if workbook.exists():
        destination = writing.open_destination(workbook)
        with open_workbook(workbook) as source:
            layout, tables, warnings = csv_layout(csv_paths, source, table, replace)
        saved = destination.save(layout)
    else:
        layout, tables, warnings = csv_layout(csv_paths, PlainSheets({}), table)
        saved = _create(workbook, layout)
    return Imported(saved.path, tables, (*warnings, Message(saved.warning)) if saved.warning else warnings)


def csv_layout(
    csv_paths: Sequence[Path], source: Cells, table: str | None = None, replace: bool = False
) -> Import:
    """Each file is named after its table, unless `table` names it. One that has values needs `replace`."""
    paths, sheets = _by_table(csv_paths, table), []
    names = {one: _name_in(source, one) for one in paths}
    warnings = _check_replacing(source, list(paths), replace)
    for one, path in paths.items():
        lines, doubts = read_csv(path, one)
        contents, problems = _with_numbers(lines, one, path)
        sheets.append(_sheet(one, names[one], contents))
        warnings += doubts + problems
    return Import(Layout(sheets, takes_names=True), tuple(one.name for one in paths), tuple(warnings))


def _by_table(paths: Sequence[Path], name: str | None) -> dict[Table, Path]:
    tables = {word_key(table.name): table for table in TABLES}
    found: dict[Table, Path] = {}
    problems = []
    for path in paths:
        table = tables.get(word_key(name or path.stem))
        if table is None:
            hint = did_you_mean(name or path.stem, (one.name for one in TABLES))
            remedy = f"{hint}Name the file after its table, or give the table with --table."
            problems.append(Message(f'There is no table "{name or path.stem}".', remedy, sheet=path.name))
        elif found.setdefault(table, path) != path:
            cause = f"This file and {found[table].name} are both for {table.name}."
            problems.append(Message(cause, "Join them into one.", sheet=path.name))
    if problems:
        raise InputError(problems)
    return found


def _sheet_key(table: Table) -> str:
    return f"{table.name} CSV"


def _name_in(source: Cells, table: Table) -> str:
    """The workbook's own spelling, since two names for one table could not be told apart."""
    for name, area in source.excel_tables().items():
        if loose_key(name) == loose_key(table.name):
            cause = f"{name} is an Excel table, whose name an import cannot take."
            raise InputError(
                [Message(cause, "Paste the rows into it, or rename it.", area.sheet, area.corner.address)]
            )
    names = (one.name for one in source.defined_names() if one.scope is None)
    return next((name for name in names if loose_key(name) == loose_key(table.name)), table.name)


def _check_replacing(source: Cells, tables: Sequence[Table], allowed: bool) -> list[Message]:
    """The user's cells are never cleared: the name moves. Only an earlier import is overwritten."""
    loader = Loader(source, defaultdict(Names), Log())
    imported = ownership.our_sheets(source.sheets(), source.defined_names())
    problems, warnings = [], []
    for table in tables:
        rows, area = loader.load(table), loader.ranges.get(table.name)
        earlier = imported.get(ownership.marker(_sheet_key(table)).lower())
        is_filled = any(row.values for row in rows) or (area and table in loader.unreadable)
        sheet, cell = (area.sheet, area.corner.address) if area else (earlier or "", "")
        if (is_filled or earlier) and not allowed:
            remedy = "Add --replace to use the file's in its place."
            problems.append(Message(f"The workbook already has the table {table.name}.", remedy, sheet, cell))
        elif area and area.sheet != earlier:
            cause = f"{table.name} now comes from the imported sheet, so these cells are no longer read."
            warnings.append(Message(cause, "They were left as they are.", sheet, cell))
    if problems:
        raise InputError(problems)
    return warnings


def _with_numbers(
    lines: list[list[str]], table: Table, path: Path
) -> tuple[list[list[Content]], list[Message]]:
    """Where any cell is in doubt, all stay text, so that nothing is decided unseen."""
    grid: Grid = {
        number: {column: cell for column, cell in enumerate(line, 1) if cell}
        for number, line in enumerate(lines, 1)
        if any(line)
    }
    log = Log()
    loader = Loader(PlainSheets({table.name: grid}), defaultdict(Names), log)
    rows = loader.load(table)
    problems = [changed(problem, sheet=path.name) for problem in log.problems]
    if not rows:
        raise InputError(problems or [Message("The file has no rows.", "Export it again.", sheet=path.name)])
    width = max(map(len, lines))
    contents: list[list[Content]] = [
        [cell or None for cell in line + [""] * (width - len(line))] for line in lines
    ]
    if not problems:
        _put_numbers(contents, rows)
    return contents, problems


def _put_numbers(contents: list[list[Content]], rows: Sequence[Row]) -> None:
    for row in rows:
        for column, (value, place, in_percent) in row.values.items():
            is_fraction = column.kind is Kind.FRACTION and not in_percent and abs(value) <= 1
            if is_fraction or (column.kind in (Kind.NUMBER, Kind.WHOLE) and math.isfinite(value)):
                contents[place.row - 1][place.column - 1] = float(value)


def _sheet(table: Table, name: str, contents: list[list[Content]]) -> Sheet:
    columns = zip(*contents, strict=True)
    styles = [_NUMBER if any(isinstance(cell, float) for cell in column) else _TEXT for column in columns]
    blocks = [Block(1, 1, contents[:1], [style._replace(bold=True) for style in styles])]
    blocks.append(Block(2, 1, contents[1:], styles))
    widths = dict.fromkeys(range(1, len(styles) + 1), _WIDTH)
    return Sheet(_sheet_key(table), blocks, widths, names={name: blocks[1].box._replace(top=1)})


def _create(path: Path, layout: Layout) -> writing.Saved:
    if path.suffix.lower() != ".xlsx":
        raise InputError(
            [Message(f"There is no workbook {path}.", "To have one made, end its name with .xlsx.")]
        )
    # A workbook cannot be without a sheet, so it starts with one for the first table to replace.
    book, content, key = openpyxl.Workbook(), io.BytesIO(), layout.sheets[0].key
    book.worksheets[0].title = key
    book.defined_names.add(DefinedName(ownership.marker(key), attr_text=f"{quoted(key)}!$A$1"))
    book.save(content)
    package = writing.with_layout(content.getvalue(), layout)
    try:
        with path.open("xb") as file:
            file.write(package)
    except OSError as error:
        raise InputError(
            [Message(f"{path} cannot be made: {error.strerror}.", "Choose another folder.")]
        ) from None
    return writing.Saved(path)
