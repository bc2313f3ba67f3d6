"""Proposes one product's orders by dynamic programming, given what each candidate order would cost.

Paths that bring nearly the same goods are merged, so a proposal is good and not proven best.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.optimize.context import Context
from xlsolver.optimize.search.running_price import BREACH
from xlsolver.problem.amounts import ndtr, normal_excess
from xlsolver.problem.flows import mean_demand
from xlsolver.problem.tiers import TOLERANCE, Floats

Indices = NDArray[np.intp]


class Candidates(NamedTuple):
    """The quantities to try for one offer."""

    position: int
    prompt_share: float
    late_share: float
    quantities: Floats
    costs: Floats


@dataclass(frozen=True, eq=False)
class Request:
    """Lists and arrays are by period of arrival."""

    candidates: list[list[Candidates]]
    fixed_arrivals: list[float]
    stock_rooms: list[float]
    """What is left of a shared warehouse."""
    stock_prices: list[float]
    """What the limits charge for a unit in stock; below, for a unit bought elsewhere."""
    alternative_prices: list[float]
    worth: float
    """Of one more unit on hand, for comparing paths that differ a little."""
    grain: float
    supplies: list[Floats]
    """With recourse and lost surplus: the amounts to try setting aside for the period's demand."""


class Proposal(NamedTuple):
    orders: dict[int, float]
    stock: Floats
    alternative: Floats


