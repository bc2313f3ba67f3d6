"""A whole plan's costs in a number of futures: what simulation and replay have in common."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlsolver.analysis.findings import Overrun
from xlsolver.problem.costs import COST_LINES
from xlsolver.problem.levels import firm_quantities, follow, orders_of
from xlsolver.problem.limits import limits
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.outcomes import Draws, flow_costs, play
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.spending import Spending, is_broken, is_on_orders
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats


class Playback:
    """Play every product once, and then read the costs."""

    def __init__(self, problem: Problem, plan: Plan, price: Price, draws: Draws) -> None:
        self._problem, self._plan, self._price, self._draws = problem, plan, price, draws
        self._spending = Spending(problem)

    def play(self, product: int) -> tuple[Flow, dict[int, Floats]]:
        """The goods, and the quantity of each order."""
        problem, plan = self._problem, self._plan
        orders = orders_of(problem, plan, product)
        if orders.keys() & plan.levels.keys():
            flow, quantities = follow(problem, plan, product, orders, self._draws)
        else:
            flow, quantities = (
                play(problem, plan, product, self._draws),
                firm_quantities(problem, plan, product),
            )
        for kind, cost in flow_costs(problem, product, flow).items():
            self._spending.pay(kind, cost)
        if plan.levels:
            self._spending.add(quantities)
        return flow, quantities

    @cached_property
    def _settled(self) -> Spending:
        return self._spending.settled()

    @cached_property
    def costs(self) -> dict[str, Floats]:
        """By draw, with the keys of `Price.costs`."""
        price, costs = self._price, self._settled.costs.copy()
        # Contracts are signed ahead, whatever is ordered under them.
        costs["contract"] = price.costs["contract"]
        if not self._plan.levels:
            costs |= {kind: cost for kind, cost in price.costs.items() if COST_LINES[kind].by_orders}
            shipped = price.emissions.get("units", 0.0) + price.emissions.get("trucks", 0.0)
            costs["emissions"] = costs["emissions"] + self._problem.settings.emission_price * shipped
        return {kind: np.zeros(self._draws.count) + np.ravel(costs[kind]) for kind in price.costs}

    @property
    def totals(self) -> Floats:
        return np.sum(list(self.costs.values()), axis=0)

    def overruns(self, draws: slice = slice(None)) -> tuple[Overrun, ...]:
        """The limits on orders that the levels break in any of these draws, the most often broken first."""
        found = []
        for position, sums in sorted(self._settled.sums.items()):
            limit, sums = (
                limits(self._problem)[position],
                np.broadcast_to(np.ravel(sums), self._draws.count)[draws],
            )
            if is_on_orders(limit) and (broken := is_broken(limit, sums)).any():
                missed = limit.shortfall(round(float(sums[broken].mean()) - limit.most, 2))
                found.append(Overrun(limit.asked, float(broken.mean()), missed, limit.facts))
        return tuple(sorted(found, key=lambda one: -one.chance))


def has_alternative(problem: Problem) -> NDArray[np.bool_]:
    """By period and product: whether a shortfall can be bought elsewhere, and so has a price."""
    return np.array([needs.has_alternative for needs in product_needs(problem)]).T


def shortfall(problem: Problem, product: int, flow: Flow) -> Floats:
    """What orders and stock do not cover in its own period. Demand that waits counts once."""
    if problem.products[product].backorder_cost is None:
        return flow.alternative
    return np.minimum(flow.alternative + flow.waiting, flow.demand)
