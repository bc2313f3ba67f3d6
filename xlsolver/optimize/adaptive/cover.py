"""What one product's orders must cover, by the newsvendor's rule: the first guess at every level.

The guesses take sums of demands as normal, and pass over packs and tiers. Simulation has the last word.
"""

import math
from collections.abc import Iterable
from functools import cache
from itertools import accumulate, pairwise

import numpy as np

from xlsolver.problem.amounts import ndtri, normal_excess
from xlsolver.problem.flows import mean_rates
from xlsolver.problem.levels import in_turn
from xlsolver.problem.terms import Problem

_SCORES = np.linspace(4.0, -3.0, 71)


class Cover:
    """A run of periods goes from `placed` to just before `end`, when the next order arrives."""

    def __init__(self, problem: Problem, product: int) -> None:
        self.problem, self.product, self.terms = problem, product, problem.products[product]
        self.needs = [row[product] for row in problem.needs]
        offers = [problem.offers[i] for i in problem.product_offers[product]]
        self.worth = float(np.median([offer.prices.rates[0] for offer in offers])) or 1.0
        """Roughly what a unit costs."""
        self.lead_time = round(np.median([offer.lead_time for offer in offers]))
        unsure = float(np.mean([offer.reject_std_dev**2 + offer.late_std_dev**2 for offer in offers]))
        demands = [need.demand for need in self.needs]
        self._means = [0.0, *accumulate(one.cut_mean for one in demands)]
        self._variances = [0.0, *accumulate(one.std_dev**2 + unsure * one.mean**2 for one in demands)]
        self.spend = self.worth * self._means[-1]
        self.usual_spread = math.sqrt(self._variances[-1] / len(demands))
        self.safety = cache(self._safety)

    def demand(self, first: int, end: int) -> float:
        return self._means[end] - self._means[first]

    def spread(self, first: int, end: int) -> float:
        return math.sqrt(self._variances[end] - self._variances[first])

    def may_run_short(self, period: int) -> bool:
        priced = self.needs[period].alternative_cost is not None or self.problem.may_wait(
            period, self.product
        )
        return priced or self.terms.service_level > 0

    def ends(self, positions: Iterable[int]) -> dict[int, int]:
        """For each order, the period in which the next one takes over from it and from all before it."""
        problem, periods = self.problem, len(self.needs)
        positions = in_turn(problem, positions)
        arrivals = [min(problem.arrival_period(problem.offers[i]), periods - 1) for i in positions]
        rising = sorted({*arrivals, periods})
        following = dict(pairwise(rising))
        return {i: following[latest] for i, latest in zip(positions, accumulate(arrivals, max), strict=True)}

    def level(self, position: int, end: int) -> float:
        offer = self.problem.offers[position]
        arrival = min(self.problem.arrival_period(offer), end - 1)
        missing = min(sum(mean_rates(self.problem, offer)), 0.9)
        spare = max(self.safety(offer.period, arrival, end), self.problem.least_stock(end - 1, self.product))
        due_later = sum(need.on_order for need in self.needs[end:])
        for_rejects = self.demand(arrival, end) * missing / (1.0 - missing)
        return self.demand(offer.period, end) + spare + due_later + for_rejects

    def _safety(self, placed: int, arrival: int, end: int) -> float:
        """The stock to have left, on average, when the next order arrives."""
        spread, last = self.spread(placed, end), self.needs[end - 1]
        if not self.may_run_short(end - 1):
            return sum(need.demand.highest for need in self.needs[placed:end]) - self.demand(placed, end)
        over = sum(need.holding.rates[0] for need in self.needs[arrival:end])
        if end == len(self.needs) or end - arrival >= (self.terms.shelf_life or math.inf):
            over += max(self.worth - self.terms.salvage_value, 0.0)
        under = math.inf if last.alternative_cost is None else last.alternative_cost - self.worth
        if self.problem.may_wait(end - 1, self.product):
            under = min(under, self.terms.backorder_cost or 0.0)
        chance = under / (under + over) if 0 < under < math.inf else 0.0
        score = float(ndtri(min(max(chance, 0.1), 0.999)))
        if self.terms.service_level and spread:
            allowed = (1.0 - self.terms.service_level) * self.demand(arrival, end)
            score = max(score, float(np.interp(allowed / spread, normal_excess(-_SCORES, 1.0), _SCORES)))
        return min(score * spread, last.warehouse_capacity)
