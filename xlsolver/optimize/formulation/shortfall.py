"""Recourse: the expected shortfall, a convex curve of the supply, held from below by its tangents.

Every tangent lies below the true curve, so the model's optimum is a proven lower bound.
"""

from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from xlsolver.optimize.formulation.draft import Draft
from xlsolver.optimize.program import ONE, Sum, add, minus
from xlsolver.problem.amounts import Amount, Discrete, discrete
from xlsolver.problem.flows import mean_arrivals
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import Floats

_SHARES = np.array([0.02, 0.1, 0.2, 0.32, 0.44, 0.55, 0.65, 0.74, 0.82, 0.89, 0.94, 0.975, 0.993, 0.999])
_FEW_OUTCOMES = 40
_LONGEST_RUN = 26


class Balance(NamedTuple):
    demand: float
    stock: Sum
    alternative: Sum
    surplus: Sum
    waiting: Sum


def add_shortfalls(draft: Draft, product: int, balances: list[Balance]) -> None:
    problem = draft.context.problem
    demands = [needs[product].demand for needs in problem.needs]
    if not problem.stock_is_random(product):
        supplies = [_supply(balances[t : t + 1], {}) for t in range(len(balances))]
        for period, (demand, supply) in enumerate(zip(demands, supplies, strict=True)):
            _add_tangents(
                draft, product, period, balances[period].alternative, supply, demand, _levels(demand)
            )
        for plan in draft.near:
            _add_tangents_at(draft, product, balances, supplies, plan)
        return
    # Any run of periods is short by at least its total demand less its total supply.
    for last in range(len(balances)):
        for first in {last - last % _LONGEST_RUN, max(last - 2, 0), last}:
            run = balances[first : last + 1]
            short: Sum = reduce(add, (balance.alternative for balance in run), dict(run[-1].waiting))
            demand = _total(tuple(demands[first : last + 1]))
            supply = _supply(run, minus(run[-1].stock, run[-1].waiting))
            _add_tangents(draft, product, last, short, supply, demand, _levels(demand))
    _add_expiries(draft, product, balances)


def _add_expiries(draft: Draft, product: int, balances: list[Balance]) -> None:
    """Of the goods that are there in a period, all that demand does not take within their life is lost."""
    problem = draft.context.problem
    life = problem.products[product].shelf_life or 1
    for first in range(len(balances) - life + 1) if 1 < life <= _LONGEST_RUN else ():
        run = balances[first : first + life]
        demand = _total(tuple(needs[product].demand for needs in problem.needs[first : first + life]))
        supply = _supply(run[:1], minus(run[0].stock, run[0].waiting))
        # The expected excess of a supply is its expected shortfall, plus the supply, less the mean demand.
        short = reduce(add, (one.surplus for one in run), minus({ONE: demand.mean}, supply))
        _add_tangents(draft, product, first + life - 1, short, supply, demand, _levels(demand))


def _supply(run: list[Balance], left_in_stock: Sum) -> Sum:
    """What is there to meet the run's demand, by the balance rows: far fewer columns than the orders."""
    supply = dict(left_in_stock)
    for balance in run:
        add(supply, add(minus(balance.surplus, balance.alternative), {ONE: balance.demand}))
    return supply


def _levels(demand: Amount) -> Floats:
    """Where to lay tangents. Between a few outcomes the curve is straight, so theirs are exact."""
    if isinstance(demand, Discrete) and len(demand.outcomes) <= _FEW_OUTCOMES:
        return np.convolve(demand.outcomes, [0.5, 0.5])[1:-1]
    return np.unique(demand.quantile(_SHARES))


def _add_tangents(
    draft: Draft,
    product: int,
    period: int,
    short: Sum,
    supply: Sum,
    demand: Amount,
    levels: Floats,
    spread: float = 0.0,
    spread_sum: Sum | None = None,
) -> None:
    name = draft.name("shortfall", period, product=product)
    if not short:
        # With no way to be short, the supply must cover the largest demand.
        draft.model.row(name, supply, least=demand.highest)
        return
    nudge = 1e-5 * max(demand.std_dev, spread, 1e-3)
    heights = demand.shortfall(levels, spread)
    slopes = (demand.shortfall(levels + nudge, spread) - demand.shortfall(levels - nudge, spread)) / (
        2 * nudge
    )
    rises = np.zeros_like(levels)
    if spread > nudge:
        rises = (demand.shortfall(levels, spread + nudge) - demand.shortfall(levels, spread - nudge)) / (
            2 * nudge
        )
    for level, height, slope, rise in zip(levels, heights, slopes, rises, strict=True):
        if -1 + 1e-7 < slope < -1e-7:
            row = add(add(dict(short), supply, -slope), spread_sum or {}, -rise)
            draft.model.row(name, row, least=height - slope * level - rise * spread)


def _add_tangents_at(
    draft: Draft, product: int, balances: list[Balance], supplies: list[Sum], plan: Plan
) -> None:
    """Make the model exact at a plan, the spread of its reject and late rates included."""
    problem = draft.context.problem
    arrivals, spreads = mean_arrivals(problem, plan, product)
    stock = plan.stock[:, product]
    levels = np.concatenate(([problem.products[product].opening_balance], stock[:-1])) + arrivals - stock
    spread_sums: list[Sum] = [{} for _ in balances]
    for position, quantity in plan.placed(problem, product):
        offer = problem.offers[position]
        variances = (offer.reject_std_dev**2 + offer.late_std_dev**2, offer.late_std_dev**2)
        for period, variance in enumerate(variances, problem.arrival_period(offer)):
            if period < len(balances) and variance:
                add(spread_sums[period], draft.ordered(position), quantity * variance / spreads[period])
    for period, balance in enumerate(balances):
        demand, spread = problem.needs[period][product].demand, float(spreads[period])
        if balance.alternative and (spread or not isinstance(demand, Discrete)):
            around = levels[period] + np.hypot(demand.std_dev / 8, spread) * np.array([-1.0, 0.0, 1.0])
            _add_tangents(
                draft,
                product,
                period,
                balance.alternative,
                supplies[period],
                demand,
                around[around > 0],
                spread,
                spread_sums[period],
            )


@lru_cache(maxsize=4096)
def _total(demands: tuple[Amount, ...]) -> Amount:
    """The sum of independent demands, or an amount with the same mean that varies a little less."""
    if len(demands) == 1:
        return demands[0]
    before, last = _coarse(_total(demands[:-1])), _coarse(demands[-1])
    outcomes = np.add.outer(before.outcomes, last.outcomes).round(9).ravel().tolist()
    chances = np.outer(before.probabilities, last.probabilities).ravel().tolist()
    return _coarse(discrete(zip(outcomes, chances, strict=True)))


def _coarse(demand: Amount) -> Discrete:
    """Slices of the outcomes, each at its own mean. That can only lower a shortfall."""
    if isinstance(demand, Discrete) and len(demand.outcomes) <= len(_SHARES) + 2:
        return demand
    cuts = demand.quantile(_SHARES)
    above = np.concatenate(([demand.cut_mean], demand.shortfall(cuts) + cuts * (1 - _SHARES), [0.0]))
    chances = np.diff(np.concatenate(([0.0], _SHARES, [1.0])))
    return discrete(zip((-np.diff(above) / chances).round(9).tolist(), chances.tolist(), strict=True))
