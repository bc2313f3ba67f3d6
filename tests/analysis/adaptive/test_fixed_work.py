"""Levels and refining are fixed sequences, which a time limit can only cut short."""

import math
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from benchmarks.shapes import make
from tests.analysis.adaptive.by_hand import follow_product
from tests.problems import offer, problem, with_settings
from xlsolver.analysis.policy import simple_plan
from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.adaptive.trades import trades
from xlsolver.optimize.context import Context
from xlsolver.optimize.refining import refine
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import normal
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Rule, RuleKind


@dataclass(frozen=True)
class Counted(Control):
    """Its clock goes on by one each time that it is read."""

    looks: count = field(default_factory=count)

    @property
    def _now(self):
        return next(self.looks)


def spares(size="8x2x3"):
    return with_settings(make(f"spares:{size}", 1), solver="highs")


def test_with_no_time_at_all_slow_movers_get_levels_that_meet_their_service():
    case = spares("24x2x4")
    best = planning.solve(case, Counted(0))
    assert best.plan.levels and not best.price.breaches and not best.repeatable
    for position, product in enumerate(case.products):
        demand, random = case.needs[0][position].demand, np.random.default_rng(position)
        # Priced at 1 a unit and nothing else, a product's cost is its shortage.
        needs = [[replace(one, alternative_cost=1, holding=None) for one in row] for row in case.needs]
        counting = replace(case, needs=needs)
        futures = random.choice(demand.outcomes, (500, 24), p=demand.probabilities).tolist()
        short = [follow_product(counting, best.plan, position, one, lambda _: (0, 0))[1] for one in futures]
        allowed = (1 - product.service_level) * 24 * demand.mean
        assert np.mean(short) <= allowed + 3 * np.std(short) / 500**0.5


def test_a_run_that_is_cut_short_gives_a_plan_that_the_whole_run_has_met():
    case, met = spares(), []
    whole = planning.solve(
        case, Counted(math.inf, effort=0.1, report=lambda progress: met.append(progress.cost))
    )
    assert whole.repeatable and len(set(met) - {None}) > 1
    costs = [planning.solve(case, Counted(looks, effort=0.1)).cost for looks in (3, 25)]
    assert set(costs) <= set(met) and costs[0] >= costs[1] >= whole.cost


def test_the_first_plan_keeps_a_rule_that_reorder_points_would_break():
    quotes = (offer(10 + (s != p), s, p) for s in range(2) for p in range(2))
    terms = {"holding": 1, "alternative_cost": 40, "rules": [Rule(RuleKind.MOST_SUPPLIERS, 1)]}
    case = problem(
        dict.fromkeys(range(2), [normal(50, 10)] * 3), *quotes, method="adaptive", solver="highs", **terms
    )
    best = planning.solve(case, replace(Control.lasting(600), effort=0.0))
    assert len({case.offers[i].supplier for i in np.flatnonzero(best.plan.orders)}) == 1
    assert best.plan.levels and best.price.alternative.sum() < 0.05 * 300


def test_refining_for_longer_is_never_dearer():
    case = make("wholesaler:4x2x2+recourse", 1)
    context, plan = Context(case), simple_plan(case)
    costs = [price(case, refine(context, plan, Counted(looks))).total for looks in (0, 5, 100, 200)]
    assert costs == sorted(costs, reverse=True) and costs[-1] < costs[0] == costs[1]


def test_a_trade_cuts_one_order_where_another_makes_up_for_it_more_cheaply():
    changes = [{0: "down"}, {0: "up"}, {1: "up"}, {2: "up"}]
    costs, shortages = np.array([-10.0, 3.0, 12.0, 4.0]), np.array([1.0, -1.0, -1.0, -0.8])
    assert trades(changes, costs, shortages, room=0.25, count=1) == [{0: "down", 2: "up"}]
    assert trades(changes, costs, shortages, room=0.1, count=1) == []
