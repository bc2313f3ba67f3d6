"""The buttons on a template's first sheet: shapes that each run a macro of vba/workbook/Buttons.bas."""

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple

from xlsolver.excel.parts import Parts, add_entry, add_relationship, to_bytes

LABELS = (
    *(
        "Match",
        "Forecast",
        "Check",
        "Accept",
        "Solve",
        "Solve afresh",
        "Stop",
        "Plan for risk",
        "Plan to adapt",
        "Price my plan",
        "Replay",
        "What if",
    ),
    *("Award", "Next round", "Purchase orders", "All sites", "Next period"),
)

_SHEET = "xl/worksheets/sheet1.xml"
_DRAWING = "/xl/drawings/buttons.xml"
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_RELATED = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_AFTER_DRAWING = {f"{_MAIN}{tag}" for tag in ("legacyDrawing", "tableParts", "extLst")}

_POINT = 12700
_WIDTH, _HEIGHT, _SPACE = 104 * _POINT, 26 * _POINT, 6 * _POINT
_ROW_HEIGHT = 15

_SHAPES = """<xdr:wsDr xmlns:xdr="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
 xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">{}</xdr:wsDr>"""

_SHAPE = """<xdr:oneCellAnchor><xdr:from><xdr:col>{column}</xdr:col><xdr:colOff>{right}</xdr:colOff>
<xdr:row>{row}</xdr:row><xdr:rowOff>{down}</xdr:rowOff></xdr:from><xdr:ext cx="{width}" cy="{height}"/>
<xdr:sp macro="[0]!{macro}" textlink="">
<xdr:nvSpPr><xdr:cNvPr id="{number}" name="{label}"/><xdr:cNvSpPr/></xdr:nvSpPr>
<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>
<a:prstGeom prst="roundRect"><a:avLst/></a:prstGeom>
<a:solidFill><a:srgbClr val="{fill}"/></a:solidFill><a:ln><a:noFill/></a:ln></xdr:spPr>
<xdr:txBody><a:bodyPr vertOverflow="clip" anchor="ctr"/><a:lstStyle/><a:p><a:pPr algn="ctr"/><a:r>
<a:rPr lang="en-GB" sz="1100" b="1"><a:solidFill><a:srgbClr val="FFFFFF"/></a:solidFill>
<a:latin typeface="Calibri"/></a:rPr>
<a:t>{label}</a:t></a:r></a:p></xdr:txBody></xdr:sp><xdr:clientData/></xdr:oneCellAnchor>"""


def _macro_of(label: str) -> str:
    return label.title().replace(" ", "") + "Button"


def draw_buttons(parts: Parts) -> None:
    sheet = etree.fromstring(parts[_SHEET])
    shapes = "".join(_shape(label, place, sheet) for place, label in enumerate(LABELS))
    parts[_DRAWING[1:]] = to_bytes(etree.fromstring(_SHAPES.format(shapes)))
    add_entry(parts, "[Content_Types].xml", "Override", PartName=_DRAWING, ContentType=_DRAWING_TYPE)
    link = add_relationship(parts, "xl/worksheets/_rels/sheet1.xml.rels", f"{_RELATED}/drawing", _DRAWING)
    place = next((i for i, child in enumerate(sheet) if child.tag in _AFTER_DRAWING), len(sheet))
    sheet.insert(place, etree.Element(f"{_MAIN}drawing", {f"{{{_RELATED}}}id": link}, {"r": _RELATED}))
    parts[_SHEET] = to_bytes(sheet)


def _shape(label: str, place: int, sheet: etree._Element) -> str:
    """Tied to the first free column, since how wide the others are depends on the system's fonts."""
    row, down = _row_at(sheet, 2 * _SPACE + place * (_HEIGHT + _SPACE))
    return _SHAPE.format(
        label=label,
        macro=_macro_of(label),
        number=place + 2,
        fill="1E7145" if label == "Solve" else "44546A",
        column=max(coordinate_to_tuple(cell.get("r", "A1"))[1] for cell in sheet.iter(f"{_MAIN}c")),
        right=2 * _SPACE,
        row=row,
        down=down,
        width=_WIDTH,
        height=_HEIGHT,
    )


def _row_at(sheet: etree._Element, depth: int) -> tuple[int, int]:
    """The row, counted from 0, that lies this far down the sheet, and how far into it that is."""
    heights = {int(row.get("r", 0)) - 1: row.get("ht") for row in sheet.iter(f"{_MAIN}row")}
    row = 0
    while depth >= (height := round(float(heights.get(row) or _ROW_HEIGHT) * _POINT)):
        row, depth = row + 1, depth - height
    return row, depth
