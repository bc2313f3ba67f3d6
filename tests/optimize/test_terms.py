"""Each term and rule changes the optimum as worked out here, and the plan that ignores it is caught."""

from typing import NamedTuple

import pytest

from tests.problems import SOLVERS, offer, problem, solved, tiers, truck
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Problem, Rule, RuleKind


def two_suppliers(demand=(10,), cheap=None, dear=None, **terms):
    """S1 asks 5 and S2 asks 8. `cheap` and `dear` add terms to their offers."""
    first, second = {"prices": 5} | (cheap or {}), {"prices": 8, "supplier": 1} | (dear or {})
    return problem(list(demand), offer(**first), offer(**second), **terms)


def two_products(**terms):
    """10 of each. S1 is cheaper for P1, and S2 for P2."""
    offers = offer(5, 0, 0), offer(8, 1, 0), offer(7, 0, 1), offer(6, 1, 1)
    return problem({0: [10], 1: [10]}, *offers, **terms)


def price_rise(products=1, **terms):
    """10 of each product are needed in period 2. They cost 5 in period 1, and 9 then."""
    offers = (offer([5, 9], product=i) for i in range(products))
    return problem({i: [0, 10] for i in range(products)}, *offers, **terms)


def ruled(build, *rule, **keys):
    return build(rules=[Rule(*rule, **keys)])


class Case(NamedTuple):
    before: Problem
    cost_before: float
    after: Problem
    cost_after: float
    broken: str | None
    """The term that the earlier plan now breaks. None where that plan is only dearer than it need be."""


PLAIN, BOTH, EARLY = (two_suppliers(), 50), (two_products(), 50 + 60), (price_rise(), 50)
EMITTING = {"cheap": {"unit_emissions": 2}, "dear": {"unit_emissions": 1}}
SMOKY_TRUCKS = {0: (truck(5, 0, truck_emissions=3),), 1: (truck(5, 0),)}
VAN, LORRY = truck(4, 10), truck(8, 16)

