"""What is refused or warned of, and where."""

from datetime import datetime
from pathlib import Path

import pytest

from tests.workbook.reading.books import DEMAND, PRICES, inputs, only, problem, problems
from xlsolver.workbook.cells import Fault
from xlsolver.workbook.schema import reference

TIERS = ["Supplier", "Product", "From quantity", "Unit price"]
SETTINGS = ["Setting", "Value"]


@pytest.mark.parametrize(
    ("table", "rows", "cell", "words"),
    [
        ("Prices", [*PRICES, ["S2", "P2", Fault("#N/A")]], "C5", "#N/A"),
        ("Prices", [*PRICES, [Fault("#REF!"), "P2", 3]], "A5", "#REF!"),
        ("Prices", [*PRICES, ["S2", "P2", datetime(2026, 5, 1)]], "C5", "date"),
        ("Prices", [*PRICES, ["S2", "P2", -3]], "C5", "negative"),
        ("Prices", [*PRICES, ["S2", "P2", True]], "C5", "not a number"),
        ("Prices", [row[:2] for row in PRICES], "A1", 'no column "Unit price"'),
        ("Prices", [["Supplier", "Product", "Unit prise"], *PRICES[1:]], "C1", 'Did you mean "Unit price"'),
        ("Prices", [["Supplier", "Product", "Unit price (000)"], *PRICES[1:]], "C1", "scales"),
        ("Prices", [[*PRICES[0], "Unit price"], [*PRICES[1], 19]], "D1", "Prices!C1"),
        ("Prices", [[*PRICES[0], "Lead tme"], [*PRICES[1], 1]], "D1", 'Did you mean "Lead time"'),
        ("Suppliers", [["Supplier", "Holding cost"], ["S1", 1], ["S2"]], "B1", "belongs in Holding"),
        ("Prices", [TIERS, ["S1", "P1", 0, 9], ["S1", "P1", 5], ["S1", "P2", 0, 9]], "C3", "no Unit price"),
        ("Prices", [TIERS, ["S1", "P1", 5, 9], ["S1", "P1", 5, 8], ["S1", "P2", 0, 9]], "D3", "Prices!D2"),
        ("Prices", PRICES[:1], "A1", "is empty"),
        ("Suppliers", [["Supplier", "Lead tme"], ["S1", 1], ["S2", 2]], "B1", 'Did you mean "Lead time"'),
        ("Suppliers", [["Supplier", "Lead time"], ["S1", 1.5], ["S2", 2]], "B2", "whole"),
        ("Products", [["Product", "Whole units"], ["P1", "maybe"], ["P2"]], "B2", "yes nor no"),
        ("Products", [["Product", "Szie"], ["P1", 2], ["P2"]], "B1", 'Did you mean "Size"'),
        ("Capacity", [["Suplier", "Capacity"], ["S1", 5]], "A1", 'Did you mean "Supplier"'),
        ("Capacity", [["Firma", "Capacity"], ["S1", 5]], "A1", 'Did you mean "Supplier"'),
        ("Capacity", [["Product group", "Capacity"], ["P1", 5]], "A1", 'Did you mean "Product"'),
        ("Capacity", [["Peak capacity", "Pack size"], [50, 5]], "A1", 'Did you mean "Capacity"'),
        ("Capacity", [["Supplier", "Capacity"], ["SS1", 5]], "A2", 'Did you mean "S1"'),
        ("Capacity", [["Supplier", "P1", "PP2"], ["S1", 5, 6]], "C1", 'Did you mean "P2"'),
        ("Capacity", [["Supplier", "Amount"], ["S1", 5]], "A1", 'no column "Capacity"'),
        ("Capacity", [["Who", "How much"], ["S1", 5]], "A1", "no header"),
        ("Demand", [*DEMAND, [1, "P22", 5]], "B6", 'Did you mean "P2"'),
        ("Demand", [["Period", "Product", "Demand"], ["All", "P1", 5]], "C2", "setting Periods"),
        ("Demand", [["Period", "Demand", "Probability"], [1, 5, 0.5], [1, 6, 0.4]], "C2", "add up to 0.9"),
        ("Demand", [["Period", "Demand", "Probability", "Std dev"], [1, 5, 1, 2]], "D2", "one way"),
        ("Rates", [["Reject rate", "Late rate"], [0.6, 0.5]], "A2", "Rates!B2"),
        ("Holding", [["Period", "Holding cost"], [1, 2], [3, 2]], "A2", "not for period 2"),
        ("Holding", [["From quantity", "Holding cost"], [10, 2]], "B2", "below this first tier"),
        ("OrderCosts", [["Period", "Order cost"], ["1-2", 2]], "A2", "not for period 3"),
        (
            "Transport",
            [["Period", "Cost per truck", "Truck capacity"], ["2-3", 2, 9]],
            "A2",
            "not for period 1",
        ),
        ("Settings", [SETTINGS, ["Time limt", 5]], "A2", 'Did you mean "Time limit"'),
        ("Settings", [SETTINGS, ["Method", "recurse"]], "B2", 'Did you mean "recourse"'),
        ("Settings", [SETTINGS, ["Seed", 1], ["seed", 2]], "B3", "Settings!B2"),
        ("Settings", [SETTINGS, ["Colour", "blue"], ["Format", 2]], "B3", "Upgrade"),
        ("Suppliers", [["Parameter", "Lead time"], ["x"], ["x", "z"]], "B3", "not a number"),
        ("Periods", [["Period"], [1], [2], [3], [1]], "A5", "twice"),
    ],
)
def test_a_problem_has_one_message_at_its_cell(table, rows, cell, words):
    only(problems(**{table: rows}), f"{table}!{cell}", words)


