"""One product's needs as arrays by period, and how long its goods keep."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats, Tiers


@dataclass(frozen=True, eq=False)
class Needs:
    demand: Floats
    """The mean that the product's method plans for."""
    on_order: Floats
    has_alternative: NDArray[np.bool_]
    alternative_cost: Floats
    """0 where there is none."""
    least_stock: Floats
    room: Floats
    storage_emissions: Floats
    holding_rates: Floats
    """0 in the periods of `holding_tiers`."""
    holding_tiers: dict[int, Tiers]

    def holding_cost(self, stock: Floats) -> Floats:
        """From the stock by period, and by draw where there are draws."""
        total: Any = Tiers.total if stock.ndim == 1 else Tiers.totals
        tiered = (total(tiers, stock[period]) for period, tiers in self.holding_tiers.items())
        return sum(tiered, self.holding_rates @ stock)


@once_per_problem
def product_needs(problem: Problem) -> list[Needs]:
    return [_needs(problem, product) for product in range(len(problem.products))]


def _needs(problem: Problem, product: int) -> Needs:
    needs, recourse = [row[product] for row in problem.needs], problem.uses_recourse(product)
    tiered = {period: need.holding for period, need in enumerate(needs) if len(need.holding.rates) > 1}
    return Needs(
        np.array([need.demand.cut_mean if recourse else need.demand.mean for need in needs], float),
        np.array([need.on_order for need in needs], float),
        np.array([need.alternative_cost is not None for need in needs]),
        np.array([need.alternative_cost or 0.0 for need in needs], float),
        np.array([problem.least_stock(period, product) for period in range(len(needs))], float),
        np.array([need.warehouse_capacity for need in needs], float),
        np.array([need.storage_emissions for need in needs], float),
        np.array([0.0 if t in tiered else need.holding.rates[0] for t, need in enumerate(needs)], float),
        tiered,
    )


def most_waiting(problem: Problem, period: int, product: int) -> float:
    """The demand that could be waiting after a period, on average. Period -1 is the time before the plan."""
    terms = problem.products[product]
    if terms.backorder_cost is None:
        return terms.opening_backorders if period < 0 else 0.0
    return terms.opening_backorders + float(product_needs(problem)[product].demand[: period + 1].sum())


def lasting(problem: Problem, period: int, product: int) -> tuple[float, range]:
    """What is still good after a period: this much of the opening stock, and what came in these periods.

    The oldest goods go first, so the stock is always the newest. It is therefore within its shelf life
    exactly if it is no more than these together, and nobody needs to follow single lots.
    """
    terms = problem.products[product]
    first = period + 2 - (terms.shelf_life or len(problem.periods) + 1)
    opening = max(terms.opening_stock - sum(terms.opening_expiry[: period + 1]), 0.0)
    return opening if first <= 0 else 0.0, range(max(first, 0), period + 1)


def fresh(problem: Problem, period: int, product: int, incoming: Floats) -> Floats | float:
    """The most that can be in stock after a period, given what comes in by period (and draw)."""
    if problem.products[product].shelf_life is None:
        return math.inf
    opening, periods = lasting(problem, period, product)
    return opening + incoming[periods.start : periods.stop].sum(axis=0)
