"""How a chart looks, whether it is written into a file or drawn in a running Excel."""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

from xlsolver.workbook.layout import SERIES_COLOURS, Box, Chart, Content, Formula, Sheet, Style

SMALL_TEXT = Style(size=9, colour="595959")
TITLE_TEXT = Style(size=12, bold=True, colour="1F3864")
FAINT_LINE = "D9DDE3"
LINE_POINTS = 2


class Series(NamedTuple):
    name: Box
    categories: Box
    values: Box
    colour: str


def series_of(chart: Chart) -> Iterator[Series]:
    body, heading = chart.data._replace(top=chart.data.top + 1), chart.data._replace(bottom=chart.data.top)
    for position, colour in zip(range(1, _count(chart) + 1), cycle(chart.colours or SERIES_COLOURS)):
        yield Series(heading.column(position), body.column(0), body.column(position), colour)


def has_labels(chart: Chart) -> bool:
    """They take the place of the axis of values."""
    return chart.kind == "bar" and _count(chart) == 1


def has_legend(chart: Chart) -> bool:
    return _count(chart) > 1 or chart.kind == "stacked column"


def gap_of(chart: Chart) -> int:
    """Between bars, in percent of their width."""
    return 5 if chart.kind == "histogram" else 50


def span_of(sheet: Sheet, chart: Chart) -> tuple[float, float]:
    """An axis that fits itself would let the longest bar push its label out of the chart."""
    contents = values_in(sheet, chart.data.column(1))
    ends = [0.0, *(content for content in contents if isinstance(content, int | float))]
    low, high = min(ends), max(ends)
    room = (high - low) / 2 or 1.0
    return low - room if low else 0.0, high + room


def starts_at_zero(sheet: Sheet, chart: Chart) -> bool:
    """An axis that fits itself would make a small difference between two bars look large."""
    contents = (content for one in series_of(chart) for content in values_in(sheet, one.values))
    is_below = any(isinstance(content, int | float) and content < 0 for content in contents)
    return chart.kind != "line" and not has_labels(chart) and not is_below


def values_in(sheet: Sheet, column: Box) -> list[Content]:
    found = {
        row: block.rows[row - block.top][column.left - block.left]
        for block in sheet.blocks
        if block.left <= column.left <= block.box.right
        for row in range(max(column.top, block.top), min(column.bottom, block.box.bottom) + 1)
    }
    contents = (found.get(row) for row in range(column.top, column.bottom + 1))
    return [content.value if isinstance(content, Formula) else content for content in contents]


def _count(chart: Chart) -> int:
    return chart.data.right - chart.data.left
