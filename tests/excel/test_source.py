"""An open workbook must read as its file does."""

import datetime
import io
from decimal import Decimal
from types import SimpleNamespace

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from tests.excel import calc_engine
from tests.excel.shop import ACME_PRICE, BOLT, shop
from xlsolver.excel import source, values
from xlsolver.excel.source import LiveCells
from xlsolver.workbook.cells import Area, Fault, Place
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_cells, read_file
from xlsolver.workbook.template import template

DAY = datetime.datetime(2027, 3, 1)


def live_cells(book):
    return LiveCells(book.app, book.name)


def changed(content, change):
    book = openpyxl.load_workbook(io.BytesIO(content))
    change(book)
    book.save(package := io.BytesIO())
    return package.getvalue()


def dated_shop(days, number_format):
    def dress(book):
        for cell in book["Demand"]["A"][1:]:
            cell.number_format = number_format

    return changed(shop(Demand=[["Period", "Product", "Demand"], *([day, BOLT, 10] for day in days)]), dress)


@pytest.mark.parametrize("example", ["paper", "business"])
def test_the_examples_read_alike(open_book, tmp_path, example):
    (tmp_path / "plan.xlsx").write_bytes(template(example))
    live, offline = read_cells(live_cells(open_book(template(example)))), read_file(tmp_path / "plan.xlsx")
    assert live.task.problem == offline.task.problem
    assert live.fingerprint == offline.fingerprint


def test_an_error_cell_is_not_taken_for_a_blank(open_book):
    book = open_book(shop(), plain=True)
    book.sheets["Prices"].range(ACME_PRICE).formula = "=1/0"
    with pytest.raises(InputError, match=r"Prices!C2.*#DIV/0!"):
        read_cells(live_cells(book))


def test_a_vast_used_range_is_not_fetched(open_book):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ900000"] = 1, 2
    book.save(package := io.BytesIO())
    cells = live_cells(open_book(package.getvalue(), plain=True))
    assert cells.values(Area("Sheet")) == {1: {1: 1}, 900_000: {702: 2}}
    assert len(cells.areas_read()) <= 4  # Those around the two cells, of some 3,000 pieces.


def test_on_windows_a_currency_cell_keeps_its_decimals(monkeypatch):
    calc_engine.activate()
    monkeypatch.setattr(values, "sys", SimpleNamespace(platform="win32"))
    api = SimpleNamespace(Value2=((0.123456, 46447.0),))
    cells = SimpleNamespace(raw_value=((Decimal("0.1235"), DAY),), api=api)
    assert values.read_range(cells) == [[0.123456, DAY]]


def test_on_macos_too_a_currency_cell_keeps_its_decimals(monkeypatch):
    calc_engine.activate()
    monkeypatch.setattr(values, "sys", SimpleNamespace(platform="darwin"))
    api = SimpleNamespace(value2=SimpleNamespace(get=lambda: [["", 0.123456, 46447.0]]))
    cells = SimpleNamespace(raw_value=[["", 0.1235, DAY]], api=api)
    assert values.read_range(cells) == [[None, 0.123456, DAY]]


def test_an_error_that_comes_as_a_blank_is_named_in_english(open_book, monkeypatch):
    def as_on_macos(cells):
        return [[None if isinstance(one, Fault) else one for one in row] for row in values.read_range(cells)]

    monkeypatch.setattr(source, "read_range", as_on_macos)
    monkeypatch.setattr(source, "errors_come_blank", lambda: True)
    book = open_book(shop(), plain=True)
    for address, formula in {"B2": '="a"+1', "C2": "=NA()", "B3": "=1/0", "C3": '="#1"'}.items():
        book.sheets["Start"].range(address).formula = formula
    assert live_cells(book).values(Area("Start", 2, 2)) == {
        2: {2: Fault("#VALUE!"), 3: Fault("#N/A")},
        3: {2: Fault("#DIV/0!"), 3: "#1"},
    }


def test_a_band_that_became_a_date_is_refused_and_real_dates_are_read_in_any_language(open_book):
    """Typed in Germany, 1-4 and 1-5 become the first of April and of May, shown as "01. Apr"."""
    days = [datetime.datetime(2027, month, 1) for month in (4, 5)]
    mangled, meant = (open_book(dated_shop(days, shown), plain=True) for shown in ("dd\\. mmm", "dd/mm/yyyy"))
    with pytest.raises(InputError, match="turned into a date"):
        read_cells(live_cells(mangled))
    assert read_cells(live_cells(meant)).task.problem.periods == ("Apr 2027", "May 2027")


def test_formats_tables_and_broken_names_come_whole_through_rejected_calls(open_book):
    formats = {
        (row, column): "0.0%" if row * column % 3 else "0.00" for row in range(1, 40) for column in (1, 2)
    }

    def fill(book):
        for (row, column), shown in formats.items():
            book["Start"].cell(row, column, 0.5).number_format = shown
        book["Prices"].add_table(Table(displayName="Quoted", ref="A1:C3"))
        book.defined_names.add(DefinedName("Gone", attr_text="#REF!"))

    book = open_book(changed(shop(), fill), plain=True)
    with calc_engine.rejecting():
        for _ in range(5):
            cells = live_cells(book)
            assert cells.values(Area("Start")) == {row: {1: 0.5, 2: 0.5} for row in range(1, 40)}
        assert {place: cells.number_format(Place("Start", *place)) for place in formats} == formats
    assert cells.excel_tables()["Quoted"] == Area("Prices", 1, 1, 3, 3)
    assert ("Gone", "=#REF!", None) in cells.defined_names()
