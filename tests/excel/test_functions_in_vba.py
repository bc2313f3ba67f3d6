"""The worksheet functions in cells, with no COM server, held against Python's."""

import datetime
import io
import random
from pathlib import Path

import openpyxl
import pytest

import xlsolver
from tests.excel import calc_engine
from tests.excel.shop import ACME_PRICE, BOLT, click, named, shop
from xlsolver.excel import plans
from xlsolver.excel.doctor import excel_program
from xlsolver.excel.functions import calculate
from xlsolver.excel.host import run_macro
from xlsolver.excel.values import ERROR_NUMBERS, read_range
from xlsolver.workbook.cells import Fault

CASES = 300
ERRORS = {"=1/0": "#DIV/0!", "=NA()": "#N/A"}
ODDITIES = [None, None, -1, 0, "tbd", "12", "2,5", "0.125", "1.200", " 7 ", "-3", True, False, *ERRORS]
QUESTIONS = {"EXPECTED": "expected_demand", "UNIT_PRICE": "unit_price", "TOTAL_PRICE": "total_price"}


@pytest.fixture
def with_functions(open_book):
    def with_functions(content, **options):
        book = open_book(content, **options)
        if not excel_program():
            calc_engine.call("lend_functions", book.name)
        return book

    return with_functions


def value_of(book, formula):
    """As `calculate` would give it."""
    assert not run_macro(book.app, "XlsolverEnter", book.name, "Start", "A3", f"={formula}")
    return plain(read_range(book.sheets["Start"].range("A3"))[0][0])


def plain(value):
    """LibreOffice shows a macro's error value as the text "Error 2042"."""
    if isinstance(value, str):
        return value.replace("Error ", "#")
    return f"#{ERROR_NUMBERS[value.text]}" if isinstance(value, Fault) else value


def seeded_case(chance):
    """A function and its arguments, each a list of cells or left out."""

    def spoiled(values):
        return [chance.choice(ODDITIES) if chance.random() < 0.07 else value for value in values]

    count = chance.randint(1, 5)
    amounts = [chance.choice([0, 1, 5, 10, 10.5, 20, 40, 75]) for _ in range(count)]
    if (name := chance.choice([*QUESTIONS])) != "EXPECTED":
        prices = [round(chance.uniform(0, 9), 5) for _ in range(count + (chance.random() < 0.05))]
        quantity = chance.choice([0, 3, chance.uniform(0, 90), *amounts])
        discount = chance.choice([None, None, ["All units"], ["incremental"], [" Incremental"], ["cheap"]])
        return name, [spoiled([quantity]), spoiled(amounts), spoiled(prices), discount]
    if chance.random() < 0.4:
        return name, [spoiled(sorted([*amounts, 30])), None]
    grades = [1, *(chance.choice([0, 0.2, 0.5, 0.9, 1]) for _ in amounts[1:])]
    return name, [spoiled(amounts), spoiled(chance.sample(grades, count))]


def over_com(cells):
    def sent(value):
        if value in ERRORS:
            return calc_engine.COM_ERRORS[ERRORS[value]]
        return float(value) if type(value) is int else value

    return cells and (tuple(map(sent, cells)),)


def test_the_arithmetic_matches_pythons_on_seeded_cells(with_functions):
    chance, book = random.Random(1), openpyxl.Workbook()
    cases, sheet = [seeded_case(chance) for _ in range(CASES)], book.active
    sheet.title, formulas = "Start", []
    for row, (name, arguments) in enumerate(cases, 1):
        references = []
        for left, cells in zip(range(2, 40, 7), filter(None, arguments), strict=False):
            # LibreOffice holds TRUE and FALSE as numbers. test_vba.py has them.
            cells[:] = [int(cell) if isinstance(cell, bool) else cell for cell in cells]
            written = [sheet.cell(row, column, cell).coordinate for column, cell in enumerate(cells, left)]
            references.append(f"{written[0]}:{written[-1]}")
        formulas.append(f"=XLSOLVER_{name}({','.join(references)})")
    book.save(content := io.BytesIO())
    live = with_functions(content.getvalue())
    answers = live.sheets["Start"].range(f"A1:A{CASES}")
    for row, formula in enumerate(formulas, 1):
        live.sheets["Start"].range(f"A{row}").formula = formula
    expected = [calculate(QUESTIONS[name], [*map(over_com, arguments)]) for name, arguments in cases]
    for case, (found,), wanted in zip(cases, read_range(answers), expected, strict=True):
        assert plain(found) == (wanted if isinstance(wanted, str) else pytest.approx(wanted, rel=1e-12)), case
    assert {one for one in expected if isinstance(one, str)} == {"#2007", "#2015", "#2036", "#2042"}
    assert sum(isinstance(one, float) for one in expected) > CASES / 3