def test_a_missing_table():
    only(problems(Prices=None, Price=PRICES), "", "Prices is missing", '"Price"')


def test_all_problems_come_in_one_pass():
    messages = problems(
        Prices=[*PRICES, ["S2", "P2", "tbd"]],
        Demand=[*DEMAND, [1, "P3", 5], [2, "P2", -1]],
        Rates=[["Reject rate"], [7.5]],
        Capacity=[["Capacity"], [1], [2]],
        Settings=[SETTINGS, ["Solver", "gurobi"]],
    )
    cells = {"Prices!C5", "Demand!B6", "Demand!C7", "Rates!A2", "Capacity!A3", "Settings!B2"}
    assert {message.where for message in messages} == cells


def test_a_problem_that_repeats_is_counted():
    messages = problems(Demand=[*DEMAND, *([period, "P3", 5] for period in range(4, 29))])
    only(messages, "Demand!B6", "24 more cells: Demand!B7:B30")


def test_problems_that_are_only_alike_are_cut_short():
    read = inputs(
        Settings=[["Setting", "Value"], ["Periods", 3]],
        Demand=[*DEMAND, *([n, "P1", 5] for n in range(4, 29))],
    )
    assert len(read.warnings) == 10 and "15 more like this" in read.warnings[-1].remedy


@pytest.mark.parametrize(
    ("table", "rows", "cell", "words"),
    [
        (
            "Prices",
            [TIERS, ["S1", "P1", 0, 9], ["S1", "P1", 5, 10], ["S1", "P2", 0, 9]],
            "D3",
            "rises with quantity",
        ),
        ("Prices", [*PRICES, ["S3", "P1", 2100]], "C5", "95 times"),
        ("Prices", [*PRICES, ["S3", "P1", 0.2]], "C5", "1/100 of"),
        ("Prices", [*PRICES, ["S3", "P1", 0]], "C5", "free"),
        ("Prices", [*PRICES, ["S2", "P2"]], "A5", "no price"),
        ("Prices", [[*PRICES[0], "Rebate"], [*PRICES[1], 2], *PRICES[2:]], "D1", "not read"),
        ("Capacity", [["Period", "Capacity"], [1, 5], [3, 5]], "A2", "not for period 2"),
        ("Demand", [DEMAND[1], *DEMAND], "A1", "above the header"),
        ("Demand", [*DEMAND, DEMAND[1]], "C6", "only once"),
        ("Suppliers", [["Supplier", "Lead time (days)"], ["S1", 1], ["S2"]], "B1", "number of periods"),
    ],
)
def test_an_oddity_has_one_warning_at_its_cell(table, rows, cell, words):
    only(inputs(**{table: rows}).warnings, f"{table}!{cell}", words)


def test_a_product_with_demand_and_no_offer_is_warned_of():
    read = inputs(Products=[["Product"], ["P1"], ["P2"]], Prices=PRICES[:2])
    only(read.warnings, "Demand!B5", "P2 has demand but no offer")


def test_a_table_with_a_mistyped_name_is_warned_of():
    only(inputs(Capacty=[["Capacity"], [5]]).warnings, "", '"Capacty"', '"Capacity"')
    assert inputs(Plan_Suppliers=[["Supplier", "Spend"], ["S1", 5]]).warnings == ()


def test_a_cost_needs_no_value_where_nothing_is_quoted():
    prices = [["Period", *PRICES[0]], *(["1-2", *row] for row in PRICES[1:])]
    read = problem(Prices=prices, OrderCosts=[["Period", "Order cost"], ["1-2", 4]])
    assert [deliveries[0].order_cost for deliveries in read.deliveries] == [4, 4, 0]


def test_a_band_is_not_unrolled():
    only(problems(Demand=[*DEMAND, ["1-999999999", "P2", 1]]), "Demand!A6", "limit of 1,000 periods")
    only(problems(Settings=[SETTINGS, ["Periods", 10**9]]), "Settings!B2", "limit of 1,000")


def test_offers_are_counted_before_they_are_made():
    messages = problems(
        Settings=[SETTINGS, ["Periods", 1000]],
        Suppliers=[["Supplier"], *([f"S{i}"] for i in range(900))],
        Products=[["Product"], *([f"P{i}"] for i in range(900))],
        Prices=[["Unit price"], [1]],
    )
    only(messages, "Prices!A2", "810,000,000 offers")


def test_the_table_reference_is_current():
    page = (Path(__file__).parents[3] / "docs" / "tables.md").read_text(encoding="utf-8")
    assert page == reference.refreshed(page), reference.__doc__
