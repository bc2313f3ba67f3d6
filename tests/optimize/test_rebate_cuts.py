"""The rows that tighten rebates over the plan cut off fractions, and never the best plan."""

from dataclasses import replace

import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import Dice, assert_agrees, tiny
from tests.problems import offer, problem, solved, tiers
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import formulate
from xlsolver.optimize.program import Kind
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solvers import highs
from xlsolver.problem.terms import Rule, RuleKind


def with_plan_rebates(seed):
    case, dice = tiny(seed, terms=0.15, most_plans=150, commercial=0.15), Dice(seed)

    def rebated(supplier):
        first = dice.choice([10, 20, 35])
        rebate = tiers(
            {0: dice.choice([0, 0.05]), first: 0.2, 2 * first: dice.choice([0.1, 0.5])}, dice.random() < 0.3
        )
        return replace(supplier, rebate=rebate, spent=dice.choice([0, 0, 5, first]))

    share = [Rule(RuleKind.MOST_SHARE, 0.7, product=0)] * (len(case.suppliers) > 1 and seed % 2)
    return replace(case, suppliers=tuple(map(rebated, case.suppliers)), rules=(*case.rules, *share))


def model_optimum(case, relaxed=False):
    program = formulate(Context(case)).program
    answer = highs.solve(program.relaxed(Kind.CHOICE) if relaxed else program, Control.lasting(60), 0.0)
    return float("inf") if answer.infeasible else answer.bound


@pytest.mark.parametrize("seed", range(20))
def test_the_model_keeps_the_best_plan(seed):
    optimum = brute_force.optimum(case := with_plan_rebates(seed))
    assert model_optimum(case) <= optimum + 1e-3
    if seed < 4:
        assert_agrees(case, "cbc", optimum)


def test_overbuying_for_a_rebate_still_pays():
    # 12 units cost 120 less 25%, which is 90, where the 10 that are needed cost 100.
    case = problem([10], offer(10), plan_rebate=tiers({0: 0, 120: 0.25}))
    assert model_optimum(case) == pytest.approx(90) == solved(case, "highs").cost


def test_a_tier_reached_before_the_plan_needs_no_contract():
    rebate = {0: tiers({0: 0, 100: 0.1})}
    case = problem([1], offer(50), offer(5, 1), plan_rebate=rebate, spent={0: 100}, contract_cost=3)
    assert model_optimum(case) == pytest.approx(5 + 3)


def test_with_fractions_two_suppliers_cannot_both_pay_a_rebate_that_takes_most_of_the_need():
    # Each is 1 cheaper on one product. Apart they cost 200, and a rebate takes both products from one, for
    # 210 x 0.9 = 189. Without the cuts, half of each rebate's yes/no would give 200 x 0.9 = 180.
    quotes = (offer(10 + (s != p), s, p) for s in range(2) for p in range(2))
    case = problem({0: [10], 1: [10]}, *quotes, plan_rebate=tiers({0: 0, 200: 0.1}))
    assert model_optimum(case) == pytest.approx(189)
    assert model_optimum(case, relaxed=True) > 185
