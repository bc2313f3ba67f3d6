"""A sheet's cells as XML. Text is stored in the cell, so the workbook's shared strings are left alone."""

import math
import re
from collections import defaultdict
from datetime import date
from functools import lru_cache
from xml.sax.saxutils import escape

from xlsolver.workbook.cells import column_letters
from xlsolver.workbook.layout import Content, Formula, Link, Sheet
from xlsolver.workbook.writing.stylesheet import Stylesheet

_LONGEST_TEXT = 32_767
# What XML cannot hold is written _xHHHH_, and so is an underscore that would be taken for such an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def sheet_data(sheet: Sheet, stylesheet: Stylesheet) -> str:
    rows: defaultdict[int, list[str]] = defaultdict(list, {row: [] for row in sheet.heights})
    for block in sorted(sheet.blocks, key=lambda block: block.left):
        columns = [
            (f'<c r="{column_letters(column)}', f'" s="{stylesheet.number_of(style)}"')
            for column, style in enumerate(block.styles, block.left)
        ]
        for row, contents in enumerate(block.rows, block.top):
            rows[row] += [
                f"{start}{row}{style}{_rest_of_cell(content)}"
                for (start, style), content in zip(columns, contents, strict=True)
            ]
    heights = {
        row: f' ht="{height:g}" customHeight="1"' if height else ' hidden="1"'
        for row, height in sheet.heights.items()
    }
    lines = (f'<row r="{row}"{heights.get(row, "")}>{"".join(rows[row])}</row>' for row in sorted(rows))
    return f"<sheetData>{''.join(lines)}</sheetData>"


def _rest_of_cell(content: Content) -> str:
    if isinstance(content, Formula):
        formula = f"<f>{escape(content.text.removeprefix('='))}</f>"
        if isinstance(content.value, str):
            return f' t="str">{formula}<v>{_escaped(content.value)}</v></c>'
        return f">{formula}<v>{float(content.value)!r}</v></c>"
    if isinstance(content, Link):
        content = content.text
    if content is None or content == "":
        return "/>"
    if isinstance(content, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{_escaped(content)}</t></is></c>'
    if isinstance(content, date):
        # A day's number would depend on whether the workbook counts from 1900 or 1904.
        return f' t="d"><v>{content.isoformat()}</v></c>'
    if not math.isfinite(content):
        return ' t="e"><v>#NUM!</v></c>'
    return f"><v>{repr(float(content) + 0.0).removesuffix('.0')}</v></c>"


@lru_cache(maxsize=4096)
def _escaped(text: str) -> str:
    fitting = text.encode("utf-16-le", "surrogatepass")[: 2 * _LONGEST_TEXT].decode("utf-16-le", "replace")
    return escape(_NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", fitting))
