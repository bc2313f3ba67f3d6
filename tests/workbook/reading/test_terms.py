"""Each purchasing term reaches the problem, and can be traced back to its cells."""

import math

import pandas as pd
import pytest

from tests.workbook.reading.books import DEMAND, PRICES, inputs, only, problem, problems
from xlsolver.problem import amounts
from xlsolver.problem.terms import (
    Delivery,
    Fact,
    Need,
    Offer,
    Product,
    Rule,
    RuleKind,
    Settings,
    Supplier,
    TruckType,
)
from xlsolver.problem.tiers import FREE, Tiers
from xlsolver.problem.wording import Remark
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_frames

RULES = ["Rule", "Amount", "Supplier", "Product", "Period"]
ORDERS = ["Period", "Supplier", "Product", "Quantity"]
EVERYTHING = {
    "Settings": [
        ["Setting", "Value"],
        *[
            ["Method", "Recourse"],
            ["Surplus", "lost"],
            ["Whole stock", True],
            ["Solver", "CBC"],
            ["Time limit (s)", 5],
        ],
        *[["Gap", "1%"], ["Seed", 3], ["Emission price", 0.5], ["Emission cap", 900], ["Truck capacity", 40]],
    ],
    "Suppliers": [
        ["Supplier", "Contract cost", "Lead time", "Minimum order value"],
        ["S1", 100, 1, 250],
        ["S2"],
    ],
    "Products": [
        [
            "Product",
            "Opening stock",
            "Whole units",
            "Size",
            "Salvage value",
            "Closing stock",
            "Service level",
        ],
        ["P1", 4, "no", 2.5, -1, 6, 0.95],
        ["P2"],
    ],
    "Capacity": [["Supplier", "Capacity", "Minimum order", "Pack size"], ["S1", 80, 12, 6], ["S2", 70]],
    "Rates": [["Reject rate", "Reject std dev", "Late rate", "Late std dev"], [0.1, 0.01, 0.2, 0.02]],
    "Penalties": [["Reject penalty", "Late penalty"], [3, 2]],
    "Emissions": [["Product", "Unit emissions"], ["P1", 1.5]],
    "LockedOrders": [ORDERS, [1, "S1", "P1", 18], ["All", "S2", "All", 0]],
    "Transport": [["Supplier", "Cost per truck", "Truck emissions"], ["S1", 200, 30]],
    "OrderCosts": [["Order cost"], [50]],
    "Holding": [["Holding cost"], [1.25]],
    "Alternatives": [["Product", "Alternative cost"], ["All", 60], ["P2", "none"]],
    "Warehouse": [["Warehouse capacity", "Safety stock", "Storage emissions"], [90, 2, 0.1]],
    "OnOrder": [["Period", "Product", "Quantity"], [1, "P1", 8]],
    "SharedWarehouse": [["Period", "Shared capacity"], ["All", 300], [3, "no limit"]],
    "Rules": [RULES, ["at most N suppliers", 2], ["must use", None, "S1"]],
}


@pytest.fixture(scope="module")
def everything():
    return inputs(**EVERYTHING)


def test_every_term_is_read(everything):
    read = everything.task.problem
    assert read.settings == Settings("recourse", "lost", True, "cbc", 5, 0.01, 3, 0.5, 900)
    assert read.suppliers == (Supplier("S1", 100), Supplier("S2"))
    assert {(one.supplier, one.lead_time) for one in read.offers} == {(0, 1), (1, 0)}
    assert read.products == (Product("P1", 4, False, 2.5, -1, 6, 0.95), Product("P2"))
    assert read.offers[0] == Offer(0, 0, 0, Tiers.flat(20), 80, 12, 6, 0.1, 0.01, 0.2, 0.02, 3, 2, 1.5, 18, 1)
    assert [one.locked for one in read.offers[:6]] == [18, None, 0, None, None, 0]
    assert read.needs[0][0] == Need(amounts.certain(10), Tiers.flat(1.25), 60, 90, 2, 8, 0.1)
    assert read.needs[0][1].alternative_cost is None
    assert read.deliveries[0] == (Delivery(50, (TruckType(40, Tiers.flat(200), "", 30),), 250), Delivery(50))
    assert read.shared_capacity == (300, 300, math.inf)
    assert everything.warnings == ()


