"""Any plan, with the quantities of its products under recourse refined on simulated futures.

A model or a search plans those products on approximations. Here each in turn is judged as the pricing would
judge it, but on the search's own draws: `moves` proposes, `goods` and `totals` price, and `descent` chooses.
"""

import math
from contextlib import suppress

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.program import OutOfTimeError
from xlsolver.optimize.refining.descent import STRICT, Change, Descent, Effort
from xlsolver.optimize.refining.totals import PlanTotals
from xlsolver.optimize.solution import Control
from xlsolver.problem.measures import OF_GOODS
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price, price
from xlsolver.problem.tiers import TOLERANCE

_ROUGH = (Effort(draws=512, steps=2, breadth=1, fineness=1.0), Effort(512, 6, 1, 0.4))
"""The first is brief, so that a short time reaches every product."""
_FINE = (Effort(1024, 6, 2, 1.0), Effort(4096, 6, 1, 0.15))
_CLOSING = Effort(512, 3, 1, 1.0, strictness=0.8)
_MENDING = (3.0, 30.0, 1e3, STRICT)
"""A breach is first mended where that is cheap, and only then at any price."""
_WORTH_REPEATING = 2e-4
"""The passes are made again while together they save this share of the cost."""
_MOST_ROUNDS, _MOST_CHECKS = 12, 3
_MOST_FAILURES, _CLOSING_PASSES = 5, 2
"""Closing deliveries ends after this many in a row that do not pay, or after the work of this many passes."""
_LEAST_UNCHECKED, _MOST_UNCHECKED = 100, 350
"""Within a round, the plan is priced after visits to between these many products."""
_FULL_EFFORT = 0.5


def refine(context: Context, plan: Plan, control: Control) -> Plan:
    """Ends when nothing more is gained. A plan that broke no term still breaks none; another may still.

    At an `effort` of 0 it only mends, and at a small one it makes one rough pass more. The steps are a fixed
    sequence, in which the plan is priced now and then. Cut short, it gives the best of those priced.
    """
    problem = context.problem
    products = [product for product in range(len(problem.products)) if problem.uses_recourse(product)]
    if not products or plan.levels or not control.remaining:
        return plan
    refiner = _Refiner(context, plan, products, control)
    with suppress(OutOfTimeError):
        refiner.mend()
        if control.effort >= _FULL_EFFORT:
            refiner.make_rounds()
        elif control.effort:
            refiner.improve(_ROUGH[0])
            refiner.check()
    return refiner.best


class _Refiner:
    def __init__(self, context: Context, plan: Plan, products: list[int], control: Control) -> None:
        self._context, self._products, self._control = context, products, control
        self.best, self._price = plan, price(context.problem, plan)
        self._totals = PlanTotals(context, plan.copy(), self._price)
        self._bias = np.zeros((plan.stock.shape[1], len(OF_GOODS), len(plan.stock)))
        self._unchecked = 0
        """The products visited since the plan was last priced."""

    def mend(self) -> None:
        if self._price.breaches:
            if self._is_below_minimum_values():
                self._close_deliveries()
            self._descend(self._suspects(self._price), _ROUGH[0])
            self.check()

    def make_rounds(self) -> None:
        for _ in range(_MOST_ROUNDS):
            saved = sum(map(self.improve, _ROUGH)) + self._close_deliveries() + sum(map(self.improve, _FINE))
            self.check()
            if saved <= _WORTH_REPEATING * abs(self._price.total):
                break

    def improve(self, effort: Effort) -> float:
        """One pass. Returns the cost saved."""
        saved = 0.0
        for products in np.array_split(self._products, math.ceil(len(self._products) / _MOST_UNCHECKED)):
            saved += self._descend(products.tolist(), effort)
            if self._unchecked >= _LEAST_UNCHECKED:
                self.check()
        return saved

    def check(self) -> None:
        """Prices the plan, mends what that finds, and keeps it if it is the best so far."""
        for attempt in range(1, _MOST_CHECKS + 1) if self._unchecked else ():
            priced = price(self._context.problem, self._totals.plan)
            if self._price.breaches or (not priced.breaches and priced.total <= self._price.total):
                self.best, self._price = self._totals.plan.copy(), priced
            if not priced.breaches or attempt == _MOST_CHECKS:
                break
            self._heed(priced)
        self._unchecked = 0

    def _is_below_minimum_values(self) -> bool:
        """Such an order is better given up than topped up."""
        least = [[one.minimum_order_value for one in row] for row in self._context.problem.deliveries]
        return bool(((self._totals.is_open > 0) & (self._totals.value < np.array(least) - TOLERANCE)).any())

    def _suspects(self, priced: Price) -> list[int]:
        named = {fact.product for breach in priced.breaches for fact in breach.facts}
        return [product for product in self._products if named & {product, None}]

    def _descend(self, products: list[int], effort: Effort) -> float:
        """Returns the cost saved."""
        self._totals.choose_trucks()
        change, broken = self._visit(products, effort)
        saved = -change.cost
        for strictness in _MENDING:
            change, broken = self._visit(broken, effort._replace(steps=40, breadth=2, strictness=strictness))
            saved -= change.cost
        return saved

    def _heed(self, priced: Price) -> None:
        """Where the pricing's draws find a breach that the search's did not, allow for their difference."""
        self._totals = PlanTotals(self._context, self._totals.plan, priced)
        for product in (suspects := self._suspects(priced)):
            simulated = Descent(self._totals, product, _FINE[-1], np.zeros_like(self._bias[0])).goods
            self._bias[product] = [priced.measures[one][:, product] for one in OF_GOODS] - simulated
        self._descend(suspects, _FINE[-1])

    def _close_deliveries(self) -> float:
        """No product gains by leaving a delivery alone, so all are moved off it. The smallest come first."""
        problem, saved, failures, visits = self._context.problem, 0.0, 0, 0
        by_value = sorted(
            np.argwhere(self._totals.is_open).tolist(), key=lambda one: self._totals.value[*one]
        )
        for period, supplier in by_value:
            positions = problem.delivery_offers[period, supplier]
            products = sorted({problem.offers[i].product for i in positions if self._totals.plan.orders[i]})
            if (
                failures == _MOST_FAILURES
                or visits > _CLOSING_PASSES * len(self._products) + _LEAST_UNCHECKED
            ):
                break
            if not all(map(problem.uses_recourse, products)):
                continue
            before, visits = self._totals.copy(), visits + len(products)
            change, _ = self._visit(products, _CLOSING._replace(shunned=positions))
            if change.breach <= TOLERANCE and change.cost + _CLOSING.strictness * change.breach < 0:
                saved, failures = saved - change.cost, 0
            else:
                self._totals, failures = before, failures + 1
        return saved

    def _visit(self, products: list[int], effort: Effort) -> tuple[Change, list[int]]:
        """Also returns the products that have a part in a breach."""
        total, broken = np.zeros(2), []
        for product in products:
            descent = Descent(self._totals, product, effort, self._bias[product])
            total += descent.run(self._control)
            broken += [product] if descent.is_broken else []
        self._unchecked += len(products)
        return Change(*total.tolist()), broken
