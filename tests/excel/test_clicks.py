"""The buttons' own macros, run in a live workbook. shop.py works out the expected costs."""

import io

import openpyxl
import psutil
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName

import xlsolver
from tests.conftest import REPOSITORY
from tests.excel.shop import ACME_PRICE, BOLT, click, named, sheet_names, shop
from tests.excel.watching import settings_of, started_by, status_bar, until
from xlsolver.excel.host import run_macro
from xlsolver.excel.trial import outcome, press
from xlsolver.workbook.ownership import marker
from xlsolver.workbook.template import template


def set_setting(book, name, value):
    sheet = book.sheets["Settings"]
    sheet.range((sheet.range("A1:A30").value.index(name) + 1, 2)).value = value


def contents(path):
    """By sheet: the cells, and the number of charts."""
    book = openpyxl.load_workbook(path, data_only=True)
    return {
        sheet.title: (
            {
                cell.coordinate: round(cell.value, 6) if isinstance(cell.value, float) else cell.value
                for row in sheet
                for cell in row
                if cell.value not in (None, "")
            },
            len(sheet._charts),
        )
        for sheet in book
    }


def test_solve_plans_for_an_unsaved_price_as_an_offline_run_does(app, open_book, tmp_path):
    other, book = open_book(shop(), plain=True), open_book(shop())
    assert "180" in click(book, "SolveButton")
    book.sheets["Start"].range("B1").formula = "=Plan_Cost"
    book.sheets["Prices"].range(ACME_PRICE).value = 7
    assert "changed" in named(book, "Plan_Notice")

    press(book, "SolveButton")
    other.activate()
    assert "210" in outcome(app)

    assert named(book, "Plan_Cost") == book.sheets["Start"].range("B1").value == 210
    assert [row[:4] for row in named(book, "Plan_Orders")[1:]] == [
        [1, "1001", BOLT, 10],
        [2, "1001", BOLT, 20],
    ]
    assert not named(book, "Plan_Notice")
    assert "Summary" not in sheet_names(other)
    assert app.books.active.name == other.name

    prices = [["Supplier", "Product", "Unit price"], ["Acme", BOLT, 7], ["1001", BOLT, 6]]
    (tmp_path / "offline.xlsx").write_bytes(shop(Prices=prices))
    xlsolver.solve(tmp_path / "offline.xlsx", output=tmp_path / "offline.xlsx")
    book.save(tmp_path / "live.xlsx")
    live, offline = contents(tmp_path / "live.xlsx"), contents(tmp_path / "offline.xlsx")
    del live["Start"], offline["Start"]
    assert list(live) == list(offline)
    for title, (cells, charts) in offline.items():
        assert live[title][0] == cells
        assert live[title][1] == charts


def test_an_earlier_releases_results_move_to_the_front_as_they_do_offline(open_book, tmp_path):
    earlier = (REPOSITORY / "tests/release_2/workshop.xlsx").read_bytes()
    (path := tmp_path / "offline.xlsx").write_bytes(earlier)
    xlsolver.solve(path, output=path)
    book = open_book(earlier)
    assert "the tabs" not in click(book, "SolveButton")
    book.save(tmp_path / "live.xlsx")
    live, offline = (openpyxl.load_workbook(tmp_path / name) for name in ("live.xlsx", "offline.xlsx"))
    assert live.sheetnames[0] == "Summary"
    assert [(one.title, one.sheet_state) for one in live] == [(one.title, one.sheet_state) for one in offline]
    hidden = [
        [row for row, its in one["Summary"].row_dimensions.items() if its.hidden] for one in (live, offline)
    ]
    assert hidden[0] == hidden[1] != []


def test_a_bad_cell_is_listed_with_a_link_and_the_results_stay(app, open_book, tmp_path):
    (path := tmp_path / "solved.xlsx").write_bytes(shop())
    xlsolver.solve(path, output=path)
    book = open_book(path.read_bytes())
    book.sheets["Prices"].range(ACME_PRICE).value = "tbd"
    app.calculation = "manual"
    try:
        message = click(book, "SolveButton")
        assert settings_of(app) == ("manual", True, True, True)
    finally:
        app.calculation = "automatic"
    assert "Prices!C2" in message and "tbd" in message
    formulas = [formula for row in book.sheets["Problems"].used_range.formula for formula in row]
    assert any(formula.startswith("=HYPERLINK(\"#'Prices'!C2\"") for formula in formulas)
    assert named(book, "Plan_Cost") == 180

    book.sheets["Prices"].range(ACME_PRICE).value = 5
    assert click(book, "CheckButton") == "No problems found."
    assert "Problems" not in sheet_names(book) and "Unit price" in str(
        book.sheets["As read"].used_range.value
    )


