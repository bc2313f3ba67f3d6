"""The buttons Match and All sites. Acme's box of 10 bolts costs 40, so 30 cost 120, in two orders of 15."""

import openpyxl
from openpyxl.worksheet.cell_range import CellRange

from tests.excel.shop import click, named, shop
from tests.excel.test_dialogs import use

HIGHS = [["Setting", "Value"], ["Solver", "highs"]]
OWN_WORDS = {
    "Settings": HIGHS,
    "Products": [["Product", "Unit"], ["Hex bolt M6", "each"], ["Washer M6", "each"]],
    "Demand": [["Period", "Product", "Demand"], [1, "Hex bolt M6", 10], [2, "Hex bolt M6", 20]],
    "Prices": [
        ["Supplier", "Article", "Description", "Unit price"],
        ["Acme", "007", "M6 hex fixing, box of 10", 40],
        ["Birch", "1-2", "Bolt hex M6, box of 10", 50],
    ],
}


def test_a_sure_line_is_confirmed_by_the_button_and_another_from_its_drop_down(app, open_book, tmp_path):
    book = open_book(shop(**OWN_WORDS))
    assert "1 to check, 1 confirmed" in use(app, "match", book, "yes")
    assert "180" in click(book, "SolveButton")
    book.save(copy := tmp_path / "copy.xlsm")
    sheet = openpyxl.load_workbook(copy)["Matches"]
    row = next(cell.row for cell in sheet["B"] if cell.value == "007")
    for column, choice in (("E", "Hex bolt M6"), ("F", "yes")):
        (rule,) = (one for one in sheet.data_validations.dataValidation if f"{column}{row}" in one)
        assert choice in [sheet.cell(*at).value for at in CellRange(rule.formula1.replace("$", "")).cells]
        book.sheets["Matches"].range(f"{column}{row}").value = choice
    assert "150" in click(book, "SolveButton") and not named(book, "Plan_Notice")
    assert "2 confirmed" in click(book, "MatchButton")


def test_one_click_orders_for_every_site(app, open_book):
    demand = [["Site", "Product", "Demand"], ["Soho", "Bolt", 10], ["Camden", "Bolt", 20]]
    prices = [["Supplier", "Product", "Unit price"], ["Acme", "Bolt", 5]]
    book = open_book(shop(Settings=HIGHS, Demand=demand, Prices=prices))
    message = use(app, "sites", book, "first")
    assert "Soho: 65.00" in message and "Camden: 115.00" in message and "180.00 in all" in message
    assert book.sheets["By site"].range("A1").value.startswith("Orders of every site")
