"""A layout's sheets in a package of their own, ready to be grafted into the user's.

XlsxWriter writes all but the cells, as Excel would: panes, filters, links, page set-up and charts. Its cells
would refer to styles and strings of its own, so they come from `sheet_data`.
"""

import io
import re
from collections.abc import Sequence
from typing import NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from xlsolver.workbook.layout import Box, Sheet
from xlsolver.workbook.ownership import chart_name
from xlsolver.workbook.writing.charts import drawn_chart, spell_out_switches
from xlsolver.workbook.writing.package import Package
from xlsolver.workbook.writing.sheet_data import sheet_data
from xlsolver.workbook.writing.stylesheet import Stylesheet

_PIXELS_PER_CHARACTER, _PIXELS_PER_POINT = 7, 4 / 3


class Draft(NamedTuple):
    sheet: Sheet
    title: str
    selected: bool = False
    code_name: str = ""
    """What the workbook's macros call the sheet."""


def outlined(drafts: Sequence[Draft]) -> Package:
    """All but the cells."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        workbook.add_worksheet()  # The first sheet is always selected.
        for draft in drafts:
            _add_sheet(workbook, draft)
    package = Package(content.getvalue())
    for part in [part for part in package.parts if part.startswith("xl/charts/chart")]:
        chart = package.xml(part)
        spell_out_switches(chart)
        package.set_xml(part, chart)
    return package


def drafted(drafts: Sequence[Draft], stylesheet: Stylesheet) -> tuple[Package, list[str]]:
    """The package, and the part of each draft."""
    package = outlined(drafts)
    parts = [f"xl/worksheets/sheet{number}.xml" for number in range(2, len(drafts) + 2)]
    for draft, part in zip(drafts, parts, strict=True):
        head, tail = re.split(r"<sheetData/>|<sheetData>.*</sheetData>", package.parts[part].decode())
        head = re.sub(r'(?<=<dimension ref=")[^"]*', _used_range(draft.sheet), head)
        package.parts[part] = (head + sheet_data(draft.sheet, stylesheet) + tail).encode()
    return package, parts


def _used_range(sheet: Sheet) -> str:
    bottom = max((block.box.bottom for block in sheet.blocks), default=1)
    right = max((block.box.right for block in sheet.blocks), default=1)
    return Box(1, 1, bottom, right).address.replace("$", "")


def _add_sheet(workbook: Workbook, draft: Draft) -> None:
    sheet, worksheet = draft.sheet, workbook.add_worksheet()
    _set_up_view(worksheet, draft)
    _set_up_printing(worksheet, sheet)
    for box in sheet.merges:
        worksheet.merge_range(*_from_zero(box), None)
    if sheet.filter:
        worksheet.autofilter(*_from_zero(sheet.filter))
    for cells, choices in sheet.drop_downs.items():
        rule = {"validate": "list", "source": f"={choices.address}", "show_error": False}
        worksheet.data_validation(*_from_zero(cells), rule)
    for block in sheet.blocks:
        for row, column, link in block.links():
            worksheet.write_url(row - 1, column - 1, f"internal:{link.target}", string="")
    for number, chart in enumerate(sheet.charts, 1):
        top, left, bottom, right = chart.place
        drawn = drawn_chart(workbook, sheet, draft.title, chart, chart_name(number))
        width = sheet.width(left, right) * _PIXELS_PER_CHARACTER + 5 * (right - left + 1)
        drawn.set_size({"width": width - 4, "height": sheet.height(top, bottom) * _PIXELS_PER_POINT - 4})
        worksheet.insert_chart(top - 1, left - 1, drawn, {"description": chart.title, "object_position": 2})


def _set_up_view(worksheet: Worksheet, draft: Draft) -> None:
    sheet = draft.sheet
    if draft.selected:
        worksheet.select()
    if draft.code_name:
        worksheet.set_vba_name(draft.code_name)
    if sheet.frozen_rows or sheet.frozen_columns:
        worksheet.freeze_panes(sheet.frozen_rows, sheet.frozen_columns)
    worksheet.hide_gridlines(2)
    worksheet.set_tab_color(f"#{sheet.tab_colour}")
    worksheet.ignore_errors({"number_stored_as_text": _used_range(sheet)})
    boxes = [block.box for block in sheet.blocks] + [chart.place for chart in sheet.charts]
    for column in range(1, max([*sheet.widths, *(box.right for box in boxes)], default=0) + 1):
        width = sheet.width(column, column)
        worksheet.set_column(column - 1, column - 1, width or None, options={"hidden": not width})
    for row, height in sheet.heights.items():
        worksheet.set_row(row - 1, height)


def _set_up_printing(worksheet: Worksheet, sheet: Sheet) -> None:
    if sheet.landscape:
        worksheet.set_landscape()
    worksheet.fit_to_pages(1, 0)
    worksheet.set_margins(0.5, 0.5, 0.5, 0.7)
    worksheet.set_footer("&L&9&F, &A&R&9Page &P of &N")


def _from_zero(box: Box) -> list[int]:
    return [edge - 1 for edge in box]