def test_stop_keeps_the_best_plan_and_a_dying_solver_leaves_it_in_place(app, open_book):
    book = open_book(template("paper"))
    set_setting(book, "Time limit", 3600)
    set_setting(book, "Gap", 0)
    press(book, "SolveButton")
    until(lambda: "gap" in status_bar(app))
    assert "best cost" in status_bar(app)
    book.sheets["Start"].range("Z1").value = "typed during the solve"
    press(book, "StopButton")
    assert "Expected total cost" in outcome(app)
    cost = named(book, "Plan_Cost")
    assert cost >= 34_095  # No plan for the paper's example costs less.
    assert named(book, "Plan_Status") == "feasible"

    set_setting(book, "Solver", "cbc")
    press(book, "SolveButton")
    started_by(app, "cbc").kill()
    message = outcome(app)
    assert "CBC" in message and "as they were" in message
    assert named(book, "Plan_Cost") == cost
    assert settings_of(app) == ("automatic", True, True, True)


def test_closing_the_workbook_ends_the_run(app, open_book):
    open_book(shop(), plain=True)
    book = open_book(template("paper"))
    set_setting(book, "Time limit", 3600)
    press(book, "SolveButton")
    worker = started_by(app, "xlsolver.excel.worker")
    until(lambda: "best cost" in status_bar(app))
    book.close()
    assert "was closed" in outcome(app)
    until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)


def test_a_workbook_cannot_choose_what_runs(app, open_book, folder):
    """The folder holds the workbook, and is the office's current folder."""
    mark = folder / "mark"
    other_python = folder / "other_python"
    other_python.write_text(f"#!/bin/sh\ntouch '{mark}'\n")
    other_python.chmod(0o755)
    keys = ("INTERPRETER", "INTERPRETER_WIN", "INTERPRETER_MAC")
    for name in ("xlwings.conf", "xlsolver.conf"):
        (folder / name).write_text("".join(f'"{key}","{other_python}"\n' for key in keys))
    for name in ("xlsolver", "xlwings", "numpy", "psutil"):
        (folder / f"{name}.py").write_text(f"open({str(mark)!r}, 'w')")
    rows = [[key, str(other_python)] for key in keys]
    sheets = dict.fromkeys(("xlwings.conf", "xlsolver.conf", "myaddin.conf"), rows)
    book = open_book(shop(unnamed=sheets | {"xlsolver.py": [[f"open({str(mark)!r}, 'w')"]]}), plain=True)

    run_macro(app, "XlsolverStart", "solve", book.name)
    assert "180" in outcome(app)
    assert not mark.exists()


def test_the_question_buttons_add_their_sheets(open_book):
    book = open_book(
        shop(
            OwnPlan=[["Period", "Supplier", "Product", "Quantity"], [1, "Acme", BOLT, 30]],
            WhatIf=[["Variation", "Input", "Change by"], ["Dearer", "Unit price", 0.1]],
        )
    )

    def numbers(sheet):
        return {
            round(value)
            for row in book.sheets[sheet].used_range.value
            for value in row
            if isinstance(value, float)
        }

    click(book, "PriceMyPlanButton")
    assert 30 * 5 + 15 + 20 in numbers("Own plan priced")
    click(book, "WhatIfButton")
    assert 30 * 5.5 + 2 * 15 in numbers("Comparison")
    assert "no scenario" in click(book, "ReplayButton")
    assert named(book, "Plan_Cost") == 180


def test_the_award_button_explains_each_line(open_book):
    book = open_book(shop())
    click(book, "AwardButton")
    assert named(book, "Award_Cost") == 180
    assert [(row[0], row[2], row[-1]) for row in named(book, "Award_Lines")[1:]] == [
        (BOLT, "Acme", "Lowest bid.")
    ]


def shop_with_our_sheet(title, change):
    book = openpyxl.load_workbook(io.BytesIO(shop()))
    change(book.create_sheet(title))
    book.defined_names.add(DefinedName(marker(title), attr_text=f"{title}!$A$1"))
    book.save(package := io.BytesIO())
    return package.getvalue()


def test_an_import_is_read_and_reasons_for_no_plan_spare_a_sheet_with_a_note(app, open_book, tmp_path):
    noted = shop_with_our_sheet("Problems", lambda sheet: setattr(sheet["A1"], "comment", Comment("Ask", "")))
    book, file = open_book(noted), tmp_path / "Zoë's $(x)" / "Capacity.csv"
    file.parent.mkdir()
    file.write_text("Supplier;Capacity\nAcme;1\n1001;2\n")
    run_macro(app, "XlsolverStart", f"import\n{file}", book.name)
    assert outcome(app) == "Imported Capacity."
    assert named(book, "Capacity")[1:] == [["Acme", 1], ["1001", 2]]
    assert click(book, "SolveButton").startswith("No plan can meet")
    assert "Capacity CSV" in str(book.sheets["Problems (2)"].used_range.value)
    assert "Summary" not in sheet_names(book)


def test_a_protected_result_sheet_is_refused_before_the_solve(open_book):
    book = open_book(shop_with_our_sheet("Summary", lambda sheet: sheet.protection.enable()))
    assert "Unprotect Sheet" in click(book, "SolveButton")
