"""Each commercial term changes the optimum as worked out here, and is judged to the cent."""

import math

import pytest

from tests.problems import SOLVERS, offer, plan, problem, solved, tiers, truck
from xlsolver.optimize.completion import complete
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import discrete
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Rule, RuleKind

TENTH_FROM_100 = tiers({0: 0, 100: 0.1})
TWO = offer(5), offer(6, 1)
"""S1 asks 5 and S2 asks 6."""
TWO_PRODUCTS = offer(5), offer(6, 1), offer(5, 0, 1), offer(7, 1, 1)
LOW_OR_HIGH = discrete([(0, 0.5), (10, 0.5)])

# The demand and offers, the terms of both problems, the optimum; then the new terms and the new optimum.
CASES = {
    "free delivery": ([22], (offer(5), offer(5.5, 1)), {"order_cost": {0: 25}}, 121, {"free_from": 100}, 110),
    "topping up for free delivery": ([18], (offer(5),), {"order_cost": 25}, 115, {"free_from": 100}, 20 * 5),
    "free delivery still needs its truck": (
        *([18], (offer(5),), {"order_cost": 25, "trucks": (truck(30, 7),)}, 122),
        *({"free_from": 100}, 100 + 7),
    ),
    "order rebate": ([19], (offer(5),), {}, 95, {"rebate": TENTH_FROM_100}, 100 - 10),
    "order rebate, by buying ahead": (
        *([10, 10], (offer(5),), {"holding": 0.5}, 100),
        *({"rebate": TENTH_FROM_100}, 100 - 10 + 10 * 0.5),
    ),
    "plan rebate": ([10, 10], (offer(5), offer(4.8, 1)), {}, 96, {"plan_rebate": {0: TENTH_FROM_100}}, 90),
    "incremental rebate": (
        *([40], (offer(5), offer(4.8, 1)), {}, 192),
        *({"plan_rebate": {0: tiers({0: 0, 100: 0.1}, incremental=True)}}, 200 - 10),
    ),
    "both rebates": (
        [20],
        (offer(5),),
        {},
        100,
        {"rebate": TENTH_FROM_100, "plan_rebate": TENTH_FROM_100},
        80,
    ),
    "earlier spend reaches a rebate": (
        *([4], (offer(5), offer(4, 1)), {"plan_rebate": {0: TENTH_FROM_100}}, 16),
        *({"spent": {0: 80}}, 20 - 10),
    ),
    "what earlier spend earned is not credited again": (
        *([4], (offer(5), offer(4.8, 1)), {"plan_rebate": {0: TENTH_FROM_100}}, 19.2),
        *({"spent": {0: 300}}, 20 - 2),
    ),
    "total capacity": (
        *({0: [10], 1: [10]}, TWO_PRODUCTS, {"size": {1: 1.5}}, 100),
        # P2 saves 2 for a room of 1.5, and P1 only 1 for a room of 1.
        *({"total_capacity": {0: 19}}, 10 * 5 + 4 * 5 + 6 * 6),
    ),
    "budget with a supplier": (
        *([10], TWO, {"order_cost": {0: 3}}, 53),
        *({"rules": [Rule(RuleKind.BUDGET, 40, 0)]}, 3 + 7 * 5 + 3 * 6),
    ),
    "goods budget": (
        *([10], TWO, {"order_cost": {0: 3}}, 53),
        *({"rules": [Rule(RuleKind.GOODS_BUDGET, 40, 0)]}, 3 + 8 * 5 + 2 * 6),
    ),
    "spend at most": ([10, 10], TWO, {}, 100, {"rules": [Rule(RuleKind.MOST_SPEND, 60, 0)]}, 60 + 8 * 6),
    "spend at most, with earlier spend": (
        *([10, 10], TWO, {"spent": {0: 20}}, 100),
        *({"rules": [Rule(RuleKind.MOST_SPEND, 60, 0)]}, 40 + 12 * 6),
    ),
    "a cap that earlier spend has passed": (
        *([10], TWO, {"spent": {0: 70}}, 50),
        *({"rules": [Rule(RuleKind.MOST_SPEND, 60, 0)]}, 60),
    ),
    "spend at least": ([10, 10], TWO, {}, 100, {"rules": [Rule(RuleKind.LEAST_SPEND, 30, 1)]}, 30 + 15 * 5),
    "spend at least, beyond all need": (
        [2],
        TWO,
        {},
        10,
        {"rules": [Rule(RuleKind.LEAST_SPEND, 600, 1)]},
        600,
    ),
    "shelf life of one period": ([100] * 3, (offer({0: 2, 300: 1.5}),), {}, 450, {"shelf_life": 1}, 600),
    "shelf life of two periods": ([10] * 3, (offer(5),), {"order_cost": 20}, 170, {"shelf_life": 2}, 190),
    "goods are held until they expire": (
        *([0, 0, 0], (), {"opening_stock": 10, "holding": 1}, 30),
        *({"shelf_life": 3}, 20),
    ),
    "old opening stock": (
        *([2, 8], (offer(5),), {"opening_stock": 10, "shelf_life": 2}, 0),
        *({"opening_expiry": (6,)}, 4 * 5),  # 2 of the 6 are used in time
    ),
    "expiry frees the warehouse": (
        *([3], (offer(1, minimum_order=10), offer(6, 1)), {"warehouse_capacity": 0}, 18),
        *({"shelf_life": 1}, 10),
    ),
    "shelf life under recourse": (
        # Without it, one order of 10 is short in period 2 only where both demands are high.
        *([LOW_OR_HIGH] * 2, (offer(5),), {"method": "recourse", "alternative_cost": 12}, 50 + 120 / 4),
        *({"shelf_life": 1}, 2 * 50),
    ),
    "a late first delivery": (
        [4, 6],
        (offer(5, lead_time=1),),
        {},
        math.inf,
        {"backorder_cost": 2},
        50 + 4 * 2,
    ),
    "waiting for one delivery": (
        *([2, 10], (offer(5),), {"order_cost": 20, "holding": 3}, 100),
        *({"backorder_cost": 1}, 60 + 20 + 2),
    ),
    "what still waits is bought elsewhere": (
        *([4, 6], (offer(5, capacity=3),), {"alternative_cost": [None, 9]}, math.inf),
        *({"backorder_cost": 2}, 6 * 5 + 1 * 2 + 4 * 9),
    ),
    "nothing may wait at the end": (
        [4, 6],
        (offer(5, capacity=3),),
        {},
        math.inf,
        {"backorder_cost": 2},
        math.inf,
    ),
    "opening backorders": ([4], (offer(5),), {}, 20, {"opening_backorders": 3}, 35),
    "waiting counts against a service level": (
        *([10, 10], (offer([9, 5]),), {"backorder_cost": 1}, 110),
        *({"service_level": 0.8}, 6 * 9 + 14 * 5 + 4),
    ),
    "backorders under recourse": (
        *([LOW_OR_HIGH, 10], (offer(5, period=1),), {"method": "recourse", "alternative_cost": 12}, 50 + 60),
        # 10 more are ordered for the demand that waits half of the time.
        *({"backorder_cost": 1}, 20 * 5 + 10 / 2),
    ),
}
OFFER_CASES = {
    "line cost": (
        problem(
            {0: [10], 1: [10]},
            *(one for p in (0, 1) for one in (offer(0.5, 0, p, line_cost=4), offer(0.8, 1, p))),
        ),
        20 * 0.8,  # against 20 * 0.5 + 2 * 4
    ),
    "line cost in each period": (problem([10, 10], offer(5, line_cost=8), holding=0.5), 100 + 8 + 5),
    "line cost in a budget": (
        problem([10], offer(5, line_cost=3), offer(6, 1), rules=[Rule(RuleKind.BUDGET, 40, 0)]),
        3 + 7 * 5 + 3 * 6,
    ),
    "articles": (
        problem([4000], offer(0.04, article="reel", pack_size=3000), offer(0.1, article="loose")),
        120 + 100,
    ),
    "capacity over all articles": (
        problem(
            [10],
            *(offer(p, article=a, capacity=4, joint_capacity=6) for p, a in ((4, "A"), (5, "B"))),
            offer(9, 1),
        ),
        4 * 4 + 2 * 5 + 4 * 9,
    ),
}


