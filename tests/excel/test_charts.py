"""Charting.bas, which LibreOffice can run only in part, on objects that have Excel's members and remember."""

import io
from pathlib import Path

import openpyxl
import pytest
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject

from tests.excel.object_model import member_of, type_of
from xlsolver.excel import steps
from xlsolver.excel.building import addin_modules
from xlsolver.excel.charts import charting
from xlsolver.workbook.layout import Block, Box, Chart, Layout, Sheet, Style
from xlsolver.workbook.writing.fresh import new_workbook

ROWS = [["Period", "Nuts", "Bolts"], [1, 30.0, 5.0], [2, -6.0, 7.0]]
TAKE_STEP = """Sub TakeStep(page, text)
    If text Like "chart*" Then AddChart page, Split(text, vbTab) Else SetLook page, Split(text, vbTab)
End Sub"""


class Remembering(VBAObject):
    """It writes what is set into `said`, under the path by which it was reached. It starts with no series."""

    def __init__(self, kind, path, said):
        self.kind, self.path, self.said = kind, path, said

    def vba_get(self, name, args=(), named=None):
        kind = type_of(self.kind, name, bool(args))
        if name == "NewSeries":
            count = self.said["series"] = self.said.get("series", 0) + 1
            return Remembering(kind, f"{self.path}({count})", self.said)
        if name == "NumberFormatLocal":
            return self.said[f"{self.path}.NumberFormat"].replace(",", ".")
        if kind in ("Long", "Variant", "void"):
            return 0
        path = f"{self.path}.{name}({args[0]})" if args else f"{self.path}.{name}"
        return Remembering(kind, {"Range": args and args[0], "Chart": ""}.get(name, path), self.said)

    def vba_set(self, name, value, args=(), named=None, **_):
        assert member_of(self.kind, name).access != "read-only"
        self.said[f"{self.path}.{name}".lstrip(".")] = getattr(value, "path", value)

    def vba_value(self):
        return self


def drawn_live(sheet):
    excel, said = ExcelApplication(), {}
    excel.add_workbook()
    excel.add_module(addin_modules(Path("python"))["Charting"])
    excel.add_module(TAKE_STEP, name="Steps")
    for line in steps.listed(charting("Data", sheet)).decode().splitlines()[1:]:
        excel.run("TakeStep", Remembering("Worksheet", "page", said), line)
    return said


def rgb(digits):
    red, green, blue = bytes.fromhex(digits)
    return red + 256 * green + 65536 * blue


def text_of(title):
    return title and title.tx.rich.p[0].r[0].t


@pytest.mark.parametrize(
    ("kind", "columns"), [("bar", 2), ("stacked column", 3), ("histogram", 2), ("line", 3)]
)
def test_a_live_chart_is_told_what_the_offline_one_holds(kind, columns):
    chart = Chart(kind, "Units", Box(1, 1, 3, columns), Box(5, 1, 20, 8), "When", "How many", "#,##0")
    sheet = Sheet("Data", [Block(1, 1, ROWS, [Style()] * 3)], charts=[chart])
    (offline,) = openpyxl.load_workbook(io.BytesIO(new_workbook(Layout([sheet])))).active._charts
    live = drawn_live(sheet)

    assert live["ChartTitle.Text"] == text_of(offline.title) == "Units"
    assert live["Axes(1).AxisTitle.Text"] == text_of(offline.x_axis.title)
    assert live["Axes(2).AxisTitle.Text"] == text_of(offline.y_axis.title)
    assert live["Axes(1).ReversePlotOrder"] == (offline.x_axis.scaling.orientation == "maxMin")
    assert live["HasLegend"] == (offline.legend is not None)
    assert live["series"] == len(offline.series) == columns - 1
    for number, series in enumerate(offline.series, 1):
        ours, looks = f"SeriesCollection({number})", series.graphicalProperties
        assert live[f"{ours}.Name"] == f"={series.tx.strRef.f}"
        assert series.val.numRef.f.endswith(f"!{live[f'{ours}.Values']}")
        assert series.cat.numRef.f.endswith(f"!{live[f'{ours}.XValues']}")
        part, fill = ("Line", looks.line.solidFill) if kind == "line" else ("Fill", looks.solidFill)
        assert live[f"{ours}.Format.{part}.ForeColor.RGB"] == rgb(fill.srgbClr)
        assert live.get(f"{ours}.HasDataLabels", False) == (series.dLbls is not None)
    assert live.get("ChartGroups(1).GapWidth") == getattr(offline, "gapWidth", None)
    labelled = "SeriesCollection(1).DataLabels" if kind == "bar" else "Axes(2).TickLabels"
    assert live[f"{labelled}.NumberFormatLocal"] == "#.##0"  # As a German Excel's cell gives it.
    assert live["Axes(2).HasMajorGridlines"] == (offline.y_axis.majorGridlines is not None)
    ends = live.get("Axes(2).MinimumScale"), live.get("Axes(2).MaximumScale")
    assert ends == (offline.y_axis.scaling.min, offline.y_axis.scaling.max)
