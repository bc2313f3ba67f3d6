"""Shortfalls plan: the least demand is missed first, then the least stock, and then cost decides."""

import itertools
import math
from random import Random

import pytest

from tests.problems import SOLVERS, offer, problem, with_settings
from xlsolver.optimize import shortfalls
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import discrete, normal
from xlsolver.problem.terms import Rule, RuleKind

METHODS = ("expected", "recourse", "adaptive")


def planned(case, **settings):
    settings = {"solver": "highs", "shortfalls": "plan"} | settings
    return shortfalls.solve(with_settings(case, **settings), Control.lasting(60))


def listed(solution):
    return [(one.period, one.product, one.kind, round(one.quantity, 4)) for one in solution.shortfalls]


# Each has its shortfalls, its cost, and words of the first shortfall's help.
CASES = {
    "a lead time": (
        problem([10, 10], offer(2, lead_time=1), opening_stock=4),
        [(0, 0, "demand", 6)],
        10 * 2,
        "Ask S1 to deliver 6 of the 10 ordered in period 1 at once, 1 period early",
    ),
    "goods on order come too late": (
        problem([5, 10], on_order=[0, 12]),
        [(0, 0, "demand", 5)],
        0,
        "Expedite 5 of the 12 on order for period 2",
    ),
    "demand comes before safety stock": (
        problem([10, 10], offer(1, capacity=[12, 6]), safety_stock=5),
        [(0, 0, "safety stock", 3), (1, 0, "demand", 2), (1, 0, "safety stock", 5)],
        18,
        "Ask S1 for more capacity",
    ),
    "closing stock": (
        problem([10], offer(1, capacity=12), closing_stock=5),
        [(0, 0, "closing stock", 3)],
        12,
        "more capacity",
    ),
    "demand that can wait is missed only at the end": (
        problem([10, 2], offer(1, capacity=4), backorder_cost=3),
        [(1, 0, "demand", 4)],
        8 + 3 * 6,
        "more capacity",
    ),
    "a warehouse below the safety stock": (
        problem([1], offer(1), safety_stock=9, warehouse_capacity=6),
        [(0, 0, "safety stock", 3)],
        7,
        "Make room for 9",
    ),
    "nobody sells it": (
        problem({0: [1], 1: [7]}, offer(3)),
        [(0, 1, "demand", 7)],
        3,
        "no supplier offers it",
    ),
    "a lock stays": (problem([10], offer(1, locked=4)), [(0, 0, "demand", 6)], 4, "Unlock the order with S1"),
    "a budget buys the most units": (
        problem({0: [15], 1: [15]}, offer(5), offer(10, 0, 1), rules=[Rule(RuleKind.BUDGET, 100)]),
        [(0, 1, "demand", 13)],
        15 * 5 + 2 * 10,
        "Ease this: the budget for period 1 is 100",
    ),
    "cost decides who gets a total capacity": (
        problem({0: [15], 1: [15]}, offer(10), offer(5, 0, 1), total_capacity=20),
        [(0, 0, "demand", 10)],
        5 * 10 + 15 * 5,
        "the total capacity of S1 in period 1 is 20",
    ),
    "one supplier may be used": (
        problem({0: [5], 1: [8]}, offer(1), offer(9, 1, 1), rules=[Rule(RuleKind.MOST_SUPPLIERS, 1)]),
        [(0, 0, "demand", 5)],
        8 * 9,
        "at most 1 supplier may be used",
    ),
    "a service level that cannot be reached": (
        problem([10], offer(1, capacity=6), service_level=0.9, alternative_cost=5),
        [(0, 0, "demand", 4)],
        6 + 4 * 5,
        "more capacity",
    ),
}


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("name", CASES)
def test_what_is_missed_and_what_would_help(name, method):
    case, missed, cost, remedy = CASES[name]
    solution = planned(case, method=method)
    assert (solution.status, listed(solution), solution.misses_least) == ("short", missed, True)
    assert (solution.cost, solution.bound) == pytest.approx((cost, cost))
    assert remedy in solution.shortfalls[0].help.text


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", ["a lead time", "cost decides who gets a total capacity"])
def test_every_solver_gives_it(name, solver):
    case, missed, cost, _ = CASES[name]
    solution = planned(case, solver=solver)
    assert (listed(solution), solution.cost) == (missed, pytest.approx(cost))


def test_a_problem_that_has_a_plan_keeps_it():
    solution = planned(problem([9], offer({0: 10, 40: 2}), rules=[Rule(RuleKind.BUDGET, 85)]))
    assert (solution.status, solution.cost, solution.shortfalls) == ("optimal", 80, ())


def test_a_refusal_offers_it_only_where_it_would_help():
    locked = problem([10], offer(5, locked=30), rules=[Rule(RuleKind.BUDGET, 100)])
    assert shortfalls.OFFER in planned(CASES["a lead time"][0], shortfalls="refuse").reasons
    assert shortfalls.OFFER not in planned(locked, shortfalls="refuse").reasons
    solution = planned(locked)
    assert solution.status == "infeasible" and any("locked at 30" in one.text for one in solution.reasons)


