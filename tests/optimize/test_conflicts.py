"""Why there is no plan: the words, the amounts and the cells."""

import math

import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import tiny
from tests.problems import offer, problem, solved, truck
from tests.workbook.reading import books
from xlsolver.optimize.conflicts import evident, explain
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solving import has_plan
from xlsolver.problem.amounts import discrete, normal
from xlsolver.problem.terms import Fact, Rule, RuleKind
from xlsolver.workbook.reading import read_file

OFFER = ["Period", "Supplier", "Product"]
RULES = ["Rule", "Amount", "Supplier", "Period"]

# S1 sells P1 at 20 and P2 at 15, and S2 sells P1 at 22. P1 needs 10, 30 and 5; P2 needs 7 in period 3.
WORKBOOKS = {
    "capacity": {"Capacity": [[*OFFER, "Capacity"], ["All", "S1", "P1", 9], ["All", "S2", "P1", 6]]},
    "lead time": {"Suppliers": [["Supplier", "Lead time"], ["S1", 1], ["S2", 2]]},
    "opening stock": {
        "Products": [["Product", "Opening stock"], ["P1", 0], ["P2", 50]],
        "Warehouse": [["Product", "Warehouse capacity"], ["P2", 40]],
    },
    "locked order": {
        "LockedOrders": [[*OFFER, "Quantity"], [2, "S2", "P1", 25]],
        "Capacity": [[*OFFER, "Pack size"], ["All", "S2", "P1", 10]],
    },
    "budget": {"Rules": [RULES, ["budget", 350]]},
    "rules": {"Rules": [RULES, ["must use", None, "S2"], ["budget", 5000], ["at most N suppliers", 1]]},
    "minimum order": {
        "Capacity": [[*OFFER, "Minimum order"], ["All", "S2", "P1", 8], [3, "S1", "P2", 20]],
        "Warehouse": [
            ["Period", "Product", "Warehouse capacity"],
            ["1-2", "P2", 0],
            [3, "P2", 10],
            ["All", "P1", 90],
        ],
    },
}
HEADLINE = "No plan can keep to all of the following terms. Easing one of them ends this conflict."
LET_IT_WAIT = "A Backorder cost for P1 in Products would let demand wait for later deliveries."
TOLD = {
    "capacity": [
        # 9 + 6 in each period, of which period 1 takes 10.
        "P1 needs 30 in period 2; suppliers can deliver 15, at most 5 can be left from before and there is"
        " no alternative cost (Capacity!D2:D3, Demand!C2:C3).",
        # 45 are needed in all, and 45 can come.
        LET_IT_WAIT,
    ],
    "lead time": [
        "P1 needs 10 in period 1; suppliers can deliver 0 (S1 has a lead time of 1 period and S2 has a lead"
        " time of 2 periods) and there is no alternative cost (Demand!C2, Suppliers!B2:B3).",
        LET_IT_WAIT,
    ],
    "opening stock": [
        "P2 ends period 1 with at least 50 in stock, because of its opening stock; the warehouse holds 40"
        " (Products!B3, Warehouse!B2)."
    ],
    "locked order": [
        "The locked order of 25 P1 from S2 in period 2 is not in whole packs of 10"
        " (Capacity!D2, LockedOrders!D2)."
    ],
    "budget": [
        # (10 + 30) * 20 against 2 * 350.
        "The demand for P1 up to period 2 has no alternative cost, and costs at least 800 even at the lowest"
        " prices; the budget until then is 700 (Demand!C2:C3, Rules!A2:B2)."
    ],
    "rules": [
        HEADLINE,
        "P2 needs 7 in period 3, and there is no alternative cost (Demand!C5).",
        "S2 must be used (Rules!A2, C2).",
        "At most 1 supplier may be used (Rules!A4:B4).",
    ],
    "minimum order": [
        HEADLINE,
        "P2 needs 7 in period 3, and there is no alternative cost (Demand!C5).",
        "S1 has a minimum order for P2 of 20 in period 3 (Capacity!D3).",
        "The warehouse capacity for P2 is 0 in period 2 and 10 in period 3 (Warehouse!C2:C3).",
    ],
}


