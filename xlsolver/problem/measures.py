"""What a limit is and can count, and many weighted sums of it at once."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.terms import Fact, Problem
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


OF_GOODS = (Measure.STOCK, Measure.ALTERNATIVE, Measure.WAITING)
SIGNED_AHEAD = (Measure.CONTRACT, Measure.SOURCED, Measure.IN_GROUP)
"""These hold for a plan if they do in any of its futures."""

Key = int | tuple[int, int]
Index = tuple[NDArray[np.intp], ...]
"""Many keys, as NumPy indexes by them."""
Weights = dict[Measure, dict[Key, float]]
Measures = dict[Measure, Floats]


def shape_of(problem: Problem, measure: Measure) -> tuple[int, ...]:
    periods, suppliers, products = map(len, (problem.periods, problem.suppliers, problem.products))
    match measure:
        case Measure.UNITS | Measure.SPEND | Measure.LINES:
            return (len(problem.offers),)
        case Measure.ORDERING | Measure.DELIVERY_COST | Measure.TRUCK_EMISSIONS:
            return periods, suppliers
        case Measure.SUPPLIED | Measure.CONTRACT:
            return (suppliers,)
        case Measure.SOURCED:
            return suppliers, products
        case Measure.IN_GROUP:
            return suppliers, len(problem.groups)
    return periods, products


def index_of(keys: Sequence[Key], parts: int) -> Index:
    return tuple(np.array(keys, np.intp).reshape(-1, parts).T)


def listed(index: Index) -> list[Any]:
    return index[0].tolist() if len(index) == 1 else list(zip(*(one.tolist() for one in index), strict=True))


def ever(by_draw: Floats) -> Floats:
    return by_draw.max(axis=-1, keepdims=True)


class RowSums:
    """Weighted sums of an array's rows: each entry adds `weight` times row `source` to row `target`."""

    def __init__(
        self, targets: NDArray[np.intp], sources: NDArray[np.intp], weights: Floats, count: int, rows: int
    ) -> None:
        self._targets, self._sources, self._weights, self._shape = targets, sources, weights, (count, rows)
        self._changes_nothing = (
            count == rows == len(targets) and ((targets == sources) & (weights == 1)).all()
        )

    def __call__(self, amounts: Floats) -> Floats:
        if self._changes_nothing:
            return amounts
        if amounts.ndim == 1:
            sums = np.bincount(self._targets, self._weights * amounts[self._sources], self._shape[0])
            return sums.astype(float, copy=False)
        flat = amounts.reshape(len(amounts), math.prod(amounts.shape[1:]))
        return (self.matrix @ flat).reshape(self._shape[0], *amounts.shape[1:])

    @cached_property
    def matrix(self) -> Floats:
        matrix = np.zeros(self._shape)
        matrix[self._targets, self._sources] = self._weights
        return matrix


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

    def of(self, measures: Measures) -> Floats:
        totals = np.zeros(self._count)
        for measure, (owners, keys, factors) in self._entries.items():
            totals += np.bincount(owners, factors * measures[measure][keys], self._count)
        return totals
