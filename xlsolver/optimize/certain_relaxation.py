"""A problem with certain demand in which no orders cost more than they do where stock is random.

In each future, a unit at hand has a dual value: the alternative cost when stock next runs out, less the
holding until then. Any rule for "runs out" gives valid values, and their covariance with demand is a cost of
uncertainty. A plan with stock to spare escapes part of it, but no more than some further demand would let it.
So the certain product has that demand, the mean value as its alternative cost, and a constant cost on top.
docs/model.md has the derivation.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from xlsolver.optimize.program import check_time
from xlsolver.optimize.shortages import total_demand
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import Amount, certain
from xlsolver.problem.costs import order_rates
from xlsolver.problem.flows import at_mean_rates
from xlsolver.problem.measures import Measure
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Need, Problem
from xlsolver.problem.tiers import Floats, Tiers

_STATES, _REACH = 96, 3.5
"""Cumulative demand is followed on so many points, to so many standard deviations about its mean."""
_DEAR = 0.3
"""Holding a unit through all periods, as a share of what a shortage costs more than a purchase."""
_FITTING_STEPS = 8
_SMOOTHNESS = 1 / 3
"""Supply is moved along the principal axes of cumulative demand, scaled by this power of their variances."""


class Relaxed(NamedTuple):
    problem: Problem
    constant: float
    """To be added to its costs."""


def can_relax(problem: Problem) -> bool:
    """Under recourse no goods may be lost, no demand may wait, and a shortage must have a price."""
    products = [product for product in range(len(problem.products)) if problem.uses_recourse(product)]
    return any(problem.uncertain[product] for product in products) and all(
        _is_plain(problem, product) for product in products
    )


def _is_plain(problem: Problem, product: int) -> bool:
    terms, needs = problem.products[product], product_needs(problem)[product]
    loses = terms.shelf_life or problem.stock_is_whole(product) or np.isfinite(needs.room).any()
    is_priced = needs.has_alternative.all() and needs.alternative_cost.min() > max(terms.salvage_value, 0.0)
    is_never_short = not (problem.uncertain[product] or terms.service_level or needs.has_alternative.any())
    is_carried = problem.stock_is_random(product) and terms.backorder_cost is None
    return bool(is_carried and not loses and (is_priced or is_never_short))


def holding_is_dear(problem: Problem, near: Price) -> bool:
    """Otherwise stock mostly runs out at the end alone, and a bound from the total demand does as well."""
    needs, demands = product_needs(problem), near.demand.sum(axis=0)
    holding = demands @ [one.holding_rates.sum() for one in needs]
    return bool(
        holding > _DEAR * (demands @ [one.alternative_cost.mean() for one in needs] - near.value.sum())
    )


def certain_relaxation(problem: Problem, near: Price, control: Control) -> Relaxed:
    """Of a problem that `can_relax`. It is tightest for plans that pay about as much for a unit as `near`."""
    products, constant = list(problem.products), 0.0
    columns = [list(column) for column in zip(*problem.needs, strict=True)]
    for product, value in enumerate(_unit_values(problem, near)):
        if problem.uses_recourse(product):
            check_time(control)
            products[product] = replace(products[product], service_level=0.0, closing_stock=0.0)
            columns[product], more = certain_needs(problem, product, value)
            constant += more
    relaxed = replace(
        problem,
        products=tuple(products),
        offers=tuple(at_mean_rates(problem, offer) for offer in problem.offers),
        needs=tuple(zip(*columns, strict=True)),
        shared_capacity=(),
        settings=replace(problem.settings, method="expected"),
    )
    return Relaxed(relaxed, constant)


def _unit_values(problem: Problem, price: Price) -> list[float]:
    """By product: what a unit costs to get and to hold until it is used, with its part of shared costs."""
    table, count = offer_table(problem), len(problem.products)
    units, spend, lines = (price.measures[one] for one in (Measure.UNITS, Measure.SPEND, Measure.LINES))
    shared = price.measures[Measure.DELIVERY_COST] / np.maximum(price.value, 1e-9)
    rates = order_rates(problem)
    paid = (
        rates.units * units
        + (rates.spend + shared[table.period, table.supplier]) * spend
        + rates.lines * lines
    )
    costs, orders = (np.bincount(table.product, amounts, count) for amounts in (paid, lines))
    good = np.bincount(table.product, units * (1.0 - table.rates[0]), count)
    values = []
    for cost, got, placed, needs in zip(costs, good, orders, product_needs(problem), strict=True):
        waiting = max(len(problem.periods) / max(placed, 1.0) - 1.0, 0.0) / 2
        values.append(
            float(cost / got + waiting * needs.holding_rates.mean() if got else needs.alternative_cost.max())
        )
    return values


def certain_needs(problem: Problem, product: int, value: float) -> tuple[list[Need], float]:
    """With the constant cost. Valid for any `value`, and tightest near what a unit costs the best plan."""
    needs, rows = product_needs(problem)[product], [row[product] for row in problem.needs]
    holding = np.array([min(need.holding.rates) for need in rows], float)
    holding += problem.settings.emission_price * needs.storage_emissions
    demands, costs, constant = needs.demand, [need.alternative_cost for need in rows], 0.0
    if any(need.demand.std_dev for need in rows):
        # Values are counted less all holding so far. They may then only fall from period to period.
        held = np.cumsum(holding) - holding
        highest = np.minimum.accumulate(needs.alternative_cost - held)
        last = problem.products[product].salvage_value - float(holding.sum())
        chain = _Chain([need.demand for need in rows], highest, last)
        chain.fit(-np.diff(np.clip(value - held, last, highest), append=last))
        means, covariances = chain.moments()
        further, certain_part = _further_demand(means, covariances)
        demands, costs = chain.demands + further, (means[:-1] + held).tolist()
        # Any more is valid too, and with round amounts the search's bound loses nothing to its grid.
        unit = 10.0 ** math.floor(math.log10(needs.demand.mean() / 30))
        demands = (np.ceil(demands / unit) * unit).round(12)
        constant = certain_part - float((demands - chain.demands) @ (means[:-1] + held))
    return [
        Need(certain(demand), Tiers.flat(rate), cost, on_order=need.on_order)
        for need, demand, rate, cost in zip(rows, demands.tolist(), holding.tolist(), costs, strict=True)
    ], constant


def _further_demand(means: Floats, covariances: Floats) -> tuple[Floats, float]:
    """By period, the most covariance that is lost for each unit by which a later mean value is lower.

    Also the sum of all periods' own covariances, less what is lost where means differ only by rounding.
    """
    own = covariances.diagonal()
    falls, losses = means[:-1, None] - means, own[:, None] - covariances
    is_later = np.arange(len(means)) > np.arange(len(own))[:, None]
    is_lower = is_later & (falls > 1e-9 * abs(means).max())
    further = np.where(is_lower, losses / np.where(is_lower, falls, 1.0), 0.0).max(axis=1)
    return further, float(np.sum(own - np.where(is_later & ~is_lower, losses, 0.0).max(axis=1)))


class _Chain:
    """The rule: stock runs out where demand so far, less what was short before, passes a supply so far.

    Moves are rounded to a neighbouring point at random, and wrap around. That only changes the rule, so the
    moments are exact.
    """

    def __init__(self, demands: list[Amount], highest: Floats, last: float) -> None:
        self._highest, self._last = highest, last
        step = 2 * _REACH * float(np.linalg.norm([one.std_dev for one in demands])) / _STATES
        distances = (np.arange(_STATES) - np.arange(_STATES)[:, None]) % _STATES
        self.demands, self._moves, self._weighed_moves = np.zeros(len(demands)), [], []
        for period, demand in enumerate(demands):
            sliced = total_demand((demand,))
            outcomes, chances = np.array(sliced.outcomes), np.array(sliced.probabilities)
            self.demands[period] = outcomes @ chances
            excess = outcomes - self.demands[period]
            below, part = np.divmod(excess / step, 1.0)
            points, chances = (
                np.append(below, below + 1).astype(int) % _STATES,
                np.tile(chances, 2) * np.append(1 - part, part),
            )
            self._moves.append(np.bincount(points, chances, _STATES)[distances])
            self._weighed_moves.append(np.bincount(points, chances * np.tile(excess, 2), _STATES)[distances])
        self._runs_out, self._restarts, self._values, self._chances = np.zeros((4, len(demands), _STATES))
        """By period and point, once its demand is known. Stock that runs out restarts from its supply."""
        self._variances = np.cumsum([one.std_dev**2 for one in demands]) / step**2

    def fit(self, falls: Floats) -> None:
        """The rule of the cheapest supply where any amount can be had, at values with these `falls`."""
        scale = self._highest[0] - self._last
        times = self._variances + 0.01
        spreads, axes = np.linalg.eigh(np.minimum.outer(times, times))
        basis = axes * spreads.clip(0.0) ** _SMOOTHNESS

        def cost(steps: Floats) -> tuple[float, Floats]:
            supply = _STATES // 2 + basis @ steps
            shortages = self._follow(supply)
            slopes = falls - self._value()
            return (falls @ supply + (self._highest - self._last) @ shortages) / scale, slopes @ basis / scale

        options = {"maxfun": _FITTING_STEPS, "maxiter": _FITTING_STEPS, "maxls": 3}
        cost(minimize(cost, np.zeros(len(falls)), jac=True, method="L-BFGS-B", options=options).x)

    def moments(self) -> tuple[Floats, Floats]:
        """The mean value in each period and at the end, and its covariance with each demand up to then."""
        periods = len(self.demands)
        means, covariances = np.full(periods + 1, self._last), np.zeros((periods, periods + 1))
        # Row 0 has the chance of each point, and row t + 1 that times period t's demand above its mean.
        rows = np.zeros((periods + 1, _STATES))
        rows[0, _STATES // 2] = 1.0
        for period, (moves, weighed) in enumerate(zip(self._moves, self._weighed_moves, strict=True)):
            opening, rows = rows[0], rows @ moves
            rows[period + 1] = opening @ weighed
            means[period], *covariances[:, period] = rows @ self._values[period]
            rows = self._restarted(rows, period)
        return means, covariances

    def _follow(self, supply: Floats) -> Floats:
        """Returns the mean shortages."""
        over = np.arange(_STATES) - supply.clip(0.0, _STATES - 1.0)[:, None]
        self._runs_out, self._restarts = (over + 0.5).clip(0.0, 1.0), (1.0 - abs(over)).clip(0.0)
        chances = np.zeros(_STATES)
        chances[_STATES // 2] = 1.0
        for period, moves in enumerate(self._moves):
            chances = self._restarted(np.dot(chances, moves, out=self._chances[period]), period)
        return (self._chances * self._runs_out * over).sum(axis=1)

    def _restarted(self, rows: Floats, period: int) -> Floats:
        runs_out = self._runs_out[period]
        return rows - rows * runs_out + np.multiply.outer(rows @ runs_out, self._restarts[period])

    def _value(self) -> Floats:
        """Returns by how much the mean value falls after each period."""
        later = np.full(_STATES, self._last)
        for period in reversed(range(len(self.demands))):
            self._values[period] = later + self._runs_out[period] * (self._highest[period] - later)
            later = self._moves[period] @ self._values[period]
        return -np.diff((self._chances * self._values).sum(axis=1), append=self._last)
