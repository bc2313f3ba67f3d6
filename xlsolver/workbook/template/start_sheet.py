"""The first sheet: what to do, and a linked list of the tables. The space to its right is for buttons."""

import textwrap

from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from xlsolver.workbook.template import looks
from xlsolver.workbook.template.forms import Book
from xlsolver.workbook.template.looks import put

_WIDTHS = {"A": 19, "B": 7, "C": 52, "D": 30}
_LATER_STEPS = (
    "2.  Click Solve on the xlsolver tab. Or save and close this file, and run:  xlsolver solve FILE",
    "3.  Read the Summary sheet, then Orders for what to buy, from whom and when.",
)
_GOOD_TO_KNOW = (
    "Grey cells say what a row is about. A period is a number, a band such as 1-4, or a name from a Periods"
    " table. All means every one, and a narrower row wins over it. To add rows, type right under a table."
)


def draw(sheet: Worksheet, book: Book) -> None:
    looks.prepare(sheet, looks.DARK)
    looks.print_on_one_width(sheet, "portrait")
    for letter, width in _WIDTHS.items():
        sheet.column_dimensions[letter].width = width
    put(sheet, 1, 1, f"xlsolver: {book.title}", "title")
    _paragraph(sheet, 2, book.about)
    _section(sheet, 3, "What to do")
    for row, step in enumerate((f"1.  {book.first_step}", *_LATER_STEPS), 4):
        _paragraph(sheet, row, step)
    _section(sheet, 7, "The tables")
    _paragraph(sheet, 8, _GOOD_TO_KNOW)
    _list_tables(sheet, 9, book)


def _section(sheet: Worksheet, row: int, title: str) -> None:
    put(sheet, row, 1, title, "section")
    sheet.row_dimensions[row].height = 28


def _paragraph(sheet: Worksheet, row: int, text: str) -> None:
    put(sheet, row, 1, text, "paragraph")
    sheet.merge_cells(None, row, 1, row, len(_WIDTHS))
    sheet.row_dimensions[row].height = 15 * len(textwrap.wrap(text, sum(_WIDTHS.values()))) + 4


def _list_tables(sheet: Worksheet, top: int, book: Book) -> None:
    for column, heading in enumerate(("Table", "Paper", "What it holds", "If left empty"), 1):
        put(sheet, top, column, heading, "header")
    sheet.row_dimensions[top].height = 21
    sheet.column_dimensions["B"].hidden = not any(form.appendix for form in book.forms)
    for row, form in enumerate(book.forms, top + 1):
        table = form.table
        link = put(sheet, row, 1, table.name, "link")
        link.hyperlink = Hyperlink(link.coordinate, location=f"{form.sheet}!A1")
        put(sheet, row, 2, form.appendix or None, "note")
        put(sheet, row, 3, holds := form.help.split(". ")[0].removesuffix("."), "note")
        put(sheet, row, 4, table.if_absent, "fixed" if table.required else "note")
        lines = max(
            len(textwrap.wrap(holds, _WIDTHS["C"] + 2)), len(textwrap.wrap(table.if_absent, _WIDTHS["D"] + 2))
        )
        sheet.row_dimensions[row].height = 13 * lines + 5
