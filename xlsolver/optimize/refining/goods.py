"""What becomes of one product's goods under recourse, for many plans at once.

This restates `Store` and `expect` without all that only a report needs. Tests hold it to them.
"""

from typing import NamedTuple

import numpy as np

from xlsolver.problem.flows import every_future, mean_arrivals, mean_rates
from xlsolver.problem.need_table import fresh, product_needs
from xlsolver.problem.outcomes import Purpose, RandomDraws
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import pricing_draws
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE, Floats, Tiers

_WORST_SPREADS = 5.0
"""Where no shortage is allowed, arrivals are taken as this many standard deviations below their mean."""
_DRAWS_PER_GLANCE = 16


class Outcome(NamedTuple):
    """By plan, and the expected amounts by period and plan."""

    cost: Floats
    unmet: Floats
    """Units of demand that must be met and are not."""
    stock: Floats
    alternative: Floats
    waiting: Floats


class Futures(NamedTuple):
    outflow: Floats
    """By period and future: demand, less what arrives above the mean."""
    chances: Floats


class Goods:
    """How much the arrivals vary is taken from `plan`, so it is right for plans near that one."""

    def __init__(self, problem: Problem, plan: Plan, product: int, draws: int) -> None:
        self._problem, self._product = problem, product
        self._terms, self._needs = problem.products[product], product_needs(problem)[product]
        self._demands = [needs[product].demand for needs in problem.needs]
        self._spreads = mean_arrivals(problem, plan, product)[1]
        self.std_devs = np.hypot([demand.std_dev for demand in self._demands], self._spreads)
        self.is_planned = not problem.stock_is_random(product)
        """Whether the stock is a decision too."""
        self._must_meet = ~self._needs.has_alternative & (not self._terms.service_level)
        if self._must_meet.any():
            self._worst = np.array([one.highest for one in self._demands]) + _WORST_SPREADS * self._spreads
        if self.is_planned:
            return
        if listed := every_future(problem, product):
            self._all = self._few = Futures(listed[0].demands, listed[1])
        else:
            draws = min(pricing_draws(problem).count, draws)
            self._all, self._few = self._drawn(plan, draws), self._drawn(plan, draws // _DRAWS_PER_GLANCE + 1)

    def outcome(self, arrivals: Floats, stock: Floats, glance: bool = False) -> Outcome:
        """From mean arrivals by period and plan. `stock` is read only where it is planned."""
        if self.is_planned:
            return self._planned(arrivals, stock)
        played = self._played(arrivals, self._few if glance else self._all)
        if not self._must_meet.any():
            return played
        worst = self._played(arrivals, Futures(self._worst[:, None], np.ones(1)))
        return played._replace(unmet=self._must_meet @ worst.alternative)

    def allowed_stock(self, arrivals: Floats, wanted: Floats) -> Floats:
        """The nearest that may be planned."""
        least, most = self._needs.least_stock[:, None], np.array(self._most_stock(arrivals))
        if self._problem.stock_is_whole(self._product):
            wanted, least, most = wanted.round(), np.ceil(least - TOLERANCE), np.floor(most + TOLERANCE)
        return np.minimum(np.maximum(wanted, least), most)

    def _most_stock(self, arrivals: Floats) -> list[Floats]:
        rooms = np.broadcast_to(self._needs.room[:, None], arrivals.shape)
        if self._terms.shelf_life is None:
            return list(rooms)
        return [
            np.minimum(room, fresh(self._problem, t, self._product, arrivals)) for t, room in enumerate(rooms)
        ]

    def _drawn(self, plan: Plan, count: int) -> Futures:
        problem, draws = self._problem, RandomDraws(self._problem, count, Purpose.SEARCH)
        outflow = np.vstack((draws.demand(self._product), np.zeros((2, count))))
        for position, quantity in plan.placed(problem, self._product):
            offer = problem.offers[position]
            period = min(problem.arrival_period(offer), len(problem.periods))
            if offer.reject_std_dev or offer.late_std_dev:
                reject, late = (np.array(draws.rates(offer)).T - mean_rates(problem, offer)).T
                outflow[period] += quantity * (reject + late)
                outflow[period + 1] -= quantity * late
        # Single precision is twice as fast, and far finer than the error of sampling.
        return Futures(outflow[:-2].astype(np.float32), np.full(count, 1.0 / count, np.float32))

    def _played(self, arrivals: Floats, futures: Futures) -> Outcome:
        problem, needs, product = self._problem, self._needs, self._product
        outflow, chances = futures
        stock, short, waiting, holding = np.zeros((4, *arrivals.shape))
        balance = np.full((arrivals.shape[1], len(chances)), self._terms.opening_balance, outflow.dtype)
        kept, nothing = np.empty_like(balance), np.zeros(len(chances), outflow.dtype)
        incoming, most = (
            np.asarray(one, outflow.dtype)[..., None] for one in (arrivals, self._most_stock(arrivals))
        )
        is_capped = self._terms.shelf_life is not None or np.isfinite(needs.room).any()
        for period in range(len(arrivals)):
            balance += incoming[period]
            balance -= outflow[period]
            np.maximum(balance, nothing, out=kept)
            balance -= kept
            short[period] = balance @ chances
            if is_capped:
                np.minimum(kept, most[period], out=kept)
            if problem.stock_is_whole(product):
                np.floor(kept + TOLERANCE, out=kept)
            stock[period] = kept @ chances
            if tiers := needs.holding_tiers.get(period):
                holding[period] = _tiered_mean(tiers, kept, chances)
            if self._terms.backorder_cost is not None and problem.shortfall_waits(period, product):
                waiting[period] = -short[period]
                balance += kept
            else:
                balance, kept = kept, balance
        holding_cost = holding.sum(axis=0) + needs.holding_rates @ stock
        return self._priced(
            arrivals, holding_cost, np.zeros(arrivals.shape[1]), stock, -short - waiting, waiting
        )

    def _planned(self, arrivals: Floats, stock: Floats) -> Outcome:
        supply = arrivals - np.diff(stock, axis=0, prepend=self._terms.opening_balance)
        periods = zip(self._demands, supply, self._spreads, strict=True)
        short = np.array([demand.shortfall(level, spread) for demand, level, spread in periods])
        # A service level permits shortages, but stock cannot be made of them.
        least = self._worst[:, None] if self._must_meet.any() else 0.0
        unmet = np.maximum(least - supply, 0.0)[~self._needs.has_alternative].sum(axis=0)
        return self._priced(
            arrivals, self._needs.holding_cost(stock), unmet, stock, short, np.zeros_like(stock)
        )

    def _priced(
        self, arrivals: Floats, holding: Floats, unmet: Floats, stock: Floats, short: Floats, waiting: Floats
    ) -> Outcome:
        terms, needs = self._terms, self._needs
        left_over = (arrivals + short).sum(axis=0) + terms.opening_balance - needs.demand.sum()
        cost = holding + needs.alternative_cost @ short - terms.salvage_value * left_over
        cost += (terms.backorder_cost or 0.0) * waiting.sum(axis=0)
        cost += self._problem.settings.emission_price * needs.storage_emissions @ stock
        return Outcome(cost, unmet, stock, short, waiting)


def _tiered_mean(tiers: Tiers, stock: Floats, chances: Floats) -> Floats:
    """`Tiers.totals`, a tier at a time: looking up each amount's tier would take most of a simulation."""
    mean, offsets = tiers.rates[0] * (stock @ chances), tiers.offsets()
    for level, start in enumerate(tiers.starts[1:], 1):
        reached = (stock >= start - TOLERANCE).astype(stock.dtype)
        mean += (tiers.rates[level] - tiers.rates[level - 1]) * ((reached * stock) @ chances)
        if tiers.incremental:
            mean += (offsets[level] - offsets[level - 1]) * (reached @ chances)
    return mean
