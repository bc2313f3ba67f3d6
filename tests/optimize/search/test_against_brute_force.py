"""The kernels on seeded problems so small that every plan can be tried."""

import math
from dataclasses import replace

import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import tiny
from xlsolver.optimize.context import Context
from xlsolver.optimize.search.branching import Tree
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.multipliers import Multipliers
from xlsolver.optimize.solution import Control
from xlsolver.optimize.upper_bounds import UnboundedError
from xlsolver.problem.terms import Delivery, Supplier

NO_HURRY = Control.lasting(1e6)


def mixed(seeds, recourse=False):
    return (tiny(seed, seed % 3 * 0.15, recourse, 150, commercial=seed % 2 * 0.3) for seed in seeds)


def with_optima(cases):
    for case in cases:
        try:
            context = Context(case)
        except UnboundedError:
            continue
        if any(context.upper_bounds.orders) and math.isfinite(optimum := brute_force.optimum(case)):
            yield SearchModel(context), optimum


def sharing_nothing(case):
    """Each product by itself, with its order costs on its own lines."""
    return replace(
        case,
        suppliers=tuple(Supplier(one.name) for one in case.suppliers),
        products=tuple(replace(one, service_level=0.0, whole_units=True) for one in case.products),
        offers=tuple(
            replace(
                one,
                line_cost=case.deliveries[one.period][one.supplier].order_cost,
                joint_capacity=math.inf,
            )
            for one in case.offers
        ),
        deliveries=tuple((Delivery(),) * len(row) for row in case.deliveries),
        shared_capacity=(),
        rules=(),
        settings=replace(case.settings, emission_cap=math.inf),
    )


def test_the_one_product_solver_equals_brute_force():
    """It follows neither late parts nor single lots, so with those it may only be dearer."""
    equal = 0
    for model, optimum in with_optima(map(sharing_nothing, mixed(range(200)))):
        case, prices = model.context.problem, Multipliers(model)
        prices.ascend(1, 1.0, 1.0, 200.0, NO_HURRY)
        assert prices.bound(NO_HURRY) <= optimum + 1e-5
        if not any(one.late_rate for one in case.offers) and not any(one.shelf_life for one in case.products):
            # Brute force keeps stock small, so a plan that it did not try may beat it.
            assert prices.value <= optimum + 1e-4
            assert prices.value == pytest.approx(brute_force.cost_of(case, model.plan(prices.amounts)))
            equal += prices.value == pytest.approx(optimum)
    assert equal > 40


def highest_bound(model, optimum):
    prices = Multipliers(model)
    first = prices.bound(NO_HURRY)
    prices.ascend(40, None, 0.03, 8.0, NO_HURRY)
    root = max(first, prices.bound(NO_HURRY))
    return Tree(prices, root, 0.0).grow(optimum + 1, 8.0, Control.lasting(0.02))


@pytest.mark.parametrize("recourse", [False, True])
def test_no_bound_exceeds_the_optimum(recourse):
    misses = [
        optimum - highest_bound(model, optimum) for model, optimum in with_optima(mixed(range(70), recourse))
    ]
    assert min(misses) > -1e-5
    # A bound of minus infinity would pass the line above.
    assert sum(miss < 0.5 for miss in misses) >= 5
