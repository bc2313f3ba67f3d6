"""An empty table for a workbook that has none yet. It is a layout, so a running Excel can draw it too."""

from collections.abc import Sequence
from pathlib import Path

from xlsolver.workbook import writing
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Block, Box, Content, Layout, Sheet, Style
from xlsolver.workbook.reading.finding.locating import Locator
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.reading.values.names import did_you_mean, word_key
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.planning import COLUMNS, SETTINGS
from xlsolver.workbook.template import blank, drawn, looks, short_start, table_sheet
from xlsolver.workbook.template.forms import Entry, Form
from xlsolver.workbook.template.validation import choices_of

_SPARE_ROWS = 20


def add_tables(path: Path, names: Sequence[str]) -> writing.Saved:
    """Raises InputError, with nothing written."""
    with open_workbook(path) as source:
        destination = writing.open_destination(path)
        layout = table_layout(names, source)
    return destination.save(layout)


def absent_tables(source: Cells) -> list[str]:
    locator = Locator(source, TABLES, Log())
    return [table.name for table in TABLES if not any(locator.blocks(table))]


def has_untouched_settings(source: Cells) -> bool:
    """As a new starter's are. To add or import that table then loses nothing."""
    blocks = Locator(source, TABLES, Log()).blocks(SETTINGS)
    lines = (line for block in blocks for line in list(block.grid.values())[1:])
    typed = [(line.get(1), line.get(2)) for line in lines]
    return typed == [(name.value, value.value) for name, value, *_ in short_start.new_settings().rows]


def table_layout(names: Sequence[str], source: Cells) -> Layout:
    tables, absent = {word_key(table.name): table for table in TABLES}, absent_tables(source)
    problems = [] if names else [Message("No table is named.", f"You can add: {', '.join(absent)}.")]
    for name in names:
        if (table := tables.get(word_key(name))) is None:
            remedy = f"{did_you_mean(name, absent)}You can add: {', '.join(absent)}."
            problems.append(Message(f'There is no table "{name}".', remedy))
        elif table.name not in absent and not (table is SETTINGS and has_untouched_settings(source)):
            problems.append(Message(f"The workbook already has the table {table.name}.", "Fill in that one."))
    if problems:
        raise InputError(problems)
    chosen = dict.fromkeys(tables[word_key(name)] for name in names)
    return Layout([_sheet(table) for table in chosen if table.name in absent], takes_names=True)


def _sheet(table: Table) -> Sheet:
    form, top = blank.empty_form(table.name), table_sheet.HEADER_ROW
    sheet = Sheet(form.sheet, frozen_rows=top, landscape=True, tab_colour=looks.LINE)
    # An import rewrites Columns in its place, with the rows that it has.
    sheet.handed_over = table is not COLUMNS
    sheet.widths = dict(enumerate(table_sheet.widths(form), 1))
    helps, count = table_sheet.column_helps(form), len(form.headings)
    explained = [helps.get(index, "") for index in range(count)]
    sheet.blocks = [
        Block(1, 1, [[table.name]], [drawn.TITLE]),
        Block(2, 1, [[form.help]], [Style()]),
        Block(3, 1, [[form.tip]], [drawn.TIP]),
        Block(4, 1, [explained], [drawn.HELP] * count),
        Block(top, 1, [[heading.text for heading in form.headings]], [drawn.HEADER] * count),
        *_rows(form, top + 1),
    ]
    sheet.heights = {1: 30, 4: table_sheet.help_height(form), 5: 3, top: 21}
    sheet.names[table.name] = Box(top, 1, sheet.blocks[-1].box.bottom, count)
    _offer_choices(sheet, form, sheet.names[table.name]._replace(top=top + 1))
    return sheet


def _rows(form: Form, top: int) -> list[Block]:
    """A form has rows only where they are fixed, as those of Settings are."""
    if not form.rows:
        styles = [_style(heading.holds) for heading in form.headings]
        return [Block(top, 1, [[None] * len(styles)] * _SPARE_ROWS, styles)]
    return [
        Block(number, 1, [list(map(_content, row))], [_style(holds) for holds in _held(form, row)])
        for number, row in enumerate(form.rows, top)
    ]


def _held(form: Form, row: Sequence[Entry]) -> list[Key | Column | None]:
    return [entry.holds or heading.holds for heading, entry in zip(form.headings, row, strict=True)]


def _content(entry: Entry) -> Content:
    return entry.value if isinstance(entry.value, str | int | float) else None


def _style(holds: Key | Column | None) -> Style:
    if not isinstance(holds, Column):
        return drawn.KEY if holds else drawn.NOTE
    return drawn.INPUT._replace(number_format=table_sheet.number_format_of(holds) or "General")


def _offer_choices(sheet: Sheet, form: Form, body: Box) -> None:
    places = {heading.holds: body.column(index) for index, heading in enumerate(form.headings)}
    for number, row in enumerate(form.rows, body.top):
        places |= {entry.holds: Box(number, at, number, at) for at, entry in enumerate(row, 1) if entry.holds}
    for holds, cells in places.items():
        if isinstance(holds, Column) and (choices := choices_of(holds)):
            drawn.offer_choices(sheet, cells, holds.name, choices)
