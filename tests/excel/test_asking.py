"""Questions in an open workbook. With 10 bolts owed, the shop's plan costs 180 + 10 * 5."""

import openpyxl

from tests.excel.shop import BOLT, click, named, shop
from tests.excel.test_dialogs import use
from xlsolver.excel.asking import sparing_new_answers
from xlsolver.workbook.layout import Layout, Sheet
from xlsolver.workbook.reading.sources.grids import PlainSheets

OWING = {
    "Products": [["Product", "Opening stock"], [BOLT, -10]],
    "Settings": [["Setting", "Value"], ["Solver", "highs"]],
}


def picked(book, path, position):
    """Chooses from the first drop-down, as the open workbook has it."""
    book.save(path)
    sheet = openpyxl.load_workbook(path)["Questions"]
    (rule,) = sheet.data_validations.dataValidation
    book.sheets["Questions"].range(str(rule.sqref)).value = sheet[rule.formula1][0][position].value


def test_a_question_is_accepted_and_then_answered_otherwise_from_its_drop_down(app, open_book, tmp_path):
    book = open_book(shop(**OWING))
    message = click(book, "SolveButton")
    assert "230" in message and "provisional" in message
    assert use(app, "orders", book, "first") == "Cancelled."
    assert click(book, "AcceptButton") == "Accepted 1 assumed answer. No question is open."
    assert not named(book, "Plan_Notice")
    picked(book, tmp_path / "copy.xlsm", 1)
    assert "see Questions" in named(book, "Plan_Notice")
    message = click(book, "SolveButton")
    assert "180" in message and "proven" in message and not named(book, "Plan_Notice")


def test_an_answer_given_during_a_solve_is_not_drawn_over():
    cells = PlainSheets({"Questions": {1: {1: "ID", 2: "Answer"}, 2: {1: "stock-abc123", 2: "yes"}}})
    layout = Layout([Sheet("Summary"), Sheet("Questions")])
    assert sparing_new_answers(layout, {"stock-abc123": "yes"}, cells) == layout
    assert [sheet.key for sheet in sparing_new_answers(layout, {}, cells).sheets] == ["Summary"]
