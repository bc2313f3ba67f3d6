"""Native charts, drawn by XlsxWriter."""

from typing import Any

from xlsxwriter import Workbook

from xlsolver.workbook import chart_looks as looks
from xlsolver.workbook.layout import FONT, Chart, Sheet, Style
from xlsolver.workbook.writing.package import Element, child

_CHART_TYPES = {
    "column": {"type": "column"},
    "histogram": {"type": "column"},
    "stacked column": {"type": "column", "subtype": "stacked"},
    "bar": {"type": "bar"},
    "line": {"type": "line"},
}
_FAINT_LINE = {"color": f"#{looks.FAINT_LINE}"}

_LABEL_PARTS = ("showLegendKey", "showVal", "showCatName", "showSerName", "showPercent", "showBubbleSize")
_LABEL_LOOKS = ("numFmt", "spPr", "txPr", "dLblPos")
_SERIES_START = ("idx", "order", "tx", "spPr")
_SWITCHES = [
    # Where, the switch, and what may precede it.
    (".", "roundedCorners", ("date1904", "lang")),
    (".//{*}title", "overlay", ("tx", "layout")),
    (".//{*}legend", "overlay", ("legendPos", "layout")),
    (".//{*}barChart", "varyColors", ("barDir", "grouping")),
    (".//{*}lineChart", "varyColors", ("grouping",)),
    (".//{*}barChart/{*}ser", "invertIfNegative", _SERIES_START),
    (".//{*}lineChart/{*}ser", "smooth", (*_SERIES_START, "marker", "cat", "val")),
    (".//{*}catAx", "delete", ("axId", "scaling")),
    (".//{*}valAx", "delete", ("axId", "scaling")),
    *((".//{*}dLbls", part, (*_LABEL_LOOKS, *_LABEL_PARTS[:i])) for i, part in enumerate(_LABEL_PARTS)),
]


def spell_out_switches(chart: Element) -> None:
    """XlsxWriter omits switches that are off, as Excel 2007 did. In a newer file, an omitted one is on."""
    for path, switch, after in _SWITCHES:
        for parent in chart.findall(path):
            element = child(parent, switch, after)
            element.set("val", element.get("val", "0"))


def drawn_chart(workbook: Workbook, sheet: Sheet, title: str, chart: Chart, name: str) -> Any:
    drawn = workbook.add_chart(_CHART_TYPES[chart.kind] | {"name": name})
    for series in looks.series_of(chart):
        drawn.add_series(_series(sheet, title, chart, series))
    is_bar, small = chart.kind == "bar", _font(looks.SMALL_TEXT)
    words = {
        "name_font": small,
        "num_font": small,
        "major_tick_mark": "none",
        "minor_tick_mark": "none",
    }
    categories = {
        "name": chart.category_title,
        "line": _FAINT_LINE,
        "label_position": "low",
        "reverse": is_bar,
    }
    values = {
        "name": chart.value_title,
        "num_format": chart.number_format,
        "line": {"none": True},
        "major_gridlines": {"visible": not looks.has_labels(chart), "line": _FAINT_LINE},
        "visible": not looks.has_labels(chart),
    }
    if looks.has_labels(chart):
        values["min"], values["max"] = looks.span_of(sheet, chart)
    if looks.starts_at_zero(sheet, chart):
        values["min"] = 0
    drawn.set_x_axis(words | (values if is_bar else categories))
    drawn.set_y_axis(words | (categories if is_bar else values))
    title_font = _font(looks.TITLE_TEXT)
    drawn.set_title({"name": chart.title, "name_font": title_font} if chart.title else {"none": True})
    drawn.set_legend({"position": "bottom", "font": small} if looks.has_legend(chart) else {"none": True})
    drawn.set_chartarea({"border": _FAINT_LINE})
    return drawn


def _font(style: Style) -> dict[str, Any]:
    return {"name": FONT, "size": style.size, "color": f"#{style.colour}", "bold": style.bold}


def _series(sheet: Sheet, title: str, chart: Chart, plotted: looks.Series) -> dict[str, Any]:
    """With its values stored, for viewers that do not read the cells."""
    boxes = {"name": plotted.name, "categories": plotted.categories, "values": plotted.values}
    series: dict[str, Any] = {part: f"={box.on(title)}" for part, box in boxes.items()}
    series |= {f"{part}_data": looks.values_in(sheet, box) for part, box in boxes.items()}
    colour = {"color": f"#{plotted.colour}"}
    if chart.kind == "line":
        return series | {"line": colour | {"width": looks.LINE_POINTS}, "marker": {"type": "none"}}
    if looks.has_labels(chart):
        font = _font(looks.SMALL_TEXT)
        series["data_labels"] = {"value": True, "num_format": chart.number_format, "font": font}
    return series | {"fill": colour, "gap": looks.gap_of(chart)}
