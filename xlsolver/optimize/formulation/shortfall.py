"""Recourse: the expected shortfall, a convex curve of the supply, held from below by its tangents.

Every tangent lies below the true curve, so the model's optimum is a proven lower bound. Random stock is
followed through every future where they are few, and is otherwise held by the floors of `shortages`.
"""

import math
from functools import reduce

import numpy as np

from xlsolver.optimize.formulation.branches import add_branches, has_few_branches
from xlsolver.optimize.formulation.draft import Balance, Draft
from xlsolver.optimize.program import ONE, Sum, add, minus
from xlsolver.optimize.shortages import floors_at, total_demand, total_floors
from xlsolver.problem.amounts import Amount, Discrete
from xlsolver.problem.flows import mean_arrivals
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import Floats

_SHARES = np.array([0.02, 0.1, 0.2, 0.32, 0.44, 0.55, 0.65, 0.74, 0.82, 0.89, 0.94, 0.975, 0.993, 0.999])
_FEW_SHARES = np.array([0.3, 0.6, 0.8, 0.92, 0.98])
"""For random stock before the last period, where the floors at a plan do most of the work."""
_FEW_OUTCOMES, _LONGEST_LIFE = 40, 26


def add_shortfalls(draft: Draft, product: int, balances: list[Balance]) -> None:
    problem = draft.context.problem
    is_random = problem.stock_is_random(product)
    if is_random and has_few_branches(problem, product):
        add_branches(draft, product, balances)
        return
    supplies = [_supply(balance, is_random) for balance in balances]
    for period, (balance, supply) in enumerate(zip(balances, supplies, strict=True)):
        demand, short = problem.needs[period][product].demand, add(dict(balance.alternative), balance.waiting)
        levels = _levels(demand, _FEW_SHARES if is_random and period else _SHARES)
        _add_tangents(draft, product, period, short, supply, demand, levels)
    if not is_random:
        for plan in draft.near:
            _add_tangents_at(draft, product, balances, supplies, plan)
        return
    _add_no_buying_ahead(draft, product, balances)
    if any(needs[product].demand.std_dev for needs in problem.needs):
        _add_floors(draft, product, balances)
    _add_expiries(draft, product, balances, supplies)


def _add_expiries(draft: Draft, product: int, balances: list[Balance], supplies: list[Sum]) -> None:
    """Of the goods that are there in a period, all that demand does not take within their life is lost."""
    problem = draft.context.problem
    life = problem.products[product].shelf_life or 1
    for first in range(len(balances) - life + 1) if 1 < life <= _LONGEST_LIFE else ():
        demand = total_demand(tuple(needs[product].demand for needs in problem.needs[first : first + life]))
        lost = (balance.surplus for balance in balances[first : first + life])
        # The expected excess of a supply is its expected shortfall, plus the supply, less the mean demand.
        short = reduce(add, lost, minus({ONE: demand.mean}, supplies[first]))
        levels = _levels(demand, _SHARES)[::2]
        _add_tangents(draft, product, first + life - 1, short, supplies[first], demand, levels)


def _supply(balance: Balance, is_random: bool) -> Sum:
    """What is there to meet a period's demand, by its balance row: far fewer columns than the orders."""
    supply = add(minus(balance.surplus, balance.alternative), {ONE: balance.demand})
    return add(supply, minus(balance.stock, balance.waiting), is_random)


def _add_floors(draft: Draft, product: int, balances: list[Balance]) -> None:
    problem, model = draft.context.problem, draft.model
    supplied: list[Sum] = []
    short: list[Sum] = []
    supply: Sum = {ONE: problem.products[product].opening_balance}
    bought: Sum = {}
    for period, balance in enumerate(balances):
        supply = _running_total(draft, "supplied", period, product, supply, balance.arrivals)
        bought = _running_total(draft, "bought", period, product, bought, balance.alternative)
        supplied.append(supply)
        short.append(add(dict(bought), balance.waiting))
    floors = [floor for plan in draft.near for floor in floors_at(problem, product, plan)]
    for period, balance in enumerate(balances):
        shares = _SHARES if period == len(balances) - 1 or balance.waiting else _FEW_SHARES
        floors += total_floors(problem, product, 1.0 - shares, period)
    for floor in floors:
        row = dict(short[floor.period])
        for period, chance in floor.chances.items():
            add(row, supplied[period], chance)
        model.row(draft.name("shortage", floor.period, product=product), row, least=floor.demand)


def _running_total(draft: Draft, family: str, period: int, product: int, before: Sum, more: Sum) -> Sum:
    """As one column, which keeps the many rows that use it short."""
    if not more:
        return before
    name = draft.name(family, period, product=product)
    owed = draft.context.problem.products[product].opening_backorders
    total = {draft.model.column(name, math.inf, least=-owed): 1.0}
    draft.model.row(name, minus(minus(total, before), more), 0.0, 0.0)
    return total


def _add_no_buying_ahead(draft: Draft, product: int, balances: list[Balance]) -> None:
    """A least stock cannot be made of alternatives, which come only in futures that end with none.

    The means of what is left and of what is short multiply to at most a quarter of the variance of their
    difference, and that is no more than the variance of all demand so far.
    """
    problem, variance = draft.context.problem, 0.0
    offers = (problem.offers[i] for i in problem.product_offers[product])
    varies_otherwise = problem.products[product].shelf_life or problem.stock_is_whole(product)
    if varies_otherwise or any(offer.reject_std_dev or offer.late_std_dev for offer in offers):
        return
    for period, balance in enumerate(balances):
        variance += problem.needs[period][product].demand.std_dev ** 2
        if (least := problem.least_stock(period, product)) and balance.alternative:
            name = draft.name("no_buying_ahead", period, product=product)
            draft.model.row(name, balance.alternative, most=variance / (4 * least))


def _levels(demand: Amount, shares: Floats) -> Floats:
    """Where to lay tangents. Between a few outcomes the curve is straight, so theirs are exact."""
    if isinstance(demand, Discrete) and len(demand.outcomes) <= _FEW_OUTCOMES:
        return np.convolve(demand.outcomes, [0.5, 0.5])[1:-1]
    return np.unique(demand.quantile(shares))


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
