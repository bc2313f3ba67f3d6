"""Variants of one product's orders, played side by side through the one simulation."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlsolver.problem.flows import worst_future
from xlsolver.problem.levels import Orders, firm, follow
from xlsolver.problem.outcomes import Draws, flow_costs
from xlsolver.problem.plan import Level, Plan
from xlsolver.problem.spending import Spending
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import Floats

Change = Mapping[int, Level | None]
"""New terms for some of a product's orders, by offer position. None drops an order."""

_NO_ORDER = firm(0.0)


def changed(orders: Orders, change: Change) -> dict[int, Level]:
    return {position: level for position, level in {**orders, **change}.items() if level}


class Played(NamedTuple):
    """Variants run down the first axis, and draws down the second."""

    spending: Spending
    """Not yet settled. Its costs include those of the goods."""
    quantities: dict[int, Floats]
    balance: Floats
    """The first variant's mean stock less waiting demand, at the end of each period."""


class Variants:
    """To the simulation these are the product's draws, once over for each variant."""

    def __init__(self, problem: Problem, plan: Plan, product: int, draws: Draws) -> None:
        self._problem, self._plan, self._product, self._draws = problem, plan, product, draws
        self._demands, self._copies = draws.demand(product), 1
        if worst := worst_future(problem, product):
            self._demands[:, :1] = worst.demands
        self._rates: dict[int, tuple[Floats, Floats]] = {}

    @property
    def count(self) -> int:
        return self._draws.count * self._copies

    def demand(self, product: int) -> Floats:
        return np.tile(self._demands, self._copies)

    def rates(self, offer: Offer) -> tuple[Any, Any]:
        if not (offer.reject_std_dev or offer.late_std_dev):
            return offer.reject_rate, offer.late_rate
        if id(offer) not in self._rates:
            self._rates[id(offer)] = self._draws.rates(offer)
        reject, late = self._rates[id(offer)]
        return np.tile(reject, self._copies), np.tile(late, self._copies)

    def play(self, orders: Orders, changes: Sequence[Change]) -> tuple[Played, Flow]:
        problem, product, count = self._problem, self._product, self._draws.count
        by_column = dict(orders)
        for position in {position for change in changes for position in change}:
            levels = [change.get(position, orders.get(position)) or _NO_ORDER for change in changes]
            by_column[position] = Level(*(_repeated(part, count) for part in zip(*levels, strict=True)))
        self._copies, shape = len(changes), (len(changes), count)
        flow, quantities = follow(problem, self._plan, product, by_column, self)
        quantities = {position: units.reshape(shape) for position, units in quantities.items()}
        spending = Spending(problem)
        spending.add(quantities)
        spending.pay("goods", np.reshape(sum(flow_costs(problem, product, flow).values()), shape))
        spending.count_goods(product, flow, len(changes))
        balance = (flow.stock[:, :count] - flow.waiting[:, :count]).mean(axis=1)
        return Played(spending, quantities, balance), flow


def _repeated(by_variant: Sequence[float], count: int) -> Any:
    return by_variant[0] if len(set(by_variant)) == 1 else np.repeat(by_variant, count)