def test_the_plans_figures_match_pythons_and_say_when_they_are_out_of_date(
    with_functions, tmp_path, monkeypatch
):
    chance, months = random.Random(2), [datetime.datetime(2027, month, 1) for month in (3, 4, 5, 6)]
    products, suppliers = ["Nut M4", "007", BOLT], ["Acme", "1001", "Dear"]
    prices = [
        [who, what, 90 if who == "Dear" else chance.randint(4, 8)] for who in suppliers for what in products
    ]
    demand = [[month, what, chance.randint(0, 9)] for month in months for what in products]
    tables = {
        "Prices": [["Supplier", "Product", "Unit price"], *prices],
        "Demand": [["Period", "Product", "Demand"], *demand],
    }
    periods = [
        None,
        "All",
        1,
        4,
        5,
        "2-3",
        "3-2",
        "2 to 4",
        "May",
        "march",
        "Apr 2027",
        "Mar 2027 - May 2027",
    ]
    periods += ["Aug", months[1], datetime.datetime(2027, 5, 31), datetime.datetime(2027, 5, 2)]
    whom, what = [None, None, " acme", 1001, "Dear", "Nobody"], [None, "all", "nut_m4", "007", BOLT, "Washer"]
    asked = [[period, chance.choice(whom), chance.choice(what)] for period in periods * 3]
    (path := tmp_path / "plan.xlsx").write_bytes(shop(unnamed={"Asked": asked}, **tables))
    cost = xlsolver.solve(path, output=path).cost
    book, answers = with_functions(path.read_bytes()), set()
    monkeypatch.setattr(plans, "PAUSE_SECONDS", 60)
    for row, values in enumerate(asked, 1):
        sent, cells = over_com(values)[0], [f"Asked!{column}{row}" for column in "ABC"]
        for question, step in [("order", 1), ("stock", 2)]:
            found = value_of(book, f"XLSOLVER_{question.upper()}({','.join(cells[::step])})")
            assert found == calculate(question, sent[::step], book, str(row)), (question, sent)
            answers.add(found)
    assert len(answers) > 8 and answers >= {0, "#2042"}
    for question in ("orders", "costs"):
        table = calculate(question, (), book, question)
        assert value_of(book, f"ROWS(XLSOLVER_{question.upper()}())") == len(table)
        for row, column in [(1, 1), (2, 2), (len(table), 3)]:
            assert (
                value_of(book, f"INDEX(XLSOLVER_{question.upper()}(),{row},{column})")
                == table[row - 1][column - 1]
            )
    assert (value_of(book, "XLSOLVER_COST()"), value_of(book, "XLSOLVER_STATUS()")) == (cost, "optimal")

    if not excel_program():  # Which would solve again.
        book.sheets["Prices"].range(ACME_PRICE).value = 70
        assert value_of(book, "XLSOLVER_STATUS()") == "out of date: click Solve"
        assert value_of(book, "XLSOLVER_COST()") == cost


def test_a_workbook_of_release_1_keeps_its_buttons_and_gains_the_functions(app, with_functions):
    """The shop of shop.py, given buttons and solved by commit 2cfd245."""
    book = with_functions(Path(__file__).with_name("release-1.xlsm").read_bytes(), has_buttons=True)
    formulas = "XLSOLVER_COST()", 'XLSOLVER_ORDER("1-2","Acme")', "XLSOLVER_STOCK(2)", "XLSOLVER_STATUS()"
    assert [value_of(book, formula) for formula in formulas] == [180, 30, 0, "optimal"]
    book.sheets["Prices"].range(ACME_PRICE).value = 7
    assert "210" in click(book, "SolveButton")
    assert named(book, "Plan_Cost") == 210
    assert [value_of(book, formula) for formula in formulas] == [210, 0, 0, "optimal"]
    assert not [sheet.name for sheet in book.sheets if sheet.name.endswith("(2)")]
