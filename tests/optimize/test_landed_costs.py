"""Duty, payment days and weighting: shares of the goods' value that are on no order."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analysis.adaptive.by_hand import simulate_by_hand
from tests.optimize import brute_force
from tests.optimize.search.test_against_brute_force import BRIEF, highest_bound, with_optima
from tests.optimize.tiny import assert_agrees, tiny, with_landed_costs
from tests.problems import SOLVERS, offer, problem, solved, tiers
from xlsolver.optimize.adaptive.planning import solve
from xlsolver.optimize.search.by_product import ByProduct
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import normal
from xlsolver.problem.costs import money_total
from xlsolver.problem.terms import Rule, RuleKind


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_has_its_line_and_the_lowest_price_can_lose(solver):
    # A unit is 9 x 1.2 = 10.80 from S1, and 10 x (1 + 0.05 + 0.02 - 0.1 x 73 / 365) = 10.50 from S2.
    case = problem(
        [100],
        offer(9, duty=0.2),
        offer(10, 1, duty=0.05, weighting=0.02),
        payment_days={1: 73},
        cost_of_capital=0.1,
    )
    best = solved(case, solver)
    assert best.plan.orders.tolist() == [0, 100]
    lines = [best.price.costs[kind] for kind in ("purchase", "duty", "finance", "weighting")]
    assert lines == pytest.approx([1000, 50, -20, 20])
    assert (best.cost, money_total(best.price.costs)) == pytest.approx((1050, 1030))


def test_without_them_there_are_no_such_lines():
    costs = solved(problem([1], offer(9), payment_days=30), "highs").price.costs
    assert costs.keys().isdisjoint({"duty", "finance", "weighting"})


def test_they_count_towards_no_threshold_or_budget():
    # Goods of 100 stay under the 101 that free delivery and the rebate ask, and within the budget of 100 + 3.
    case = problem(
        [10],
        offer(10, duty=0.5, weighting=0.5, capacity=10),
        order_cost=3,
        free_from=101,
        rebate=tiers({0: 0, 101: 0.5}),
        rules=[Rule(RuleKind.BUDGET, 103)],
    )
    assert solved(case, "highs").cost == pytest.approx(100 + 3 + 50 + 50)
    too_small = problem([10], offer(10, duty=0.5, capacity=10), minimum_order_value=101)
    assert solved(too_small, "highs").status == "infeasible"


def test_an_offer_that_counts_as_less_than_nothing_is_named():
    case = problem([1], offer(10, weighting=-0.95), payment_days=365, cost_of_capital=0.1)
    assert "Check the weighting" in solved(case, "highs").reasons[0].text


def landed(seed):
    return with_landed_costs(tiny(seed, 0.1, seed % 3 == 0, 100, commercial=0.3), seed)


@pytest.mark.parametrize("seed", range(15))
def test_solvers_agree_with_brute_force(seed):
    optimum = brute_force.optimum(case := landed(seed))
    for solver in SOLVERS:
        assert_agrees(case, solver, optimum)


def test_no_bound_of_the_search_exceeds_the_optimum():
    misses = [
        optimum - highest_bound(ByProduct(model, BRIEF), optimum)
        for model, optimum in with_optima(map(landed, range(25)))
    ]
    assert -1e-5 < min(misses) < 0.5


def test_levels_go_to_the_lowest_whole_cost_and_are_priced_with_it():
    case = problem(
        [normal(20, 5)] * 3,
        offer(9, duty=0.3),
        offer(10, 1, weighting=0.1),
        payment_days={1: 73},
        cost_of_capital=0.1,
        holding=1,
        alternative_cost=30,
        method="adaptive",
        solver="highs",
    )
    best = solve(case, replace(Control.lasting(60), effort=0.1))
    assert best.plan.levels and not best.plan.orders[case.supplier_offers[0]].any()
    costs = [cost for cost, _ in simulate_by_hand(case, best.plan, np.random.default_rng(1), 2000)]
    assert best.cost == pytest.approx(np.mean(costs), abs=4 * np.std(costs) / 2000**0.5)
