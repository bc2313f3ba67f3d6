"""LibreOffice calculates the notice after each kind of edit."""

import io
from datetime import datetime

import pytest
import xlsxwriter

from tests.libreoffice import converted
from tests.problems import solved
from tests.workbook.packages import named, opened, saved
from xlsolver.analysis.findings import Findings
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.report import checksums, report
from xlsolver.workbook.writing import with_layout

NOTES = [True, datetime(2026, 3, 1, 9, 30), "two\nlines 🍎", "_x0041_", "a|b*?~", "x" * 400, " ", 1e12]


def workbook(**options):
    """With formulas, dates, truth values, an error, odd texts and a table beside another."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(
        content, {"in_memory": True, "default_date_format": "d/m/yy", **options}
    ) as book:
        sheet = book.add_worksheet("Bob's data")
        sheet.write_row("A1", ["Supplier", "Product", "Unit price", "Note"])
        for row, note in enumerate(NOTES, 1):
            sheet.write_row(row, 0, [f"Müller {row}", "Äpfel" if row % 2 else "果物", 10 + row / 100, note])
        sheet.write_formula("C2", "=0.1+0.2+9.71", None, 10.01)
        sheet.write_row("A10", ["Zed", "Äpfel", 12])
        sheet.write_formula("D10", "=NA()", None, "#N/A")
        sheet.write("A11", " ")
        sheet.write_row("G1", ["Period", "Product", "Demand"])
        sheet.write_row("G2", [1, "Äpfel", 5])
        sheet.write_row("G3", [1, "果物", "7"])
        sheet.write_row("A20", ["Supplier", "Capacity"])
        sheet.write_row("A21", ["Zed"])
        for name, cells in {"Prices": "$A$1:$D$10", "Demand": "$G$1:$I$3", "Capacity": "$A$20:$B$23"}.items():
            book.define_name(name, f"='Bob''s data'!{cells}")
    return content.getvalue()


def with_results(content, path):
    path.write_bytes(content)
    inputs = read_file(path, {})
    return with_layout(content, report(inputs, Findings(solved(inputs.task.problem))))


CHANGES = {
    "a price by a hundredth of a cent": ("Prices", {"C4": 10.0301}),
    "two prices swapped": ("Prices", {"C4": 10.04, "C5": 10.03}),
    "changes that would cancel in a plain weighted sum": ("Prices", {"C3": 11.02, "C4": 8.03, "C5": 11.04}),
    "one letter": ("Prices", {"A3": "Möller 2"}),
    "two names swapped": ("Prices", {"A3": "Müller 3", "A4": "Müller 2"}),
    "a name to another that is in use": ("Prices", {"B2": "果物"}),
    "a date": ("Prices", {"D3": datetime(2026, 3, 2, 9, 30)}),
    "a price cleared": ("Prices", {"C6": None}),
    "an error": ("Prices", {"C6": "=1/0"}),
    "a number stored as text": ("Demand", {"I3": "8"}),
    "a row typed below": ("Demand", {"G4": 2, "H4": "Äpfel", "I4": 1}),
    "a column typed beside": ("Demand", {"J1": "Std dev"}),
    "a zero in an empty table": ("Capacity", {"B21": 0}),
    "a spare row filled in": ("Capacity", {"A23": "Zed", "B23": 4}),
}
HARMLESS = {"nothing": {}, "a cell elsewhere": {"G12": "my own remark"}, "the same again": {"C4": "=10.03"}}


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notice")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checksums, "_MOST_ROWS", 6)
        files = {"as written": with_results(workbook(), folder / "inputs")}
    files["dates from 1904"] = with_results(workbook(date_1904=True), folder / "inputs")
    for case, cells in (HARMLESS | {case: cells for case, (_, cells) in CHANGES.items()}).items():
        book = opened(files["as written"], formulas=True)
        for address, value in cells.items():
            book["Bob's data"][address] = value
        files[case] = saved(book)
    book = opened(files["as written"], formulas=True)
    book.copy_worksheet(book["Orders"])
    # openpyxl would drop the formulas' values, and write _x0041_ without the escape that it needs.
    for address, value in {"C2": 9, "D10": None, "D5": None}.items():
        book["Bob's data"][address] = value
    files["a kept copy"] = with_results(saved(book), folder / "inputs")
    del book["Plan check"]
    for name in [name for name in book.defined_names if name.startswith("xlsolver_plan")]:
        book.defined_names[name].attr_text = "#REF!"
    files["the hidden sheet deleted"] = saved(book)
    for case, content in files.items():
        (folder / f"{case}.xlsx").write_bytes(content)
    results = converted(sorted(folder.glob("*.xlsx")), folder / "out")
    return {path.stem: opened(path.read_bytes()) for path in results}


@pytest.mark.parametrize("case", CHANGES)
def test_a_change_is_noticed_on_every_sheet(calculated, case):
    expected = f"The inputs have changed since this plan was made: see {CHANGES[case][0]}. Run Solve again."
    book = calculated[case]
    assert named(book, "Plan_Notice") == book["Orders"]["A2"].value == book["Stock"]["A2"].value == expected


@pytest.mark.parametrize("case", [*HARMLESS, "as written", "dates from 1904"])
def test_there_is_no_false_alarm(calculated, case):
    assert not named(calculated[case], "Plan_Notice")


def test_a_copy_of_a_result_sheet_says_when_it_is_old(calculated):
    book = calculated["a kept copy"]
    assert not book["Orders"]["A2"].value
    assert book["Orders Copy"]["A2"].value == "This sheet belongs to an earlier plan."


def test_without_its_hidden_sheet_the_notice_shows_no_error(calculated):
    assert "may be out of date" in named(calculated["the hidden sheet deleted"], "Plan_Notice")
