"""Seeded problems small enough to try every plan, and the check that a solver agrees on them."""

import math
from dataclasses import replace
from random import Random
from threading import Timer

import pytest

from tests.optimize import brute_force
from tests.problems import offer, problem, tiers, truck, with_settings
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solving import solve
from xlsolver.problem.amounts import discrete
from xlsolver.problem.terms import BUDGETS, Rule, RuleKind

ROUNDING = 1e-3
SHAPES = [(1, 2, 1), (1, 3, 1), (1, 2, 2), (2, 1, 1), (2, 2, 1), (2, 1, 2), (2, 2, 2), (3, 1, 1), (3, 2, 1)]
"""Periods, suppliers and products."""
AWARD_RULES = list(RuleKind)[: list(RuleKind).index(RuleKind.GOODS_BUDGET)]


class Dice(Random):
    def maybe(self, chance, **terms):
        return terms if self.random() < chance else {}

    def tiers(self, low, high, starts=(2, 3, 4, 5), incremental=0.0):
        """One to three levels, whose rates mostly fall but may rise."""
        breaks = sorted(self.sample(starts, self.choice([0, 1, 1, 2])))
        rates = [self.randint(low, high) for _ in range(len(breaks) + 1)]
        rates = sorted(rates, reverse=True) if self.random() < 0.7 else rates
        return tiers(dict(zip([0, *breaks], rates, strict=True)), self.random() < incremental)


def tiny(seed, terms=0.0, recourse=False, most_plans=400, commercial=0.0):
    """The paper's model; each further term and rule comes with the chance `terms`, or else `commercial`."""
    dice = Dice(seed)
    periods, suppliers, products = dice.choice(
        [*SHAPES, (3, 1, 1), (3, 1, 2), (4, 1, 1)] if commercial else SHAPES
    )

    def each(count, make):
        return {i: make() for i in range(count)}

    def by_period(count, make):
        return each(count, lambda: [make() for _ in range(periods)])

    def demand():
        outcomes = dice.sample(range(6), dice.choice([1, 2, 2] if recourse else [1, 1, 2]))
        return discrete((outcome, dice.choice([1, 1, 3]) if recourse else 1) for outcome in outcomes)

    whole = problem(
        by_period(products, demand),
        *(
            _offer(dice, t, s, p, terms)
            for t in range(periods)
            for s in range(suppliers)
            for p in range(products)
        ),
        method="recourse" if recourse else "expected",
        surplus=dice.choice(["carried", "lost"]),
        whole_stock=dice.random() < 0.5,
        whole_units=each(products, lambda: dice.random() < 0.85),
        opening_stock=each(products, lambda: dice.choice([0, 0, 1, 4])),
        holding=by_period(products, lambda: dice.tiers(0, 4)),
        alternative_cost=by_period(products, lambda: dice.choice([None, 6, 15, 30, 60])),
        warehouse_capacity=each(products, lambda: dice.choice([math.inf, math.inf, 0, 2, 4])),
        contract_cost=each(suppliers, lambda: dice.choice([0, 3, 12])),
        order_cost=by_period(suppliers, lambda: dice.choice([0, 2, 10])),
        trucks=each(suppliers, lambda: _trucks(dice, terms)),
        rules=[rule(dice, periods, suppliers, products) for _ in range(3) if dice.random() < terms],
        **dice.maybe(terms, on_order=by_period(products, lambda: dice.choice([0, 0, 2]))),
        **dice.maybe(terms, minimum_order_value=each(suppliers, lambda: dice.choice([0, 15, 30]))),
        **dice.maybe(terms, size=each(products, lambda: dice.choice([0, 0.5, 1, 2]))),
        **dice.maybe(terms, safety_stock=by_period(products, lambda: dice.choice([0, 1, 2]))),
        **dice.maybe(terms, closing_stock=each(products, lambda: dice.choice([0, 1, 2]))),
        **dice.maybe(terms, salvage_value=each(products, lambda: dice.choice([-3, -1, 1, 2]))),
        **dice.maybe(terms, storage_emissions=1),
        **dice.maybe(terms, emission_price=1.5),
        **dice.maybe(terms, emission_cap=dice.randint(3, 14)),
        **dice.maybe(terms * (periods < 3), shared_capacity=[dice.randint(1, 5)] * periods),
        **dice.maybe(terms, service_level={0: dice.choice([0.5, 0.75, 0.9])}),
    )
    whole = _with_commercial_terms(whole, dice, commercial) if commercial else whole
    offers = list(whole.offers)
    while math.prod(len(brute_force.quantities(whole, one)) for one in offers) > most_plans:
        offers.pop(dice.randrange(len(offers)))
    return replace(whole, offers=tuple(offers))


