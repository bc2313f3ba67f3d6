"""A rolled workbook is read back, and held against the problem that it should be."""

from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import xlsolver
from tests import shop
from tests.cycle.books import edited, on_sheet, problem_of, solved, type_on_sheet
from xlsolver.analysis import study
from xlsolver.optimize.solution import Control
from xlsolver.problem.lots import newest
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.reading.values.succession import following

NEEDS = (20, 30, 40)
# Tea takes a period to come, and stock is dear: each period orders the next one's need.
SHOP = {
    "Prices": [("Supplier", "Product", "Unit price"), ("Near", "Tea", 10), ("Far", "Tea", 8)],
    "Suppliers": [("Supplier", "Contract cost", "Lead time"), ("Near", 500, 0), ("Far", 60, 1)],
    "Products": [("Product", "Opening stock"), ("Tea", 25)],
    "OrderCosts": [("Supplier", "Order cost"), ("All", 1)],
    "Holding": [("Product", "Holding cost"), ("Tea", 1)],
    "Demand": [("Period", "Product", "Demand"), *((t, "Tea", need) for t, need in enumerate(NEEDS, 1))],
}


def demand_in(periods):
    return [("Period", "Product", "Demand"), *zip(periods, ["Tea"] * 3, NEEDS, strict=True)]


def rolled(folder, keep_end=False, **tables):
    return xlsolver.roll(solved(folder, SHOP | tables), keep_end=keep_end)


def tea(problem, term):
    return [getattr(needs[0], term) for needs in problem.needs]


def demands(problem):
    return [demand.mean for demand in tea(problem, "demand")]


def listed(*periods):
    return {"Periods": [("Period",), *zip(periods)], "Demand": demand_in(periods[:3])}


def days(month, *numbers):
    return [datetime(2027, month, number) for number in numbers]


CALENDARS = {
    "numbers": ({}, ("3", "4", "5")),
    "across": ({"Demand": [("Product", 1, 2, 3), ("Tea", *NEEDS)]}, ("3", "4", "5")),
    "months": ({"Demand": demand_in(["Oct", "Nov", "Dec"])}, ("Dec", "Jan", "Feb")),
    "months with years": (
        {"Demand": demand_in(["Oct 2027", "Nov 2027", "Dec 2027"])},
        ("Dec 2027", "Jan 2028", "Feb 2028"),
    ),
    "weeks": ({"Demand": demand_in(days(1, 11, 18, 25))}, ("2027-01-25", "2027-02-01", "2027-02-08")),
    "dated lines": (
        {"Demand": demand_in([*days(1, 5), *days(2, 17), *days(3, 30)])},
        ("Mar 2027", "Apr 2027", "May 2027"),
    ),
    "listed months": (listed("Nov", "Dec", "Jan"), ("Jan", "Feb", "Mar")),
    "listed dates": (listed(*days(1, 1), *days(4, 1), *days(7, 1)), ("Jul 2027", "Oct 2027", "Jan 2028")),
    "listed weeks": (listed("Week 50", "Week 51", "Week 52"), ("Week 52", "Week 1", "Week 2")),
    "any labels": (listed("Spring", "Summer", "Autumn"), ("Autumn", "Period 4", "Period 5")),
    "part of a list": (
        listed(*"ABCDEF") | {"Settings": [("Setting", "Value"), ("Periods", 3), ("Solver", "highs")]},
        ("C", "D", "E"),
    ),
}


@pytest.mark.parametrize("calendar", CALENDARS)
def test_two_rolls_move_each_kind_of_calendar_on(tmp_path, calendar):
    tables, periods = CALENDARS[calendar]
    first = rolled(tmp_path, **tables)
    problem = problem_of(first.saved_to)
    assert (demands(problem), tea(problem, "on_order")) == ([30, 40, 0], [25, 0, 0])
    assert problem.products[0].opening_stock == 5
    assert [(one.contract_cost, one.spent) for one in problem.suppliers] == [(500, 0), (0, 25 * 8)]
    assert [
        line for line in first.to_do if f"no demand for Tea in {periods[1]}" in line.replace("period ", "")
    ]

    again = xlsolver.solve(first.saved_to, output=first.saved_to)
    assert (again.cost, len(again.changes)) == (40 * 8 + 1, 0)
    second = xlsolver.roll(first.saved_to)
    problem = problem_of(second.saved_to)
    assert problem.periods == second.periods == periods
    assert (demands(problem), tea(problem, "on_order")) == ([40, 0, 0], [40, 0, 0])
    assert (problem.products[0].opening_stock, problem.suppliers[1].spent) == (0, 65 * 8)

    def fill_in(book):
        if calendar == "across":
            book["Demand"]["E1"], book["Demand"]["E2"] = 5, 7
        else:
            book["Demand"].append([days(5, 9)[0] if calendar == "dated lines" else periods[2], "Tea", 7])

    edited(second.saved_to, fill_in)
    assert demands(problem_of(second.saved_to)) == [40, 0, 7]


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        (["Jan", "Nov", "Dec"], "Jan (2)"),
        (["Feb", "Dec", "Jan (2)"], "Feb (2)"),
        (["Q3", "Q4"], "Q1"),
        (["Q3 2027", "Q4 2027"], "Q1 2028"),
        (["2026-W52", "2026-W53"], "2027-W01"),
        (["W08", "W09"], "W10"),
        (["P10", "P12"], "P14"),
        ([2027.0, 2028.0], "2029"),
        ([datetime(2027, 12, 31), datetime(2028, 1, 31)], datetime(2028, 2, 29)),
        (days(1, 4, 18), datetime(2027, 2, 1)),
    ],
)
def test_a_new_period_is_named_like_those_before(periods, expected):
    assert following(periods) == expected


