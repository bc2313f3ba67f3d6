"""Scenarios, variations and history, from cells."""

import statistics

import pandas as pd
import pytest
from pytest import approx

from xlsolver.problem.amounts import certain, fuzzy, lognormal, normal, triangle, uniform
from xlsolver.problem.terms import Fact
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_frames
from xlsolver.workbook.schema.parts import Kind
from xlsolver.workbook.schema.variable import VARIABLES

_ = None
BASE = {
    "Settings": [["Setting", "Value"], ["Periods", 2], ["Truck capacity", 40]],
    "Prices": [
        ["Supplier", "Product", "From quantity", "Unit price"],
        ["S1", "P1", 0, 10],
        ["S1", "P1", 6, 8],
        ["S2", "P1", 0, 9],
        ["S2", "P2", 0, 20],
    ],
    "Transport": [["Supplier", "Cost per truck"], ["S1", 100]],
    "Demand": [["Product", "Demand", "Std dev"], ["P1", 50, 10], ["P2", 30, _]],
    "Rates": [["Supplier", "Reject rate"], ["S1", 0.4]],
    "Rules": [["Rule", "Amount"], ["budget", 1000]],
}


def read(**tables):
    given = {name: rows for name, rows in (BASE | tables).items() if rows}
    return read_frames({name: pd.DataFrame(rows, columns=head) for name, (head, *rows) in given.items()})


def refusal(**tables):
    with pytest.raises(InputError) as raised:
        read(**tables)
    (problem,) = raised.value.problems
    return str(problem)


def what_if(*rows):
    """Each row is a dict of the cells beside the variation's name."""
    head = list(dict.fromkeys(name for row in rows for name in ("Variation", *row)))
    return {"WhatIf": [head, *([({"Variation": "V"} | row).get(name) for name in head] for row in rows)]}


def varied(*rows):
    (variation,) = read(**what_if(*rows)).task.variations
    return variation.build()


def test_scenarios_read_the_same_in_appendix_and_long_form():
    appendix = read(
        ActualDemand=[
            ["Scenario", "Period", "P1", "P2"],
            ["Boom", 1, 70, 40],
            [_, 2, 80, _],
            [2, "All", 5, _],
        ],
        ActualLate=[["Scenario", "Period", "P1", "P2"], ["BOOM", 2, _, 0.3]],
    )
    long = read(
        ActualDemand=[
            ["Scenario", "Period", "Product", "Demand"],
            ["Boom", "All", "P1", 70],
            ["Boom", 2, "P1", 80],
            ["Boom", 1, "P2", 40],
            ["2", "1-2", "P1", 5],
        ],
        ActualLate=[["Scenario", "Period", "Supplier", "Product", "Late rate"], ["Boom", 2, "S2", "P2", 0.3]],
    )
    boom, second = appendix.task.scenarios
    assert appendix.task.scenarios == long.task.scenarios
    assert (boom.name, boom.demand) == ("Boom", {(0, 0): 70, (0, 1): 40, (1, 0): 80})
    assert boom.late_rate == {appendix.task.problem.offers_at[1, 1, 1][0]: 0.3}
    assert (second.name, second.demand, second.late_rate) == ("2", {(0, 0): 5, (1, 0): 5}, {})


def test_actuals_with_no_scenario_name_are_one_scenario_and_no_source_of_the_plans_facts():
    inputs = read(ActualDemand=[["Product", "Demand"], ["P2", 7]])
    assert [one.demand for one in inputs.task.scenarios] == [{(0, 1): 7, (1, 1): 7}]
    assert inputs.cells_of(Fact("demand", 0, product=1)) == "Demand!B3"


def test_actual_rates_past_the_whole_order_are_refused():
    message = refusal(ActualRejects=[["Reject rate"], [0.6]], ActualLate=[["Late rate"], [0.5]])
    assert message.startswith("ActualRejects!A2") and "ActualLate!A2" in message


