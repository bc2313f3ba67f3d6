"""Whatever goes wrong, Excel is given back, the message is true, and the old plan or the new one is whole."""

import sys
from contextlib import contextmanager

import psutil
import pytest

import xlsolver
from tests.excel.hooks import refusing
from tests.excel.offices import AWKWARD
from tests.excel.shop import ACME_PRICE, click, named, sheet_names, shop
from tests.excel.watching import settings_of, started_by, status_bar, until
from xlsolver.excel.host import run_macro
from xlsolver.excel.trial import outcome, press

FREE = ("automatic", True, True, True)


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    (path := tmp_path_factory.mktemp("solved") / "shop.xlsx").write_bytes(shop())
    xlsolver.solve(path, output=path)
    return path.read_bytes()


@pytest.fixture
def book(open_book, solved):
    """Its plan costs 180, and a new one would cost 210."""
    book = open_book(solved)
    book.sheets["Prices"].range(ACME_PRICE).value = 7
    return book


@pytest.fixture
def python(folder):
    if not (folder / AWKWARD).exists():
        pytest.skip("a real Excel starts the real Python")
    return folder / AWKWARD / "python"


@contextmanager
def running_first(python, code):
    python.with_name("prelude").write_text(f"{code}\n".replace("\n", "; "))
    try:
        yield
    finally:
        python.with_name("prelude").unlink()


def results(book):
    return {sheet.name: sheet.used_range.value for sheet in book.sheets}


def hurry(app, looks):
    """The add-in counts its looks, so more of them stand for time passing."""
    for _ in range(looks):
        run_macro(app, "XlsolverLook")


def has_ended(process):
    return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE


@pytest.mark.parametrize(
    ("function", "purpose"),
    [("actions.read_cells", "reading the tables"), ("click.steps_of", "writing the results")],
)
def test_a_worker_that_hangs_in_its_turn(app, book, python, function, purpose):
    before = results(book)
    hang = f"import time\nfrom xlsolver.excel import actions, click\n{function} = lambda *_: time.sleep(600)"
    with running_first(python, hang):
        press(book, "SolveButton")
        worker = started_by(app, f"{sys.executable} -P")
        until(lambda: status_bar(app) == purpose)
    assert settings_of(app)[0] == "manual"
    until(lambda: hurry(app, 1) or "taking long" in status_bar(app))
    assert settings_of(app) == FREE
    until(lambda: hurry(app, 2) or run_macro(app, "XlsolverOutcome"))
    assert outcome(app).startswith(f"Python got stuck while {purpose}, at <lambda> (<string>, line 1).")
    assert (settings_of(app), results(book)) == (FREE, before)
    until(lambda: has_ended(worker))


def test_a_worker_that_dies_in_its_turn_is_missed_at_once_and_quoted(app, book, python):
    before = results(book)
    die = "import os\nfrom xlsolver.excel import click\n"
    die += "click.steps_of = lambda *_: os.write(2, b'Oh\\n') and os.abort()"
    with running_first(python, die):
        message = click(book, "SolveButton")
    assert message.startswith("Python ended before its work was done.") and "last words:\nOh" in message
    assert (settings_of(app), results(book)) == (FREE, before)


def test_a_python_that_cannot_start_is_quoted(app, book, python):
    before = results(book)
    with running_first(python, "import no_such_library"):
        message = click(book, "SolveButton")
    assert message.startswith("Python could not be started.")
    assert message.endswith("ModuleNotFoundError: No module named 'no_such_library'")
    moved = python.rename(python.with_name("moved"))
    try:
        assert "python: not found" in click(book, "SolveButton")
    finally:
        moved.rename(python)
    assert (settings_of(app), results(book)) == (FREE, before)


def test_an_addin_of_another_version_asks_to_be_installed_again(book, python):
    with running_first(python, "from xlsolver.excel import building\nbuilding.edition = lambda: 'next'"):
        assert 'run "xlsolver install"' in click(book, "CheckButton")


def test_refused_formatting_and_status_cost_a_warning_and_nothing_else(app, book):
    with refusing(app, "chart", "filter", "paper", "status"):
        message = click(book, "SolveButton")
    assert message.startswith("Expected total cost 210.") and "All figures are written." in message
    for words in ("charts (chart: no chart", "filters (filter: no filter", "page set-up (paper: no paper"):
        assert message.count(words) == 1
    assert (named(book, "Plan_Cost"), named(book, "Plan_Notice"), settings_of(app)) == (210, None, FREE)
    assert [row[1] for row in named(book, "Plan_Orders")[1:]] == ["1001", "1001"]
    assert not [sheet.name for sheet in book.sheets if len(sheet.charts)]  # The old ones would mislead.


def test_a_refused_figure_leaves_the_workbook_as_it_was(app, book, open_book):
    for one in book, open_book(shop()):
        before = results(one)
        with refusing(app, "formula"):
            message = click(one, "SolveButton")
        assert "as they were" in message and "no formula today" in message
        assert (settings_of(app), results(one)) == (FREE, before)
    assert named(book, "Plan_Cost") == 180


def test_a_refused_timer_gives_excel_back_and_the_run_goes_on_later(app, open_book):
    book = open_book(shop())
    with refusing(app, "timer"):
        press(book, "SolveButton")
        until(lambda: hurry(app, 1) or status_bar(app) != "starting")
        assert settings_of(app) == FREE
    run_macro(app, "ResumeLooking")
    assert "180" in outcome(app) and "Summary" in sheet_names(book)
