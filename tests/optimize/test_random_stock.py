"""Recourse with carried surplus: exact where futures are few, and with proven floors where they are many."""

import math
from random import Random
from statistics import NormalDist

import numpy as np
import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import ROUNDING, tiny
from tests.problems import SOLVERS, offer, problem, solved, with_settings
from xlsolver.optimize.best import Best
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import branches, formulate
from xlsolver.optimize.plain import solve_whole
from xlsolver.optimize.shortages import floors_at
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solvers import highs
from xlsolver.problem.amounts import discrete, lognormal, normal, triangle
from xlsolver.problem.outcomes import Purpose, RandomDraws, flow_costs, play
from xlsolver.problem.pricing import price

# In the last two, a model of the mean stock alone finds no plan.
SEEDS = [*range(24), 304, 388]


def carried(seed):
    case = tiny(
        seed, terms=[0, 0.2, 0.3][seed % 3], recourse=True, commercial=[0, 0.3][seed % 2], most_plans=250
    )
    return with_settings(case, surplus="carried")


def random_plan(case, dice):
    return keeping_leftovers(
        case, np.array([dice.choice(brute_force.quantities(case, one) or [0]) for one in case.offers])
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_model_is_exact_over_few_futures_and_never_above_the_optimum_without_them(seed, monkeypatch):
    case, control = carried(seed), Control.lasting(60)
    optimum, best = brute_force.optimum(case), Best(case, control)
    solve_whole(Context(case), highs.solve, best, control)
    assert best.is_settled
    assert (best.cost if best.plan else math.inf) <= optimum + ROUNDING + 1e-4 * abs(optimum)

    monkeypatch.setattr(branches, "_MOST_BRANCHES", 0)
    near = [random_plan(case, Random(seed)), *filter(None, [best.plan])]
    answer = highs.solve(formulate(Context(case), near=near).program, control, 0.0)
    assert (math.inf if answer.infeasible else answer.bound) <= optimum + ROUNDING


@pytest.mark.parametrize(
    "waits", [{}, {"backorder_cost": 2, "alternative_cost": [9, 1, 9, 9, 9, 9]}], ids=["lost", "waiting"]
)
@pytest.mark.parametrize(
    "demand",
    [normal(50, 20), lognormal(50, 25), triangle(20, 40, 90), discrete([(10, 1), (50, 2), (90, 1)])],
    ids=str,
)
def test_a_floor_is_the_shortage_of_its_own_plan_and_below_that_of_another(demand, waits):
    case = problem([demand] * 6, offer(1), **{"method": "recourse", "alternative_cost": 9, **waits})
    own, other = (keeping_leftovers(case, np.array(one)) for one in ([120, 0, 60, 110, 0, 30], [55.0] * 6))
    floor = floors_at(case, 0, own)[-1]
    for plan, most_slack in ((own, 0.02), (other, math.inf)):
        short = play(case, plan, 0, RandomDraws(case, 100_000, Purpose.RISK)).alternative.sum(axis=0)
        height = floor.demand - sum(
            chance * plan.orders[: t + 1].sum() for t, chance in floor.chances.items()
        )
        error = 4 * short.std() / math.sqrt(len(short))
        assert -error <= short.mean() - height <= most_slack * short.mean() + error


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_newsvendor_is_proven_at_the_textbook_cost(solver):
    case = problem(
        [normal(1000, 150)], offer(10), alternative_cost=40, holding=2, method="recourse", whole_units=False
    )
    # Too few cost 30 each and too many 12.
    cost = 10 * 1000 + (30 + 12) * 150 * NormalDist().pdf(NormalDist().inv_cdf(30 / 42))
    solution = solved(case, solver)
    assert (solution.status, solution.price.sampling_error) == ("optimal", 0.0)
    assert solution.bound - 1e-3 <= cost <= solution.cost + 1e-3 <= 1.0002 * cost


@pytest.mark.parametrize("demand", [normal(50, 30), lognormal(50, 25), triangle(20, 40, 90)], ids=str)
def test_a_single_period_is_priced_as_many_draws_would(demand):
    terms = {"holding": {0: 6, 10: 1}, "warehouse_capacity": 25, "salvage_value": 1, "alternative_cost": 9}
    case = problem([demand], offer(0), method="recourse", **terms)
    plan = keeping_leftovers(case, np.array([70.0]))
    costs = sum(flow_costs(case, 0, play(case, plan, 0, RandomDraws(case, 400_000, Purpose.PRICE))).values())
    assert price(case, plan).total == pytest.approx(costs.mean(), abs=0.01)
