"""Where tables lie in a file, and files that cannot be read."""

import re
import zipfile
from dataclasses import replace
from datetime import datetime

import pytest
import xlsxwriter
from openpyxl.worksheet.table import Table

from tests.libreoffice import converted
from tests.workbook.reading.books import (
    DEMAND,
    PRICES,
    file_problem,
    file_problems,
    name,
    only,
    problem,
    saved,
    workbook,
)
from xlsolver.workbook.cells import Area
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.reading.sources import package


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {one: archive.read(one) for one in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for one, content in (parts | {part: change(parts.get(part))}).items():
            archive.writestr(one, content)
    return path


def rows_typed_below(book):
    name(book, "Prices", "Prices!$A$1:$C$2")


def columns_typed_beside(book):
    name(book, "Demand", "Demand!$B$1:$B$5")


def name_without_the_header(book):
    name(book, "Prices", "Prices!$A$2:$C$4")


def whole_columns(book):
    name(book, "Prices", "Prices!$A:$C")


def renamed_sheet(book):
    book["Prices"].title = "Ann's quotes"
    name(book, "PRICES", "'Ann''s quotes'!$A$1:$C$4")
    del book.defined_names["Prices"]


def sheet_scoped_name(book):
    book["Prices"].title = "Quotes"
    name(book["Quotes"], "Prices", "Quotes!$A$1:$C$4")
    del book.defined_names["Prices"]


def copied_sheet(book):
    copy = book.copy_worksheet(book["Prices"])
    copy["C2"] = 999
    name(copy, "Prices", f"'{copy.title}'!$A$1:$C$4")


def excel_table_with_totals(book):
    book["Prices"].title = "Quotes"
    book["Quotes"].append(["Total", None, 57])
    book["Quotes"].add_table(Table(displayName="Prices", ref="A1:C5", totalsRowCount=1))
    del book.defined_names["Prices"]


def title_gaps_and_comments(book):
    sheet = book["Demand"]
    sheet["D1"], sheet["D2"], sheet["A7"] = "Checked by", "Sales", "As of May"
    sheet.insert_rows(4)
    sheet.insert_rows(1, 2)
    sheet.insert_cols(1)
    sheet["B1"] = "Demand"
    sheet.merge_cells("B1:E1")
    del book.defined_names["Demand"]


def hidden_and_filtered(book):
    book["Prices"].row_dimensions[3].hidden = True
    book["Prices"].auto_filter.ref = "A1:C4"
    book["Demand"].sheet_state = "hidden"


def merged_keys(book):
    book["Prices"].merge_cells("A2:A3")
    book["Demand"].merge_cells("B2:B4")


def two_tables_that_touch(book):
    for row in DEMAND:
        book["Prices"].append(row)
    del book["Demand"]
    name(book, "Demand", "Prices!$A$5:$C$9")


def header_pasted_again(book):
    for row in PRICES:
        book["Prices"].append(row)


def enormous_used_range(book):
    book["Prices"]["XFD1048576"] = " "
    book["Demand"]["XFD1048576"].number_format = "0%"
    del book.defined_names["Prices"]


@pytest.mark.parametrize(
    "change",
    [
        rows_typed_below,
        columns_typed_beside,
        name_without_the_header,
        whole_columns,
        renamed_sheet,
        sheet_scoped_name,
        copied_sheet,
        excel_table_with_totals,
        title_gaps_and_comments,
        hidden_and_filtered,
        merged_keys,
        two_tables_that_touch,
        header_pasted_again,
        enormous_used_range,
    ],
)
def test_a_harmless_change_gives_the_same_problem(change, tmp_path):
    book = workbook()
    change(book)
    read = read_file(saved(book, tmp_path))
    assert (read.task.problem, read.warnings) == (problem(), ())


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"', xml),
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(
            rb'<c r="A2".*?</c>',
            b'<c r="A2" t="inlineStr"><is><r><t>S</t></r><r><t>1_x000D_</t></r>'
            b"<rPh><t>esu</t></rPh></is></c>",
            xml,
        ),
    ],
    ids=["wrong used range", "no addresses", "prefixed tags", "rich inline text"],
)
def test_sheets_as_scripts_write_them(change, tmp_path):
    path = rewritten(saved(workbook(), tmp_path), "xl/worksheets/sheet1.xml", change)
    assert read_file(path.rename(path.with_suffix(".xlsm"))).task.problem == problem()


def test_a_workbook_saved_by_libreoffice(tmp_path):
    demand = [["Period", "P1"], *([datetime(2027, month, 1), "=1/3"] for month in (3, 4))]
    book = workbook(Demand=demand, Rates=[["Late rate (%)"], [0.075]], Products=[["Whole units"], [False]])
    book["Rates"]["A2"].number_format = "0.0%"
    book["Prices"]["C2"] = "=10*2"
    book["Prices"].merge_cells("A2:A3")
    renamed_sheet(book)
    (path,) = converted([saved(book, tmp_path)], tmp_path / "saved")
    demand = [["Period", "P1"], ["Mar 2027", 1 / 3], ["Apr 2027", 1 / 3]]
    read = read_file(path).task.problem
    expected = problem(Demand=demand, Rates=[["Late rate"], [0.075]], Products=[["Whole units"], ["no"]])
    assert replace(read, needs=()) == replace(expected, needs=())
    assert [needs[0].demand.mean for needs in read.needs] == pytest.approx([1 / 3, 1 / 3])


