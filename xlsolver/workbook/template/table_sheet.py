"""One table on a sheet of its own: title, help, headers, input cells, and the named range."""

import textwrap
from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby, takewhile

from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from xlsolver.workbook.schema.parts import Column, Key, Kind
from xlsolver.workbook.template import looks
from xlsolver.workbook.template.forms import Entry, Form, Heading
from xlsolver.workbook.template.looks import put
from xlsolver.workbook.template.validation import suggestions, validation_of

_HELP_ROW, HEADER_ROW = 4, 6
_ROWS_BELOW = 500
"""Validation reaches this far under a table, since the reader takes rows typed there."""
_TEXT = "@"
_NOTE_WIDTH = 100
_COLUMNS_ON_A_SCREEN = 12
_LEVELS = " DL1 is the first level; Breaks says where each ends."
_GENERAL_FRACTIONS = ("Membership", "Probability")


def first_row(form: Form) -> int:
    return HEADER_ROW + 1 + any(heading.group for heading in form.headings)


def last_row(form: Form) -> int:
    return first_row(form) + len(form.rows) + form.spare_rows - 1


def draw(sheet: Worksheet, form: Form, name_lists: Mapping[Key, str]) -> None:
    """`name_lists` gives the cells that list the names of a key, for its drop-down."""
    table = form.table
    looks.prepare(sheet, looks.AMBER if table.required else looks.LINE)
    looks.print_on_one_width(sheet, "landscape")
    put(sheet, 1, 1, f"{table.name} (Table {form.appendix})" if form.appendix else table.name, "title")
    has_levels = table.tier_start and any(heading.text == "DL2" for heading in form.headings)
    put(sheet, 2, 1, form.help + (_LEVELS if has_levels else ""), "text")
    put(sheet, 3, 1, form.tip or None, "tip")
    _size_and_explain_columns(sheet, form)
    _draw_headers(sheet, form)
    _draw_rows(sheet, form)
    _validate(sheet, form, name_lists)
    sheet.freeze_panes = f"{get_column_letter(_frozen_columns(form) + 1)}{first_row(form)}"
    area = f"{form.sheet}!$A${HEADER_ROW}:${get_column_letter(len(form.headings))}${last_row(form)}"
    assert sheet.parent is not None
    sheet.parent.defined_names[table.name] = DefinedName(table.name, attr_text=area)


def _frozen_columns(form: Form) -> int:
    keys = takewhile(lambda heading: isinstance(heading.holds, Key), form.headings)
    return len(list(keys)) if len(form.headings) > _COLUMNS_ON_A_SCREEN else 0


def _size_and_explain_columns(sheet: Worksheet, form: Form) -> None:
    for column, (heading, width) in enumerate(zip(form.headings, widths(form), strict=True), 1):
        dimensions = sheet.column_dimensions[get_column_letter(column)]
        dimensions.width = width
        if isinstance(heading.holds, Key):
            # So that 1-4 does not become a date, also in rows typed under the table.
            dimensions.number_format = _TEXT
    for index, explained in column_helps(form).items():
        put(sheet, _HELP_ROW, index + 1, explained, "help")
    sheet.row_dimensions[_HELP_ROW].height = help_height(form)
    sheet.row_dimensions[_HELP_ROW + 1].height = 3


def widths(form: Form) -> list[int]:
    helps, found = column_helps(form), []
    for index, heading in enumerate(form.headings):
        texts = [row[index].value for row in form.rows if index < len(row)]
        longest = max(len(text) for text in [heading.text, *texts] if isinstance(text, str))
        found.append(min(max(longest + 4, _least_width(heading, explained=index in helps)), _NOTE_WIDTH))
    return found


def help_height(form: Form) -> float:
    letters = [round(width * 1.15) for width in widths(form)]
    lines = (len(textwrap.wrap(text, letters[index])) for index, text in column_helps(form).items())
    return 12.5 * max(lines, default=0) + 4