def _with_commercial_terms(whole, dice, chance):
    def rebate():
        starts = sorted(dice.sample([10, 18, 24, 40, 60], dice.choice([1, 2])))
        shares = dice.sample([0.1, 0.25, 0.5], len(starts))
        shares = sorted(shares) if dice.random() < 0.8 else shares
        return tiers(dict(zip([0, *starts], [0, *shares], strict=True)), dice.random() < 0.3)

    def supplier(one):
        return replace(
            one, **dice.maybe(chance, rebate=rebate()), **dice.maybe(chance, spent=dice.choice([5, 20]))
        )

    def product(one):
        one = replace(one, **dice.maybe(chance / 3, opening_backorders=2))
        one = replace(one, **dice.maybe(1.5 * chance, backorder_cost=dice.choice([0, 1, 3, 8])))
        expiry = dice.choice([(), (), (1,), (1, 2)])
        return replace(
            one, **dice.maybe(1.5 * chance, shelf_life=dice.choice([1, 2, 2, 3]), opening_expiry=expiry)
        )

    def delivery(one):
        return replace(
            one,
            **dice.maybe(chance, free_from=dice.choice([0, 12, 20, 35])),
            **dice.maybe(chance, rebate=rebate()),
            **dice.maybe(chance / 2, total_capacity=dice.randint(2, 7)),
        )

    def articles(one):
        one = replace(one, **dice.maybe(chance, line_cost=dice.choice([1, 4, 9])))
        if dice.random() >= chance / 2:
            return [one]
        joint = dice.maybe(0.5, joint_capacity=dice.randint(2, 6))
        packed = replace(
            one, prices=dice.tiers(2, 10), pack_size=2, locked=None, lead_time=dice.choice([0, 0, 1])
        )
        return [replace(one, article="loose", **joint), replace(packed, article="packed", **joint)]

    def money_rule():
        kind = dice.choice([*BUDGETS, RuleKind.LEAST_SPEND, RuleKind.MOST_SPEND])
        whose = dice.choice([None, *[dice.randrange(len(whole.suppliers))] * 2])
        what = None if kind is RuleKind.BUDGET else dice.choice([None, None, 0])
        during = dice.choice([None, (dice.randrange(len(whole.periods)),)]) if kind in BUDGETS else None
        return Rule(kind, dice.randint(10, 50), whose, what, during)

    return replace(
        whole,
        suppliers=tuple(map(supplier, whole.suppliers)),
        products=tuple(map(product, whole.products)),
        offers=tuple(one for offered in whole.offers for one in articles(offered)),
        deliveries=tuple(tuple(map(delivery, row)) for row in whole.deliveries),
        rules=(*whole.rules, *(money_rule() for _ in range(2) if dice.random() < chance)),
    )


def with_landed_costs(whole, seed):
    """Duty, payment days and weightings, large enough to change the choice."""
    dice = Dice(seed)
    offers = (
        replace(one, duty=dice.choice([0, 0.1, 0.6]), weighting=dice.choice([0, 0, -0.2, 0.5, 2]))
        for one in whole.offers
    )
    suppliers = (replace(one, payment_days=dice.choice([-73, 0, 30, 146])) for one in whole.suppliers)
    whole = replace(whole, offers=tuple(offers), suppliers=tuple(suppliers))
    return with_settings(whole, cost_of_capital=0.25)


