"""Needs are worked out by hand beside each case."""

import csv
import math

import pytest

import xlsolver
from tests.cycle.books import on_sheet, problem_of, solved, type_on_sheet
from tests.workbook.reading.books import cells, table, warned
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_cells

PRICES = "Supplier|Product|Unit price; A|Bolt|1; A|Motor|50; A|Seal|2"
PUMPS = "Parent|Component|Quantity|Scrap %; Pump|Drive|2; Pump|Bolt|4|5; Drive|Motor|1; Drive|Bolt|3"
DEMAND = "Period|Product|Demand; 1|Pump|10; 2|Pump|20"


def read(answers=None, **tables):
    given = {"Prices": PRICES, "Recipes": PUMPS, "Demand": DEMAND, **tables}
    source = cells({name: table(text) for name, text in given.items() if text})
    return read_cells(source, answers=answers)


def answered(option, **tables):
    (question,) = read(**tables).questions
    return read({question.id: next(one for one in question.options if option in one)}, **tables)


def demands(problem, name):
    position = [product.name for product in problem.products].index(name)
    return [row[position].demand for row in problem.needs]


def needs(inputs, name):
    return [demand.mean for demand in demands(inputs.task.problem, name)]


def refusal(**tables):
    with pytest.raises(InputError) as raised:
        read(**tables)
    return str(raised.value)


@pytest.mark.parametrize("name", ["Recipes", "BOM", "Bill of materials"])
def test_demand_goes_through_any_depth_with_scrap_on_top(name):
    inputs = read(**{"Recipes": None, name: PUMPS})
    assert needs(inputs, "Motor") == [20, 40]
    assert needs(inputs, "Bolt") == [102, 204]  # 4 x 1.05 + 2 x 3 for each pump
    assert not inputs.warnings and not inputs.questions


def test_a_parents_stock_and_open_orders_come_off_and_its_safety_stock_on():
    inputs = read(
        Products="Product|Opening stock|Safety stock; Pump|12|; Drive|1|5; All||100",
        OnOrder="Period|Product|Quantity; 2|Pump|3",
    )
    # Pumps: none, then 20 - 2 - 3 = 15. Drives: 5 - 1 = 4, then 30. The row for All is for what is bought.
    assert needs(inputs, "Motor") == [4, 30]
    assert needs(inputs, "Bolt") == [12, 15 * 4.2 + 90]


def test_a_parents_stock_expires():
    inputs = read(Products="Product|Opening stock|Shelf life; Pump|25|1; All|0|")
    assert needs(inputs, "Motor") == [0, 40]


def test_a_parts_own_demand_adds_and_each_source_is_listed():
    inputs = read(Demand=DEMAND + "; 2|Motor|7", Products="Product|Opening stock; Drive|6; All|0")
    assert needs(inputs, "Motor") == [14, 47]
    names = [product.name for product in inputs.task.problem.products]
    listed = {
        (names[one.product], one.parent is not None and names[one.parent]): one.quantities
        for one in inputs.task.sources
    }
    assert listed["Motor", False] == (0, 7) and listed["Motor", "Drive"] == (14, 40)
    assert listed["Drive", "Pump"] == (20, 40) and listed["Drive", "Drive"] == (-6, 0)


def test_a_batch_and_units_are_converted():
    inputs = read(
        Prices="Supplier|Product|Unit price; A|Flour|1; A|Tomato|2",
        Products="Product|Unit; Flour|kg; Tomato|kg; Sauce|litre; Pizza|",
        Recipes="Parent|Component|Quantity|Unit|Makes; Pizza|Flour|250|g; |Sauce|80 ml; Sauce|Tomato|6|kg|4",
        Demand="Product|Demand; Pizza|100",
    )
    assert needs(inputs, "Flour") == [25]
    assert needs(inputs, "Tomato") == [12]  # 8 litres, at 6 kg for 4


def test_grams_of_a_product_with_no_unit_are_a_question():
    tables = {"Recipes": "Parent|Component|Quantity|Unit; Pump|Seal|250|g"}
    assert needs(read(**tables), "Seal") == [2.5, 5]
    (question,) = read(**tables).questions
    assert needs(read({question.id: "g"}, **tables), "Seal") == [2500, 5000]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("; Motor2|Pump|1; Drive|Motor2|1", ["circle", "Pump", "Drive", "Motor2"]),
        ("; Drive|Drive|1", ["Drive contains Drive"]),
        ("; Drive|Seal", ["Recipes!", "no Quantity"]),
        ("; Drive|Seal|-1", ["Recipes!C6"]),
    ],
)
def test_a_recipe_that_cannot_be_followed_is_refused(more, words):
    said = refusal(Recipes=PUMPS + more)
    assert all(word in said for word in words), said


def test_an_unknown_component_is_a_question():
    tables = {"Recipes": PUMPS + "; Pump|Seel|1"}
    assert needs(read(**tables), "Seal") == [0, 0]
    assert needs(answered("It is Seal", **tables), "Seal") == [10, 20]
    with pytest.raises(InputError, match="has no price"):
        answered("must be bought", **tables)


