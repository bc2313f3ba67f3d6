"""The commercial terms from the workbook to the results, in a case small enough to solve by hand.

Cream keeps for one month. 10 cost 50 + 15 for delivery, so 11 for 55 are cheaper, and one is lost.
That brings Alder's spend to 40 + 165, and a rebate of 20.50. Flour takes a month to come, so January's 20
wait for 10. A second order line, for 3, costs less than holding March's 20.
"""

import pytest
from openpyxl import load_workbook

import xlsolver
from tests import shop

CREAM, FLOUR = 165 - 20.5, 60 * 2 + 2 * 3 + 20 * 0.5
MONTHS = ("Jan 2027", "Feb 2027", "Mar 2027")
TABLES = {
    "Settings": [("Setting", "Value"), ("Holding rate", "120%")],
    "Prices": [
        ("Supplier", "Product", "Unit price", "Line cost", "Lead time"),
        ("Alder", "Cream", 5, 0, 0),
        ("Birch", "Flour", 2, 3, 1),
    ],
    "Suppliers": [("Supplier", "Spent so far"), ("Alder", 40), ("Birch", 0)],
    "Products": [("Product", "Shelf life", "Backorder cost"), ("Cream", 1, None), ("Flour", None, 0.5)],
    "OrderCosts": [("Supplier", "Order cost", "Free from"), ("Alder", 15, 55), ("Birch", 0, None)],
    "Rebates": [
        ("Supplier", "From value", "Rebate", "Over"),
        ("Alder", 200, "10%", "plan"),
        ("Alder", 1000, "12%", "plan"),
        ("Birch", 500, "2%", "order"),
    ],
    "Holding": [],
    "Demand": [("Period", "Cream", "Flour"), *((month, 10, 20) for month in MONTHS)],
    "OwnPlan": [
        ("Period", "Supplier", "Product", "Quantity"),
        *((month, "Alder", "Cream", 10) for month in MONTHS),
        (MONTHS[0], "Birch", "Flour", 40),
        (MONTHS[1], "Birch", "Flour", 20),
    ],
    "ActualDemand": [("Scenario", "Period", "Product", "Demand"), ("Busy", MONTHS[0], "Flour", 24)],
    "WhatIf": [
        ("Variation", "Input", "Change by", "Set to"),
        ("No free delivery", "Free from", None, "none"),
        ("Double rebate", "Rebate", "100%", None),
        ("Dearer waiting", "Backorder cost", None, 1),
        ("Free stock", "Holding rate", None, 0),
    ],
}


@pytest.fixture
def workbook(tmp_path):
    return shop.saved(tmp_path / "terms.xlsx", **TABLES)


def test_the_plan_its_rivals_and_its_sheets(workbook):
    result = xlsolver.solve(workbook, output=workbook)
    assert (result.status, result.cost) == ("optimal", pytest.approx(CREAM + FLOUR))
    assert result.own_plan.cost == pytest.approx(3 * 65 + FLOUR)
    # 4 more wait in January, and again in February.
    assert result.scenarios["cost"].tolist() == pytest.approx([CREAM + FLOUR + 2 * 4 * 0.5])
    assert result.stock["waiting"].tolist() == [0, 0, 0, 20, 0, 0]
    assert result.rebates["to_go"].tolist() == [1000 - 205, 500 - 80]
    assert any("for free delivery from 55, which saves 15" in note for note in result.notes)

    book = load_workbook(workbook)
    ((sheet, area),) = book.defined_names["Plan_Costs"].destinations
    lines = {label.value: amount.value for label, amount, _ in book[sheet][area][1:] if amount.value}
    assert lines == pytest.approx({"Purchases": 285, "Order lines": 6, "Rebates": -20.5, "Backorders": 10})


def test_what_if(workbook):
    # With no free delivery, 32 in all still reach the rebate.
    cream = 32 * 5 + 3 * 15 - 20
    costs = [CREAM + FLOUR, cream + FLOUR, CREAM - 20.5 + FLOUR, CREAM + FLOUR + 10, CREAM + FLOUR - 3]
    assert xlsolver.what_if(workbook).variations["cost"].tolist() == pytest.approx(costs)