@pytest.mark.parametrize("solver", ["auto", "cbc"])
@pytest.mark.parametrize("cause", WORKBOOKS)
def test_a_workbook_with_no_plan_is_explained_with_its_cells(tmp_path, cause, solver):
    inputs = read_file(books.saved(books.workbook(**WORKBOOKS[cause]), tmp_path))
    solution = solved(inputs.task.problem, solver)
    assert solution.status == "infeasible"
    assert list(map(inputs.describe, solution.reasons)) == TOLD[cause]


def ruled(*rules, **terms):
    return problem([10], offer(5, **terms), offer(6, supplier=1), rules=rules)


# A problem, the terms that its explanation points at, and words that it must have.
EVIDENT = {
    "a warehouse too small to buy ahead": (
        problem([10, 140], offer(5, capacity=[200, 95]), warehouse_capacity=20),
        "demand capacity warehouse_capacity",
        "can deliver 95, the warehouse holds only 20",
    ),
    "packs, rejects and safety stock": (
        problem([6], offer(5, capacity=11, pack_size=4, reject_rate=0.1), on_order=1, safety_stock=3),
        "demand capacity pack_size reject_rate on_order safety_stock",
        "plus a safety stock of 3; suppliers can deliver 7.2",
    ),
    "no offer": (problem([10]), "demand prices", "no supplier offers it"),
    "closing stock above the warehouse": (
        problem([10], offer(5), closing_stock=30, warehouse_capacity=20),
        "closing_stock warehouse_capacity",
        "at least 30 in stock",
    ),
    "a locked order above the warehouse": (
        problem([10], offer(5, locked=30), warehouse_capacity=5),
        "locked warehouse_capacity",
        "at least 20 in stock",
    ),
    "the shared warehouse": (
        problem(
            {0: [0], 1: [0]}, offer(5), offer(5, 0, 1), safety_stock=10, size={1: 2}, shared_capacity=[25]
        ),
        "safety_stock shared_capacity",
        "a room of at least 30",
    ),
    "the emission cap": (
        problem([10], offer(5, unit_emissions=2), emission_cap=15),
        "emission_cap unit_emissions",
        "emits at least 20",
    ),
    "a service level": (
        problem([10, 10], offer(5, capacity=7), alternative_cost=9, service_level=0.9),
        "service_level capacity",
        "takes 18 of its demand of 20; suppliers and stock can cover 14",
    ),
    "recourse with a demand that has no limit": (
        problem([normal(10, 2)], offer(5), method="recourse"),
        "demand method",
        "needs an alternative cost or a service level",
    ),
    "recourse with a demand above the capacity": (
        problem([discrete([(5, 0.5), (20, 0.5)])], offer(5, capacity=15), method="recourse"),
        "demand capacity",
        "can need 20",
    ),
    "recourse with uncertain rejects": (
        problem([10], offer(5, reject_rate=0.1, reject_std_dev=0.01), method="recourse"),
        "demand reject_std_dev",
        "needs an alternative cost or a service level",
    ),
    "recourse with a safety stock that no order can fill": (
        problem(
            [discrete([(4, 0.5), (10, 0.5)])],
            offer(5, lead_time=1),
            opening_stock=8,
            safety_stock=3,
            alternative_cost=9,
            method="recourse",
        ),
        "safety_stock lead_time",
        "leave 2 on average",
    ),
    "goods that do not last": (
        problem([0, 0, 10], offer(5, period=0), shelf_life=2),
        "demand shelf_life prices",
        "its shelf life leaves 0 from before",
    ),
    "a safety stock of goods that do not keep": (
        problem([5], offer(5), shelf_life=1, safety_stock=2),
        "safety_stock shelf_life",
        "none is left at a period's end",
    ),
    "demand that still waits at the end": (
        problem([4, 6], offer(5, capacity=3), backorder_cost=1),
        "demand capacity backorder_cost",
        "needs 6 in period 2, plus 1 that still wait; suppliers can deliver 3",
    ),
    "backorders and a safety stock": (
        problem([4, 6], offer(5, lead_time=1), backorder_cost=1, safety_stock=1),
        "demand safety_stock lead_time",
        "cannot wait while a safety stock is kept",
    ),
    "a total capacity": (
        problem([10], offer(5), size=2, total_capacity=12),
        "demand total_capacity",
        "suppliers can deliver 6 (S1 has a total capacity)",
    ),
    "a goods budget": (
        problem([10], offer(5), rules=[Rule(RuleKind.GOODS_BUDGET, 49)]),
        "demand rule",
        "costs at least 50",
    ),
    "a locked order with a banned supplier": (
        ruled(Rule(RuleKind.NEVER_USE, supplier=0), locked=3),
        "locked rule",
        "never to use",
    ),
    "locked orders with too many suppliers": (
        ruled(Rule(RuleKind.MOST_SUPPLIERS, 1), Rule(RuleKind.MUST_USE, supplier=1), locked=3),
        "locked rule",
        "orders with S1 are locked",
    ),
    "more suppliers than there are": (ruled(Rule(RuleKind.LEAST_SUPPLIERS, 3)), "rule", "only 2 suppliers"),
    "at least more than at most": (
        ruled(Rule(RuleKind.LEAST_SUPPLIERS, 2, product=0), Rule(RuleKind.MOST_SUPPLIERS, 1)),
        "rule",
        "At least 2 suppliers must be used for P1 and at most 1",
    ),
    "must and never": (
        ruled(Rule(RuleKind.MUST_USE, supplier=1), Rule(RuleKind.NEVER_USE, supplier=1)),
        "rule",
        "S2 must be used and S2 may not be used",
    ),
    "shares above the whole": (
        ruled(Rule(RuleKind.LEAST_SHARE, 0.6, 0), Rule(RuleKind.LEAST_SHARE, 0.6, 1)),
        "rule",
        "more than 100%",
    ),
    "shares below the whole": (
        ruled(Rule(RuleKind.MOST_SHARE, 0.4)),
        "rule",
        "Each supplier may have at most 40%",
    ),
}
NARROWED = {
    "a pack above the warehouse": (
        problem([10], offer(5, pack_size=25, capacity=100), warehouse_capacity=5, safety_stock=1),
        "demand pack_size warehouse_capacity",
        "packs of 25",
    ),
    "whole units with no warehouse": (
        problem([2.5], offer(5), warehouse_capacity=0),
        "demand warehouse_capacity whole_units",
        "comes in whole units",
    ),
    "a minimum order value above the capacity": (
        problem([10], offer(5, capacity=12), minimum_order_value=100),
        "demand capacity minimum_order_value",
        "minimum order value of 100",
    ),
    "a total capacity over two products": (
        problem({0: [6, 0], 1: [6, 0]}, offer(5), offer(5, 0, 1), total_capacity=10),
        "demand total_capacity",
        "S1 has a total capacity of 10 in period 1. A Backorder cost for P1 and P2 in Products would",
    ),
    "a capacity over two articles": (
        problem([10], *(offer(5, article=name, joint_capacity=6) for name in "AB")),
        "demand joint_capacity",
        "S1 has a capacity for all articles of P1 of 6 in period 1",
    ),
    "a shelf life and a spend cap": (
        problem([10, 10], offer([1, 9]), shelf_life=1, rules=[Rule(RuleKind.MOST_SPEND, 50)]),
        "demand rule shelf_life",
        "At most 50 may be spent with each supplier. P1 has a shelf life of 1 period.",
    ),
    "a least spend and a supplier's budget": (
        problem([1], offer(5), rules=[Rule(RuleKind.LEAST_SPEND, 50, 0), Rule(RuleKind.BUDGET, 40, 0)]),
        "rule",
        "At least 50 must be spent with S1. The budget with S1 is 40 in period 1.",
    ),
    "a budget and a lead time": (
        problem([0, 10], offer(5, lead_time=1), rules=[Rule(RuleKind.BUDGET, 20, periods=(0,))]),
        "demand rule lead_time",
        "The budget is 20 in period 1",
    ),
    "the emissions of trucks": (
        problem([10], offer(5, minimum_order=2), trucks=(truck(4, 1, truck_emissions=6),), emission_cap=15),
        "demand emission_cap",
        "at most 15",
    ),
    "a service level and a small warehouse": (
        problem([0, 10], offer(5, period=0), alternative_cost=9, service_level=0.9, warehouse_capacity=5),
        "service_level warehouse_capacity",
        "90% of the demand",
    ),
    "minimum orders and the shared warehouse": (
        problem({0: [1], 1: [1]}, *(offer(5, 0, i, minimum_order=9) for i in (0, 1)), shared_capacity=[10]),
        "demand minimum_order shared_capacity",
        "shared warehouse has a room of 10",
    ),
}


