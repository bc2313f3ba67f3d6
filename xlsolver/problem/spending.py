"""What orders cost, and how near they come to each limit, where their quantities differ from draw to draw.

This keeps the books product by product, and `account` does the pricing. Every amount is by variant and draw,
where a search tries several variants at once and all others have one.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.account import POOLS, Account, Bill, Pools, Volume, Volumes
from xlsolver.problem.limits import Tally, counted_by
from xlsolver.problem.measures import OF_GOODS, Key, Limit, Measure, index_of, listed, shape_of
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats, leeway

MOST_OFTEN = 0.05
"""The share of futures in which a budget, a share or another limit on orders may be broken."""

Pooled = dict[tuple[Measure, Key], Volume]
"""By kind of pool and its key."""

_NOTHING = Volume()


def is_on_orders(limit: Limit) -> bool:
    """The others count stock or shortages, and hold for their averages."""
    return limit.weights.keys().isdisjoint(OF_GOODS)


def must_mostly_hold(limit: Limit) -> bool:
    """A minimum order value need not, since what an order lacks of it is paid for."""
    return is_on_orders(limit) and Measure.ORDERING not in limit.weights


def is_broken(limit: Limit, sums: Floats) -> NDArray[np.bool_]:
    return sums > limit.most + leeway(limit.most)


def add_volumes(volumes: Pooled, more: Pooled) -> None:
    for key, volume in more.items():
        volumes[key] = volumes[key].plus(volume) if key in volumes else volume


class Spending:
    """`add` the orders of each product; `settled` then has what they pay together as well."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.costs: dict[str, Any] = defaultdict(float)
        self.sums: dict[int, Any] = defaultdict(float)
        """By position in `limits`."""
        self.volumes: Pooled = {}

    def add(self, quantities: Mapping[int, Floats]) -> None:
        if not quantities:
            return
        account = Account(self.problem, quantities)
        bill, volumes = account.own_bill(_stacked(list(quantities.values())))
        self.enter(bill, Tally(self.problem, account.own_keys))
        for pool, volume in volumes.items():
            for place, key in enumerate(listed(account.pool_keys[pool])):
                own = Volume(*(part if np.isscalar(part) else part[place] for part in volume))
                add_volumes(self.volumes, {(pool, key): own})

    def count_goods(self, product: int, flow: Flow, variants: int = 1) -> None:
        """Their means, for the limits on stock and shortages."""
        for measure, amounts in zip(OF_GOODS, (flow.stock, flow.alternative, flow.waiting), strict=True):
            if counted_by(self.problem)[measure]:
                cells = np.arange(len(amounts)), np.full(len(amounts), product)
                means = amounts.reshape(len(amounts), variants, -1).mean(axis=2, keepdims=True)
                self.enter(Bill({}, {measure: means}), Tally(self.problem, {measure: cells}))

    def include(self, other: Self) -> None:
        add_volumes(self.volumes, other.volumes)
        for kind, cost in other.costs.items():
            self.pay(kind, cost)
        for limit, amounts in other.sums.items():
            self.sums[limit] = self.sums[limit] + amounts

    def pools(self) -> Pools:
        """Those that the orders are in."""
        keys = {
            pool: index_of(
                [key for kind, key in self.volumes if kind is pool], len(shape_of(self.problem, pool))
            )
            for pool in POOLS
        }
        return Pools(self.problem, keys, by_draw=True)

    def gathered(self, volumes: Pooled) -> Volumes:
        """As the `pools` take them."""
        found = {}
        for pool in POOLS:
            own = [volumes.get(key, _NOTHING) for key in self.volumes if key[0] is pool]
            found[pool] = Volume(*(_stacked([one[part] for one in own]) for part in range(len(_NOTHING))))
        return found

    def settled(self, others: Pooled | None = None) -> Self:
        """Beside the volumes of `others`, these orders pay only what they add to the charges."""
        settled, pools, volumes = copy(self), self.pools(), self.gathered(self.volumes)
        settled.costs, settled.sums = copy(self.costs), copy(self.sums)
        tally = Tally(self.problem, pools.keys, by_draw=True)
        if others:
            rest = self.gathered(others)
            settled.enter(pools.bill(rest), tally, -1.0)
            volumes = {pool: volume.plus(rest[pool]) for pool, volume in volumes.items()}
        settled.enter(pools.bill(volumes), tally)
        return settled

    def pay(self, kind: str, cost: Any) -> None:
        self.costs[kind] = self.costs[kind] + cost

    def enter(self, bill: Bill, tally: Tally, sign: float = 1.0) -> None:
        for kind, cost in bill.costs.items():
            self.pay(kind, sign * cost)
        for limit, sums in zip(tally.limits, tally.sums(bill.measures), strict=True):
            self.sums[limit] = self.sums[limit] + sign * sums


def _stacked(rows: Sequence[Any]) -> Floats:
    """By row, variant and draw. A row may be the same for all variants or draws."""
    shapes = {np.shape(row) for row in rows}
    stacked = np.empty((len(rows), *np.broadcast_shapes((1, 1), *shapes)))
    for place, row in enumerate(rows):
        stacked[place] = row
    return stacked