def test_a_merged_value_holds_for_all_its_rows(tmp_path):
    book = workbook()
    book["Prices"].merge_cells("C2:C3")
    assert [one.prices.rates for one in file_problem(book, tmp_path).offers[:3]] == [(20,), (20,), (22,)]


def test_the_ranges_cover_what_was_read_and_the_spare_rows(tmp_path):
    book = workbook()
    name(book, "Prices", "Prices!$A:$C")
    name(book, "Demand", "Demand!$A$1:$B$20")
    read = read_file(saved(book, tmp_path))
    assert read.ranges == {"Prices": Area("Prices", 1, 1, 4, 3), "Demand": Area("Demand", 1, 1, 20, 3)}
    assert read.grids["Prices"][4] == {1: "S2", 2: "P1", 3: 22}


def test_a_row_beyond_an_empty_one_is_warned_of(tmp_path):
    book = workbook()
    book["Prices"].append([])
    book["Prices"].append(["S2", "P2", 14])
    only(read_file(saved(book, tmp_path)).warnings, "Prices!A6", "not read")


@pytest.mark.parametrize(("value", "shown"), [(0.075, "0.0%"), (7.5, "General"), (7.5, '0.0"%"')])
def test_a_percent_header_does_not_divide_a_percentage_again(value, shown, tmp_path):
    book = workbook(Rates=[["Late rate (%)"], [value]])
    book["Rates"]["A2"].number_format = shown
    assert file_problem(book, tmp_path).offers[0].late_rate == 0.075


def test_a_mangled_band_is_not_taken_for_a_month(tmp_path):
    demand = [["Period", "Demand"], *([datetime(2027, month, 1), 5] for month in (3, 4))]
    book = workbook(Demand=demand, Capacity=[["Period", "Capacity"], [datetime(2027, 4, 1), 9]])
    assert file_problem(book, tmp_path).periods == ("Mar 2027", "Apr 2027")
    book["Capacity"]["A2"].number_format = "d-mmm"
    only(file_problems(saved(book, tmp_path)), "Capacity!A2", "band")


def test_dates_counted_from_1904(tmp_path):
    book = workbook(Demand=[["Period", "Demand"], *([datetime(2027, month, 1), 5] for month in (3, 4))])
    book.epoch = datetime(1904, 1, 1)
    assert file_problem(book, tmp_path).periods == ("Mar 2027", "Apr 2027")


@pytest.mark.parametrize(("content", "words"), [("#DIV/0!", "#DIV/0!"), ("=10*2", "no saved value")])
def test_a_cell_without_a_value(content, words, tmp_path):
    book = workbook()
    book["Prices"]["C2"] = content
    only(file_problems(saved(book, tmp_path)), "Prices!C2", words)


def script_written(path, *saved_value):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in (("Demand", DEMAND), ("Prices", PRICES)):
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=10*2", None, *saved_value)
    return path


def test_a_formula_is_read_by_its_saved_value_but_not_by_a_placeholder(tmp_path):
    assert read_file(script_written(tmp_path / "saved.xlsx", 20)).task.problem == problem()
    only(file_problems(script_written(tmp_path / "zero.xlsx")), "Prices!C2", "no saved value")


@pytest.mark.parametrize("target", ["#REF!", "Prices!#REF!", "Gone!$A$1:$C$4", "OFFSET(Prices!$A$1,0,0,4,3)"])
def test_a_broken_name(target, tmp_path):
    book = workbook()
    name(book, "Prices", target)
    only(file_problems(saved(book, tmp_path)), "", "Prices is broken", target)


COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda content: content[: len(content) // 2], "cut off"),
        (lambda content: b"", "empty"),
        (lambda content: b"<html></html>", "not an .xlsx"),
        (lambda content: COMPOUND_FILE, "old .xls"),
        (lambda content: COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "without the password"),
    ],
)
def test_a_file_that_is_no_workbook(change, words, tmp_path):
    path = saved(workbook(), tmp_path)
    path.write_bytes(change(path.read_bytes()))
    only(file_problems(path), "", words)


@pytest.mark.parametrize(
    ("part", "change", "words"),
    [
        ("content.xml", lambda _: b"<office/>", ".ods"),
        ("xl/worksheets/sheet1.xml", lambda xml: xml[:-40], "damaged"),
        ("xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"<v>20<", b"<v>twenty<"), "damaged"),
    ],
)
def test_a_package_that_is_no_workbook(part, change, words, tmp_path):
    only(file_problems(rewritten(saved(workbook(), tmp_path), part, change)), "", words)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_file(tmp_path / "absent.xlsx")


@pytest.mark.parametrize(
    ("limit", "words"), [("MOST_UNPACKED_BYTES", "unpacks to"), ("MOST_CELLS", "filled cells")]
)
def test_a_file_past_a_limit_is_refused_before_it_is_parsed(limit, words, tmp_path, monkeypatch):
    monkeypatch.setattr(package, limit, 10)
    path = rewritten(saved(workbook(), tmp_path), "xl/worksheets/sheet1.xml", lambda xml: b"not XML" + xml)
    (message,) = file_problems(path)
    assert words in message.cause
