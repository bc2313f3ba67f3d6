"""The template's few cell styles, registered by name so that the buyer can reuse them."""

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

DARK, GREY, LINE, AMBER = "1F3864", "595959", "D0D5DD", "FFC000"
INPUT, INPUT_FILL, KEY_FILL = "0000C8", "FFFBE6", "F4F6FA"


def register(workbook: Workbook) -> None:
    thin = Side("thin", color=LINE)
    box, middle = Border(thin, thin, thin, thin), Alignment(vertical="center")
    left, right = Alignment("left", "center", indent=1), Alignment("right", "center")
    centred = Alignment("center", "center")
    styles = {
        "title": (_font(16, DARK, bold=True), None, None, middle),
        "section": (_font(12, DARK, bold=True), None, None, middle),
        "text": (_font(), None, None, middle),
        "paragraph": (_font(), None, None, Alignment(vertical="top", wrap_text=True)),
        "tip": (_font(10, GREY), None, None, middle),
        "help": (_font(9, GREY), None, None, Alignment("center", "bottom", wrap_text=True)),
        "header": (_font(11, "FFFFFF", bold=True), DARK, box, centred),
        "subheader": (_font(11, DARK, bold=True), "DDE5F3", box, centred),
        "key": (_font(), KEY_FILL, box, left),
        "fixed": (_font(bold=True), KEY_FILL, box, left),
        "input": (_font(11, INPUT), INPUT_FILL, box, right),
        "words": (_font(11, INPUT), INPUT_FILL, box, left),
        "assumed": (_font(11, "7F3F00", bold=True), "FCD5B4", box, right),
        "unused": (_font(), "E3E3E3", box, middle),
        "note": (_font(10, GREY), None, box, Alignment("left", "center", wrap_text=True, indent=1)),
        "link": (Font("Calibri", 11, color="0563C1", underline="single"), None, box, left),
    }
    for look, (font, fill, border, alignment) in styles.items():
        shade = PatternFill("solid", start_color=fill) if fill else None
        workbook.add_named_style(NamedStyle(_style_name(look), font, shade, border, alignment))


def put(sheet: Worksheet, row: int, column: int, value: object, look: str, number_format: str = "") -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    cell.value, cell.style = value, _style_name(look)  # type: ignore[assignment]
    if isinstance(value, str):
        # A name such as =1+1 is no formula.
        cell.data_type = "s"
    if number_format:
        cell.number_format = number_format
    return cell


def prepare(sheet: Worksheet, tab_colour: str) -> None:
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.tabColor = tab_colour
    sheet.row_dimensions[1].height = 30


def print_on_one_width(sheet: Worksheet, orientation: str) -> None:
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = orientation  # type: ignore[assignment]


def _style_name(look: str) -> str:
    return f"Plan {look}"


def _font(size: int = 11, colour: str = "000000", bold: bool = False) -> Font:
    return Font("Calibri", size, bold, color=colour)
