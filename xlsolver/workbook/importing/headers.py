"""Gives an export what it lacks to be a table: a header row, the meaning of headers, a supplier's name."""

from collections.abc import Mapping, Sequence
from itertools import islice

from xlsolver.workbook.cells import Grid, column_letters
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.importing.exports import Export, refuse
from xlsolver.workbook.importing.request import Ask, Prompt
from xlsolver.workbook.reading.survey import Told, choices, meaning
from xlsolver.workbook.reading.values.names import did_you_mean, is_all, text_of, word_key
from xlsolver.workbook.reading.values.numbers import take_apart
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.parts import Key
from xlsolver.workbook.schema.supply import PRICES

_ROWS_SEARCHED = 50


def find_header(export: Export, has_header: bool) -> None:
    """A file without one gets one, for the Columns table to explain."""
    first_rows = dict(islice(export.grid.items(), _ROWS_SEARCHED))
    widest = max(map(len, first_rows.values()))
    top = next(row for row, cells in first_rows.items() if 2 * len(cells) > widest)
    found = export.survey().header_row
    has_numbers = any(not isinstance(one, str) or take_apart(one) for one in first_rows[top].values())
    if has_header and (found or not has_numbers):
        export.header_row = found or top
    else:
        _insert_header(export, top)
    if export.header_row >= max(export.grid):
        refuse(export.path, "The file has no rows under its header.", "Export it again.")


def _insert_header(export: Export, top: int) -> None:
    """The count of fields is in each header, so that files of other layouts do not share its meaning."""

    def moved(row: int) -> int:
        return row + (row >= top)

    width = export.width
    header: Grid = {top: {one: f"Field {column_letters(one)} of {width}" for one in range(1, width + 1)}}
    export.grid = dict(sorted((header | {moved(row): cells for row, cells in export.grid.items()}).items()))
    export.formats = {(moved(row), column): shown for (row, column), shown in export.formats.items()}
    export.merges = [one._replace(top=moved(one.top), bottom=moved(one.bottom)) for one in export.merges]
    export.header_row = top


def told_by_flags(columns: Mapping[str, str], exports: Sequence[Export]) -> list[Told]:
    """A header may be given by its column's letter or number."""
    told, problems = [], []
    for header, read_as in columns.items():
        found = [(one.table, text) for one in exports if (text := _header_in(one, header))]
        fitting = [one for table, text in found if (one := Told(table.name, text, read_as)).fits(table)]
        told += fitting
        if not found:
            headers = list(dict.fromkeys(text for one in exports for text in one.headers.values()))
            remedy = f"{did_you_mean(header, headers)}The headers are: {', '.join(headers)}."
            problems.append(Message(f'There is no header "{header}".', remedy))
        elif not fitting:
            table = found[0][0]
            remedy = f"{did_you_mean(read_as, choices(table))}Use one of: {', '.join(choices(table))}."
            problems.append(Message(f'{table.name} has no column "{read_as}".', remedy))
    if problems:
        raise InputError(problems)
    return told


def _header_in(export: Export, wanted: str) -> str | None:
    above = (cells for row, cells in export.grid.items() if row <= export.header_row)
    texts = {word_key(value): text_of(value) for cells in above for value in cells.values()}
    by_position = {
        word_key(f"{word}{position}"): text
        for column, text in export.headers.items()
        for word in ("", "Column", "Field")
        for position in (column_letters(column), column)
    }
    return (by_position | texts).get(word_key(wanted))


def name_suppliers(exports: Sequence[Export], names: Sequence[str], ask: Ask | None) -> None:
    """One name for each file, or for each that has none. Unnamed price lists go by their files' names."""
    open_to = [one for one in exports if SUPPLIER in one.table.keys]
    lacking = [one for one in open_to if not one.survey().names_supplier]
    if any(not name.strip() or is_all(name) for name in names):
        raise InputError([Message("A supplier's name cannot be empty or All.")])
    if names:
        takers = open_to if len(names) == len(open_to) else lacking
        if len(names) not in (1, len(takers)) or not takers:
            cause = f"Names of suppliers given: {len(names)}. Files that need one: {len(lacking)}."
            raise InputError([Message(cause, "Give --supplier once for each, in the order of the files.")])
        for position, export in enumerate(takers):
            export.supplier = names[position % len(names)].strip()
    lists = [one for one in exports if one.table is PRICES]
    for export in open_to:
        if export not in lacking:
            if export.supplier:
                cause = f'The file names its suppliers, so "{export.supplier}" is only the name of its sheet.'
                export.warn(cause, "If that column holds something else, have it read as ignore.")
            continue
        if export in lists and not export.supplier:
            _name_after_file(export, ask, is_alone=len(lists) == 1)
        if export.supplier:
            _add_supplier_column(export)


def _name_after_file(export: Export, ask: Ask | None, is_alone: bool) -> None:
    if ask:
        prompt = f"Whose prices does {export.path.name} hold? Leave this empty if a column says so."
        export.supplier = ask(Prompt(prompt, (), export.path.stem)).strip()
    elif not is_alone:
        export.supplier = export.path.stem
        export.warn(
            f'The file names no supplier, so it is called "{export.supplier}".', "Or give --supplier."
        )


def _add_supplier_column(export: Export) -> None:
    """On the right, so that cells keep their addresses. Rows that only go on from the one above stay so."""
    keys = {
        one.column for one in export.survey().columns if isinstance(meaning(one.read_as, export.table), Key)
    }
    spans = [merge for merge in export.merges if merge.left in keys]
    merged = {row for merge in spans for row in range(merge.top + 1, min(merge.bottom, max(export.grid)) + 1)}
    column, header = export.width + 1, dict(export.grid[export.header_row])
    for row, cells in export.grid.items():
        if cells == header:
            cells[column] = SUPPLIER.name
        elif row > export.header_row and (
            row in merged or (len(cells) > 1 and (not keys or keys & cells.keys()))
        ):
            cells[column] = export.supplier
