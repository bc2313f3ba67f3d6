"""A supplier's or a system's file as cells, whether it is text or a sheet of a workbook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NoReturn

from xlsolver.workbook.cells import UNSAVED, Area, Cells, Grid, Place
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.importing.request import Ask, Prompt, Request
from xlsolver.workbook.reading.sources.other_formats import OTHER_FORMATS, other_workbook
from xlsolver.workbook.reading.sources.text import read_csv
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.reading.survey import Survey, Told, meaning, survey
from xlsolver.workbook.reading.values.names import did_you_mean, loose_key, text_of, word_key
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.limits import MOST_CELLS
from xlsolver.workbook.schema.parts import Table

_ROWS_SAMPLED = 500
_MOST_BLANKS = 2 * MOST_CELLS
_WORKBOOKS = (".xlsx", ".xlsm", ".xltx", ".xltm")


@dataclass
class Export:
    path: Path
    table: Table
    grid: Grid
    warnings: list[Message]
    separator: str = ""
    """Empty for a sheet of a workbook."""
    sheet: str = ""
    merges: Sequence[Area] = ()
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, where it is not General."""
    supplier: str = ""
    """Where the import has named one."""
    round: int = 0
    """Of bidding, where all its prices are of one after the first."""
    header_row: int = 0
    told: Sequence[Told] = ()
    """What the buyer has said of headers."""

    @property
    def width(self) -> int:
        return max(map(max, self.grid.values()))

    @property
    def headers(self) -> dict[int, str]:
        return {column: text_of(value) for column, value in self.grid[self.header_row].items()}

    def survey(self) -> Survey:
        """The first rows are enough to tell what the columns are."""
        return survey(dict(islice(self.grid.items(), _ROWS_SAMPLED)), self.table, self.told, self.merges)

    def warn(self, cause: str, remedy: str) -> None:
        self.warnings.append(Message(cause, remedy, sheet=self.path.name))


def refuse(path: Path, cause: str, remedy: str) -> NoReturn:
    raise InputError([Message(cause, remedy, sheet=path.name)])


def read_export(path: Path, request: Request, kept: Sequence[Told], ask: Ask | None) -> Export:
    table = _table_of(path, request, ask)
    told = [*kept, *(Told(table.name, *pair) for pair in request.columns.items())]
    if path.suffix.lower() in _WORKBOOKS:
        with open_workbook(path) as source:
            export = _sheet_of(source, path, table, request.sheet, ask)
    elif path.suffix.lower() in OTHER_FORMATS and (other := other_workbook(path)):
        export = _sheet_of(other, path, table, request.sheet, ask)
        export.warn(
            "The number formats of this kind of file are not read, so a currency in them is lost.",
            "If it has any, save it as .xlsx and import that.",
        )
    else:
        grid, separator, warnings = read_csv(path, _header_count(table, told), request.encoding)
        export = Export(path, table, grid, warnings, separator)
    if not export.grid:
        refuse(path, "The file has no rows.", "Export it again.")
    if (bottom := max(export.grid)) * export.width > MOST_CELLS + _MOST_BLANKS:
        cause = f"The cells reach as far as {Place('', bottom, export.width).address}."
        refuse(path, cause, "Clear those that are far from the table.")
    export.told = told
    return export


def _header_count(table: Table, told: Sequence[Told]) -> Callable[[Sequence[str]], int]:
    explained = {word_key(one.header) for one in told if word_key(one.table) == word_key(table.name)}

    def count(line: Sequence[str]) -> int:
        known = {meaning(cell, table) for cell in line} - {None}
        return len(known) + len(explained.intersection(map(word_key, line)))

    return count


def _table_of(path: Path, request: Request, ask: Ask | None) -> Table:
    tables = {word_key(name): table for table in TABLES for name in table.names}
    names = [request.table] if request.table else [*filter(None, [request.sheet]), path.stem]
    if table := next((tables[key] for key in map(word_key, names) if key in tables), None):
        return table
    choices = [table.name for table in sorted(TABLES, key=lambda table: not table.required)]
    if ask and not request.table:
        names = [ask(Prompt(f"Which table does {path.name} hold?", choices, choices[0]))]
    if word_key(names[-1]) not in tables:
        hint = did_you_mean(names[-1], choices, likeness=0.7)
        remedy = f"{hint}Name the file after its table, or give the table with --table."
        refuse(path, f'There is no table "{names[-1]}".', remedy)
    return tables[word_key(names[-1])]


def _sheet_of(source: Cells, path: Path, table: Table, wanted: str | None, ask: Ask | None) -> Export:
    sheet = _chosen_sheet(source, path, table, wanted, ask)
    rows = sorted(source.values(Area(sheet)).items())
    filled = ((row, {at: value for at, value in cells.items() if str(value).strip()}) for row, cells in rows)
    grid = {row: cells for row, cells in filled if cells}
    for totals in source.totals_rows():
        # Only the Excel table, which is left behind, says that this row is no data.
        if totals.sheet == sheet:
            grid.pop(totals.top, None)
    formats = {}
    for row, cells in grid.items():
        for column, value in cells.items():
            place = Place(sheet, row, column)
            if value is UNSAVED:
                cause = f"The formula in {place} has no saved value."
                refuse(path, cause, "Open the file in Excel or LibreOffice, and save it.")
            if not isinstance(value, str) and (shown := source.number_format(place)) != "General":
                formats[row, column] = shown
    return Export(path, table, grid, [], sheet=sheet, merges=source.merges(Area(sheet)), formats=formats)


def _chosen_sheet(source: Cells, path: Path, table: Table, wanted: str | None, ask: Ask | None) -> str:
    """The one asked for, the one named after the table, or the only one with cells."""
    sheets = {loose_key(sheet): sheet for sheet in source.sheets()}
    for name in [wanted] if wanted else table.names:
        if loose_key(name) in sheets:
            return sheets[loose_key(name)]
    filled = list(sheets.values())
    if not wanted:
        filled = [sheet for sheet in filled if source.values(Area(sheet))] or filled[:1]
        if len(filled) == 1:
            return filled[0]
        if ask:
            wanted = ask(Prompt(f"Which sheet of {path.name} holds {table.name}?", filled, filled[0]))
            return _chosen_sheet(source, path, table, wanted, ask)
    cause = f'There is no sheet "{wanted}".' if wanted else "The workbook has several sheets."
    refuse(path, cause, f"Give one with --sheet: {', '.join(filled)}.")