def column_helps(form: Form) -> dict[int, str]:
    """Help stands over the first heading that names a column. A lone column has the table's help."""
    first: dict[Column, int] = {}
    for index, (text, holds, _) in enumerate(form.headings):
        if isinstance(holds, Column) and text.partition(" (")[0] in (holds.name, *holds.aliases):
            first.setdefault(holds, index)
    is_lone = len({heading.holds for heading in form.headings if isinstance(heading.holds, Column)}) == 1
    return {} if is_lone else {index: _help(column, form.headings[index]) for column, index in first.items()}


def _help(column: Column, heading: Heading) -> str:
    """A unit in the heading, as in "Lead time (days)", settles what the help leaves open."""
    unit = heading.text.partition(" (")[2].removesuffix(")")
    return f"{column.help.partition(':')[0]}, in {unit}." if unit else column.help


def _least_width(heading: Heading, explained: bool) -> int:
    if heading.holds is None:
        return 30
    if isinstance(heading.holds, Key):
        return 11 if heading.text == "Period" else 16
    if heading.group:
        return 12 if explained else 9
    return max([20 if explained else 13, *(len(choice) + 4 for choice in heading.holds.choices)])


def _draw_headers(sheet: Worksheet, form: Form) -> None:
    lower = first_row(form) - 1
    for column, heading in enumerate(form.headings, 1):
        put(sheet, HEADER_ROW, column, heading.group or heading.text, "header", _TEXT)
        if heading.group:
            put(sheet, lower, column, heading.text, "subheader")
        elif lower > HEADER_ROW:
            sheet.merge_cells(None, HEADER_ROW, column, lower, column)
    for group, members in groupby(enumerate(form.headings, 1), lambda member: member[1].group):
        columns = [column for column, _ in members]
        if group:
            sheet.merge_cells(None, HEADER_ROW, columns[0], HEADER_ROW, columns[-1])
    for row in (HEADER_ROW, lower):
        sheet.row_dimensions[row].height = 21


def _draw_rows(sheet: Worksheet, form: Form) -> None:
    with_cents = {
        heading.holds
        for row in form.rows
        for heading, entry in zip(form.headings, row, strict=False)
        if isinstance(entry.value, float) and not entry.value.is_integer()
    }
    for number, row in enumerate([*form.rows, *[[]] * form.spare_rows], first_row(form)):
        sheet.row_dimensions[number].height = 18
        for index, heading in enumerate(form.headings):
            entry = row[index] if index < len(row) else Entry()
            holds = entry.holds or heading.holds
            number_format = entry.number_format or number_format_of(holds, holds in with_cents)
            put(sheet, number, index + 1, entry.value, entry.look or _look(holds), number_format)


def _look(holds: Key | Column | None) -> str:
    if holds is None:
        return "note"
    return "key" if isinstance(holds, Key) else "words" if holds.kind is Kind.TEXT else "input"


def number_format_of(holds: Key | Column | None, with_cents: bool = False) -> str:
    if not isinstance(holds, Column):
        return _TEXT if holds else ""
    if holds.kind is Kind.BREAK:
        return '"up to "General'
    if holds.kind is Kind.FRACTION and holds.name not in _GENERAL_FRACTIONS:
        return "+0.0#%;-0.0#%;0%" if holds.least < 0 else "0.0#%"
    return "#,##0.00##" if with_cents and holds.kind is not Kind.ANY else ""


def _validate(sheet: Worksheet, form: Form, name_lists: Mapping[Key, str]) -> None:
    top, bottom = first_row(form), last_row(form) + _ROWS_BELOW * bool(form.spare_rows)
    cells: dict[Key | Column | None, list[str]] = defaultdict(list)
    for holds, members in groupby(enumerate(form.headings, 1), lambda member: member[1].holds):
        letters = [get_column_letter(column) for column, _ in members]
        cells[holds].append(f"{letters[0]}{top}:{letters[-1]}{bottom}")
    for number, row in enumerate(form.rows, top):
        for column, entry in enumerate(row, 1):
            if entry.holds:
                cells[entry.holds].append(f"{get_column_letter(column)}{number}")
    for holds, ranges in cells.items():
        if isinstance(holds, Column):
            validation = validation_of(holds)
        else:
            validation = suggestions(name_lists[holds]) if holds and holds in name_lists else None
        if validation:
            validation.sqref = " ".join(ranges)
            sheet.add_data_validation(validation)
