"""The Columns table, laid out with a drop-down for each header that is not understood."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Cells, Grid
from xlsolver.workbook.errors import Message
from xlsolver.workbook.importing.exports import Export
from xlsolver.workbook.importing.placing import moved_from, name_in, own_area
from xlsolver.workbook.layout import Block, Box, Sheet, Style
from xlsolver.workbook.reading.survey import Survey, Told, choices
from xlsolver.workbook.reading.values.names import quoted, text_of, word_key
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.planning import COLUMNS
from xlsolver.workbook.template import drawn, looks

KEY = COLUMNS.name

_MARKER = ownership.marker(KEY).lower()
_HEADER_ROW = 4
_MOST_NAMED = 6
_EXAMPLES, _LONGEST_EXAMPLE = 3, 60
_HEADINGS = {"Table": 16, "Header": 32, "Read as": 26, "Note: its first values": 60}
_HELP = (
    "Choose what each header means, or ignore. A blank leaves it as the As read sheet shows."
    " Later imports keep your choices."
)


def joined(kept: Iterable[Told], newer: Iterable[Told]) -> list[Told]:
    return list({_identity(one): one for one in (*kept, *newer)}.values())


def lay_out(
    surveys: Iterable[tuple[Export, Survey]], kept: Sequence[Told], flagged: Sequence[Told], source: Cells
) -> tuple[list[Sheet], list[Message]]:
    """The sheet, if it is to change. The buyer's own Columns table gives way only to new choices."""
    own = own_area(source, COLUMNS)
    is_ours = own and ownership.our_sheets(source.sheets(), source.defined_names()).get(_MARKER) == own.sheet
    earlier = _rows_in(source.values(own._replace(top=own.top + 1))) if own and is_ours else {}
    notes = {_identity(one): note for one, note in earlier.items()}
    before = list(earlier if earlier.keys() >= set(kept) else kept)
    told = joined(before, flagged)
    may_change = told != before or is_ours or not kept
    for export, seen in surveys:
        if export.table is COLUMNS:
            return [], []
        notes = dict(_examples(export)) | notes
        asked = _in_question(export, seen)
        listed = set(map(_identity, told))
        told += (one for one in asked if may_change and _identity(one) not in listed)
        _warn_of(asked, export)
    if told == before:
        return [], []
    rows = [(*one, notes.get(_identity(one), "")) for one in told]
    return [_sheet(rows, name_in(source, COLUMNS))], [moved_from(COLUMNS, own)] if own and not is_ours else []


def _warn_of(asked: Sequence[Told], export: Export) -> None:
    if asked:
        headers = ", ".join(quoted(one.header) for one in asked[:_MOST_NAMED])
        more = f" and {len(asked) - _MOST_NAMED} more" if len(asked) > _MOST_NAMED else ""
        remedy = 'Check asks about those that matter. Or give --column "HEADER=MEANING".'
        export.warn(f"Not understood, or only guessed: {headers}{more}.", remedy)


def _identity(told: Told) -> tuple[str, str]:
    return word_key(told.table), word_key(told.header)


def _rows_in(grid: Grid) -> dict[Told, str]:
    """Of our own sheet: also those that are undecided, each with its note."""
    rows = ([text_of(row.get(column, "")) for column in range(1, 5)] for _, row in sorted(grid.items()))
    return {Told(*texts): note for *texts, note in rows if any(texts)}


def _examples(export: Export) -> Iterator[tuple[tuple[str, str], str]]:
    for column, header in export.headers.items():
        body = (cells.get(column) for row, cells in export.grid.items() if row > export.header_row)
        first = islice((text_of(value) for value in body if value is not None), _EXAMPLES)
        yield (word_key(export.table.name), word_key(header)), ", ".join(first)[:_LONGEST_EXAMPLE]


def _in_question(export: Export, seen: Survey) -> list[Told]:
    """Over a group of columns, it is the group's label that is asked about."""
    own = export.headers
    headers = [
        one.header if own.get(one.column) == one.header else one.header.partition(" / ")[0]
        for one in seen.columns
        if one.column in own and seen.is_asked and not one.is_told and (one.doubtful or one.is_unknown)
    ]
    if headers and not any(one.read_as == PRODUCT.name for one in seen.columns):
        # Until the products' column is known, other headers may be taken for products that run across.
        headers += (
            one.header for one in seen.columns if one.numeric and one.read_as.endswith(f" {one.header}")
        )
    decided = {word_key(one.header) for one in export.told if one.is_for(export.table)}
    unique = {word_key(text): text for text in (headers if seen.header_row else own.values())}
    return [Told(export.table.name, text, "") for key, text in unique.items() if key not in decided]


def _sheet(rows: Sequence[Sequence[str]], name: str) -> Sheet:
    tables = {word_key(table.name): table for table in TABLES}
    rows = sorted(rows, key=lambda row: word_key(row[0]))
    body = Block(_HEADER_ROW + 1, 1, rows, [drawn.KEY, drawn.KEY, drawn.WORDS, drawn.NOTE])
    sheet = Sheet(KEY, widths=dict(enumerate(_HEADINGS.values(), 1)), frozen_rows=_HEADER_ROW, landscape=True)
    sheet.blocks = [
        Block(1, 1, [[KEY]], [drawn.TITLE]),
        Block(2, 1, [[_HELP]], [Style()]),
        Block(_HEADER_ROW, 1, [list(_HEADINGS)], [drawn.HEADER] * len(_HEADINGS)),
        body,
    ]
    sheet.heights, sheet.tab_colour = {1: 30, _HEADER_ROW: 21}, looks.AMBER
    sheet.names[name] = body.box._replace(top=_HEADER_ROW)
    for key, run in groupby(enumerate(rows, body.top), lambda one: word_key(one[1][0])):
        numbers = [number for number, _ in run]
        if table := tables.get(key):
            drawn.offer_choices(sheet, Box(numbers[0], 3, numbers[-1], 3), table.name, choices(table))
    return sheet
