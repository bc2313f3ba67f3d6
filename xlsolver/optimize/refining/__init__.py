"""Any plan, with the quantities of its products under recourse refined on simulated futures.

A model or a search plans those products on approximations. Here each in turn is judged as the pricing would
judge it, but on the search's own draws: `moves` proposes, `goods` and `totals` price, and `descent` chooses.
"""

import time

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.refining.descent import STRICT, Change, Descent, Effort
from xlsolver.optimize.refining.totals import PlanTotals
from xlsolver.optimize.solution import Control
from xlsolver.problem.measures import OF_GOODS
from xlsolver.problem.need_table import product_needs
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
_MOST_FAILURES = 5
"""Closing deliveries ends after this many in a row that do not pay."""


def refine(context: Context, plan: Plan, control: Control) -> Plan:
    """Ends when nothing more is gained. A plan that broke no term still breaks none; another may still."""
    problem, began = context.problem, time.monotonic()
    products = [product for product in range(len(problem.products)) if problem.uses_recourse(product)]
    if not products or plan.levels or not control.remaining:
        return plan
    given = price(problem, plan)
    pricing_seconds = time.monotonic() - began
    refiner = _Refiner(PlanTotals(context, plan.copy(), given), products)
    checks = _MOST_CHECKS if given.breaches or _has_sampled_terms(context, products) else 0
    improving = control.within(control.remaining - 1.5 * checks * pricing_seconds)
    if given.breaches:
        if refiner.is_below_minimum_values():
            refiner.close_deliveries(improving.within(improving.remaining / 3))
        refiner.improve(refiner.suspects(given), _ROUGH[0], control)
    for _ in range(_MOST_ROUNDS):
        saved = [refiner.improve(products, effort, improving) for effort in _ROUGH]
        saved.append(refiner.close_deliveries(improving.within(improving.remaining / 2)))
        saved += [refiner.improve(products, effort, improving) for effort in _FINE]
        if sum(saved) <= _WORTH_REPEATING * abs(given.total):
            break
    for _ in range(checks):
        if not given.breaches and control.remaining < pricing_seconds:
            break
        if not control.remaining or not (priced := price(problem, refiner.totals.plan)).breaches:
            return refiner.totals.plan
        refiner.heed(priced, control)
    return plan if checks and not given.breaches else refiner.totals.plan


def _has_sampled_terms(context: Context, products: list[int]) -> bool:
    """Whether other draws than the search's could find a breach."""
    needs = (product_needs(context.problem)[product] for product in products)
    is_limited = any(context.weights[measure] for measure in OF_GOODS)
    return is_limited or any(one.least_stock.any() or not one.has_alternative.all() for one in needs)


class _Refiner:
    def __init__(self, totals: PlanTotals, products: list[int]) -> None:
        self.totals, self._products = totals, products
        self._bias = np.zeros((totals.plan.stock.shape[1], len(OF_GOODS), len(totals.plan.stock)))

    def is_below_minimum_values(self) -> bool:
        """Such an order is better given up than topped up."""
        least = [[one.minimum_order_value for one in row] for row in self.totals.context.problem.deliveries]
        return bool(((self.totals.is_open > 0) & (self.totals.value < np.array(least) - TOLERANCE)).any())

    def suspects(self, priced: Price) -> list[int]:
        named = {fact.product for breach in priced.breaches for fact in breach.facts}
        return [product for product in self._products if named & {product, None}]

    def improve(self, products: list[int], effort: Effort, control: Control) -> float:
        """Returns the cost saved."""
        if not control.remaining:
            return 0.0
        self.totals.choose_trucks()
        change, broken = self._visit(products, effort, control)
        saved = -change.cost
        for strictness in _MENDING:
            harder = effort._replace(steps=40, breadth=2, strictness=strictness)
            change, broken = self._visit(broken, harder, control)
            saved -= change.cost
        return saved

    def heed(self, priced: Price, control: Control) -> None:
        """Where the pricing's draws find a breach that the search's did not, allow for their difference."""
        self.totals = PlanTotals(self.totals.context, self.totals.plan, priced)
        for product in (suspects := self.suspects(priced)):
            simulated = Descent(self.totals, product, _FINE[-1], np.zeros_like(self._bias[0])).goods
            self._bias[product] = [priced.measures[one][:, product] for one in OF_GOODS] - simulated
        self.improve(suspects, _FINE[-1], control)

    def close_deliveries(self, control: Control) -> float:
        """No product gains by leaving a delivery alone, so all are moved off it. The smallest come first."""
        problem, saved, failures = self.totals.context.problem, 0.0, 0
        for period, supplier in sorted(np.argwhere(self.totals.is_open).tolist(), key=self._value_of):
            positions = problem.delivery_offers[period, supplier]
            products = sorted({problem.offers[i].product for i in positions if self.totals.plan.orders[i]})
            if failures == _MOST_FAILURES or not control.remaining:
                break
            if not all(map(problem.uses_recourse, products)):
                continue
            before = self.totals.copy()
            change, _ = self._visit(products, _CLOSING._replace(shunned=positions), control)
            if change.breach <= TOLERANCE and change.cost + _CLOSING.strictness * change.breach < 0:
                saved, failures = saved - change.cost, 0
            else:
                self.totals, failures = before, failures + 1
        return saved

    def _value_of(self, delivery: list[int]) -> float:
        return self.totals.value[*delivery]

    def _visit(self, products: list[int], effort: Effort, control: Control) -> tuple[Change, list[int]]:
        """Also returns the products that have a part in a breach."""
        total, broken = np.zeros(2), []
        for product in products:
            if not control.remaining:
                break
            descent = Descent(self.totals, product, effort, self._bias[product])
            total += descent.run(control)
            broken += [product] if descent.is_broken else []
        return Change(*total.tolist()), broken