def test_prices_run_out_and_other_terms_carry_on(tmp_path):
    made = rolled(
        tmp_path,
        Prices=[
            ("Period", "Supplier", "Product", "Unit price"),
            ("All", "Near", "Tea", 10),
            ("1-3", "Far", "Tea", 8),
        ],
        Holding=[("Period", "Holding cost"), ("1-2", 1), (3, 2)],
        Warehouse=[("Period", "Safety stock"), (3, 4)],
        Rules=[("Rule", "Amount", "Period"), ("budget", 9000, "1-3")],
    )
    problem = problem_of(made.saved_to)
    assert [offer.period for offer in problem.offers if offer.supplier == 1] == [0, 1]
    assert [holding.rates[0] for holding in tea(problem, "holding")] == [1, 2, 2]
    assert tea(problem, "safety_stock") == [0, 4, 0]
    for words in (
        "Prices!D3: The prices of Far for Tea run out",
        "Holding!A3",
        "budget ends before period 4",
    ):
        assert words in "\n".join(made.to_do)


def test_late_and_rejected_goods_and_long_lead_times(tmp_path):
    made = rolled(
        tmp_path,
        **listed("Spring", "Summer", "Autumn"),
        Suppliers=[("Supplier", "Lead time"), ("Near", 0), ("Far", 3)],
        Rates=[("Reject rate", "Late rate"), (0.1, 0.2)],
        LockedOrders=[("Period", "Supplier", "Quantity"), ("Spring", "Near", 100), ("Spring", "Far", 50)],
        OnOrder=[("Period", "Quantity"), ("Spring", 3), ("Summer", 4)],
    )
    problem = problem_of(made.saved_to)
    assert problem.products[0].opening_stock == pytest.approx(25 + 3 + 70 - 20)
    assert tea(problem, "on_order") == pytest.approx([4 + 20, 0, 35])
    xlsolver.solve(made.saved_to, output=made.saved_to)
    assert tea(problem_of(xlsolver.roll(made.saved_to).saved_to), "on_order") == pytest.approx([0, 35, 10])


def test_the_count_replaces_the_plans_stock_and_changes_are_listed(tmp_path):
    path = rolled(tmp_path).saved_to
    assert any("not a count" in warning for warning in xlsolver.check(path))
    type_on_sheet(path, "Count", 12)
    result = xlsolver.solve(path, output=path)
    assert not any("not a count" in warning for warning in result.warnings)
    # 7 more are in stock, so the order for period 3 is 7 smaller.
    assert result.changes[["period_name", "before", "quantity"]].values.tolist() == [["2", 40, 33]]
    book = openpyxl.load_workbook(path)
    assert "Changes" in book.sheetnames and "To do" not in book.sheetnames
    assert problem_of(xlsolver.roll(path).saved_to).products[0].opening_stock == 7


def test_a_new_figure_in_the_buyers_own_table_wins(tmp_path):
    path = rolled(tmp_path).saved_to
    edited(path, lambda book: book["Products"].cell(2, 2, 9))
    assert problem_of(path).products[0].opening_stock == 9
    type_on_sheet(path, "Count", 12)
    with pytest.raises(xlsolver.InputError, match="not the Opening stock of Tea, which is now 9"):
        xlsolver.check(path)


def test_an_order_typed_in_on_order_too_is_warned_of(tmp_path):
    path = rolled(tmp_path, OnOrder=[("Period", "Product", "Quantity"), (1, "Tea", 0)]).saved_to
    edited(path, lambda book: book["OnOrder"].append([2, "Tea", 25]))
    assert any("both are counted" in warning for warning in xlsolver.check(path))


@pytest.mark.parametrize(("scenario", "observed"), [("Actual", [10, 20, 24, 33]), ("Busy", [10, 20, 33])])
def test_actual_demand_joins_history(tmp_path, scenario, observed):
    history = [("Date", "Product", "Demand"), ("long ago", "Tea", 10), ("lately", "Tea", 20)]
    actual = [("Scenario", "Period", "Product", "Demand"), (scenario, 1, "Tea", 24)]
    path = rolled(tmp_path, History=history, ActualDemand=actual).saved_to
    type_on_sheet(path, "Actual demand", 24 if scenario == "Actual" else None)
    xlsolver.solve(path, output=path)
    path = xlsolver.roll(path).saved_to
    type_on_sheet(path, "Actual demand", 33)
    (fit,) = read_file(path).task.fits
    assert (fit.observations, fit.mean) == (len(observed), pytest.approx(sum(observed) / len(observed)))