CASES = {
    "capacity": Case(*PLAIN, two_suppliers(cheap={"capacity": 6}), 6 * 5 + 4 * 8, "capacity"),
    "minimum order": Case(*PLAIN, two_suppliers(cheap={"minimum_order": 12}), 12 * 5, "minimum_order"),
    "first tier as a minimum": Case(*PLAIN, two_suppliers(cheap={"prices": {12: 5}}), 12 * 5, "prices"),
    "pack size": Case(*PLAIN, two_suppliers(cheap={"pack_size": 4}), 8 * 5 + 2 * 8, "pack_size"),
    "whole units": Case(
        two_suppliers([2.5], whole_units=False), 12.5, two_suppliers([2.5]), 15, "whole_units"
    ),
    "lead time": Case(
        two_suppliers([10, 10], holding=1),
        100,
        two_suppliers([10, 10], cheap={"lead_time": 1}, holding=1),
        80 + 50,
        "demand",
    ),
    "on order": Case(*PLAIN, two_suppliers(on_order=4), 6 * 5, "surplus"),
    "incremental discount": Case(
        two_suppliers(dear={"prices": {0: 8, 8: 4}}),
        10 * 4,
        two_suppliers(dear={"prices": tiers({0: 8, 8: 4}, incremental=True)}),
        10 * 5,  # S2 would now cost 8 * 8 + 2 * 4
        None,
    ),
    "minimum order value": Case(
        *PLAIN, two_suppliers(minimum_order_value={0: 68}), 14 * 5, "minimum_order_value"
    ),
    "truck capacity by supplier": Case(
        two_suppliers(trucks=(truck(10, 20),)),
        50 + 20,
        two_suppliers(trucks={0: (truck(3, 20),), 1: (truck(10, 20),)}),
        80 + 20,  # S1 would cost 50 + 4 * 20
        "trucks",
    ),
    "truck types": Case(
        two_suppliers(trucks=(VAN, truck(8, 99))),
        50 + 3 * 10,
        two_suppliers(trucks=(VAN, LORRY)),
        50 + 10 + 16,
        None,
    ),
    "size": Case(
        two_suppliers(trucks=(VAN,)), 50 + 30, two_suppliers(trucks=(VAN,), size=2), 50 + 50, "trucks"
    ),
    "warehouse": Case(*EARLY, price_rise(warehouse_capacity=4), 4 * 5 + 6 * 9, "warehouse_capacity"),
    "shared warehouse": Case(
        price_rise(2),
        100,
        price_rise(2, size={1: 2}, shared_capacity=[14, 14]),
        (10 + 2) * 5 + 8 * 9,  # the small product first
        "shared_capacity",
    ),
    "safety stock": Case(
        two_suppliers([10, 10], holding=1),
        100,
        two_suppliers([10, 10], holding=1, safety_stock=[3, 0]),
        100 + 3,
        "safety_stock",
    ),
    "closing stock": Case(*PLAIN, two_suppliers(closing_stock=3), 13 * 5, "closing_stock"),
    "salvage value": Case(
        *PLAIN, two_suppliers(dear={"prices": {0: 8, 20: 3}}, salvage_value=2), 20 * 3 - 10 * 2, None
    ),
    "cost of disposal": Case(
        two_suppliers(dear={"prices": {0: 8, 20: 2}}),
        20 * 2,
        two_suppliers(dear={"prices": {0: 8, 20: 2}}, salvage_value=-2),
        50,  # S2 would cost 40 + 10 * 2
        None,
    ),
    "emission price": Case(*PLAIN, two_suppliers(**EMITTING, emission_price=4), 10 * (8 + 4), None),
    "emission cap on units": Case(
        *PLAIN, two_suppliers(**EMITTING, emission_cap=14), 4 * 5 + 6 * 8, "emission_cap"
    ),
    "emission cap on trucks": Case(
        two_suppliers(trucks=SMOKY_TRUCKS),
        50,
        two_suppliers(trucks=SMOKY_TRUCKS, emission_cap=5),
        5 * 5 + 5 * 8,
        "emission_cap",
    ),
    "emission cap on storage": Case(
        *EARLY, price_rise(storage_emissions=2, emission_cap=8), 4 * 5 + 6 * 9, "emission_cap"
    ),
    "service level": Case(
        two_suppliers(alternative_cost=3),
        30,
        two_suppliers(alternative_cost=3, service_level=0.8),
        8 * 5 + 2 * 3,
        "service_level",
    ),
    "locked order": Case(*PLAIN, two_suppliers(dear={"locked": 4}), 6 * 5 + 4 * 8, "locked"),
    "order locked at 0": Case(*PLAIN, two_suppliers(cheap={"locked": 0}), 80, "locked"),
    "at least suppliers": Case(*PLAIN, ruled(two_suppliers, RuleKind.LEAST_SUPPLIERS, 2), 9 * 5 + 8, "rule"),
    "at least suppliers for a product": Case(
        *BOTH, ruled(two_products, RuleKind.LEAST_SUPPLIERS, 2, product=1), 50 + 9 * 6 + 7, "rule"
    ),
    "at most suppliers": Case(*BOTH, ruled(two_products, RuleKind.MOST_SUPPLIERS, 1), 50 + 70, "rule"),
    "at most suppliers for a product": Case(
        two_suppliers(cheap={"capacity": 6}),
        6 * 5 + 4 * 8,
        two_suppliers(cheap={"capacity": 6}, rules=[Rule(RuleKind.MOST_SUPPLIERS, 1, product=0)]),
        80,
        "rule",
    ),
    "least share": Case(*BOTH, ruled(two_products, RuleKind.LEAST_SHARE, 0.7, 0), 50 + 4 * 7 + 6 * 6, "rule"),
    "least share of a product": Case(
        *BOTH, ruled(two_products, RuleKind.LEAST_SHARE, 0.3, 1, 0), 7 * 5 + 3 * 8 + 60, "rule"
    ),
    "greatest share": Case(*PLAIN, ruled(two_suppliers, RuleKind.MOST_SHARE, 0.6, 0), 6 * 5 + 4 * 8, "rule"),
    "greatest share of each": Case(*PLAIN, ruled(two_suppliers, RuleKind.MOST_SHARE, 0.5), 25 + 40, "rule"),
    "must use": Case(*PLAIN, ruled(two_suppliers, RuleKind.MUST_USE, supplier=1), 9 * 5 + 8, "rule"),
    "must use for a product": Case(
        *BOTH, ruled(two_products, RuleKind.MUST_USE, supplier=1, product=0), 9 * 5 + 8 + 60, "rule"
    ),
    "never use": Case(*BOTH, ruled(two_products, RuleKind.NEVER_USE, supplier=0), 80 + 60, "rule"),
    "never use in a period": Case(
        *EARLY, ruled(price_rise, RuleKind.NEVER_USE, supplier=0, periods=(0,)), 90, "rule"
    ),
    "budget": Case(
        price_rise(order_cost=[2, 0], trucks=[(truck(10, 3),), ()]),
        50 + 2 + 3,
        price_rise(
            order_cost=[2, 0], trucks=[(truck(10, 3),), ()], rules=[Rule(RuleKind.BUDGET, 34, periods=(0,))]
        ),
        (5 * 5 + 2 + 3) + 5 * 9,  # a sixth unit would bring period 1 to 35
        "rule",
    ),
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", CASES)
def test_the_term_changes_the_optimum(name, solver):
    solution = solved(CASES[name].after, solver)
    assert solution.status == "optimal"
    assert solution.cost == pytest.approx(CASES[name].cost_after)


@pytest.mark.parametrize("name", CASES)
def test_the_plan_that_ignores_the_term_is_caught(name):
    case = CASES[name]
    earlier = solved(case.before)
    assert earlier.cost == pytest.approx(case.cost_before)
    priced = price(case.after, earlier.plan)
    assert {fact.term for breach in priced.breaches for fact in breach.facts} == {case.broken} - {None}
    assert case.broken or priced.total > case.cost_after