def assert_told(reasons, terms, words):
    assert {fact.term for reason in reasons for fact in reason.facts} == set(terms.split())
    assert words in " ".join(reason.text for reason in reasons)


@pytest.mark.parametrize("cause", EVIDENT)
def test_arithmetic_alone_finds(cause):
    case, terms, words = EVIDENT[cause]
    assert_told(evident(case), terms, words)


@pytest.mark.parametrize("cause", NARROWED)
def test_a_solver_narrows_down(cause):
    case, terms, words = NARROWED[cause]
    reasons = solved(case).reasons
    assert reasons[0].text == HEADLINE
    assert_told(reasons, terms, words)


def test_a_conflict_within_one_product_points_at_that_product_and_its_rule():
    rules = [Rule(RuleKind.MUST_USE, supplier=0, product=0), Rule(RuleKind.MUST_USE, supplier=0, product=1)]
    case = problem({0: [1], 1: [0]}, offer(5), offer(5, 0, 1), warehouse_capacity=0, rules=rules)
    facts = [fact for reason in solved(case).reasons for fact in reason.facts]
    assert facts == [Fact("rule", rule=1), Fact("warehouse_capacity", 0, product=1)]


@pytest.mark.parametrize("commercial", [0.0, 0.3])
def test_arithmetic_flags_only_problems_that_have_no_plan(commercial):
    cases = (tiny(seed, 0.3, recourse=seed % 2, most_plans=100, commercial=commercial) for seed in range(200))
    flagged = [case for case in cases if evident(case)]
    assert len(flagged) > 40
    assert {brute_force.optimum(case) for case in flagged} == {math.inf}


@pytest.mark.parametrize("questions", [0, 1, 3])
def test_when_time_runs_out_the_terms_named_still_hold_the_conflict(questions):
    case, terms, _ = NARROWED["a pack above the warehouse"]
    control, asked = Control.lasting(60), []

    def has_plan_for_a_while(relaxed, within):
        asked.append(relaxed)
        if len(asked) > questions:
            control.stop.set()
        return has_plan(relaxed, within)

    headline, *reasons = explain(case, has_plan_for_a_while, control)
    assert len(asked) == questions + 1
    assert "A longer time limit" in headline.text
    assert {fact.term for reason in reasons for fact in reason.facts} >= set(terms.split())


def test_many_conflicts_are_cut_short():
    case = problem({i: [10] for i in range(50)})
    assert [reason.text[:9] for reason in evident(case)[9:]] == ["P10 needs", "There are"]
    reasons = explain(case, has_plan, Control.lasting(0))
    assert reasons[1].text == "The demand for P1, P2, P3, P4 and 46 more has no alternative cost."
