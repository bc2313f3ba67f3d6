"""On seeded tiny problems, every solver reaches what trying every plan does, and no bound lies above it."""

import math
from dataclasses import replace

import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import Dice, assert_agrees, rule, tiny
from tests.problems import SOLVERS, solved, with_settings
from xlsolver.optimize.completion import complete
from xlsolver.optimize.solution import Control
from xlsolver.problem.pricing import price

FAMILIES = {
    "paper": {},
    "terms": {"terms": 0.2},
    "recourse": {"recourse": True},
    "recourse and terms": {"recourse": True, "terms": 0.2},
    "commercial": {"terms": 0.1, "commercial": 0.3, "most_plans": 150},
    "recourse and commercial": {"recourse": True, "terms": 0.1, "commercial": 0.3, "most_plans": 150},
}


# Beside the first seeds, two with a cost so small that a solver's rounding is a gap.
@pytest.mark.parametrize("seed", [*range(20), 32, 42])
@pytest.mark.parametrize("family", FAMILIES)
def test_solvers_agree_with_brute_force(family, seed):
    problem = tiny(seed, **FAMILIES[family])
    optimum = brute_force.optimum(problem)
    for solver in SOLVERS:
        assert_agrees(problem, solver, optimum)


def at_the_means(problem):
    """With no service level, so that every solve ends with a proof."""
    return replace(problem, products=tuple(replace(one, service_level=0) for one in problem.products))


@pytest.mark.parametrize("seed", range(20))
def test_adding_a_rule_never_lowers_the_optimum(seed):
    problem = at_the_means(tiny(seed, terms=0.1))
    extra = rule(Dice(-seed - 1), len(problem.periods), len(problem.suppliers), len(problem.products))
    before, after = solved(problem), solved(replace(problem, rules=(*problem.rules, extra)))
    assert (after.cost if after.plan else math.inf) >= (before.cost - 1e-4 if before.plan else math.inf)


def test_locking_or_pricing_the_optimal_orders_gives_the_same_cost():
    problems = (at_the_means(tiny(seed, terms=0.15)) for seed in range(25))
    optima = [(problem, best) for problem in problems if (best := solved(problem)).plan]
    assert len(optima) > 10
    for problem, best in optima:
        pairs = zip(problem.offers, best.plan.orders.tolist(), strict=True)
        locked = replace(problem, offers=tuple(replace(offer, locked=units) for offer, units in pairs))
        own = price(problem, complete(problem, best.plan.orders, Control.lasting(60)))
        assert own.breaches == ()
        assert [solved(locked).cost, own.total] == pytest.approx([best.cost, best.cost], abs=1e-4)


def overbuys(problem, best):
    """Orders a whole unit more of the first product than all periods need."""
    return best.price.arrivals[:, 0].sum() >= best.price.demand[:, 0].sum() + 1


def books_an_empty_truck(problem, best):
    return any(
        (best.plan.trucks[t, s, 0] - 1) * delivery.trucks[0].capacity >= best.price.load[t, s]
        for t, row in enumerate(problem.deliveries)
        for s, delivery in enumerate(row)
        if delivery.trucks
    )


@pytest.mark.parametrize("surplus", ["carried", "lost"])
@pytest.mark.parametrize("pays", [overbuys, books_an_empty_truck])
def test_solvers_agree_with_brute_force_where_waste_pays(pays, surplus):
    problems = (with_settings(tiny(seed), surplus=surplus) for seed in range(200))
    problem = next(one for one in problems if (best := solved(one)).plan and pays(one, best))
    optimum = brute_force.optimum(problem)
    for solver in SOLVERS:
        assert_agrees(problem, solver, optimum)