class OneProduct:
    def __init__(self, context: Context, product: int) -> None:
        self.problem = problem = context.problem
        self.product = product
        periods = range(len(problem.periods))
        self.needs = [needs[product] for needs in problem.needs]
        self.demand = [mean_demand(problem, t, product) for t in periods]
        self.whole, self.recourse = problem.stock_is_whole(product), problem.uses_recourse(product)
        self.random = problem.stock_is_random(product)
        self.sets_aside = self.recourse and not self.random
        self.least = [problem.least_stock(t, product) for t in periods]
        self.room = [need.warehouse_capacity for need in self.needs]
        if self.whole and not self.random:
            self.least = [math.ceil(least - TOLERANCE) for least in self.least]
            self.room = np.floor(np.add(self.room, TOLERANCE)).tolist()
        self.breach = BREACH * context.unit_worths[product]
        self.salvage = problem.products[product].salvage_value
        unpriced = 0.0 if self.recourse and problem.products[product].service_level else self.breach
        self.short_costs = [
            unpriced if one.alternative_cost is None else one.alternative_cost for one in self.needs
        ]
        self.needed_from = [0.0] * (len(periods) + 1)
        for t in reversed(periods):
            spare = 2.5 * self.needs[t].demand.std_dev * self.recourse + self.whole
            self.needed_from[t] = self.demand[t] + spare + max(self.needed_from[t + 1], self.least[t])
        self.usual_demand = self.needed_from[0] / len(periods) or 1.0
        self._curves: dict[int, tuple[Floats, Floats]] = {}

    def propose(self, request: Request) -> Proposal:
        on_hand = np.array([float(self.problem.products[self.product].opening_stock)])
        cost, variance = np.zeros(1), np.zeros(1)
        trail: list[tuple[Indices, Candidates] | tuple[Indices, int, Floats, Floats]] = []
        rounds_stock = self.whole and not self.recourse
        for period, offered in enumerate(request.candidates):
            on_hand, late = on_hand + request.fixed_arrivals[period], np.zeros(len(cost))
            for offer in offered:
                all_on_hand = np.add.outer(on_hand, offer.prompt_share * offer.quantities).ravel()
                all_late = np.add.outer(late, offer.late_share * offer.quantities).ravel()
                all_costs = np.add.outer(cost, offer.costs).ravel()
                if rounds_stock and offer is offered[-1]:
                    # Which fraction is lost shows only once stock is rounded, so merging waits for that.
                    kept = np.arange(len(all_costs))
                else:
                    kept = self._survivors(request, period, all_on_hand, all_late, all_costs)
                on_hand, late, cost = all_on_hand[kept], all_late[kept], all_costs[kept]
                if self.random:
                    variance = variance[kept // len(offer.costs)]
                trail.append((kept, offer))

            paths = np.arange(len(cost))
            if self.random:
                stock, short, variance, holding = self._carry_at_random(period, on_hand, variance)
            else:
                if self.recourse:
                    paths = paths.repeat(len(request.supplies[period]))
                    wanted = np.subtract.outer(on_hand, request.supplies[period]).ravel()
                    on_hand, late, cost = on_hand[paths], late[paths], cost[paths]
                    stock, short = self._set_aside(period, on_hand, wanted)
                else:
                    stock, short = self._carry(period, on_hand, late, request.worth)
                holding = self.needs[period].holding.totals(stock)
            cost = cost + holding + self._other_costs(request, period, on_hand, stock, short)
            on_hand = stock + late
            if rounds_stock or self.sets_aside:
                kept = self._survivors(request, period + 1, on_hand, 0.0, cost)
                paths, stock, short, on_hand, cost = (
                    paths[kept],
                    stock[kept],
                    short[kept],
                    on_hand[kept],
                    cost[kept],
                )
            trail.append((paths, period, stock, short))
        return self._trace(trail, int(cost.argmin()))

    def _trace(
        self, trail: list[tuple[Indices, Candidates] | tuple[Indices, int, Floats, Floats]], path: int
    ) -> Proposal:
        proposal = Proposal({}, np.zeros(len(self.needs)), np.zeros(len(self.needs)))
        for step in reversed(trail):
            if len(step) == 2:
                kept, offer = step
                path, choice = divmod(int(kept[path]), len(offer.costs))
                proposal.orders[offer.position] = float(offer.quantities[choice])
            else:
                paths, period, stock, short = step
                proposal.stock[period], proposal.alternative[period] = stock[path], short[path]
                path = int(paths[path])
        return proposal

    def _survivors(
        self, request: Request, period: int, on_hand: Floats, late: Floats | float, costs: Floats
    ) -> Indices:
        """The best path in each band of goods on hand. A band ends where the period's need is just met."""
        if period == len(self.needs):
            return np.array([costs.argmin()])
        needed = self.needed_from[period]
        scores = costs - request.worth * np.minimum(on_hand + late, needed)
        just_met = self.demand[period] + self.least[period] - TOLERANCE
        below = math.ceil(just_met / request.grain) + 1
        above = min(needed - just_met, self.room[period]) / request.grain + 2
        bands = np.minimum((on_hand - just_met) / request.grain, min(above, 400.0))
        bands = (np.maximum(bands, -400.0) + min(below, 400)).astype(np.intp)
        best = np.full(int(min(above, 400.0)) + min(below, 400) + 2, np.inf)
        np.minimum.at(best, bands, scores)
        winners = (scores == best[bands]).nonzero()[0]
        one_each = np.full(len(best), -1)
        one_each[bands[winners]] = winners
        return one_each[one_each >= 0]

    def _carry(self, period: int, on_hand: Floats, late: Floats, worth: float) -> tuple[Floats, Floats]:
        left = stock = on_hand - self.demand[period]
        if self.problem.settings.surplus == "lost":
            stock = np.minimum(np.minimum(left, self.room[period]), self.needed_from[period + 1] - late)
        if self.whole:
            # Buying the missing fraction of a unit elsewhere can be cheaper than losing the rest of it.
            tops_up = period + 1 < len(self.needs) and self.short_costs[period] < self.breach
            missing = min(worth / max(self.short_costs[period], TOLERANCE), 0.9) if tops_up else 0.0
            stock = np.maximum(
                np.floor(stock + TOLERANCE), np.minimum(np.floor(stock + missing), self.room[period])
            )
        stock = np.maximum(stock, self.least[period])
        return stock, np.where(stock - left > TOLERANCE, stock - left, 0.0)

    def _set_aside(self, period: int, on_hand: Floats, wanted: Floats) -> tuple[Floats, Floats]:
        stock = np.maximum(
            np.minimum(np.round(wanted) if self.whole else wanted, self.room[period]), self.least[period]
        )
        if period not in self._curves:
            demand = self.needs[period].demand
            levels = np.linspace(max(demand.mean - 4 * demand.std_dev, 0.0), 1.1 * demand.highest + 1e-3, 160)
            if math.isfinite(demand.most):
                levels = np.union1d(levels, demand.quantile(np.linspace(0.0, 1.0, 41)))
            offers = (self.problem.offers[i] for i in self.problem.product_offers[self.product])
            spread = demand.mean * min(
                (math.hypot(one.reject_std_dev, one.late_std_dev) for one in offers), default=0.0
            )
            self._curves[period] = levels, demand.shortfall(levels, spread)
        levels, shortfalls = self._curves[period]
        supply = on_hand - stock
        return stock, np.interp(supply, levels, shortfalls) + np.maximum(levels[0] - supply, 0.0)

    def _carry_at_random(
        self, period: int, on_hand: Floats, variance: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """Stock is followed by its mean and variance, as if it were normal."""
        need = self.needs[period]
        left, spread = on_hand - self.demand[period], np.sqrt(variance + need.demand.std_dev**2) + 1e-9
        short = need.demand.shortfall(on_hand, np.sqrt(variance))
        stock = left + short
        kept = normal_excess(left, spread)
        variance = np.maximum(left * kept + spread**2 * ndtr(left / spread) - kept**2, 0.0)
        if math.isfinite(self.room[period]):
            stock = stock - normal_excess(left - self.room[period], spread)
        if self.whole:
            stock = np.where(variance > 1e-6, stock - 0.5, np.floor(stock + TOLERANCE))
        stock = np.maximum(stock, 0.0)
        swing = np.minimum(np.sqrt(variance), stock)
        holding = (need.holding.totals(stock - swing) + need.holding.totals(stock + swing)) / 2
        if self.least[period]:
            holding += self.breach * np.maximum(self.least[period] + 0.12 * swing - stock, 0.0)
        return stock, short, variance, holding

    def _other_costs(
        self, request: Request, period: int, on_hand: Floats, stock: Floats, short: Floats
    ) -> Floats:
        costs = (self.short_costs[period] + request.alternative_prices[period]) * short
        emission_price = self.problem.settings.emission_price * self.needs[period].storage_emissions
        if stock_price := request.stock_prices[period] + emission_price:
            costs += stock_price * stock
        if self.salvage:
            costs -= self.salvage * (on_hand + short - stock * (period + 1 < len(self.needs)))
        if (room := min(request.stock_rooms[period], self.room[period])) < math.inf:
            costs += self.breach * np.maximum(stock - room, 0.0)
        return costs
