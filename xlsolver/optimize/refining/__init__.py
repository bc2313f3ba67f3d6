"""Any plan, with the quantities of its products under recourse refined on simulated futures.

A model or a search plans those products on approximations. Here each in turn is judged as the pricing would
judge it, but on the search's own draws: `moves` proposes, `goods` and `ledger` price, and `descent` chooses.
"""

import time

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.refining.descent import GOODS, STRICT, Change, Descent, Effort
from xlsolver.optimize.refining.ledger import Ledger
from xlsolver.optimize.solution import Control
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price, price
from xlsolver.problem.tiers import TOLERANCE

_ROUGH = (Effort(draws=512, steps=2, breadth=1, fineness=1.0), Effort(512, 6, 1, 0.4))
"""The first is brief, so that a short time reaches every product."""
_FINE = (Effort(1024, 6, 2, 1.0), Effort(4096, 6, 1, 0.15))
_CLOSING = Effort(512, 3, 1, 1.0, strictness=0.8)
_MENDING = (3.0, 30.0, 1e3, STRICT)
"""A breach is first mended where that is cheap, and only then at any price."""
_WORTH_REPEATING = 1e-4
"""The passes are made again while one of them saves this share of the cost."""
_LAST_WORDS, _MOST_FAILURES = 2, 5


def refine(context: Context, plan: Plan, control: Control) -> Plan:
    """Ends when nothing more is gained. A plan that broke no term still breaks none; another may still."""
    problem, began = context.problem, time.monotonic()
    products = [product for product in range(len(problem.products)) if problem.uses_recourse(product)]
    if not products or plan.levels or not control.remaining:
        return plan
    given = price(problem, plan)
    refiner = _Refiner(Ledger(context, plan.copy(), given))
    # Time is kept for pricing the result, and for mending it.
    improving = control.within(0.9 * control.remaining - (time.monotonic() - began))
    if refiner.ledger.excess(given.reached):
        # An order below its minimum value is better given up than topped up.
        refiner.close_deliveries(improving.within(improving.remaining / 3))
    while True:
        saved = [refiner.improve(products, effort, improving) for effort in _ROUGH]
        saved.append(refiner.close_deliveries(improving.within(improving.remaining / 2)))
        saved += [refiner.improve(products, effort, improving) for effort in _FINE]
        if max(saved) <= _WORTH_REPEATING * abs(given.total):
            break
    for _ in range(_LAST_WORDS):
        if not (priced := price(problem, refiner.ledger.plan)).breaches:
            return refiner.ledger.plan
        if not control.remaining:
            break
        refiner.heed(priced, products, control)
    return refiner.ledger.plan if given.breaches else plan


class _Refiner:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        periods, products = ledger.plan.stock.shape
        self._bias = np.zeros((products, len(GOODS), periods))

    def improve(self, products: list[int], effort: Effort, control: Control) -> float:
        """Returns the cost saved."""
        self.ledger.choose_trucks()
        change, broken = self._visit(products, effort, control)
        saved = -change.cost
        for strictness in _MENDING:
            harder = effort._replace(steps=40, breadth=2, strictness=strictness)
            change, broken = self._visit(broken, harder, control)
            saved -= change.cost
        return saved

    def heed(self, priced: Price, products: list[int], control: Control) -> None:
        """Where the pricing's draws find a breach that the search's did not, allow for their difference."""
        named = {fact.product for breach in priced.breaches for fact in breach.facts}
        suspects = [product for product in products if named & {product, None}]
        for product in suspects:
            self._bias[product] += [
                (priced.measures[one] - self.ledger.measures[one])[:, product] for one in GOODS
            ]
        self.ledger = Ledger(self.ledger.context, self.ledger.plan, priced)
        self.improve(suspects, _FINE[-1], control)

    def close_deliveries(self, control: Control) -> float:
        """No product gains by leaving a delivery alone, so all are moved off it. The smallest come first."""
        problem, saved, failures = self.ledger.context.problem, 0.0, 0
        for key in sorted(
            map(tuple, np.argwhere(self.ledger.lines).tolist()), key=self.ledger.value.__getitem__
        ):
            positions = problem.delivery_offers[key]
            products = sorted({problem.offers[i].product for i in positions if self.ledger.plan.orders[i]})
            if failures == _MOST_FAILURES or not control.remaining:
                break
            if not all(map(problem.uses_recourse, products)):
                continue
            before = self.ledger.copy()
            change, _ = self._visit(products, _CLOSING._replace(shunned=positions), control)
            if change.breach <= TOLERANCE and change.cost + _CLOSING.strictness * change.breach < 0:
                saved, failures = saved - change.cost, 0
            else:
                self.ledger, failures = before, failures + 1
        return saved

    def _visit(self, products: list[int], effort: Effort, control: Control) -> tuple[Change, list[int]]:
        """Also returns the products that have a part in a breach."""
        total, broken = np.zeros(2), []
        for product in products:
            if not control.remaining:
                break
            descent = Descent(self.ledger, product, effort, self._bias[product])
            total += descent.run(control)
            broken += [product] if descent.is_broken else []
        return Change(*total.tolist()), broken