def test_a_parent_with_a_price_is_bought_until_the_buyer_says_that_it_is_made():
    tables = {"Prices": PRICES + "; A|Drive|70"}
    assert needs(read(**tables), "Motor") == [0, 0] and needs(read(**tables), "Drive") == [20, 40]
    made = answered("made", **tables)
    assert needs(made, "Motor") == [20, 40]
    assert 70 not in {offer.prices.rates[0] for offer in made.task.problem.offers}


def test_a_sheet_of_this_name_that_no_demand_reaches_changes_nothing():
    own = "Parent|Component|Quantity; Soup|Salt|a pinch; Soup|Soup|1"
    demand = "Period|Product|Demand; 1|Bolt|10"
    with_sheet, without = read(Recipes=own, Demand=demand), read(Recipes=None, Demand=demand)
    assert with_sheet.task.problem == without.task.problem
    assert with_sheet.fingerprint == without.fingerprint and not with_sheet.warnings


def test_the_spreads_of_parents_add_up_and_the_shared_one_is_told():
    inputs = read(
        Recipes=PUMPS + "; Fan|Motor|1", Demand="Period|Product|Demand|Std dev; 1|Pump|100|15; 1|Fan|200|40"
    )
    (motor,) = demands(inputs.task.problem, "Motor")
    assert (motor.mean, motor.std_dev) == (400, pytest.approx(math.hypot(2 * 15, 40)))
    assert "parts of Pump rise and fall together" in warned(inputs)


def test_one_parents_outcomes_keep_their_shape():
    inputs = read(Demand="Period|Product|Demand|Probability; 1|Pump|0|0.75; 1|Pump|8|0.25")
    (motor,) = demands(inputs.task.problem, "Motor")
    assert (motor.outcomes, motor.probabilities) == ((0, 16), (0.75, 0.25))


def test_past_usage_of_a_part_fills_only_the_periods_with_no_schedule():
    tables = {"History": "Product|Demand; Motor|33; Seal|5", "Settings": "Setting|Value; Periods|3"}
    assert needs(read(**tables), "Motor") == [20, 40, 33]
    assert needs(read(**tables), "Seal") == [5, 5, 5]
    assert needs(answered("extra", **tables), "Motor") == [53, 73, 33]


def test_the_history_of_a_dish_becomes_its_ingredients():
    inputs = read(Demand=None, History="Product|Demand; Pump|6", Settings="Setting|Value; Periods|2")
    assert needs(inputs, "Motor") == [12, 12]


def test_variations_and_scenarios_of_a_parent_reach_its_parts():
    task = read(
        Products="Product|Opening stock; Pump|10; All|0",
        WhatIf="Variation|Input|Change by; Boom|Demand|0.5",
        ActualDemand="Scenario|Period|Product|Demand; Slump|1|Pump|4",
    ).task
    assert [one.mean for one in demands(task.variations[0].build(), "Motor")] == [10, 60]
    assert task.scenarios[0].demand == pytest.approx({(1, 1): 14 * 10.2, (1, 2): 28})


def test_a_parents_stock_is_used_once_through_a_roll(tmp_path):
    given = {"Prices": PRICES.removesuffix("; A|Seal|2"), "Recipes": PUMPS, "Demand": DEMAND}
    given["Products"] = "Product|Opening stock|Holding cost; Pump|15|9; All|0|0.1"
    given["Rules"] = "Rule|Amount|Product; at least N suppliers|1|Each"
    others = dict.fromkeys(("Holding", "OrderCosts"), ())
    path = solved(tmp_path, others | {name: table(text) for name, text in given.items()})
    # 15 pumps are made, each of 10.2 bolts and 2 motors.
    assert xlsolver.solve(path).cost == pytest.approx(153 + 30 * 50)
    rolled = xlsolver.roll(path, keep_end=True).saved_to
    assert on_sheet(rolled, "Plan's stock") == 5
    assert [one.mean for one in demands(problem_of(rolled), "Motor")] == [30]
    type_on_sheet(rolled, "Count", 8)
    assert [one.mean for one in demands(problem_of(rolled), "Motor")] == [24]


def test_the_factorys_needs(shared, tmp_path):
    factory = shared / "jobs" / "manufacturer"
    path, plan = tmp_path / "plan.xlsx", factory / "Production plan 2027.xlsx"
    xlsolver.import_files(path, [factory / "erp_prices.csv"], table="Prices")
    xlsolver.import_files(path, [plan], table="BOM")
    xlsolver.import_files(path, [plan], table="Demand", sheet="MPS", columns={"Model": "Product"})
    problem = problem_of(path)
    with (factory / "expected_needs.csv").open(encoding="utf-8") as file:
        for name, *expected in list(csv.reader(file))[1:]:
            found = [one.mean for one in demands(problem, name)]
            assert found == pytest.approx([*map(float, expected)], abs=0.005)  # The file has two decimals.
