"""What a limit is and can count, and many weighted sums of it at once."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from xlsolver.problem.terms import Fact
from xlsolver.problem.tiers import Floats


class Measure(Enum):
    """Each with what its key is."""

    UNITS = auto()  # offer position
    SPEND = auto()  # offer position: the purchase cost
    LINES = auto()  # offer position: 1 with an order
    STOCK = auto()  # period, product
    ALTERNATIVE = auto()  # period, product
    WAITING = auto()  # period, product
    ORDERING = auto()  # period, supplier: 1 with any order
    DELIVERY_COST = auto()  # period, supplier: order and transport cost
    TRUCK_EMISSIONS = auto()  # period, supplier
    SUPPLIED = auto()  # supplier: units of all products
    CONTRACT = auto()  # supplier: 1 with any order
    SOURCED = auto()  # supplier, product: 1 with any order
    IN_GROUP = auto()  # supplier, position in `Problem.groups`: 1 with any order


Key = int | tuple[int, int]
Weights = dict[Measure, dict[Key, float]]


@dataclass(frozen=True, eq=False)
class Limit:
    """Holds where the weighted sum of the measures is at most `most`."""

    name: str
    weights: Weights
    most: float
    demands: str
    """What is asked, as a clause: "at most 2 suppliers may be used"."""
    shortfall: Callable[[float], str]
    """Says how a plan misses, given the sum's excess over `most`."""
    facts: tuple[Fact, ...]
    product: int | None = None
    """Set where one product alone decides the sum."""

    @property
    def asked(self) -> str:
        """`demands`, to start a sentence."""
        return self.demands[0].upper() + self.demands[1:]


class Sums:
    def __init__(self, sums: Sequence[Weights]) -> None:
        self._count = len(sums)
        entries: dict[Measure, tuple[list[int], list[Key], list[float]]] = defaultdict(lambda: ([], [], []))
        for position, weights in enumerate(sums):
            for measure, by_key in weights.items():
                owners, keys, factors = entries[measure]
                owners += [position] * len(by_key)
                keys += by_key
                factors += by_key.values()
        self._entries = {
            measure: (np.array(owners), tuple(np.array(keys).reshape(len(keys), -1).T), np.array(factors))
            for measure, (owners, keys, factors) in entries.items()
            if keys
        }

    def of(self, measures: dict[Measure, Floats]) -> Floats:
        totals = np.zeros(self._count)
        for measure, (owners, keys, factors) in self._entries.items():
            totals += np.bincount(owners, factors * measures[measure][keys], self._count)
        return totals
