"""An export as a sheet of the workbook, with each cell where the file had it."""

from datetime import datetime

from xlsolver.workbook.cells import Value
from xlsolver.workbook.importing.exports import Export
from xlsolver.workbook.layout import Block, Box, Content, Sheet, Style
from xlsolver.workbook.reading.values.names import text_of

_TEXT = Style(number_format="@")
"""So that a band such as 1-4 stays text when it is edited."""
_LEAST_WIDTH, _MOST_WIDTH = 10, 40
_ROWS_MEASURED = 200
_MOST_FROZEN = 8


def export_sheet(export: Export, key: str, name: str) -> Sheet:
    """`name` is pointed at its cells."""
    grid, header_row = export.grid, export.header_row
    columns = range(1, export.width + 1)
    whole = Box(1, 1, max(grid), len(columns))
    blocks: list[Block] = []
    styles, lines = [_TEXT] * len(columns), list[list[Content]]()
    for row in range(1, whole.bottom + 1):
        cells = grid.get(row, {})
        # A block has one style for each column. Blanks and words fit any, so a long list takes few blocks.
        wanted = [
            _style(export, row, column, cells.get(column), above)
            for column, above in zip(columns, styles, strict=True)
        ]
        if wanted != styles or row in (1, header_row + 1):
            styles, lines = wanted, []
            blocks.append(Block(row, 1, lines, [one._replace(bold=row <= header_row) for one in styles]))
        lines.append([_content(cells.get(column)) for column in columns])
    merges = [
        Box(merge.top, merge.left, min(merge.bottom, whole.bottom), min(merge.right, whole.right))
        for merge in export.merges
        if merge.left in grid.get(merge.top, ())
    ]
    return Sheet(
        key,
        blocks,
        {column: _width(export, column) for column in columns},
        merges=[box for box in merges if (box.top, box.left) != (box.bottom, box.right)],
        names={name: whole},
        frozen_rows=header_row if header_row <= _MOST_FROZEN else 0,
        landscape=True,
    )


def _style(export: Export, row: int, column: int, value: Value | None, above: Style) -> Style:
    if not isinstance(value, float | datetime):
        return above
    shown = export.formats.get((row, column), "yyyy-mm-dd" if isinstance(value, datetime) else "General")
    return (
        above
        if above.number_format == shown and above != _TEXT
        else Style(align="right", number_format=shown)
    )


def _content(value: Value | None) -> Content:
    return value if value is None or isinstance(value, str | float | datetime) else text_of(value)


def _width(export: Export, column: int) -> float:
    rows = (export.grid.get(row, {}) for row in range(export.header_row, export.header_row + _ROWS_MEASURED))
    longest = max((len(text_of(cells[column])) for cells in rows if column in cells), default=0)
    return min(max(longest + 5, _LEAST_WIDTH), _MOST_WIDTH)
