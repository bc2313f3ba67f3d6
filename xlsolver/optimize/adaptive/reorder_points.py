"""The first plan under Method adaptive: stock is reviewed at fixed intervals and ordered up to a level.

The interval and the supplier come from the textbook's cost of such a policy, and the level from simulation.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from xlsolver.optimize.adaptive.cover import Cover
from xlsolver.optimize.adaptive.moves import open_offers
from xlsolver.problem.costs import order_rates
from xlsolver.problem.flows import mean_rates
from xlsolver.problem.terms import Problem

_INTERVALS = (1, 2, 3, 4, 6, 8, 12, 16, 24)
_PEAK = 3.0
"""Further suppliers are added until capacity covers demand this many standard deviations above its mean."""


class _Source:
    """One supplier's article of a product, in all periods."""

    def __init__(self, cover: Cover, positions: list[int]) -> None:
        self._cover, self.positions = cover, positions
        self.offer = cover.problem.offers[positions[len(positions) // 2]]
        life = cover.terms.shelf_life or math.inf
        self.costs = {interval: self._cost(interval) for interval in _INTERVALS if interval <= life}
        """For a period, by the interval between reviews."""

    def _cost(self, interval: int) -> float:
        cover, problem, offer = self._cover, self._cover.problem, self.offer
        periods = len(problem.periods)
        arrival = min(offer.lead_time, periods - 1)
        end, usual = min(arrival + interval, periods), cover.demand(0, periods) / periods
        units = max(usual * interval, problem.smallest_order(offer))
        paid = order_rates(problem).cost(
            self.positions[len(self.positions) // 2], units, offer.prices.total(units)
        )
        good = max(1.0 - mean_rates(problem, offer)[0], 0.01)
        holding = float(np.mean([need.holding.rates[0] for need in cover.needs]))
        return paid / units / good * usual + holding * (units / 2 + max(cover.safety(0, arrival, end), 0.0))

    def best(self, common: int) -> tuple[float, int]:
        """The cost and the interval, given that its supplier delivers at the `common` one."""
        return min(
            ((cost, one) for one, cost in self.costs.items() if one % common == 0), default=(math.inf, 1)
        )


def review_schedules(problem: Problem, covers: Mapping[int, Cover]) -> dict[int, list[int]]:
    """By product, the offers at which its stock is reviewed. A supplier's products share deliveries."""
    sources = {product: _sources(cover) for product, cover in covers.items()}
    cheapest = defaultdict(list)
    for own in sources.values():
        if own:
            cheapest[own[0].offer.supplier].append(own[0])
    common = {supplier: _common_interval(problem, own) for supplier, own in cheapest.items()}
    return {product: _schedule(covers[product], own, common) for product, own in sources.items()}


def _sources(cover: Cover) -> list[_Source]:
    """The cheapest first."""
    problem, by_article = cover.problem, defaultdict(list)
    for position in open_offers(problem, cover.product):
        by_article[problem.offers[position].supplier, problem.offers[position].article].append(position)
    return sorted((_Source(cover, own) for own in by_article.values()), key=lambda one: one.best(1))


def _common_interval(problem: Problem, sources: list[_Source]) -> int:
    terms = problem.deliveries[sources[0].offer.period][sources[0].offer.supplier]
    fixed = terms.order_cost + min((truck.costs.rates[0] for truck in terms.trucks), default=0.0)
    value = sum(source.best(1)[0] for source in sources)

    def cost(interval: int) -> float:
        topping_up = max(terms.minimum_order_value - value * interval, 0.0)
        return (fixed + topping_up) / interval + sum(source.best(interval)[0] for source in sources)

    return min(_INTERVALS, key=cost)


def _schedule(cover: Cover, sources: list[_Source], common: Mapping[int, int]) -> list[int]:
    """A dearer source is used only where the cheaper ones cannot deliver yet, or not enough."""
    problem, periods = cover.problem, len(cover.needs)
    open_need = np.array([cover.demand(t, t + 1) + _PEAK * cover.spread(t, t + 1) for t in range(periods)])
    chosen = []
    for source in sources:
        interval, due = source.best(common.get(source.offer.supplier, 1))[1], 0
        for position in source.positions:
            offer = problem.offers[position]
            arrival, following = problem.arrival_period(offer), (offer.period // interval + 1) * interval
            needed = open_need[arrival : following + offer.lead_time]
            if offer.period >= due and needed.any():
                chosen.append(position)
                needed *= max(1.0 - offer.most_order / needed.sum(), 0.0)
                due = following
    return chosen
