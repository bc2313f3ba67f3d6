"""The cheapest trucks for a load, empty ones included where they reach a cheaper tier."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.terms import TruckType
from xlsolver.problem.tiers import TOLERANCE, Floats

_EVERY_COUNT_MIXED, _EVERY_COUNT_ALONE = 300, 1_000_000
"""Beyond this many trucks of a type, only counts that rise by a share of themselves are tried."""


@dataclass(frozen=True, eq=False)
class Fleet:
    """The bookings that no other beats on both room and cost, by rising room."""

    most_load: float
    rooms: Floats
    fares: Floats
    emissions: Floats
    bookings: Floats

    def choice(self, loads: Floats | float) -> NDArray[np.intp]:
        return np.asarray(self.rooms.searchsorted(loads - TOLERANCE))

    def booking(self, load: Floats | float) -> Floats:
        return self.bookings[self.choice(load)]


def fleet(trucks: tuple[TruckType, ...], most_load: float, emission_price: float) -> Fleet:
    return _fleet(trucks, 2.0 ** math.ceil(math.log2(max(most_load, 0.0) + 1.0)), emission_price)


@lru_cache(maxsize=8192)
def _fleet(trucks: tuple[TruckType, ...], most_load: float, emission_price: float) -> Fleet:
    rooms, costs, bookings = np.array([0.0 if trucks else math.inf]), np.zeros(1), np.zeros((1, 0))
    for truck in trucks:
        most = math.ceil(most_load / truck.capacity)
        every = np.arange(min(most, _EVERY_COUNT_MIXED if len(trucks) > 1 else _EVERY_COUNT_ALONE) + 1)
        rising = np.geomspace(every[-1], most, 300)
        counts = np.unique(np.ceil(np.concatenate((every, rising, truck.costs.starts)) - TOLERANCE)) + 0.0
        own_costs = truck.costs.totals(counts) + emission_price * truck.truck_emissions * counts
        rooms, costs = (
            np.add.outer(rooms, truck.capacity * counts).ravel(),
            np.add.outer(costs, own_costs).ravel(),
        )
        by_cost = np.lexsort((rooms, costs))
        has_more_room = np.diff(np.maximum.accumulate(rooms[by_cost]), prepend=-1.0) > 0
        kept = by_cost[has_more_room]
        rooms, costs = rooms[kept], costs[kept]
        bookings = np.column_stack((bookings[kept // len(counts)], counts[kept % len(counts)]))
    emissions = bookings @ np.array([truck.truck_emissions for truck in trucks], float)
    return Fleet(most_load, rooms, costs - emission_price * emissions, emissions, bookings)