def test_one_actual_demand_does_not_fill_periods_that_were_left_blank(tmp_path):
    actual = [("Period", "Product", "Demand"), (1, "Tea", 24)]
    path = rolled(tmp_path, Demand=[SHOP["Demand"][i] for i in (0, 1, 3)], ActualDemand=actual).saved_to
    assert on_sheet(path, "Actual demand") == 24
    assert demands(problem_of(path)) == [0, 40, 0]


def test_what_cannot_be_rolled_is_refused_and_no_file_is_replaced(tmp_path):
    with pytest.raises(xlsolver.InputError, match="Solve it first"):
        xlsolver.roll(shop.saved(tmp_path / "new.xlsx"))
    path = solved(tmp_path, shop.TABLES)
    for output, why in ((path, "already exists"), (tmp_path / "next.xlsm", "must end in .xlsx")):
        with pytest.raises(xlsolver.InputError, match=why):
            xlsolver.roll(path, output=output)
    last = xlsolver.roll(path, keep_end=True).saved_to
    assert last.name == "plan (from period 2).xlsx"
    for action in (xlsolver.roll, xlsolver.orders):
        with pytest.raises(xlsolver.InputError, match="Solve it first"):
            action(last)
    xlsolver.solve(last, output=last)
    with pytest.raises(xlsolver.InputError, match="ends with period 2"):
        xlsolver.roll(last, keep_end=True)


def test_the_buyer_may_plan_further_ahead_than_their_list_of_periods(tmp_path):
    path = rolled(tmp_path, **listed("Nov", "Dec", "Jan")).saved_to

    def lengthen(book):
        next(row for row in book["This period"] if row[0].value == "Last period")[1].value = "Apr"

    edited(path, lengthen)
    assert problem_of(path).periods == ("Dec", "Jan", "Feb", "Mar", "Apr")


@pytest.mark.parametrize(
    ("opening", "count", "expiring"), [(25, 3, (0, 3)), (25, 8, (0, 8)), (20, 4, (0, 4))]
)
def test_counted_stock_is_a_period_old(tmp_path, opening, count, expiring):
    path = rolled(
        tmp_path, Products=[("Product", "Opening stock", "Shelf life"), ("Tea", opening, 3)]
    ).saved_to
    type_on_sheet(path, "Count", count)
    assert problem_of(path).products[0].opening_expiry == expiring


@pytest.mark.parametrize(("stock", "left"), [(9, [0, 4, 5]), (7, [0, 2, 5]), (3, [0, 0, 3]), (11, [0, 6, 5])])
def test_a_difference_in_the_count_falls_on_the_oldest_goods(stock, left):
    assert newest([0, 4, 5], stock) == left


def test_a_fresh_export_of_dated_lines_falls_into_the_same_weeks(tmp_path):
    history = [("Date", "Product", "Demand"), *((datetime(2026, 12, day), "Tea", 10) for day in (14, 21, 28))]
    path = rolled(tmp_path, Demand=demand_in(days(1, 4, 11, 18)), History=history).saved_to
    type_on_sheet(path, "Actual demand", 30)

    def refresh(book):
        book["Demand"].delete_rows(2, 3)
        for day, need in zip(days(1, 12, 19, 22, 29), (1, 2, 3, 4), strict=True):
            book["Demand"].append([day, "Tea", need])
        book["History"].append([datetime(2027, 1, 4), "Tea", 30])

    edited(path, refresh)
    task = read_file(path).task
    assert task.problem.periods == ("2027-01-11", "2027-01-18", "2027-01-25")
    assert demands(task.problem) == [1, 2 + 3, 4]
    # The week of 4 January is in the export and on the sheet, and counts once.
    assert [(fit.observations, fit.mean) for fit in task.fits] == [(4, 15)]


def test_the_next_solve_starts_from_the_last_plan(tmp_path):
    """Stopped before any search, only that start can beat the simple policy, which orders in every period."""
    dear_orders = {
        "OrderCosts": [("Order cost",), (100,)],
        "Products": [("Product", "Opening stock"), ("Tea", 50)],
    }
    needs = [("Period", "Demand"), (1, 20), (2, 30), (3, 10), (4, 10)]
    task = read_file(rolled(tmp_path, True, **dear_orders, Demand=needs).saved_to).task
    (stopped := Control(0.0)).stop.set()
    tasks = task, replace(task, last_orders={}, held_orders={})
    costs = [study.solve(one, stopped).solution.cost for one in tasks]
    assert costs == [60 + 20 * 8 + 100 + 10, 60 + 20 * 8 + 2 * 100]


def test_a_narrow_budget_still_wins_when_only_its_periods_are_left(tmp_path):
    rules = [("Rule", "Amount", "Period"), ("budget", 300, "All"), ("budget", 900, "2-3")]
    assert [rule.amount for rule in problem_of(rolled(tmp_path, True, Rules=rules).saved_to).rules] == [900]