def _offer(dice, period, supplier, product, terms):
    return offer(
        dice.tiers(2, 12, incremental=terms),
        supplier,
        product,
        period,
        **dice.maybe(0.75, capacity=dice.randint(2, 6)),
        **dice.maybe(0.3, reject_rate=dice.choice([0.25, 0.5]), reject_penalty=dice.randint(0, 4)),
        **dice.maybe(0.3, late_rate=dice.choice([0.25, 0.5]), late_penalty=dice.randint(0, 4)),
        **dice.maybe(terms / 2, lead_time=1),
        **dice.maybe(terms, minimum_order=dice.randint(2, 4)),
        **dice.maybe(terms, pack_size=dice.choice([1.5, 2, 3])),
        **dice.maybe(2 * terms, unit_emissions=dice.randint(1, 2)),
        **dice.maybe(terms / 3, locked=dice.choice([0, 2, 3])),
    )


def _trucks(dice, terms):
    def one():
        emissions = dice.maybe(2 * terms, truck_emissions=dice.randint(1, 3))
        return truck(dice.randint(2, 5), dice.tiers(1, 10, starts=(2, 3)), **emissions)

    return tuple(one() for _ in range(dice.choice([0, 1, 1]) + (dice.random() < terms)))


def rule(dice, periods, suppliers, products):
    kind, supplier = dice.choice(AWARD_RULES), dice.randrange(suppliers)
    product = dice.choice([None, dice.randrange(products)])
    during = dice.choice([None, (dice.randrange(periods),)])
    share = dice.choice([0.25, 0.5, 0.75])
    return {
        RuleKind.LEAST_SUPPLIERS: Rule(kind, dice.randint(1, suppliers), product=product),
        RuleKind.MOST_SUPPLIERS: Rule(kind, 1, product=product),
        RuleKind.LEAST_SHARE: Rule(kind, share, supplier, product),
        RuleKind.MOST_SHARE: Rule(kind, share, dice.choice([None, supplier]), product),
        RuleKind.MUST_USE: Rule(kind, supplier=supplier, product=product),
        RuleKind.NEVER_USE: Rule(kind, supplier=supplier, product=product, periods=during),
        RuleKind.BUDGET: Rule(kind, dice.randint(10, 60), periods=during),
    }[kind]


def assert_agrees(problem, solver, optimum, seconds=60):
    """The plan is real and costs what it claims, no plan tried is cheaper, and the bound is no higher."""
    # Under recourse a proof may never come, so the solver gets only a moment once it has the optimum.
    may_stay_open = any(map(problem.uses_recourse, range(len(problem.products))))

    def stop_soon(progress):
        if may_stay_open and progress.cost is not None and progress.cost <= optimum + ROUNDING:
            Timer(0.1, control.stop.set).start()

    control = replace(
        Control.lasting(0.5 if may_stay_open and optimum == math.inf else seconds), report=stop_soon
    )
    solution = solve(with_settings(problem, solver=solver), control)
    assert may_stay_open or solution.status in ("optimal", "infeasible"), f"{solution.status}, no proof"
    if solution.plan is None:
        assert optimum == math.inf, f"{solution.status}, but a plan costs {optimum}"
        return solution
    assert solution.cost == pytest.approx(brute_force.cost_of(problem, solution.plan), abs=ROUNDING), (
        "mispriced"
    )
    assert solution.bound is None or solution.bound <= optimum + ROUNDING, (
        f"bound {solution.bound} > {optimum}"
    )
    assert solution.cost <= optimum + ROUNDING, f"{solution.status} at {solution.cost} > {optimum}"
    return solution
