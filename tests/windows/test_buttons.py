"""The installed add-in in the stand-in for Excel: its own VBA, the cmd.exe launcher, xlwings and COM."""

import itertools
import os
from pathlib import Path

import pytest
import xlwings._xlwindows
from lxml import etree

import xlsolver
from tests import shop
from xlsolver.cli.app import execute
from xlsolver.excel import doctor, trial
from xlsolver.excel.building import vba_folder
from xlsolver.excel.host import run_macro

RIBBON = etree.parse(vba_folder() / "ribbon.xml")
BUTTONS = {button.get("tag", "stop"): button.get("id") for button in RIBBON.iter("{*}button")}
TABLES = {
    "Settings": [("Setting", "Value"), ("Solver", "highs"), ("Time limit", 600)],
    "OwnPlan": shop.OWN_PLAN,
    "WhatIf": shop.WITHOUT_FAR,
    **shop.BUSY,
}
PLANNED = f"Expected total cost {shop.OPTIMUM}."
# The start of each button's message, and a sheet that it leaves. Any other button need only not break.
OUTCOMES = {
    "check": ("No problems found", "As read"),
    "solve": (PLANNED, "Orders"),
    "recourse": (PLANNED, "Orders"),
    "adaptive": (PLANNED, "Orders"),
    "price": (PLANNED, "Own plan priced"),
    "replay": (PLANNED, "Replay"),
    "what-if": ("The variations stand side by side", "Comparison"),
    "accept": ("There was nothing to accept", "Prices"),
}
REPLIES = {"next round": ("1",)}
NEW = [tag for tag in BUTTONS if tag.startswith("new ")]
TRIED_APART = {"import", "add table", "orders", "roll", "stop", *NEW}
NUMBERS = itertools.count()


@pytest.fixture(scope="module", autouse=True)
def _adapted():
    with pytest.MonkeyPatch.context() as patch:
        # The stand-in has no type library, without which an argument cannot go by name.
        patch.setattr(xlwings._xlwindows.Book, "close", lambda book: book.xl.Close(False))
        patch.setattr(trial, "_PATIENCE_SECONDS", 600)
        yield


@pytest.fixture(scope="module")
def app(program, tmp_path_factory):
    """Its folder for temporary files has a name that a careless command line would break on."""
    with pytest.MonkeyPatch.context() as patch:
        (folder := tmp_path_factory.mktemp("user") / "Zoë's & co (100%)").mkdir()
        patch.setenv("TEMP", str(folder))
        patch.setenv("TMPDIR", os.environ["TMP"])
        return trial._start(program, folder)


@pytest.fixture
def path(tmp_path):
    return shop.saved(tmp_path / f"Łódź's plan {next(NUMBERS)}.xlsx", **TABLES)


@pytest.fixture
def solved(path):
    xlsolver.solve(path, output=path)
    return path


def click(app, tag, *replies):
    app.api.StandInClick(BUTTONS[tag], *replies)
    message = trial.outcome(app)
    assert app.api.Interactive
    return message


def sheets(book):
    return [sheet.name for sheet in book.sheets]


@pytest.mark.parametrize("tag", [tag for tag in BUTTONS if tag not in TRIED_APART])
def test_each_button_does_its_work(app, path, tag):
    book = app.books.open(path)
    message = click(app, tag, *REPLIES.get(tag, ()))
    start, sheet = OUTCOMES.get(tag, ("", "Prices"))
    assert message.startswith(start) and sheet in sheets(book)
    for failure in ("Something went wrong", "Python ", "could not", "newer xlsolver", "refused a step"):
        assert failure not in message


@pytest.mark.parametrize("tag", NEW)
def test_new_opens_a_workbook(app, tag):
    before = len(app.books)
    assert click(app, tag) == "Fill in the tables, then click Solve."
    assert len(app.books) == before + 1 and "Prices" in sheets(app.books.active)


def test_import_and_add_table_ask_in_boxes_and_an_edited_list_is_kept(app, path):
    (prices := path.with_name("Łódź.csv")).write_text("Product;Unit price\nTea;7,50\n", "utf-8")
    book = app.books.open(path)
    assert click(app, "import", str(prices), "Prices", "Łódź").startswith("Imported Prices.")
    assert book.sheets["Prices Łódź"].range("A2:C2").value == ["Tea", 7.5, "Łódź"]
    book.sheets["Prices Łódź"].range("D1").value = "Note"
    book.sheets["Prices Łódź"].range("D2").value = "loose"
    prices.write_text("Product;Unit price\nTea;7,25\n", "utf-8")
    assert click(app, "import", str(prices), "Prices", "Łódź").startswith("Imported Prices.")
    assert book.sheets["Prices Łódź"].range("A2:D2").value == ["Tea", 7.25, "Łódź", "loose"]
    assert path.with_stem(f"{path.stem} (before import)").exists()
    assert click(app, "add table", "cancel") == "Cancelled."
    assert click(app, "add table", "Capacity").startswith("Added Capacity.") and "Capacity" in sheets(book)


def test_orders_and_the_next_period_are_made_beside_the_workbook(app, solved):
    app.books.open(solved)
    assert "Far: 450.00" in click(app, "orders")
    assert len(list(solved.parent.glob("* orders */*.xlsx"))) == 1
    assert "which plans period 2" in click(app, "roll", "no")
    assert Path(app.books.active.fullname) == solved.with_stem(f"{solved.stem} (from period 2)")


def test_stop_gives_a_run_up_and_the_next_click_works(app, path):
    book = app.books.open(path)
    app.api.StandInClick(BUTTONS["solve"])
    click(app, "stop")
    assert click(app, "check").startswith("No problems found") and "As read" in sheets(book)


def test_a_bad_cell_is_told_in_a_box(app, tmp_path):
    app.books.open(shop.saved(tmp_path / "bad.xlsx", Holding=[("Product", "Holding cost"), ("Tea", "lots")]))
    assert click(app, "solve") == app.api.StandInBoxes()
    assert "Holding!B2" in run_macro(app, "XlsolverOutcome")


def test_the_doctor_finds_the_cells_of_an_offline_run_and_all_the_functions(program, monkeypatch, tmp_path):
    """Solving from a formula is tried only where the functions went through the COM server."""
    monkeypatch.setattr(doctor, "excel_program", lambda: program)
    execute(["doctor", "--report", str(report := tmp_path / "report.txt")], 0.0)
    lines = [line.partition(":")[0].split(maxsplit=1) for line in report.read_text("utf-8").splitlines()]
    states = {topic: state for state, topic in lines if state in ("ok", "problem", "skipped")}
    assert {topic for topic, state in states.items() if state != "ok"} == {"Charts"}  # The stand-in has none.
    assert {"Ribbon", "Solve", "Cells", "Names", "Functions", "Solving from a formula"} <= states.keys()
