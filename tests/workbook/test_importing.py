import csv
import io

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

from tests.workbook.reading.books import DEMAND, PRICES, file_problems, only, problem, saved, workbook
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.importing import Request, import_into
from xlsolver.workbook.reading import read_file

QUOTES = [
    ["Period", *PRICES[0]],
    ["1-3", "Müller, Söhne", "P1", 20.5],
    ["1-3", "007", "P2", 15],
    ["1-3", "=1+1", "P1", 22],
]


def exported(path, rows, encoding="utf-8", separator=","):
    text = io.StringIO()
    mark = "," if separator == ";" else "."
    csv.writer(text, delimiter=separator).writerows(
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def imported(files, path, table=None, **options):
    return import_into(path, Request(files, table, **options))


def refused(*arguments, **options):
    with pytest.raises(InputError) as raised:
        imported(*arguments, **options)
    return raised.value.problems


@pytest.mark.parametrize(
    ("encoding", "separator"),
    [
        ("utf-8", ","),
        ("utf-8-sig", ";"),
        ("utf-16", "\t"),
        ("utf-16-le", ";"),
        ("utf-16-be", ","),
        ("cp1252", ";"),
    ],
)
def test_exports_make_a_workbook(encoding, separator, tmp_path):
    files = [
        exported(tmp_path / "prices.csv", [["Quotes, May"], [], *QUOTES], encoding, separator),
        exported(tmp_path / "Demand.csv", DEMAND, encoding, separator),
    ]
    path, tables, warnings = imported(files, tmp_path / "new.xlsx")
    assert read_file(path).task.problem == problem(Prices=QUOTES)
    assert tables == ("Prices", "Demand")
    assert ["Müller" in str(one) for one in warnings] == [True] * (encoding == "cp1252")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Prices CSV", "Demand CSV"]
    assert [(cell.value, cell.data_type) for cell in book["Prices CSV"][6][1::2]] == [
        ("=1+1", "s"),
        (22, "n"),
    ]


def test_a_table_with_values_is_replaced_only_on_request_and_its_cells_stay(tmp_path):
    path, export = saved(workbook(), tmp_path), exported(tmp_path / "export.csv", QUOTES)
    before = path.read_bytes()
    only(refused([export], path, "Prices"), "Prices!A1", "--replace")
    assert path.read_bytes() == before
    only(imported([export], path, "Prices", replace=True).warnings, "Prices!A1", "no longer read")
    assert read_file(path).task.problem == problem(Prices=QUOTES)
    assert [list(row) for row in openpyxl.load_workbook(path)["Prices"].values] == PRICES


def test_a_second_import_takes_the_place_of_the_first(tmp_path):
    path, export = saved(workbook(Prices=None), tmp_path), tmp_path / "Prices.csv"
    imported([exported(export, QUOTES)], path)
    only(refused([exported(export, PRICES[:3])], path), "'Prices CSV'!A1", "--replace")
    imported([export], path, replace=True)
    assert read_file(path).task.problem == problem(Prices=PRICES[:3])


def test_an_excel_table_keeps_its_name(tmp_path):
    book = workbook()
    del book.defined_names["Prices"]
    book["Prices"].add_table(Table(displayName="Prices", ref="A1:C4"))
    messages = refused([exported(tmp_path / "Prices.csv", QUOTES)], saved(book, tmp_path), replace=True)
    only(messages, "Prices!A1", "Excel table")


def test_a_doubtful_number_stays_text_to_be_settled_in_the_workbook(tmp_path):
    path = saved(workbook(Prices=None), tmp_path)
    export = exported(tmp_path / "Prices.csv", [*PRICES, ["S2", "P2", "1,200"]], separator=";")
    advice, doubt = imported([export], path).warnings
    assert "--decimal" in advice.remedy
    only([doubt], "'Prices.csv'!C5", "1.2 or 1200")
    only(file_problems(path), "'Prices CSV'!C5", "1.2 or 1200")


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        ("Prices.csv", b"Supplier,Product,Unit price\nS1,P1,1,5\n", "Line 2 has 4 values"),
        ("Prices.csv", b'Supplier,Product,Unit price\n"S1,P1,1\nS2,P1,2\n', "not closed"),
        ("Prices.csv", b"\xef\xbb\xbf\x81\x8d", "not in utf-8"),
        ("Prices.csv", b"", "no rows"),
        ("Prises.csv", b"Unit price\n1\n", 'Did you mean "Prices"'),
    ],
)
def test_a_file_that_cannot_be_imported_writes_nothing(file, content, words, tmp_path):
    (tmp_path / file).write_bytes(content)
    only(refused([tmp_path / file], tmp_path / "new.xlsx"), file, words)
    assert not (tmp_path / "new.xlsx").exists()