def test_a_price_change_moves_every_tier_within_its_keys_only():
    change = {"Input": "unit  price", "Supplier": "S1", "Period": 2, "Change by": "+10%"}
    (variation,) = read(**what_if(change)).task.variations
    assert variation.changes == "Unit price at S1 in period 2 up 10%"
    rates = [offer.prices.rates for offer in variation.build().offers]
    assert rates == [(10, 8), (9,), (20,), approx((11, 8.8)), (9,), (20,)]


def test_rows_of_one_variation_act_together_and_a_blank_period_means_all():
    problem = varied(
        {"Input": "Demand", "Period": 1, "Change by": 0.2},
        {"Variation": _, "Input": "Available", "Supplier": "S2", "Set to": "no"},
        {"Input": "Emission price", "Set to": 0.08},
        {"Input": "Budget", "Change by": -0.25},
        {"Input": "Truck capacity", "Set to": 60},
        {"Input": "Shared capacity", "Period": 2, "Set to": 15},
    )
    assert [need.demand for need in problem.needs[0]] == [normal(60, 12), certain(36)]
    assert problem.needs[1][0].demand == normal(50, 10)
    assert [offer.capacity == 0 for offer in problem.offers] == [False, True, True] * 2
    assert (problem.settings.emission_price, problem.rules[0].amount) == (0.08, 750)
    assert problem.deliveries[1][0].trucks[0].capacity == 60
    assert problem.shared_capacity == (float("inf"), 15)


@pytest.mark.parametrize(
    ("rows", "demand"),
    [
        ([{"Set to": 40, "Membership": 0.5}, {"Set to": 60, "Membership": 1}], fuzzy([(40, 0.5), (60, 1)])),
        ([{"Set to": 50, "Low": 40, "High": 90}], triangle(40, 50, 90)),
        ([{"Low": 40, "High": 90}], uniform(40, 90)),
        ([{"Set to": 50, "Std dev": 5, "Distribution": "lognormal"}], lognormal(50, 5)),
        ([{"Input": "Std dev", "Change by": 0.5}], normal(50, 15)),
        ([{"Low": 40, "High": 60}, {"Input": "Std dev", "Change by": 1}], uniform(30, 70)),
        ([{"Set to": 50, "Low": 40, "High": 90}, {"Change by": 1}], triangle(80, 100, 180)),
    ],
)
def test_a_demand_can_take_another_shape(rows, demand):
    problem = varied(*({"Input": "Demand", "Product": "P1"} | row for row in rows))
    assert [needs[0].demand for needs in problem.needs] == [demand] * 2


@pytest.mark.parametrize("name", VARIABLES)
def test_every_input_on_offer_can_be_set(name):
    column = VARIABLES[name].column
    by_kind = {Kind.FRACTION: 0.25, Kind.YES_NO: "yes" if name == "Whole stock" else "no"}
    value = column.choices[-1] if column.choices else by_kind.get(column.kind, 3)
    settings, rebates = [*BASE["Settings"], ["Period length", "month"]], [["Rebate"], [0.1]]
    task = read(Settings=settings, Rebates=rebates, **what_if({"Input": name, "Set to": value})).task
    assert task.variations[0].build() != task.problem


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            {"Input": "Unit prise", "Change by": 0.1},
            'B2: "Unit prise" is not an input that can be varied. Did',
        ),
        ({"Input": "Demand", "Supplier": "S1", "Change by": 0.1}, "C2: Demand does not go by supplier"),
        ({"Input": "Demand", "Product": "P9", "Change by": 0.1}, 'C2: "P9" is an unknown product'),
        ({"Input": "Demand", "Change by": 20}, "C2: 20 has no percent sign"),
        ({"Input": "Demand", "Change by": 0.1, "Set to": 4}, "D2: This row has both"),
        ({"Input": "Demand"}, "B2: This row does not say how Demand changes"),
        ({"Input": "Demand", "Std dev": 4}, "B2: This demand has no mean"),
        ({"Input": _, "Set to": 4}, "C2: This row names no input"),
        ({"Input": "Lead time", "Change by": 0.5}, "C2: Lead time cannot change by a percentage"),
        ({"Input": "Truck capacity", "Change by": -1}, "C2: Truck capacity cannot fall to 0"),
        ({"Input": "Capacity", "Set to": -3}, "C2: Capacity cannot be negative"),
        ({"Input": "Method", "Set to": "recurse"}, 'C2: "recurse" is not a choice for Method'),
        ({"Input": "Capacity", "Set to": 3, "Membership": 1}, "D2: Membership is only for"),
        ({"Input": "Demand", "Set to": 3, "Membership": 0.5}, "D2: The largest membership"),
        ({"Input": "Late rate", "Set to": 0.7}, 'C2: In the variation "V", the reject and late rates'),
    ],
)
def test_a_bad_variation_is_refused_at_its_cell(row, message):
    assert refusal(**what_if(row)).startswith("WhatIf!" + message)