@pytest.mark.parametrize(
    ("fact", "cells"),
    [
        (Fact("prices", 0, 1, 0), "Prices!C4"),
        (Fact("capacity", 2, product=0), "Capacity!B2:B3"),
        (Fact("capacity", 2, product=1), "Capacity!B2"),
        (Fact("minimum_order", 0, 0, 0), "Capacity!C2"),
        (Fact("minimum_order", 0, 1, 0), ""),
        (Fact("pack_size", 0, 0, 1), "Capacity!D2"),
        (Fact("locked", 0, 0, 0), "LockedOrders!D2"),
        (Fact("whole_units", 0, 0, 0), "Products!C2"),
        (Fact("service_level", product=0), "Products!G2"),
        (Fact("closing_stock", 2, product=0), "Products!F2"),
        (Fact("lead_time", supplier=0), "Suppliers!C2"),
        (Fact("minimum_order_value", 1, 0), "Suppliers!D2"),
        (Fact("trucks", 1, 0), "Transport!B2"),
        (Fact("demand", 1, product=0), "Demand!C3"),
        (Fact("demand", product=0), "Demand!C2:C4"),
        (Fact("holding", 0, product=1), "Holding!A2"),
        (Fact("alternative_cost", 0, product=1), "Alternatives!B3"),
        (Fact("safety_stock", 0, product=0), "Warehouse!B2"),
        (Fact("on_order", 0, product=0), "OnOrder!C2"),
        (Fact("shared_capacity", 0), "SharedWarehouse!B2"),
        (Fact("emission_cap"), "Settings!B10"),
        (Fact("surplus", 0, product=0), "Settings!B3"),
        (Fact("rule", rule=0), "Rules!A2:B2"),
    ],
)
def test_a_fact_names_its_cells(everything, fact, cells):
    assert everything.cells_of(fact) == cells


def test_a_remark_is_followed_by_its_cells(everything):
    remark = Remark("P1 is short.", (Fact("capacity", 0, product=0), Fact("demand", 0, product=0)))
    assert everything.describe(remark) == "P1 is short (Capacity!B2:B3, Demand!C2)."


def test_truck_types_and_whose_capacity_counts():
    read = problem(
        Transport=[
            ["Supplier", "Truck type", "Cost per truck", "Truck capacity"],
            *[["All", None, 100], ["S1", "Van", 80, 10], ["S1", "Lorry", 200]],
        ],
        Suppliers=[["Supplier", "Truck capacity"], ["S1", 60], ["S2"]],
        Settings=[["Setting", "Value"], ["Truck capacity", 50]],
    )
    assert [delivery.trucks for delivery in read.deliveries[0]] == [
        (TruckType(10, Tiers.flat(80), "Van"), TruckType(60, Tiers.flat(200), "Lorry")),
        (TruckType(50, Tiers.flat(100)),),
    ]


def test_trucks_exist_only_where_they_cost_or_emit():
    header = ["Supplier", "Cost per truck", "Truck emissions", "Truck capacity"]
    read = problem(Transport=[header, ["S1", 0], ["S2", None, 5, 20]])
    assert [delivery.trucks for delivery in read.deliveries[0]] == [(), (TruckType(20, FREE, "", 5),)]
    only(problems(Transport=[header, ["S1", 90]]), "Transport!B2", "Truck capacity")


@pytest.mark.parametrize(
    ("row", "rules"),
    [
        (["At least N suppliers", 2], [Rule(RuleKind.LEAST_SUPPLIERS, 2)]),
        (["at most 1 supplier", None, "All", "P2"], [Rule(RuleKind.MOST_SUPPLIERS, 1, product=1)]),
        (
            ["at most N suppliers", 1, None, "Each"],
            [Rule(RuleKind.MOST_SUPPLIERS, 1, product=p) for p in (0, 1)],
        ),
        (["share at least", "20 %", "S2"], [Rule(RuleKind.LEAST_SHARE, 0.2, 1)]),
        (["share at most", 0.6, None, "P1"], [Rule(RuleKind.MOST_SHARE, 0.6, product=0)]),
        (["must use", None, "S2", None, "1-3"], [Rule(RuleKind.MUST_USE, supplier=1)]),
        (["never use", None, "S1", "P2", "2-3"], [Rule(RuleKind.NEVER_USE, 0, 0, 1, (1, 2))]),
        (["budget", "1,200.50", None, None, 2], [Rule(RuleKind.BUDGET, 1200.5, periods=(1,))]),
    ],
)
def test_rules(row, rules):
    assert problem(Rules=[RULES, row, row]).rules == tuple(rules)


def test_a_narrow_budget_wins_over_a_wide_one():
    read = problem(Rules=[RULES, ["budget", 100], ["budget", 500, None, None, 2]])
    assert read.rules == (
        Rule(RuleKind.BUDGET, 100, periods=(0, 2)),
        Rule(RuleKind.BUDGET, 500, periods=(1,)),
    )


