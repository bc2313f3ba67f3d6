"""The worksheet functions, given their arguments in the shapes that COM delivers."""

import datetime
import re
from pathlib import Path

import pytest
from openpyxl.formula.translate import Translator

import xlsolver
from tests.excel import calc_engine
from tests.excel.calc_engine import COM_ERRORS
from tests.excel.shop import ACME_PRICE, BOLT, shop
from xlsolver.excel import plans
from xlsolver.excel.functions import calculate

NA, NUM, VALUE, DIV0, SPILL = "#2042", "#2036", "#2015", "#2007", "#2045"
STARTS, PRICES = ((0.0, 6.0, 16.0),), ((20.0, 18.0, 15.0),)


@pytest.fixture(autouse=True)
def converters():
    calc_engine.activate()


def row(*values):
    return (values,)


def column(*values):
    return tuple((value,) for value in values)


@pytest.mark.parametrize(
    ("demands", "memberships", "expected"),
    [
        # Credibility weights of 0.5, 1, 0.2 are 0.25, 0.65, 0.1.
        (row(10.0, 20.0, 40.0), row(0.5, 1.0, 0.2), 2.5 + 13 + 4),
        (column(40.0, 10.0, 20.0), (0.2, 0.5, 1.0), 19.5),
        (column(10.0, None, "20", 40.0), column(0.5, None, 1.0, 0.2), 19.5),
        (7.0, 1.0, 7),
        (row(10.0, 20.0, 50.0), None, (10 + 2 * 20 + 50) / 4),
        (column(10.0, 20.0, 30.0, 60.0), None, (10 + 20 + 30 + 60) / 4),
        (row(50.0, 20.0, 10.0), None, NUM),
        (row(10.0, 20.0), row(0.5, 0.9), NUM),
        (row(10.0, 20.0), row(1.0, None), VALUE),
        (row(10.0, 20.0), 1.0, VALUE),
        (((1.0, 2.0), (3.0, 4.0)), ((1.0, 1.0), (1.0, 1.0)), VALUE),
        (row(10.0, COM_ERRORS["#DIV/0!"]), row(1.0, 1.0), DIV0),
        (row(10.0, -2146826243), row(1.0, 1.0), SPILL),
    ],
)
def test_expected_demand(demands, memberships, expected):
    assert calculate("expected_demand", (demands, memberships)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arguments", "unit", "total"),
    [
        ((5.0, STARTS, PRICES, None), 20, 100),
        ((6.0, STARTS, PRICES, None), 18, 108),
        ((20.0, column(16.0, 0.0, 6.0), column(15.0, 20.0, 18.0), "All units"), 15, 300),
        ((20.0, STARTS, PRICES, "incremental"), 360 / 20, 6 * 20 + 10 * 18 + 4 * 15),
        ((20.0, STARTS, row(20.0, 18.0, None), None), 18, 360),
        ((3.0, 0.0, 2.5, None), 2.5, 7.5),
        ((None, STARTS, PRICES, None), 20, 0),
        ((3.0, 10.0, 2.5, None), NA, NA),
        ((-1.0, STARTS, PRICES, None), NUM, NUM),
        ((3.0, row(0.0, 0.0), row(1.0, 2.0), None), NUM, NUM),
        (("tbd", STARTS, PRICES, None), VALUE, VALUE),
        ((True, STARTS, PRICES, None), VALUE, VALUE),
        ((row(1.0, 2.0), STARTS, PRICES, None), VALUE, VALUE),
        ((5.0, STARTS, PRICES, "cheap"), VALUE, VALUE),
        ((COM_ERRORS["#N/A"], STARTS, PRICES, None), NA, NA),
    ],
)
def test_prices_under_tiers(arguments, unit, total):
    assert calculate("unit_price", arguments) == pytest.approx(unit)
    assert calculate("total_price", arguments) == pytest.approx(total)


@pytest.fixture
def solves(monkeypatch):
    """The problems that the functions solve, starting with nothing remembered."""
    problems, solve = [], plans.solving.solve
    monkeypatch.setattr(plans, "_quick_plans", {})
    monkeypatch.setattr(plans, "QUICK_SECONDS", 60)
    monkeypatch.setattr(plans.solving, "solve", lambda *given: problems.append(given[0]) or solve(*given))
    return problems


def test_plan_functions_give_the_best_plan(open_book):
    book = open_book(shop(), plain=True)

    def ask(question, *arguments):
        return calculate(question, arguments, book)

    assert (ask("cost"), ask("status")) == (180, "optimal")
    assert ask("verdict").startswith("This is the cheapest plan")
    assert ask("order", 2.0, " acme", BOLT) == 20
    assert ask("order", "1-2", "All", None) == ask("order", None, None, None) == 30
    assert ask("order", 1.0, 1001.0, BOLT) == 0
    assert ask("order", 3.0, None, None) == ask("order", 1.0, "Nobody", None) == NA
    assert ask("order", COM_ERRORS["#DIV/0!"], None, None) == DIV0
    assert [line[:4] for line in ask("orders")[1:]] == [[1, "Acme", BOLT, 10], [2, "Acme", BOLT, 20]]
    assert sorted(line[1] for line in ask("costs")[1:] if line[1]) == [30, 150]


