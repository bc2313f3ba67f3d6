"""Build a result sheet from the top down."""

import textwrap
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from xlsolver.workbook.layout import ROW_HEIGHT, Block, Box, Content, Formula, Link, Sheet, Style
from xlsolver.workbook.report import styles

NOTICE_ROW = 2
"""Left free on every page, for the notice that the inputs have changed."""

_TALLEST_ROW = 409
_WIDEST_NAME = 45
_WIDEST_PORTRAIT = 140
_LETTERS_PER_DIGIT = 1.05
_CHART_ROWS = 18
_MOST_FROZEN = 8
_MANY_ROWS = 200
_HEADER_MARGIN = 2
"""Bold letters are wider."""


class Column(NamedTuple):
    heading: str
    style: Style = styles.TEXT


class Page:
    """`row` is the next free row. Paragraphs and charts are as wide as the columns given in `widths`."""

    def __init__(self, key: str, title: str, widths: Sequence[float], purpose: str = "") -> None:
        self.sheet = Sheet(key, widths=dict(enumerate(widths, 1)), landscape=sum(widths) > _WIDEST_PORTRAIT)
        self.last_column = len(widths)
        self.put(1, 1, title, styles.TITLE)
        self.sheet.heights |= {1: 32, NOTICE_ROW: 18}
        self.row = NOTICE_ROW + 1
        if purpose:
            self.paragraph(purpose, styles.HELP)

    def put(self, row: int, column: int, content: Content, style: Style, span: int = 1) -> Box:
        """One cell, merged over `span` columns."""
        block = Block(row, column, [[content] + [None] * (span - 1)], [style] * span)
        self.sheet.blocks.append(block)
        if span > 1:
            self.sheet.merges.append(block.box)
        return Box(row, column, row, column)

    def section(self, heading: str, gap: int = 1) -> None:
        self.put(self.row + gap, 1, heading, styles.SECTION)
        self.sheet.heights[self.row + gap] = 22
        self.row += gap + 1

    def hide(self, rows: Iterable[int]) -> None:
        self.sheet.heights |= dict.fromkeys(rows, 0)

    def hide_zeros(self, table: Box, rows: Sequence[Sequence[Content]]) -> int:
        """Rows with nothing but zeros are not left out, since formulas look them up. Gives their number."""
        figures = ([one for one in row if isinstance(one, int | float)] for row in rows)
        zeros = [at for at, row in enumerate(figures, table.top + 1) if not any(round(one, 2) for one in row)]
        self.hide(zeros)
        return len(zeros)

    def paragraph(self, text: str, style: Style = styles.PARAGRAPH) -> Box:
        self.row += 1
        return self.wrapped(self.row - 1, 1, text, style)

    def wrapped(self, row: int, column: int, text: str, style: Style) -> Box:
        """Text from this column to the last, in a row that grows to fit it."""
        self._fit_row(row, text, style, self.sheet.width(column, self.last_column))
        return self.put(row, column, text, style, self.last_column - column + 1)

    def fit(self, column: int, content: Content, style: Style) -> None:
        """Widen a column so that no name is cut off and no number shows as ####."""
        self._widen(column, _length(content, style) + 4)

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Content]],
        total: Sequence[Content] = (),
        *,
        name: str = "",
        filtered: bool = False,
        left: int = 1,
    ) -> Box:
        """Gives the header and the rows, which is also what `name` points at and what a chart takes.

        A filtered table must be the last on its page. Near the top, its header is frozen.
        """
        top, looks = self.row, [column.style for column in columns]
        headings = Block(top, left, [[column.heading for column in columns]], [*map(styles.header, looks)])
        body = Block(top + 1, left, rows or [[None] * len(columns)], looks)
        self.sheet.blocks += [headings, body]
        box = body.box._replace(top=top)
        self.row = box.bottom + 1
        self.sheet.landscape |= self.sheet.width(1, box.right) > _WIDEST_PORTRAIT
        if total:
            self.sheet.blocks.append(Block(self.row, left, [total], [*map(styles.total, looks)]))
            self.row += 1
        self._fit_columns(body, columns, total, 5 if filtered else 4)
        self._fit_rows(headings, _HEADER_MARGIN)
        self._fit_rows(body)
        if name:
            self.sheet.names[name] = box
        if filtered:
            self.sheet.filter, self.sheet.frozen_rows = box, top if top <= _MOST_FROZEN else 0
        return box

    def room_for_chart(self, rows: int = _CHART_ROWS) -> Box:
        """Skip the rows that a chart will cover, and give its place."""
        place = Box(self.row + 1, 1, self.row + rows, self.last_column)
        self.row += rows + 2
        return place

    def _fit_columns(
        self, body: Block, columns: Sequence[Column], total: Sequence[Content], pad: int
    ) -> None:
        contents = zip(*body.rows, *([total] if total else []), strict=True)
        for column, ((heading, style), down) in enumerate(zip(columns, contents, strict=True), body.left):
            self._widen(column, max(map(len, heading.split()), default=0) + pad)
            for content in [] if style.wrap else _extremes(set(down)):
                self.fit(column, content, style)

    def _widen(self, column: int, width: float) -> None:
        self.sheet.widths[column] = max(self.sheet.width(column, column), min(width, _WIDEST_NAME))

    def _fit_rows(self, block: Block, margin: int = 0) -> None:
        is_long = len(block.rows) > _MANY_ROWS
        for position, style in enumerate(block.styles):
            if style.wrap:
                width = self.sheet.width(block.left + position, block.left + position) - margin
                for row, contents in enumerate(block.rows, block.top):
                    text = str(contents[position] or "")
                    # In a running Excel each height is a step of its own.
                    if not is_long or _lines(text, _letters(width, style)) > 1:
                        self._fit_row(row, text, style, width)

    def _fit_row(self, row: int, text: str, style: Style, width: float) -> None:
        """Excel fits no merged cell, and no row of a file that it did not write."""
        lines = _lines(text, _letters(width, style))
        height = min(lines * ROW_HEIGHT * style.size / 11 + 4, _TALLEST_ROW)
        self.sheet.heights[row] = max(self.sheet.height(row, row), height)


def _letters(width: float, style: Style) -> int:
    return max(int((width - style.indent) * _LETTERS_PER_DIGIT * 11 / style.size), 1)


@lru_cache(maxsize=4096)
def _lines(text: str, letters: int) -> int:
    return sum(1 if len(line) <= letters else len(textwrap.wrap(line, letters)) for line in text.split("\n"))


def _extremes(contents: set[Content]) -> list[Content]:
    numbers = [content for content in contents if isinstance(content, int | float)]
    return [*contents.difference(numbers), min(numbers, default=None), max(numbers, default=None)]


def _length(content: Content, style: Style) -> int:
    if isinstance(content, Link | Formula):
        return _length(content.text if isinstance(content, Link) else content.value, style)
    if content is None or isinstance(content, str):
        return len(content or "")
    if isinstance(content, date):
        return len(style.number_format)
    decimals = style.number_format.split(";")[0].partition(".")[2].count("0")
    return len(f"{content * 100 if '%' in style.number_format else content:,.{decimals}f}")
