"""Asking and answering, offline.

Oil costs 10, and 100 are needed in each of two months. The stock of -8 and an overdue order of 30 each raise
a question. As assumed, 200 + 8 - 30 are bought.
"""

import io
import json

import openpyxl
import pandas as pd
import pytest

import xlsolver as api
from tests.libreoffice import converted
from tests.test_cli import named_value, xlsolver  # noqa: F401 (a fixture)
from tests.workbook.reading.books import saved, table, workbook
from xlsolver.workbook.cells import Place
from xlsolver.workbook.questions import Question, matching_answer
from xlsolver.workbook.reading import assembly

# ruff: noqa: F811

TABLES = {
    "Settings": "Setting|Value; Solver|highs",
    "Prices": "Supplier|Product|Unit price; Alder|Oil|10",
    "Demand": "Period|Product|Demand; Jan 2027|Oil|100; Feb 2027|Oil|100",
    "Products": "Product|Opening stock; Oil|-8",
    "OnOrder": "Period|Product|Quantity; @2026-12-18|Oil|30",
}
COMES, GONE = "it comes in the first period", "it has come, or will not"


@pytest.fixture
def book(tmp_path):
    return saved(workbook(**{name: table(text) for name, text in TABLES.items()}), tmp_path)


@pytest.fixture
def more_questions(monkeypatch):
    """One that bars a plan and takes a figure, and one that raises another once it is answered."""
    read_suppliers = assembly.read_suppliers

    def asking(tables):
        log, place = tables.log, Place("Prices", 2, 3)
        log.ask(
            ["lead"], "Prices", [place], "How long?", ["=1+1", "1/2, or so"], assumes=False, figure="days"
        )
        log.ask(["first"], "Prices", [place], "First?", ["yes", "no"])
        if log.answer_to(["first"]):
            log.ask(["second"], "Prices", [place], "Second?", ["yes", "no"])
        return read_suppliers(tables)

    monkeypatch.setattr(assembly, "read_suppliers", asking)


def rows(path):
    """The sheet's rows by the start of their ID, and the sheet."""
    sheet = openpyxl.load_workbook(path)["Questions"]
    return {row[6].value.split("-")[0]: row for row in sheet if "-" in str(row[6].value)}, sheet


def type_answers(path, **answers):
    found, sheet = rows(path)
    for start, answer in answers.items():
        found[start][1].value = answer
    sheet.parent.save(path)


def test_the_sheet_lists_the_biggest_first_each_with_its_drop_down(book):
    result = api.solve(book, output=book)
    assert (result.status, result.cost) == ("optimal", 1780)
    assert [(one.table, one.at_stake) for one in result.questions] == [("OnOrder", 300), ("Products", 80)]
    found, sheet = rows(book)
    assert [(start, row[4].value) for start, row in found.items()] == [("onorder", 300), ("products", 80)]
    (rule,) = (one for one in sheet.data_validations.dataValidation if found["onorder"][1].coordinate in one)
    assert [cell.value for cell in sheet[rule.formula1][0]] == [COMES, GONE]
    assert found["products"][5].hyperlink.location == "Products!B2"
    summary = " ".join(str(value) for row in sheet.parent["Summary"].values for value in row)
    assert (
        "provisional" in summary and "proven" not in summary and named_value(book, "Plan_Status") == "optimal"
    )


def test_an_answer_on_the_sheet_counts_and_can_be_changed_or_taken_back(book):
    api.solve(book, output=book)
    for answer, cost, still_open in ((GONE.upper(), 2080, 1), (COMES, 1780, 1), (None, 1780, 2)):
        type_answers(book, onorder=answer)
        result = api.solve(book, output=book)
        assert (result.cost, len(result.questions)) == (cost, still_open)


def test_an_answer_that_fits_no_option_is_told_and_not_accepted_away(book):
    api.solve(book, output=book)
    type_answers(book, products="perhaps")
    assert any('"perhaps" is none of the choices' in warning for warning in api.check(book))
    assert [one.table for one in api.answer(book, accept=True)] == ["Products"]
    assert rows(book)[0]["products"][1].value == "perhaps"


def test_answers_stay_through_imports_and_rolls_while_they_are_not_asked(book, tmp_path):
    overdue, _ = api.questions(book)
    assert api.answer(book, {overdue.id: GONE}, accept=True) == ()
    export = tmp_path / "OnOrder.csv"
    export.write_text("Due date,Item,Quantity\n2027-02-01,Oil,5\n", encoding="utf-8")
    api.import_files(book, export, replace=True)
    assert api.solve(book, output=book).cost == 2030
    assert "Not asked this time" in rows(book)[0]["onorder"][3].value
    rolled = api.roll(book, keep_end=True).saved_to
    export.write_text("Due date,Item,Quantity\n2027-01-20,Oil,7\n", encoding="utf-8")
    api.import_files(rolled, export, replace=True)
    result = api.solve(rolled)
    assert (result.stock["arrivals"].sum() - result.orders["quantity"].sum(), result.questions) == (0, ())


@pytest.mark.parametrize(("answers", "words"), [({"nothing": "yes"}, "no question"), (None, "is no answer")])
def test_a_wrong_answer_writes_nothing(book, answers, words):
    before = book.read_bytes()
    with pytest.raises(api.InputError, match=words):
        api.answer(book, answers or {api.questions(book)[0].id: "maybe"}, accept=True)
    assert book.read_bytes() == before


