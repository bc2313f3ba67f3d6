"""All that levels can break, as sums with a ceiling and a penalty: limits, and products' own terms."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlsolver.optimize.adaptive.cover import Cover
from xlsolver.problem.limits import limits
from xlsolver.problem.measures import SIGNED_AHEAD, Limit, Measure
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.spending import MOST_OFTEN, must_mostly_hold
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats, leeway

_AIM = 1.0 - 0.8 * MOST_OFTEN
_OVERFIT = 0.5
"""Levels suit the draws that chose them, so shortages must be lower by this / sqrt(draws)."""
_SERVICE_WALL = 25.0
"""A unit short past a service level, in unit prices. It is high at once, as `trades` keep within it."""


@dataclass
class Ceiling:
    most: float
    penalty: float
    """For one unit too many. Low at first, so that cheap remedies are taken before dear ones."""
    product: int | None
    """Set where one product alone decides the sum."""
    must_mostly_hold: bool = False
    is_service: bool = False

    def reached(self, sums: Any) -> Floats:
        """By variant, from sums by variant and draw."""
        sums = np.atleast_2d(sums)
        mean = sums.sum(axis=1) / sums.shape[1]
        if not self.must_mostly_hold:
            return mean
        rank = int(_AIM * sums.shape[1])
        return np.maximum(mean, np.partition(sums, rank, axis=1)[:, rank])

    def excess(self, sums: Any) -> Any:
        if np.max(sums) <= self.most:
            return 0.0
        excess = self.reached(sums) - self.most
        return excess * (excess > leeway(self.most) / 2)


def ceilings(problem: Problem, covers: Mapping[int, Cover], draws: int) -> dict[int, Ceiling]:
    """With the keys of `Spending.sums`, and of `own_sums`."""
    found = {}
    for position, limit in enumerate(limits(problem)):
        is_service = Measure.ALTERNATIVE in limit.weights
        penalty = _first_penalty(limit, covers)
        most = limit.most * (1.0 - is_service * _OVERFIT / math.sqrt(draws))
        found[position] = Ceiling(most, penalty, limit.product, must_mostly_hold(limit), is_service)
    for product, cover in covers.items():
        least_stock = product_needs(problem)[product].least_stock
        for key, period, is_stock in _own_terms(problem, product):
            found[key] = Ceiling(-least_stock[period] * is_stock, 2 * cover.worth, product)
    return found


def own_sums(problem: Problem, product: int, flow: Flow, variants: int) -> Iterator[tuple[int, Floats]]:
    """The mean stock, as a negative amount; and how near the worst draw comes to a shortage."""
    for key, period, is_stock in _own_terms(problem, product):
        stock = flow.stock[period].reshape(variants, -1)
        if is_stock:
            yield key, -stock.mean(axis=1, keepdims=True)
        else:
            short = (flow.alternative[period] - flow.surplus[period]).reshape(variants, -1) - stock
            yield key, short.max(axis=1, keepdims=True)


def _own_terms(problem: Problem, product: int) -> Iterator[tuple[int, int, bool]]:
    """Key, period, and whether it is a least stock or else a ban on running short."""
    needs, first = product_needs(problem)[product], len(limits(problem)) + 2 * product * len(problem.periods)
    for period in np.flatnonzero(needs.least_stock).tolist():
        yield first + 2 * period, period, True
    if not problem.products[product].service_level:
        for period in np.flatnonzero(~needs.has_alternative).tolist():
            yield first + 2 * period + 1, period, False


def _first_penalty(limit: Limit, covers: Mapping[int, Cover]) -> float:
    measure, weights = next((one for one in limit.weights.items() if one[1]), (Measure.SPEND, {}))
    if measure is Measure.SPEND:
        return 0.1
    concerned = [cover for product, cover in covers.items() if product == limit.product] or [*covers.values()]
    if measure in SIGNED_AHEAD:
        return sum(cover.spend for cover in concerned) + 1.0
    worth = (
        sum(cover.worth for cover in concerned) / len(concerned) / (max(map(abs, weights.values())) or 1.0)
    )
    return worth * (_SERVICE_WALL if measure is Measure.ALTERNATIVE else 0.1)