def test_demand_is_estimated_where_it_is_not_typed():
    steady, erratic = [48, 55, 55, 62], [0, 0, 0, 40]
    history = [["Product", "Demand"], *(["P1", n] for n in steady), *(["P2", n] for n in erratic)]
    task = read(History=history, Demand=[["Period", "Product", "Demand"], [1, "P1", 99]]).task
    first, second = task.problem.needs
    assert first[0].demand == certain(99)
    assert (second[0].demand.mean, second[0].demand.std_dev) == approx((55, statistics.stdev(steady)))
    assert (second[1].demand.outcomes, second[1].demand.probabilities) == ((0, 40), (0.75, 0.25))
    assert [(fit.what, fit.observations, fit.used) for fit in task.fits] == [
        ("Demand (normal)", 4, True),
        ("Demand (as observed)", 4, True),
    ]
    assert [fit.used for fit in read(History=history).task.fits] == [False, False]
    assert read(History=history, Demand=None).task.problem.needs[0][0].demand.mean == 55


def test_rates_are_estimated_by_units_and_typed_ones_win():
    history = [
        ["Supplier", "Product", "Ordered", "Rejected", "Late"],
        ["S1", "P1", 100, 1, 20],
        ["S2", _, 100, 10, _],
        ["S2", _, 300, 6, 40],
        ["S2", "P2", 50, 25, _],
    ]
    typed, by_supplier, by_product = read(History=history).task.problem.offers[:3]
    assert (typed.reject_rate, typed.late_rate) == (0.4, 0.2)
    assert (by_supplier.reject_rate, by_supplier.late_rate) == approx((16 / 400, 40 / 400))
    # Whatever their weights, two deliveries have the sample deviation of their two rates.
    assert by_supplier.reject_std_dev == approx(statistics.stdev([0.10, 0.02]))
    assert (by_product.reject_rate, by_product.reject_std_dev, by_product.late_rate) == (0.5, 0, 0)


def test_a_demand_repeated_for_one_date_counts_once():
    rows = [["Jan", "S1", "P1", 40], ["Jan", "S2", "P1", 40], ["Feb", "S1", "P1", 50]]
    (fit,) = read(History=[["Date", "Supplier", "Product", "Demand"], *rows]).task.fits
    assert (fit.observations, fit.mean) == (2, 45)


@pytest.mark.parametrize(
    ("history", "message"),
    [
        ([["Demand"], [5]], "A2: This demand names no product"),
        ([["Date", "Product", "Demand"], ["Jan", "P1", 5], ["Jan", "P1", 6]], "C3: This cell and History!C2"),
        ([["Supplier", "Rejected"], ["S2", 5]], "B2: Rejected is given, but no units ordered"),
        ([["Ordered", "Rejected", "Late"], [10, 6, 5]], "B2: The rejected and the late units add up"),
        ([["Ordered", "Late", "Late rate"], [10, 5, 0.5]], "B2: This row has both Late and Late rate"),
    ],
)
def test_bad_history_is_refused_at_its_cell(history, message):
    assert refusal(History=history).startswith("History!" + message)
