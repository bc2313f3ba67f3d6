"""The ribbon's buttons that ask the user something, or make files. shop.py works out the expected costs."""

import openpyxl
import pytest

import xlsolver
from tests.excel.shop import ACME_PRICE, click, named, shop
from xlsolver.excel.host import run_macro
from xlsolver.excel.trial import outcome


def use(app, tag, book, *replies):
    """The replies are what the user gives in each box."""
    run_macro(app, "XlsolverQuiet", True)
    for reply in replies:
        run_macro(app, "XlsolverReply", str(reply))
    run_macro(app, "XlsolverStart", tag, book.name if book else "")
    return outcome(app)


@pytest.fixture
def solved(open_book, tmp_path):
    (path := tmp_path / "solved.xlsx").write_bytes(shop())
    xlsolver.solve(path, output=path)
    return open_book(path.read_bytes())


def test_purchase_orders_go_into_a_new_folder_and_warn_of_unsaved_changes(app, solved, folder):
    solved.sheets["Prices"].range(ACME_PRICE).value = 7
    message = use(app, "orders", solved, 2)
    assert "changed" in message.splitlines()[0] and f"Acme: {20 * 5 + 15}.00" in message
    (page,) = folder.glob("* orders period 2/*.xlsx")
    assert str(page.parent) in message
    assert {20, 100} <= {
        value for row in openpyxl.load_workbook(page, data_only=True).active.values for value in row
    }


def test_a_plan_solved_by_the_button_goes_on_in_the_next_periods_workbook(app, open_book):
    book = open_book(shop())
    assert "180" in click(book, "SolveButton")
    assert use(app, "roll", book) == "Cancelled."
    assert "(from period 2).xlsm, which plans period 2." in use(app, "roll", book, "no")
    (rolled,) = (one for one in app.books if "(from period 2)" in one.name)
    try:
        assert use(app, "solve", rolled).startswith(f"Expected total cost {20 * 5 + 15}.")
    finally:
        rolled.close()
    assert named(book, "Plan_Cost") == 180
