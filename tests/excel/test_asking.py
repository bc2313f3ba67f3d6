"""Questions in an open workbook. With 10 bolts owed, the shop's plan costs 180 + 10 * 5."""

from tests.excel.shop import BOLT, click, named, shop
from tests.excel.test_dialogs import use
from xlsolver.excel.asking import sparing_new_answers
from xlsolver.workbook.layout import Layout, Sheet
from xlsolver.workbook.reading.sources.grids import PlainSheets

OWING = {"Products": [["Product", "Opening stock"], [BOLT, -10]]}
ANSWER, OPTIONS = "B7", "I7:J7"


def test_a_question_is_answered_from_its_drop_down(app, open_book, folder):
    book = open_book(shop(**OWING))
    assert "1 question is open" in click(book, "CheckButton")
    message = click(book, "SolveButton")
    assert "230" in message and "provisional" in message and not named(book, "Plan_Notice")
    assert use(app, "orders", book, "first") == "Cancelled."
    assert "draft orders" in use(app, "orders", book, "first", "yes")

    sheet = book.sheets["Questions"]
    sheet.range(ANSWER).value = sheet.range(OPTIONS).value[1]
    assert "see Questions" in named(book, "Plan_Notice")
    message = click(book, "SolveButton")
    assert "180" in message and "proven" in message and not named(book, "Plan_Notice")


def test_accept_confirms_what_is_assumed_and_leaves_the_plan_current(open_book):
    book = open_book(shop(**OWING))
    click(book, "SolveButton")
    assert click(book, "AcceptButton") == "Accepted 1 assumed answer. No question is open."
    assert not named(book, "Plan_Notice")
    assert "proven" in click(book, "SolveButton") and named(book, "Plan_Cost") == 230


def test_an_answer_given_during_a_solve_is_not_drawn_over():
    cells = PlainSheets({"Questions": {1: {1: "ID", 2: "Answer"}, 2: {1: "stock-abc123", 2: "yes"}}})
    layout = Layout([Sheet("Summary"), Sheet("Questions")])
    assert sparing_new_answers(layout, {"stock-abc123": "yes"}, cells) == layout
    assert [sheet.key for sheet in sparing_new_answers(layout, {}, cells).sheets] == ["Summary"]