@pytest.mark.parametrize("surplus", ["carried", "lost"])
@pytest.mark.parametrize("method", METHODS[1:])
def test_an_uncertain_shortfall_is_an_average(method, surplus):
    either = discrete([(2, 0.5), (8, 0.5)])
    solution = planned(
        problem([either, either], offer(1, lead_time=1), opening_stock=5), method=method, surplus=surplus
    )
    # Half the time 3 are missing at first. Then 8 come, which covers the worst.
    assert (listed(solution), solution.cost) == ([(0, 0, "demand", 1.5)], 8)


@pytest.mark.parametrize("method", METHODS[:2])
def test_a_service_level_holds_for_the_demand_that_can_be_reached(method):
    case = problem([normal(100, 10)] * 3, offer(1, lead_time=1), service_level=0.95, holding=0.1, gap=0.01)
    solution = planned(case, method=method)
    first, *later = (one.quantity for one in solution.shortfalls)
    assert first == pytest.approx(100, abs=0.1) and sum(later) < 0.05 * 200 + 0.5


def small(seed):
    dice = Random(seed)
    return {
        "demand": [[dice.randint(0, 4) for _ in range(2)] for _ in range(2)],
        "prices": [dice.randint(1, 6) for _ in range(2)],
        "packs": [dice.choice([1, 1, 2, 3]) for _ in range(2)],
        "capacity": [dice.randint(1, 6) for _ in range(2)],
        "opening": [dice.choice([0, 0, 2]) for _ in range(2)],
        "safety": [dice.choice([0, 1, 3]) for _ in range(2)],
        "budget": dice.choice([math.inf, 8, 14, 20]),
        "total": dice.choice([math.inf, 4, 6]),
    }


def by_trying_all(demand, prices, packs, capacity, opening, safety, budget, total):
    """The least (demand missed, stock missed, cost), with an order cost of 2 and a holding cost of 1."""
    in_a_period = [
        pair
        for pair in itertools.product(
            *(range(0, most + 1, pack) for most, pack in zip(capacity, packs, strict=True))
        )
        if sum(pair) <= total and pair[0] * prices[0] + pair[1] * prices[1] <= budget
    ]

    def outcome(orders):
        missed, under, cost = 0, 0, 2 * sum(map(any, orders))
        for product, stock in enumerate(opening):
            for period, pair in enumerate(orders):
                stock += pair[product] - demand[product][period]
                missed, stock = missed + max(-stock, 0), max(stock, 0)
                under, cost = (
                    under + max(safety[product] - stock, 0),
                    cost + stock + pair[product] * prices[product],
                )
        return missed, under, cost

    return min(map(outcome, itertools.product(in_a_period, repeat=2)))


@pytest.mark.parametrize("seed", range(15))
def test_it_agrees_with_trying_every_plan(seed):
    terms = small(seed)
    case = problem(
        dict(enumerate(terms["demand"])),
        *(
            offer(terms["prices"][i], 0, i, pack_size=terms["packs"][i], capacity=terms["capacity"][i])
            for i in (0, 1)
        ),
        opening_stock=dict(enumerate(terms["opening"])),
        safety_stock=dict(enumerate(terms["safety"])),
        total_capacity=terms["total"],
        rules=[Rule(RuleKind.GOODS_BUDGET, terms["budget"])] * (terms["budget"] < math.inf),
        order_cost=2,
        holding=1,
    )
    solution = planned(case, solver="cbc" if seed % 5 == 0 else "highs")
    missed = [
        sum(one.quantity for one in solution.shortfalls if one.kind == kind)
        for kind in ("demand", "safety stock")
    ]
    assert (*missed, solution.cost) == pytest.approx(by_trying_all(**terms), abs=1e-4)


@pytest.mark.parametrize("name", ["a budget buys the most units", "one supplier may be used"])
def test_the_way_for_large_problems_finds_the_same_but_claims_less(name, monkeypatch):
    monkeypatch.setattr(shortfalls, "_FEW_OFFERS", 0)
    case, missed, cost, _ = CASES[name]
    solution = planned(case)
    assert (listed(solution), solution.cost, solution.misses_least) == (missed, pytest.approx(cost), False)


def test_the_way_for_large_problems_serves_demand_first_and_rebuilds_the_stock(monkeypatch):
    monkeypatch.setattr(shortfalls, "_FEW_OFFERS", 0)
    case = problem([4, 12, 2], offer(1), safety_stock=5, rules=[Rule(RuleKind.BUDGET, 7)])
    # Seven come each period: 3 are left, then 2 are missed, and then 5 are left.
    assert listed(planned(case)) == [
        (0, 0, "safety stock", 2),
        (1, 0, "demand", 2),
        (1, 0, "safety stock", 5),
    ]
