"""A whole plan's costs in a number of futures: what simulation and replay have in common."""

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.costs import COST_LINES
from xlsolver.problem.outcomes import Draws, flow_costs, play
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats


class Ledger:
    """Starts with the costs that are fixed ahead. Playing every product once adds the rest."""

    def __init__(self, problem: Problem, plan: Plan, price: Price, draws: Draws) -> None:
        self._problem, self._plan, self._draws = problem, plan, draws
        fixed = {kind: cost for kind, cost in price.costs.items() if COST_LINES[kind].by_orders}
        shipped = price.emissions.get("units", 0.0) + price.emissions.get("trucks", 0.0)
        fixed["emissions"] = problem.settings.emission_price * shipped
        self.costs = {kind: np.full(draws.count, fixed.get(kind, 0.0)) for kind in price.costs}

    def play(self, product: int) -> Flow:
        flow = play(self._problem, self._plan, product, self._draws)
        for kind, cost in flow_costs(self._problem, product, flow).items():
            if kind in self.costs:
                self.costs[kind] += cost
        return flow

    @property
    def totals(self) -> Floats:
        return np.sum(list(self.costs.values()), axis=0)


def has_alternative(problem: Problem) -> NDArray[np.bool_]:
    """By period and product: whether a shortfall can be bought elsewhere, and so has a price."""
    return np.array([[need.alternative_cost is not None for need in row] for row in problem.needs], bool)
