"""Proven floors under the shortage of a product whose leftovers are carried.

Whatever else becomes of the goods, all that has been short by a period's end is at least the demand up to any
earlier period less the supply up to then. That period may be chosen anew in each future, by any rule. So each
rule gives a floor that is linear in the supply, and the best rule is the period in which stock last ran out.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlsolver.problem.amounts import Amount, Discrete
from xlsolver.problem.flows import mean_arrivals
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats

_EDGES = 1 / (1 + np.exp(-2 * np.sinh(np.linspace(-2, 2, 31))))
"""The shares at which a distribution is sliced: finer towards both ends."""
_STATES, _REACH = 96, 3.5
"""A stock is followed on so many points, so many standard deviations about its course at the means."""


class Floor(NamedTuple):
    """Alternatives up to `period`, and what waits then, are at least `demand - chances @ supply`.

    `supply` is by period: the opening balance and all that has arrived.
    """

    period: int
    chances: dict[int, float]
    demand: float


def total_floors(problem: Problem, product: int, shares: Floats, period: int) -> Iterator[Floor]:
    """The rule is: this period, in the given shares of the futures, those where most has been demanded."""
    outcomes, chances = _total(_demands(problem, product)[: period + 1])
    above, demand = (np.append(0.0, amounts[::-1].cumsum()) for amounts in (chances, outcomes * chances))
    for corner in np.unique(above.searchsorted(shares).clip(max=len(outcomes))).tolist():
        if 0 < corner < len(outcomes):
            yield Floor(period, {period: float(above[corner])}, float(demand[corner]))


def total_demand(demands: tuple[Amount, ...]) -> Discrete:
    """The sum, or an amount with the same mean that varies a little less."""
    return Discrete(*(tuple(part.tolist()) for part in _total(demands)))


def floors_at(problem: Problem, product: int, plan: Plan) -> Sequence[Floor]:
    """For each period in which no demand waits. Nearly exact at this plan, unless goods are lost."""
    terms, arrivals = problem.products[product], mean_arrivals(problem, plan, product)[0]
    waits = tuple(problem.shortfall_waits(period, product) for period in range(len(arrivals)))
    return _floors(
        _demands(problem, product), waits, terms.opening_balance, tuple(arrivals.round(6).tolist())
    )


def _demands(problem: Problem, product: int) -> tuple[Amount, ...]:
    return tuple(needs[product].demand for needs in problem.needs)


def _top(demand: Amount, shares: Floats) -> Floats:
    """The expected demand in these shares of the outcomes, the highest ones, counting the others as 0."""
    levels = demand.quantile((1.0 - shares).clip(0.0, 1.0 - 1e-13))
    return demand.shortfall(levels) + levels * shares


@lru_cache(maxsize=4096)
def _total(demands: tuple[Amount, ...]) -> tuple[Floats, Floats]:
    """A sum's rising outcomes and their chances. Slices, each at its own mean, only lower a shortfall."""
    edges, last = np.concatenate(([0.0], _EDGES, [1.0])), demands[-1]
    if isinstance(last, Discrete):
        outcomes, chances = np.array(last.outcomes, float), np.array(last.probabilities)
    else:
        outcomes, chances = -np.diff(_top(last, 1.0 - edges)) / np.diff(edges), np.diff(edges)
    if len(demands) > 1:
        before = _total(demands[:-1])
        outcomes, places = np.unique(np.add.outer(before[0], outcomes).round(9), return_inverse=True)
        chances = np.bincount(places.ravel(), np.outer(before[1], chances).ravel())
    if len(outcomes) < len(edges):
        return outcomes, chances
    below, demand = (np.append(0.0, amounts.cumsum()) for amounts in (chances, outcomes * chances))
    return np.diff(np.interp(edges, below, demand)) / np.diff(edges), np.diff(edges)


@lru_cache(maxsize=8192)
def _floors(
    demands: tuple[Amount, ...], waits: tuple[bool, ...], opening: float, arrivals: tuple[float, ...]
) -> tuple[Floor, ...]:
    """The rule follows a stock that is rounded to points. Its chances and demands are exact all the same."""
    reaches = _REACH * np.sqrt(np.cumsum([demand.std_dev**2 for demand in demands]))
    finest = 1e-4 * max(*(demand.mean for demand in demands), 1e-2)
    step, points = max(2 * reaches[-1] / _STATES, finest), np.arange(_STATES)
    # Row 0 has the futures in which stock never ran out, and row t + 1 those in which it last did in t.
    # `since` is the demand after that, times its chance. Both are by point.
    futures, since = np.zeros((len(demands) + 1, _STATES)), np.zeros(_STATES)
    futures[0, 0], lowest, course, total, floors = 1.0, opening, opening, 0.0, []
    for period, (demand, arriving) in enumerate(zip(demands, arrivals, strict=True)):
        mean, least = demand.cut_mean, -np.inf if waits[period] else 0.0
        course, total = max(course + arriving - mean, least), total + mean
        at_hand, lowest = lowest + arriving, max(course - reaches[period], least)
        # From point i, the next point is below j where demand is above edge j.
        between = at_hand - lowest + step * (np.arange(-_STATES, _STATES) + 0.5)
        edges = np.concatenate((between, at_hand + step * points))
        nudge = 1e-4 * step
        above = ((demand.shortfall(edges) - demand.shortfall(edges + nudge)) / nudge).clip(0.0, 1.0)
        tails = np.array((above, _top(demand, above)))
        runs_out = tails[:, 2 * _STATES :]
        below = np.empty((2, _STATES, _STATES + 1))
        below[..., 0] = 0.0 if waits[period] else runs_out
        below[..., 1:-1] = tails[:, _STATES + points[:, None] - points[1:]]
        below[..., -1] = ((1.0,), (mean,))
        moves, demanded = np.diff(below)

        now = futures.sum(axis=0)
        since, futures = since @ moves + now @ demanded, futures @ moves
        if not waits[period]:
            futures[period + 1, 0] = now @ runs_out[0]
            chances = enumerate(futures[1 : period + 2].sum(axis=1).tolist())
            floors.append(Floor(period, dict(chances), total - float(since.sum())))
    return tuple(floors)
