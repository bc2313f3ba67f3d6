"""Other orders for some offers, priced beside the award, and the price at which they would break even."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlsolver.problem.account import Account, Volumes, whole_volumes
from xlsolver.problem.limits import Tally, limits
from xlsolver.problem.measures import Index, Measure, Measures
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats, leeway

_GOODS = (Measure.STOCK, Measure.ALTERNATIVE, Measure.WAITING)
_FLAT = 1e-9
_NARROW = 1e-6
"""A price that only ties, and only at the very threshold, is no target: a cent less would lose."""


class Award:
    """The plan that is held."""

    def __init__(self, problem: Problem, plan: Plan, price: Price) -> None:
        self.problem, self.plan, self.price = problem, plan, price
        self.volumes: Volumes = whole_volumes(problem, plan.orders)
        most = np.array([limit.most for limit in limits(problem)], float)
        # A sum that is past its limit already, as a mean can be, only must not grow.
        self.room = np.maximum(most - price.reached, 0.0)
        self.leeway = leeway(most)


class Trial(NamedTuple):
    supplier: int
    """The one whose price is in question."""
    orders: Mapping[int, float]
    """By offer position, those that differ from the award's."""
    flow_cost: float = 0.0
    """What it adds in holding, shortages and the like."""
    goods: Floats | None = None
    """For one product: how its stock, alternatives and waiting demand change, by period."""


class Outcome(NamedTuple):
    """By trial, on the last axis."""

    costs: dict[str, Floats]
    """More than the award, by cost line, without the `flow_cost`."""
    extra: Floats
    excess: Floats
    """Over each limit that the trials bear on."""


class Trials:
    def __init__(
        self, award: Award, positions: Iterable[int], trials: Sequence[Trial], product: int | None = None
    ) -> None:
        """`positions` include all that the trials change. Their `goods` are those of `product`."""
        problem, self._award = award.problem, award
        self._account = account = Account(problem, positions, at_means=True)
        held = award.plan.orders[account.positions]
        self._rest = account.rest(award.volumes, held)
        places = {position: place for place, position in enumerate(account.positions.tolist())}
        # The last column is the award itself.
        self._orders = np.repeat(held[:, None], len(trials) + 1, axis=1)
        for column, trial in enumerate(trials):
            self._orders[[places[i] for i in trial.orders], column] = list(trial.orders.values())
        self._values = account.values(self._orders)
        self._suppliers = [trial.supplier for trial in trials]
        self._is_priced = np.equal.outer(
            offer_table(problem).supplier[account.positions], [*self._suppliers, -1]
        )
        self._flow_costs = np.array([*(trial.flow_cost for trial in trials), 0.0])
        cells: dict[Measure, Index] = {}
        self._goods: Measures = {}
        if product is not None and any(trial.goods is not None for trial in trials):
            periods = np.arange(len(problem.periods))
            same = np.zeros((len(_GOODS), len(periods)))
            changes = np.stack([*(same if one.goods is None else one.goods for one in trials), same], axis=-1)
            cells = dict.fromkeys(_GOODS, (periods, np.full_like(periods, product)))
            self._goods = dict(zip(_GOODS, changes, strict=True))
        self._tally = Tally(problem, account.keys | cells)
        self.limits = self._tally.limits
        self._leeway = award.leeway[self.limits, None]

    def as_bid(self) -> Outcome:
        return self.at(np.arange(len(self._suppliers)), np.ones(len(self._suppliers)))

    def at(self, trials: np.ndarray, factors: Floats) -> Outcome:
        """Each of these trials, with its supplier's prices times its factor."""
        columns, factors = np.append(trials, -1), np.append(factors, 1.0)
        values = self._values[:, columns] * np.where(self._is_priced[:, columns], factors, 1.0)
        bill = self._account.bill(self._orders[:, columns], self._rest, values)
        costs = {kind: cost[:-1] - cost[-1] for kind, cost in bill.costs.items()}
        sums = self._tally.sums(bill.measures | {one: by[:, columns] for one, by in self._goods.items()})
        sums = np.broadcast_to(sums, (len(self.limits), len(columns)))
        excess = sums[:, :-1] - sums[:, -1:] - self._award.room[self.limits, None]
        return Outcome(costs, sum(costs.values(), self._flow_costs[trials]), excess)

    def broken(self, outcome: Outcome) -> np.ndarray:
        """By limit and trial."""
        return outcome.excess > self._leeway

    def break_even(self) -> Floats:
        """By trial: the highest factor on its supplier's prices that keeps every rule and costs no more.

        NaN where there is none. A rebate or free delivery can make a higher price the cheaper one, so each
        stretch between two thresholds is looked at. Along it, the cost and every limit's sum are straight.
        """
        stretches = [
            (trial, low, high)
            for trial in range(len(self._suppliers))
            for knots in [[0.0, *sorted(set(self._thresholds(trial)))]]
            for low, high in zip(knots, [*knots[1:], math.inf], strict=True)
        ]
        trials, low, high = map(np.array, zip(*stretches, strict=True))
        third = np.minimum(high - low, 1.0) / 3
        both = self.at(np.tile(trials, 2), np.concatenate((low + third, low + 2 * third)))
        first, second = np.split(np.vstack((both.extra, both.excess)), 2, axis=1)
        allowed = np.vstack(([[leeway(0.0)]], self._leeway))
        rise = second - first
        is_flat = abs(rise) <= _FLAT * np.maximum(abs(first), 1.0)
        crossing = low + third - first * third / np.where(is_flat, 1.0, rise)
        top = np.minimum(np.where(~is_flat & (rise > 0), crossing, np.inf).min(axis=0), high)
        bottom = np.maximum(np.where(~is_flat & (rise < 0), crossing, 0.0).max(axis=0), low)
        holds = (
            (bottom + _NARROW < top)
            & (top > _FLAT)
            & np.isfinite(top)
            & ~(is_flat & (first > allowed)).any(axis=0)
        )
        factors = np.full(len(self._suppliers), np.nan)
        np.fmax.at(factors, trials[holds], top[holds])
        return factors

    def _thresholds(self, trial: int) -> Iterator[float]:
        """The factors at which the supplier's goods reach a rebate or free delivery."""
        problem, supplier = self._award.problem, self._suppliers[trial]
        terms, deliveries = problem.suppliers[supplier], [row[supplier] for row in problem.deliveries]
        if not (terms.rebate or any(one.rebate or math.isfinite(one.free_from) for one in deliveries)):
            return
        own = self._is_priced[:, trial]
        periods = offer_table(problem).period[self._account.positions[own]]
        tried, held = (np.bincount(periods, self._values[own, i], len(deliveries)) for i in (trial, -1))
        other = self._award.volumes[Measure.ORDERING].value[:, supplier] - held
        pools = [(terms.rebate.starts[1:] if terms.rebate else (), terms.spent + other.sum(), tried.sum())]
        pools += [
            ((*(one.rebate.starts[1:] if one.rebate else ()), one.free_from), other[t], tried[t])
            for t, one in enumerate(deliveries)
        ]
        for starts, rest, value in pools:
            yield from (
                float((start - rest) / value) for start in starts if value > 0 and rest < start < math.inf
            )
