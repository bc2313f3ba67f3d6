"""What a buyer may well type, and what would give a wrong plan if it were read without a word."""

import pytest

from tests.workbook.reading.books import (
    PRICES,
    file_problem,
    file_problems,
    inputs,
    only,
    problems,
    saved,
    workbook,
)


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("HoldingCosts", "Holding"),
        ("Holding cost", "Holding"),
        ("Capacities", "Capacity"),
        ("Lead times", "Suppliers"),
        ("Safety stock", "Warehouse"),
    ],
)
def test_a_sheet_named_after_a_term_is_warned_of(name, meant):
    only(inputs(**{name: [[name], [5]]}).warnings, "", f'"{name}" is not read', f'"{meant}"')


@pytest.mark.parametrize("name", ["Notes", "Data", "Production", "Supplier contacts", "Sheet1"])
def test_other_sheets_are_not(name):
    assert inputs(**{name: [["Anything"], [5]]}).warnings == ()


@pytest.mark.parametrize(
    ("table", "rows", "cell", "shown"),
    [
        ("Holding", [["Holding cost"], [0.02]], "A2", "2%"),
        ("Demand", [["Period", "Demand", "Std dev"], [1, 50, 0.2]], "C2", "20%"),
        ("Products", [["Salvage value"], [-0.1]], "A2", "-10%"),
        ("WhatIf", [["Variation", "Input", "Set to"], ["Dearer", "Unit price", 1.1]], "C2", "110%"),
    ],
)
def test_an_amount_that_shows_as_a_percentage_is_refused(table, rows, cell, shown, tmp_path):
    book = workbook(**{table: rows})
    file_problem(book, tmp_path)
    book[table][cell].number_format = "0%"
    only(file_problems(saved(book, tmp_path)), f"{table}!{cell}", f"{shown} is given as a percentage")


@pytest.mark.parametrize("unit", ["per year", "EUR/yr", "p.a."])
def test_a_yearly_amount_is_warned_of(unit):
    only(inputs(Holding=[[f"Holding cost ({unit})"], [12]]).warnings, "Holding!A1", "for one period")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["Acmee", "P2", 16], '"Acmee" and "Acme" (Prices!A5)'),
        (["Amce", "P2", 16], '"Amce" and "Acme" (Prices!A5)'),
    ],
)
def test_a_name_in_prices_that_looks_like_a_slip_is_warned_of_unless_listed(row, words):
    prices = [*PRICES, ["Acme", "P1", 21], row, ["S10", "P1", 21]]
    only(inputs(Prices=prices).warnings, "Prices!A6", words)
    listed = [["Supplier"], ["S1"], ["S2"], ["S10"], ["Acme"], row[:1]]
    assert inputs(Prices=prices, Suppliers=listed).warnings == ()


def test_an_order_that_a_missing_key_multiplies_is_warned_of():
    only(inputs(OnOrder=[["Product", "Quantity"], ["P1", 5]]).warnings, "OnOrder!B2", "for every period")
    locks = [["Period", "Product", "Quantity"], [1, "P1", 5]]
    only(inputs(LockedOrders=locks).warnings, "LockedOrders!C2", "for every supplier")
    assert inputs(OnOrder=[["Period", "Product", "Quantity"], ["All", "P1", 5]]).warnings == ()
    assert inputs(LockedOrders=[["Period", "Quantity"], [1, 0]]).warnings == ()


def test_a_remedy_does_not_point_at_the_opposite():
    (rule,) = problems(Rules=[["Rule", "Amount"], ["min suppliers", 2]])
    assert "Did you mean" not in rule.remedy
    only(problems(Capacity=[["Supplier", "Fewest"], ["S1", 5]]), "Capacity!A1", '"Minimum order"')


def test_calendar_weeks_are_warned_of_unless_listed():
    demand = [["Week", "Demand"], [52, 20], [1, 30]]
    only(inputs(Demand=demand).warnings, "Demand!A2", "50 periods in a row")
    assert inputs(Demand=demand, Periods=[["Period"], [52], [1]]).warnings == ()


def test_a_free_alternative_is_warned_of():
    costs = [["Product", "Alternative cost"], ["P1", 30], ["P2", 0]]
    only(inputs(Alternatives=costs).warnings, "Alternatives!B3", "running short is free")


@pytest.mark.parametrize("setting", ["Emission price", "Emission cap"])
def test_a_term_on_emissions_is_warned_of_where_there_are_none(setting):
    settings = [["Setting", "Value"], [setting, 5]]
    only(inputs(Settings=settings).warnings, "Settings!B2", "no effect")
    assert inputs(Settings=settings, Emissions=[["Unit emissions"], [1]]).warnings == ()


def test_a_new_last_period_with_no_demand_is_warned_of():
    periods, demand = [["Period"], ["Dec"], ["Jan"]], [["Period", "Demand"], ["Dec", 20]]
    only(inputs(Periods=periods, Demand=demand).warnings, "Periods!A3", "last period, Jan")
    assert inputs(Periods=periods, Demand=[*demand, ["Jan", 0]]).warnings == ()
