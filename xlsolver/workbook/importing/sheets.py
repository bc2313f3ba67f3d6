"""An export as a sheet of the workbook, with each cell where the file had it."""

from datetime import datetime

from xlsolver.workbook.cells import Value
from xlsolver.workbook.importing.exports import Export
from xlsolver.workbook.layout import INPUT_TAB, ROW_HEIGHT, Block, Box, Content, Sheet, Style
from xlsolver.workbook.reading.values.names import text_of

_TEXT = Style(indent=1, number_format="@")
"""So that a band such as 1-4 stays text when it is edited."""
_LEAST_WIDTH, _MOST_WIDTH = 10, 40
_ROWS_MEASURED = 200
_MOST_FROZEN, _MOST_LINES = 8, 4


def export_sheet(export: Export, key: str, name: str, record: str) -> Sheet:
    """`name` is pointed at its cells."""
    grid, header_row = export.grid, export.header_row
    columns = range(1, export.width + 1)
    whole = Box(1, 1, max(grid), len(columns))
    body = _blocks(export, range(header_row + 1, whole.bottom + 1), [_TEXT] * len(columns))
    headings = [_TEXT._replace(bold=True, align=style.align) for style in body[0].styles]
    merges = [
        Box(merge.top, merge.left, min(merge.bottom, whole.bottom), min(merge.right, whole.right))
        for merge in export.merges
        if merge.left in grid.get(merge.top, ())
    ]
    return Sheet(
        key,
        [*_blocks(export, range(1, header_row + 1), headings), *body],
        {column: _width(export, column) for column in columns},
        heights=_heights(export),
        merges=[box for box in merges if (box.top, box.left) != (box.bottom, box.right)],
        names={name: whole},
        frozen_rows=header_row if header_row <= _MOST_FROZEN else 0,
        landscape=True,
        record=record,
        tab_colour=INPUT_TAB,
    )


def _blocks(export: Export, rows: range, styles: list[Style]) -> list[Block]:
    """A block has one style for each column. Blanks and words fit any, so a long list takes few blocks."""
    blocks: list[Block] = []
    lines: list[list[Content]] = []
    for row in rows:
        cells = export.grid.get(row, {})
        wanted = [_style(export, row, column, above) for column, above in enumerate(styles, 1)]
        if wanted != styles or not blocks:
            styles, lines = wanted, []
            blocks.append(Block(row, 1, lines, styles))
        lines.append([_content(cells.get(column)) for column in range(1, len(styles) + 1)])
    return blocks


def _heights(export: Export) -> dict[int, float]:
    breaks = {
        row: max(str(value).count("\n") for value in cells.values()) for row, cells in export.grid.items()
    }
    return {row: ROW_HEIGHT * min(count + 1, _MOST_LINES) for row, count in breaks.items() if count}


def _style(export: Export, row: int, column: int, above: Style) -> Style:
    value = export.grid.get(row, {}).get(column)
    if not isinstance(value, float | datetime):
        return above
    shown = export.formats.get((row, column), "yyyy-mm-dd" if isinstance(value, datetime) else "General")
    return above if above.number_format == shown else above._replace(align="right", number_format=shown)


def _content(value: Value | None) -> Content:
    return value if value is None or isinstance(value, str | float | datetime) else text_of(value)


def _width(export: Export, column: int) -> float:
    rows = (export.grid.get(row, {}) for row in range(export.header_row, export.header_row + _ROWS_MEASURED))
    longest = max((len(text_of(cells[column])) for cells in rows if column in cells), default=0)
    return min(max(longest + 5, _LEAST_WIDTH), _MOST_WIDTH)
