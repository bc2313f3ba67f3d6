"""A sheet's charts as steps for vba/addin/Charting.bas."""

from collections.abc import Iterator

from xlwings.constants import AxisType, ChartType

from xlsolver.excel.steps import Step, colour
from xlsolver.workbook import chart_looks as looks
from xlsolver.workbook.layout import FONT, Chart, Sheet, Style
from xlsolver.workbook.ownership import PRIVATE, chart_name

TYPES = {
    "column": ChartType.xlColumnClustered,
    "stacked column": ChartType.xlColumnStacked,
    "bar": ChartType.xlBarClustered,
    "line": ChartType.xlLine,
    "histogram": ChartType.xlColumnClustered,
}


def charting(title: str, sheet: Sheet) -> Iterator[Step]:
    yield "unchart", PRIVATE
    for number, chart in enumerate(sheet.charts, 1):
        yield "chart", chart_name(number), chart.place.address, chart.data.address, TYPES[chart.kind]
        yield from (("look", *step) for step in (*_series(title, chart), *_labelling(sheet, chart)))


def _series(title: str, chart: Chart) -> Iterator[Step]:
    yield ("unplot",)
    for position, series in enumerate(looks.series_of(chart), 1):
        yield "series", f"={series.name.on(title)}", series.values.address, series.categories.address
        if chart.kind == "line":
            yield "line", position, colour(series.colour), looks.LINE_POINTS
        else:
            yield "bars", position, colour(series.colour)
    if chart.kind != "line":
        yield "gap", looks.gap_of(chart)


def _labelling(sheet: Sheet, chart: Chart) -> Iterator[Step]:
    small, faint = _font(looks.SMALL_TEXT), colour(looks.FAINT_LINE)
    number_format = chart.place._replace(bottom=chart.place.top).column(0).address, chart.number_format
    yield "title", chart.title, *_font(looks.TITLE_TEXT)
    yield "legend", looks.has_legend(chart), *small
    yield "axis", AxisType.xlCategory, chart.category_title, *small
    yield "axis", AxisType.xlValue, chart.value_title, *small
    yield "categories", chart.kind == "bar", faint
    if looks.has_labels(chart):
        yield from (("labels", *number_format, looks.SMALL_TEXT.size), ("span", *looks.span_of(sheet, chart)))
    else:
        yield "values", *number_format, faint
    if looks.starts_at_zero(sheet, chart):
        yield ("zero",)
    yield "border", faint


def _font(style: Style) -> Step:
    return FONT, style.size, colour(style.colour), style.bold