def cost(case, solver):
    solution = solved(case, solver, seconds=5)
    return solution.cost if solution.plan else {"infeasible": math.inf}[solution.status]


@pytest.mark.parametrize("name", CASES)
def test_the_term_changes_the_optimum(name):
    demand, offers, terms, before, new_terms, after = CASES[name]
    assert cost(problem(demand, *offers, **terms), "highs") == pytest.approx(before)
    for solver in SOLVERS:
        assert cost(problem(demand, *offers, **terms | new_terms), solver) == pytest.approx(after), solver


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", OFFER_CASES)
def test_a_term_of_an_offer_changes_the_optimum(name, solver):
    assert cost(OFFER_CASES[name][0], solver) == pytest.approx(OFFER_CASES[name][1])


# The terms, and the cost of buying goods worth 10,000 and then a cent less.
THRESHOLDS = {
    "free delivery": ({"order_cost": 25, "free_from": 10_000}, 10_000, 9_999.99 + 25),
    "order rebate": ({"rebate": tiers({0: 0, 10_000: 0.02})}, 9_800, 9_999.99),
    "plan rebate": ({"plan_rebate": tiers({0: 0, 10_500: 0.02}), "spent": 500}, 10_000 - 210, 9_999.99),
}


@pytest.mark.parametrize("name", THRESHOLDS)
def test_a_threshold_is_missed_by_a_cent(name):
    terms, reached, missed = THRESHOLDS[name]
    offers = offer(9_999.99, capacity=1), offer(0.01, product=1)
    case = problem({0: [1], 1: [0]}, *offers, **terms)
    assert price(case, plan(case, [1, 1])).total == pytest.approx(reached, abs=1e-6)
    assert price(case, plan(case, [1, 0])).total == pytest.approx(missed, abs=1e-6)
    stuck = problem({0: [1], 1: [0]}, *offers, warehouse_capacity=0, **terms)
    for solver in SOLVERS:
        for one, optimum in ((case, reached), (stuck, missed)):
            solution = solved(one, solver)
            assert (solution.status, solution.cost) == ("optimal", pytest.approx(optimum, abs=1e-6))


