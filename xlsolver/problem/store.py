"""The one simulation: a product's goods from period to period, in many futures side by side."""

from dataclasses import dataclass

import numpy as np

from xlsolver.problem.need_table import fresh, lasting
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import TOLERANCE, Floats


@dataclass(frozen=True, eq=False)
class Flow:
    """One product's goods by period, and by draw where there are draws."""

    arrivals: Floats
    demand: Floats
    alternative: Floats
    """Bought elsewhere; where there is no alternative cost, an unpriced shortage."""
    surplus: Floats
    """Lost: neither used nor kept. What expires is part of it."""
    stock: Floats
    waiting: Floats
    """Demand on backorder at the period's end."""
    rejected: Floats
    """Penalty for rejected units, summed over the periods."""
    delayed: Floats
    """Penalty for late units, summed over the periods."""


class Store:
    """`order` at any time up to the period of arrival, and `close` each period in turn.

    Of the plan it follows only what is fixed ahead beside the orders: the stock where surplus is lost,
    and, for a product planned at its means, the alternatives bought where demand could wait.
    """

    def __init__(self, problem: Problem, product: int, count: int, plan: Plan) -> None:
        self._problem, self._product, self._plan = problem, product, plan
        self.period = 0
        self.balance = np.full(count, float(problem.products[product].opening_balance))
        """Stock less waiting demand, by draw, at the start of `period`."""
        self.arrivals = np.repeat([[float(row[product].on_order)] for row in problem.needs], count, axis=1)
        by_period, penalties = np.zeros((5, *self.arrivals.shape)), np.zeros((2, count))
        self._flow = Flow(self.arrivals, *by_period, *penalties)

    def order(self, offer: Offer, quantity: Floats | float, reject: Floats, late: Floats) -> None:
        flow, period = self._flow, self._problem.arrival_period(offer)
        if offer.reject_penalty or offer.late_penalty:
            flow.rejected[:] += offer.reject_penalty * quantity * reject
            flow.delayed[:] += offer.late_penalty * quantity * late
        if period < len(self.arrivals):
            self.arrivals[period] += quantity * (1.0 - reject - late)
        if period + 1 < len(self.arrivals) and np.any(late):
            self.arrivals[period + 1] += quantity * late

    def close(self, demand: Floats) -> None:
        flow, period = self._flow, self.period
        left = self.balance + self.arrivals[period] - demand
        good = self._fresh()
        stock = self._kept(left, good)
        spare = left - stock
        short = np.abs(spare) * (spare < -TOLERANCE)
        self.balance = stock
        if self._problem.may_wait(period, self._product):
            flow.waiting[period] = np.where(stock > 0, 0.0, self._waiting(short))
            short -= flow.waiting[period]
            self.balance = stock - flow.waiting[period]
        if good is not None:
            # A stock that is fixed ahead has what expires of it replaced.
            replaced = np.where(stock - good - short > TOLERANCE, stock - good - short, 0.0)
            short, spare = short + replaced, np.maximum(spare, 0.0) + replaced
        flow.demand[period], flow.alternative[period], flow.stock[period] = demand, short, stock
        np.maximum(spare, 0.0, out=flow.surplus[period])
        self.period += 1

    def flow(self) -> Flow:
        return self._flow

    def _fresh(self) -> Floats | float | None:
        problem, period, product = self._problem, self.period, self._product
        if problem.products[product].shelf_life is None:
            return None
        _, periods = lasting(problem, period, product)
        bought = self._flow.alternative[periods.start : period].sum(axis=0)
        return fresh(problem, period, product, self.arrivals) + bought

    def _kept(self, left: Floats, good: Floats | float | None) -> Floats:
        problem, period, product = self._problem, self.period, self._product
        if problem.drops_surplus(product):
            return np.full_like(left, max(self._plan.stock[period, product], 0.0))
        room = problem.needs[period][product].warehouse_capacity
        kept = np.minimum(np.maximum(left, 0.0), room if good is None else np.minimum(good, room))
        return np.floor(kept + TOLERANCE) if problem.stock_is_whole(product) else kept

    def _waiting(self, short: Floats) -> Floats:
        problem, cell = self._problem, (self.period, self._product)
        bought = waits = 0.0
        if not problem.uses_recourse(self._product):
            bought, waits = self._plan.alternative[cell], max(-self._plan.stock[cell], 0.0)
        return np.clip(short - bought, 0.0, np.inf if problem.shortfall_waits(*cell) else waits)