@pytest.mark.parametrize(
    ("row", "where", "words"),
    [
        (["never uze", None, "S1"], "A2", 'Did you mean "never use"'),
        (["must use"], "A2", "names no supplier"),
        (["budget"], "A2", "no Amount"),
        (["at most N suppliers", 5, "S1"], "C2", "supplier"),
        (["budget", 5, None, "Each"], "D2", "product"),
        (["at most N suppliers", 2, None, None, 1], "E2", "period"),
        (["at most N suppliers", 1.5], "B2", "whole"),
        (["share at most", 60], "B2", "percent sign"),
        (["at most 2 suppliers", 3], "A2", "says 2"),
    ],
)
def test_a_rule_that_cannot_be_kept_as_typed_is_refused(row, where, words):
    only(problems(Rules=[RULES, row]), f"Rules!{where}", words)


def test_the_buyers_own_plan():
    assert inputs().task.own_plan is None
    assert inputs(OwnPlan=[ORDERS, ["1-2", "S2", "P1", 9], [3, "S1", "P2", 0]]).task.own_plan == {
        2: 9,
        5: 9,
    }


@pytest.mark.parametrize("table", ["OwnPlan", "LockedOrders"])
def test_an_order_needs_an_offer(table):
    only(problems(**{table: [ORDERS, [1, "S2", "P2", 9]]}), f"{table}!D2", "no offer")


@pytest.mark.parametrize(
    ("cells", "demand"),
    [
        ({"Low": 10, "Likely": 20, "High": 50}, amounts.Trapezoid(10, 20, 20, 50)),
        ({"Low": 10, "Demand": 20, "Likely to": 30, "High": 50}, amounts.Trapezoid(10, 20, 30, 50)),
        ({"Low": 10, "High": 50, "Distribution": "uniform"}, amounts.Trapezoid(10, 30, 30, 50)),
        ({"Demand": 20, "Std dev": 4}, amounts.Normal(20, 4)),
        ({"Demand": 20, "Std dev": 4, "Distribution": "Log-normal"}, amounts.Lognormal(20, 4)),
    ],
)
def test_shapes_of_demand(cells, demand):
    assert problem(Demand=[["Period", *cells], [1, *cells.values()]]).needs[0][0].demand == demand


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Low": 30, "Demand": 20, "High": 50}, "rising order"),
        ({"Low": 10, "Demand": 20}, "lacks"),
        ({"Low": 10, "Demand": 20, "High": 50, "Distribution": "uniform"}, "triangular"),
        ({"Distribution": "uniform", "Demand": 20}, "Low and High"),
        ({"Membership": 0.9, "Demand": 20}, "largest membership"),
        ({"Membership": 1}, "no Demand"),
    ],
)
def test_a_shape_that_does_not_hold_together_is_refused(cells, words):
    only(problems(Demand=[["Period", *cells], [1, *cells.values()]]), "Demand!B2", words)


def frames(**tables):
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in tables.items()}


def test_dataframes_read_as_sheets_do(everything):
    padded = {
        name: [[*row, *[None] * (len(rows[0]) - len(row))] for row in rows]
        for name, rows in EVERYTHING.items()
    }
    read = read_frames(frames(Prices=PRICES, Demand=DEMAND, **padded))
    assert (read.task, read.fingerprint) == (everything.task, everything.fingerprint)


def test_a_pivoted_dataframe_is_appendix_form():
    tables = frames(prices=PRICES, demand=DEMAND)
    tables["demand"] = tables["demand"].pivot(index="Period", columns="Product", values="Demand")
    assert read_frames(tables).task.problem == problem()


def test_flags_win_over_settings_and_are_checked():
    tables = frames(Prices=PRICES, Demand=DEMAND, Settings=[["Setting", "Value"], ["Seed", 4], ["Gap", 0.5]])
    settings = read_frames(tables, {"gap": 0, "seed": None, "solver": "highs"}).task.problem.settings
    assert settings == Settings(gap=0, seed=4, solver="highs")
    with pytest.raises(InputError, match="Time limit cannot be negative"):
        read_frames(tables, {"time_limit": -1})
    with pytest.raises(InputError, match='Did you mean "Capacity"'):
        read_frames(tables | {"Capacty": tables["Prices"]})


def test_the_fingerprint_follows_content_not_place():
    assert inputs(Prices=[["Quotes"], [], *PRICES]).fingerprint == inputs().fingerprint
    assert inputs(Prices=[*PRICES[:3], ["S2", "P1", 22.0001]]).fingerprint != inputs().fingerprint
    assert inputs(Suppliers=[["Supplier"], ["S1"], ["S2"], ["S3"]]).fingerprint != inputs().fingerprint