def test_an_open_workbook_takes_no_answers_and_gets_no_copy(book):
    book.with_name(f"~${book.name}").touch()
    with pytest.raises(api.InputError, match="open in Excel"):
        api.answer(book, accept=True)
    assert len(list(book.parent.iterdir())) == 2


def test_frames_take_their_answers_as_one_more():
    frames = {name: pd.DataFrame(table(text)[1:], columns=table(text)[0]) for name, text in TABLES.items()}
    answers = pd.DataFrame({"ID": [api.questions(frames)[0].id], "Answer": [GONE]})
    assert api.solve(frames | {"Questions": answers}).cost == 2080


def test_the_buyers_own_sheet_questions_is_left_alone(tmp_path):
    own = [["ID", "Answer"], [1, "Ask Alder"]]
    book = saved(workbook(Questions=own, **{name: table(text) for name, text in TABLES.items()}), tmp_path)
    api.answer(book, accept=True)
    assert api.questions(book) == ()
    assert [list(row) for row in openpyxl.load_workbook(book)["Questions"].values] == own


def test_a_refusal_for_want_of_an_answer_leaves_the_sheet(xlsolver, book, more_questions):
    before = book.read_bytes()
    status, output, _ = xlsolver("check", book, "--json")
    refusal = json.loads(output)
    assert (status, refusal["questions"][0]["assumed"], book.read_bytes()) == (2, None, before)
    assert [message["rank"] for message in refusal["messages"]] == ["question"]
    assert xlsolver("solve", book, "--output", "copy.xlsx")[0] == 2 and book.read_bytes() == before
    status, output, messages = xlsolver("solve", book, "--json")
    assert (status, json.loads(output)["questions"]) == (2, refusal["questions"])
    assert messages.count("How long?") == 1 and "Must mend" not in messages
    assert [(cell.value, cell.data_type) for cell in rows(book)[0]["lead"][8:10]] == [
        ("=1+1", "s"),
        ("1/2, or so", "s"),
    ]
    type_answers(book, lead=45)
    assert xlsolver("solve", book)[0] == 0


def test_accept_goes_on_until_nothing_that_is_assumed_is_open(xlsolver, book, more_questions):
    status, output, _ = xlsolver("answer", book, "--accept", "--json")
    (left,) = json.loads(output)["questions"]
    assert (status, left["text"], rows(book)[0]["second"][1].value) == (0, "How long?", "yes")
    assert "No question is open" in xlsolver("answer", book, f"{left['id']}==1+1")[2]
    xlsolver("answer", book, f"{left['id']}=")
    assert len(api.questions(book)) == 1


def test_the_terminal_asks_one_by_one(xlsolver, book, more_questions, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("5 weeks\n35\nb\n-\n\n"))
    status, _, messages = xlsolver("answer", book)
    assert status == 0 and '"5 weeks" is none of the choices' in messages
    answers = {start: row[1].value for start, row in rows(book)[0].items()}
    assert answers == {"lead": "35", "first": "no", "second": None, "onorder": COMES, "products": None}


@pytest.mark.parametrize(
    ("typed", "figure"),
    [("45", "45"), ("1 Day", "1"), ("2,5 days", "2.5"), ("1,000", None), ("5 weeks", None)],
)
def test_a_typed_figure_is_in_the_unit_that_is_asked_for(typed, figure):
    assert matching_answer(Question("", "", "", "", ("none",), None, figure="days"), typed) == figure


def test_orders_are_drafts_until_the_plan_rests_on_the_answers(xlsolver, book, tmp_path):
    def heading():
        (page, _) = api.orders(book, output=tmp_path / "orders", replace=True).files
        return openpyxl.load_workbook(page).active["A1"].value

    assert xlsolver("solve", book, "--strict")[0] == 2 and "Summary" not in rows(book)[1].parent
    status, output, messages = xlsolver("solve", book, "--json")
    assert json.loads(output)["messages"] == json.loads(xlsolver("check", book, "--json")[1])["messages"]
    assert "provisional" in named_value(book, "Plan_Verdict")
    assert status == 0 and "provisional" in messages and "proven" not in messages
    assert xlsolver("orders", book, "--strict")[0] == 2 and not list(tmp_path.glob("*orders*"))
    assert heading().startswith("Draft")
    overdue, _ = api.questions(book)
    api.answer(book, accept=True)
    assert heading() == "Purchase order" and api.orders(book).warnings == ()
    api.answer(book, {overdue.id: GONE})
    assert heading().startswith("Draft") and xlsolver("orders", book, "--strict")[0] == 2
    assert "proven" in xlsolver("solve", book, "--strict")[2] and heading() == "Purchase order"


def test_results_notice_an_answer_that_overturns_them_and_no_other(book, tmp_path):
    overdue, _ = api.solve(book, output=book).questions
    copies = [tmp_path / f"{name}.xlsx" for name in ("solved", "accepted", "overturned")]
    for copy in copies:
        copy.write_bytes(book.read_bytes())
    api.answer(copies[1], accept=True)
    api.answer(copies[2], {overdue.id: GONE})
    notices = [named_value(path, "Plan_Notice") or "" for path in converted(copies, tmp_path / "opened")]
    assert notices[:2] == ["", ""] and "see Questions" in notices[2]