def test_periods_may_be_dates(open_book):
    """At 50 an order, one order and 20 bolts held is best."""
    months = [datetime.datetime(2027, month, 1) for month in (3, 4)]
    demand = [["Period", "Product", "Demand"], [months[0], BOLT, 10], [months[1], BOLT, 20]]
    book = open_book(shop(Demand=demand, OrderCosts=[["Supplier", "Order cost"], ["All", 50]]), plain=True)
    assert [calculate("stock", (month, BOLT), book) for month in (*months, "March")] == [20, 0, 20]


def test_a_hundred_formulas_look_at_the_inputs_once_in_each_calculation(open_book, monkeypatch):
    book, looks, look = open_book(shop(), plain=True), [], plans.LiveCells
    monkeypatch.setattr(plans, "PAUSE_SECONDS", 60)
    monkeypatch.setattr(plans, "LiveCells", lambda *place: looks.append(place) or look(*place))
    for price, cost in [(5, 180), (7, 210)]:
        book.sheets["Prices"].range(ACME_PRICE).value = price
        assert [calculate("cost", (), book, f"A{row}") for row in range(100)] == [cost] * 100
    assert len(looks) == 2
    book.sheets["Prices"].range(ACME_PRICE).value = 5
    monkeypatch.setattr(plans, "PAUSE_SECONDS", 0)
    assert calculate("cost", (), book, "a formula entered later") == 180


def test_the_same_inputs_are_solved_once_and_changed_ones_again(open_book, solves):
    book = open_book(shop(), plain=True)
    price = book.sheets["Prices"].range(ACME_PRICE)
    assert [calculate("cost", (), book) for _ in range(3)] == [180] * 3
    assert len(solves) == 1
    price.value = 7
    assert calculate("cost", (), book) == 210
    price.value = "tbd"
    assert calculate("cost", (), book) == VALUE
    price.value = 5
    assert calculate("cost", (), book) == 180
    assert len(solves) == 2
    book.sheets["Prices"].range("A4").value = ["New", f"'{BOLT}", 4]
    assert calculate("cost", (), book) == 30 * 4 + 2 * 15


def test_with_no_plan_there_are_no_figures(open_book):
    book = open_book(shop(Capacity=[["Supplier", "Capacity"], ["All", 1]]), plain=True)
    assert calculate("status", (), book) == "infeasible"
    assert calculate("cost", (), book) == calculate("order", (None, None, None), book) == NA


@pytest.fixture
def solved(tmp_path):
    """At 50 an order, all 30 come at once and 20 are held: 30 * 5 + 50 + 20 = 220."""
    path = tmp_path / "solved.xlsx"
    prices = [["Supplier", "Product", "Unit price"], ["S1", "P3", 5]]
    demand = [["Period", "Product", "Demand"], [1, "P3", 0], [2, "P3", 10], [3, "P3", 20]]
    path.write_bytes(shop(Prices=prices, Demand=demand, OrderCosts=[["Supplier", "Order cost"], ["All", 50]]))
    xlsolver.solve(path, output=path)
    return path.read_bytes()


def test_the_last_solve_answers_while_the_inputs_match_it(open_book, solved, solves):
    book = open_book(solved, plain=True)
    assert (calculate("cost", (), book), calculate("order", (2.0, "S1", "P3"), book)) == (220, 30)
    assert not solves
    book.sheets["Prices"].range(ACME_PRICE).value = 7
    assert calculate("cost", (), book) == 30 * 7 + 50 + 20


def test_the_formulas_that_the_manual_gives_for_those_without_the_addin(open_book, solved):
    manual = (Path(__file__).parents[2] / "docs" / "excel.md").read_text("utf-8")
    *formulas, weight, expected = re.findall(r"`(=[^`]*[(][^`]*)`", manual)
    sheet = open_book(solved, plain=True).sheets["Start"]
    sheet.range("A1").value = [[20, 0, 20, 10], [None, 6, 18, 20], [None, 16, 15, 50]]
    sheet.range("E2").value = [[10, 0.5], [20, 1], [40, 0.2]]
    for number in (2, 3, 4):
        sheet.range(f"G{number}").formula = Translator(weight, "G2").translate_formula(f"G{number}")
    for number, formula in enumerate([*formulas, expected], 1):
        sheet.range(f"I{number}").formula = formula
    assert sheet.range("I1:I6").value == pytest.approx([30, 20, 15, 360, 25, 19.5])
