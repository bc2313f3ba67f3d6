"""The cells that a workbook file gives, and where it stops."""

import zipfile
from datetime import datetime

import pandas as pd
import pytest

from tests.workbook.reading.books import DEMAND, PRICES, file_problems, name, only, saved, workbook
from tests.workbook.reading.test_files import rewritten
from xlsolver.workbook.cells import UNSAVED, Area, Fault, Place
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_file, read_frames
from xlsolver.workbook.reading.sources import grids, sheet_xml, xlsx

SHEET = "xl/worksheets/sheet1.xml"
CELLS = {
    '<c r="A9"><v>1.5E2</v></c>': 150,
    '<c r="A9" t="inlineStr"><is><t xml:space="preserve"> A &amp;lt; &#228;</t></is></c>': " A &lt; ä",
    '<c r="A9" t="str"><f>IF(A1&gt;2,"a/b","")</f><v></v></c>': "",
    '<c r="A9" t="str"><f>""</f><v/></c>': "",
    '<c r="A9"><f t="shared" si="0"/><v>3</v></c>': 3,
    '<c r="A9"><f t="shared" ref="A9:A12" si="0">B9/2</f><v>4</v></c>': 4,
    '<c r="A9"><f>1+1</f><v /></c>': UNSAVED,
    '<c r="A9"><f>1+1</f></c>': UNSAVED,
    '<c r="A9" t="e"><f>1/0</f><v>#DIV/0!</v></c>': Fault("#DIV/0!"),
    '<c r="A9" t="b"><v>1</v></c>': True,
    '<c r="A9" t="d"><v>2027-03-01</v></c>': datetime(2027, 3, 1),
    '<c r="A9" s="0"/>': None,
    '<c t="b" r="A9"><v>0</v></c>': False,
    "<c r='A9'><v>7</v></c>": 7,
    '<c r="A9">\n <v>8</v>\n</c>': 8,
    '<c r="A9" t="str"><v><![CDATA[a<b]]></v></c>': "a<b",
    '<!-- <c r="A9"><v>9</v></c> -->': None,
}


@pytest.mark.parametrize(
    "unusual", [b"", b"<!-- sends the sheet to the parser -->"], ids=["matched", "parsed"]
)
def test_each_way_to_write_a_cell(unusual, tmp_path, monkeypatch):
    monkeypatch.setattr(sheet_xml, "_BYTES_AT_ONCE", 150)
    with zipfile.ZipFile(path := saved(workbook(), tmp_path)) as archive:
        start, end = archive.read(SHEET).split(b"</sheetData>")
    for cell, value in CELLS.items():
        xml = start + f'<row r="9">{cell}</row></sheetData>'.encode() + unusual + end
        with xlsx.open_workbook(rewritten(path, SHEET, lambda _, xml=xml: xml)) as source:
            grid = source.values(Area("Prices"))
        assert grid.pop(9, {}).get(1) == value, cell
        assert [list(row.values()) for row in grid.values()] == PRICES


def test_every_number_format_is_known(tmp_path):
    book = workbook()
    book["Prices"]["C3"].number_format = "[$€-407] #,##0.00"
    with xlsx.open_workbook(saved(book, tmp_path)) as source:
        assert [source.number_format(Place("Prices", row, 3)) for row in (2, 3)] == [
            "General",
            "[$€-407] #,##0.00",
        ]


@pytest.fixture
def short_limit(monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 10)
    monkeypatch.setattr(grids, "MOST_ROWS", 10)


@pytest.mark.parametrize("target", ["Prices!$A:$C", "Prices!$A$1:$C$4"])
def test_a_long_table_is_refused_before_its_cells_are_read(target, short_limit, tmp_path):
    book = workbook(Prices=[*PRICES, *(["S3", f"P{i}", 77] for i in range(200))])
    name(book, "Prices", target)
    path = rewritten(saved(book, tmp_path), SHEET, lambda xml: xml.replace(b">77<", b">unreadable<"))
    only(file_problems(path), "Prices!A1", "past the limit of 10 rows")


@pytest.mark.parametrize("titles", [[], [["Prices of 2027"], ["As of", 20270101]]])
@pytest.mark.parametrize("prefix", [b"", b"<!-- for the parser -->"])
def test_the_limit_is_exact_before_the_cells_are_read(titles, prefix, monkeypatch, tmp_path):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 250)
    monkeypatch.setattr(grids, "MOST_ROWS", 250)

    def with_rows(count, price):
        book = workbook(Prices=[*titles, *PRICES, *(["S3", f"P{i}", 77] for i in range(count - 3))])
        path = saved(book, tmp_path)
        return rewritten(
            path, SHEET, lambda xml: xml.replace(b">77<", price).replace(b"<row", prefix + b"<row")
        )

    assert len(read_file(with_rows(250, b">77<")).task.problem.suppliers) == 3
    only(file_problems(with_rows(251, b">unreadable<")), "Prices!A1", "past the limit of 250 rows")


def test_a_long_list_beside_a_table_is_no_part_of_it(short_limit, tmp_path):
    book = workbook()
    for row in range(1, 200):
        book["Prices"].cell(row, 9, row)
    assert len(read_file(saved(book, tmp_path)).task.problem.suppliers) == 2


def test_a_long_frame_is_refused(short_limit):
    demand = pd.DataFrame(DEMAND[1:] * 50, columns=DEMAND[0])
    with pytest.raises(InputError, match="past the limit of 10 rows"):
        read_frames({"Demand": demand})