def test_a_cent_counts_in_a_hundred_million():
    case = problem([1], offer(1e8 - 0.01), order_cost=25, free_from=1e8)
    assert price(case, plan(case, [1])).costs["order"] == 25


def test_a_sum_that_a_computer_rounds_down_still_reaches_its_threshold():
    assert 0.7 * 3 < 2.1
    case = problem([3], offer(0.7), order_cost=25, free_from=2.1, rebate=tiers({0: 0, 2.1: 0.5}))
    assert price(case, plan(case, [3])).total == pytest.approx(1.05)


def of_kilos(demand, **terms):
    return problem(demand, offer(1, line_cost=2), whole_units=False, order_cost=3, **terms)


# A problem, orders that keep to it, orders that miss by a cent or a hundredth, and what is then said.
BREACHES = {
    "total capacity": (
        *(of_kilos([0], total_capacity=50), [50], [50.01]),
        "The total capacity of S1 in period 1 is 50, but the orders take 0.01 more.",
    ),
    "budget": (
        *(of_kilos([0], rules=[Rule(RuleKind.BUDGET, 55, 0)]), [50], [50.01]),
        "The budget with S1 for period 1 is 55, but the orders cost 0.01 more.",
    ),
    "goods budget": (
        *(of_kilos([0], rules=[Rule(RuleKind.GOODS_BUDGET, 50)]), [50], [50.01]),
        "The goods budget for period 1 is 50, but the orders cost 0.01 more.",
    ),
    "spend at most": (
        *(of_kilos([0, 0], rules=[Rule(RuleKind.MOST_SPEND, 50, 0)]), [20, 30], [20, 30.01]),
        "At most 50 may be spent with S1, but the plan spends 0.01 too much.",
    ),
    "spend at least": (
        *(of_kilos([0, 0], spent=10, rules=[Rule(RuleKind.LEAST_SPEND, 60, 0)]), [20, 30], [20, 29.99]),
        "At least 60 must be spent with S1, counting the 10 spent before, but the plan spends 0.01 too"
        " little.",
    ),
    "shelf life": (
        *(of_kilos([10, 10, 10], shelf_life=2), [20, 0, 10], [20.01, 0, 9.99]),
        "P1 in period 3 is 0.01 short of its demand of 10.",
    ),
    "backorders": (
        *(of_kilos([10, 10], backorder_cost=1), [0, 20], [0, 19.99]),
        "P1 in period 2 is 0.01 short of its demand of 10.",
    ),
}


@pytest.mark.parametrize("name", BREACHES)
def test_a_limit_is_broken_by_a_cent(name):
    case, keeping, breaking, words = BREACHES[name]
    keeps, breaks = (
        price(case, complete(case, plan(case, orders).orders, Control.lasting(60)))
        for orders in (keeping, breaking)
    )
    assert not keeps.breaches
    assert [breach.text for breach in breaks.breaches] == [words]


def test_stock_past_its_shelf_life_is_a_breach():
    case = problem([10, 10, 10], offer(5), shelf_life=2)
    kept = plan(problem([10, 10, 10], offer(5)), [30, 0, 0])
    assert [breach.text for breach in price(case, kept).breaches] == [
        "P1 in period 2 ends with 10, of which only 0 can be within its shelf life."
    ]


def test_every_new_cost_has_its_own_line():
    terms = {"order_cost": 7, "free_from": 200, "rebate": TENTH_FROM_100, "backorder_cost": 2}
    case = problem([5, 15, 40], offer(5, line_cost=3), **terms)
    costs = price(case, plan(case, [0, 20, 40])).costs
    assert {kind: cost for kind, cost in costs.items() if cost} == pytest.approx(
        {"order": 7, "purchase": 300, "line": 6, "rebate": -30, "backorder": 5 * 2}
    )
    plain = problem([5], offer(5))
    assert not {"line", "rebate", "backorder"} & price(plain, plan(plain, [5])).costs.keys()
