"""A plan: the decisions, with no costs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats


class Level(NamedTuple):
    """An order whose quantity is set when it is placed: it brings stock and goods on their way to a level."""

    up_to: float
    least: float = 0.0
    """This much is ordered in any case."""
    most: float = math.inf


@dataclass(frozen=True, eq=False)
class Plan:
    """Where recourse makes stock or alternatives random, their entries here are not read.

    Show the user the stock and alternatives of the plan's `Price`.
    """

    orders: Floats
    """By position in `Problem.offers`."""
    trucks: Floats
    """By period, supplier and truck type."""
    stock: Floats
    """At the end of each period, by period and product. Below 0, demand is waiting."""
    alternative: Floats
    """By period and product."""
    levels: Mapping[int, Level] = field(default_factory=dict)
    """By offer position, under Method adaptive. These orders and their trucks are expected amounts."""

    @classmethod
    def empty(cls, problem: Problem) -> Self:
        periods, products = len(problem.periods), len(problem.products)
        return cls(
            np.zeros(len(problem.offers)),
            np.zeros((periods, len(problem.suppliers), problem.truck_types)),
            np.zeros((periods, products)),
            np.zeros((periods, products)),
        )

    def copy(self) -> Self:
        stock, alternative = self.stock.copy(), self.alternative.copy()
        return type(self)(self.orders.copy(), self.trucks.copy(), stock, alternative, self.levels)

    def placed(self, problem: Problem, product: int) -> list[tuple[int, float]]:
        """One product's orders above 0, as (offer position, quantity)."""
        offered = _product_offers(problem)[product]
        positions = offered[self.orders[offered] > 0]
        return list(zip(positions.tolist(), self.orders[positions].tolist(), strict=True))


@once_per_problem
def _product_offers(problem: Problem) -> list[NDArray[np.intp]]:
    return [np.array(positions, np.intp) for positions in problem.product_offers]
