"""The kernels on seeded problems so small that every plan can be tried."""

import math
from dataclasses import replace

import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import tiny
from tests.tenders.seeded import tiny_tender
from xlsolver.optimize.best import Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.search.branching import Tree
from xlsolver.optimize.search.by_product import ByProduct
from xlsolver.optimize.search.by_supplier import BySupplier
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.parameters import Ascent, Ascents, Parameters
from xlsolver.optimize.search.schedule import search
from xlsolver.optimize.search.terms import is_one_sale
from xlsolver.optimize.solution import Control
from xlsolver.optimize.upper_bounds import UnboundedError
from xlsolver.problem.terms import Delivery, Supplier

NO_HURRY = Control.lasting(1e6)
FEW_ROUNDS = Ascent(12, 0.005, 12, 0.5, 0.1, 8.0)
BRIEF = Ascents(*[FEW_ROUNDS] * 5, dive_steps=3)
WITHOUT_HIGHS = Parameters(by_product=BRIEF, by_supplier=BRIEF, total=0.06, mending=0.05, few_offers=0)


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
        case, relaxation = model.context.problem, ByProduct(model, BRIEF)
        relaxation.ascend(Ascent(1, 1.0, 1, 1.0, 1.0, 200.0), NO_HURRY)
        assert relaxation.bound(NO_HURRY) <= optimum + 1e-5
        if not any(one.late_rate for one in case.offers) and not any(one.shelf_life for one in case.products):
            # Brute force keeps stock small, so a plan that it did not try may beat it.
            assert relaxation.value <= optimum + 1e-4
            assert relaxation.value == pytest.approx(
                brute_force.cost_of(case, model.plan(relaxation.amounts))
            )
            equal += relaxation.value == pytest.approx(optimum)
    assert equal > 40


def highest_bound(relaxation, optimum):
    first = relaxation.bound(NO_HURRY)
    relaxation.ascend(Ascent(40, 1.0, 40, None, 0.03, 8.0), NO_HURRY)
    tree = Tree(relaxation, max(first, relaxation.bound(NO_HURRY)))
    tree.grow(optimum + 1, 0.02, NO_HURRY)
    return tree.bound


@pytest.mark.parametrize("recourse", [False, True])
def test_no_bound_by_product_exceeds_the_optimum(recourse):
    cases = [*mixed(range(70), recourse), *map(tiny_tender, range(0 if recourse else 8))]
    misses = [
        optimum - highest_bound(ByProduct(model, BRIEF), optimum) for model, optimum in with_optima(cases)
    ]
    assert min(misses) > -1e-5
    # A bound of minus infinity would pass the line above.
    assert sum(miss < 0.5 for miss in misses) >= 5


def single_periods():
    cases = [*mixed(range(260)), *map(tiny_tender, range(25))]
    return [case for case in cases if is_one_sale(case)]


def test_no_bound_by_supplier_exceeds_the_optimum():
    misses = [
        optimum - highest_bound(BySupplier(model, BRIEF), optimum)
        for model, optimum in with_optima(single_periods())
    ]
    assert min(misses) > -1e-5
    assert sum(miss < 0.5 for miss in misses) >= 10


def test_the_search_alone_finds_the_cheapest_plan():
    """Solver auto would leave such small problems to HiGHS."""
    excesses = []
    for model, optimum in with_optima([*mixed(range(300, 340)), *map(tiny_tender, range(30, 42))]):
        best = Best(model.context.problem, NO_HURRY)
        search(model.context, best, NO_HURRY, WITHOUT_HIGHS)
        excesses.append(best.cost - optimum)
    assert len(excesses) > 25
    # Its dynamic program follows neither late parts nor single lots.
    assert sum(excess > 1e-4 for excess in excesses) <= len(excesses) / 10
