"""Why each order has its quantity, in a few words, and how long the stock then lasts.

It reads the plan and solves nothing. The notes say what a doubtful order saves.
"""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import Floats, leeway
from xlsolver.problem.wording import amount, when


class Context(NamedTuple):
    stock: float | None
    """Expected before the order arrives. None where it arrives after the plan."""
    cover: float | None
    """The periods of demand that this stock and that period's arrivals meet."""
    reason: str


def order_contexts(problem: Problem, plan: Plan, price: Price) -> list[Context]:
    """By the offers that are ordered."""
    positions, count = np.flatnonzero(plan.orders).tolist(), len(problem.periods)
    arrivals: list[list[int]] = [[] for _ in problem.products]
    for offer in map(problem.offers.__getitem__, positions):
        arrivals[offer.product].append(problem.arrival_period(offer))
    arrivals = [sorted(periods) for periods in arrivals]
    opening = np.vstack(([one.opening_balance for one in problem.products], price.stock - price.waiting))
    contexts = []
    for position in positions:
        offer = problem.offers[position]
        first, product = problem.arrival_period(offer), offer.product
        if first >= count:
            contexts.append(Context(None, None, "Locked" if offer.locked else "Arrives after the plan"))
            continue
        later = arrivals[product][bisect_right(arrivals[product], first) :]
        served = range(first, min([*later[:1], count]))
        if offer.locked is not None:
            reason = "Locked by you"
        elif position in plan.levels:
            reason = "Tops the stock up to its level"
        else:
            is_shared = arrivals[product].count(first) > 1
            reason = _reason(problem, price, offer, float(plan.orders[position]), served, is_shared)
        stock = float(opening[first, product])
        cover = _cover(stock + float(price.arrivals[first, product]), price.demand[first:, product])
        contexts.append(Context(round(stock, 9) + 0.0, cover, reason))
    return contexts


def _cover(units: float, demands: Floats) -> float | None:
    """Past the plan, demand is taken to go on at its mean."""
    left = max(units, 0.0)
    for whole, demand in enumerate(demands.tolist()):
        if left < demand - leeway(demand):
            return whole + left / demand
        left = max(left - demand, 0.0)
    return len(demands) + left / float(demands.mean()) if demands.any() else None


def _reason(
    problem: Problem, price: Price, offer: Offer, units: float, served: range, is_shared: bool
) -> str:
    """`served` are the periods until the product's next delivery."""
    product = offer.product
    least = [problem.least_stock(period, product) for period in served]
    spare = float((price.stock[served, product] - least).min() + price.surplus[served, product].sum())
    needing = [period for period in served if price.demand[period, product] > 0]
    if needing:
        span = when(problem, needing[0]) + f" to {problem.periods[needing[-1]]}" * (len(needing) > 1)
        need = f"{'Part of the need' if is_shared else 'Need'} of {span}" + ", with safety stock" * any(least)
    else:
        need = "Safety stock" if any(least) else "For later periods"
    cause = _cause(problem, price, offer, units, spare, served.stop == len(problem.periods))
    return f"{need}; {cause}" if cause else need


def _cause(problem: Problem, price: Price, offer: Offer, units: float, spare: float, is_last: bool) -> str:
    """What holds the order at this quantity, where the need alone does not."""
    step, slack, tier = problem.order_step(offer), leeway(units), offer.prices.level(units)

    def just_reaches(threshold: float) -> bool:
        return threshold - slack <= units < threshold + max(step - slack, slack)

    if units + max(step - slack, slack) > offer.most_order:
        return "all that the supplier can deliver"
    if tier and not offer.prices.incremental and just_reaches(offer.prices.starts[tier]):
        return f"price break at {amount(offer.prices.starts[tier])}"
    if spare <= slack or (step == 1 and spare < 1):
        return ""
    if offer.least_order > step and just_reaches(offer.least_order):
        return f"minimum order of {amount(offer.least_order)}"
    if spare < step:
        return f"packs of {amount(step)}"
    delivery, value = (
        problem.deliveries[offer.period][offer.supplier],
        price.value[offer.period, offer.supplier],
    )
    without = value - min(spare, units) * offer.prices.total(units) / units
    if without < delivery.minimum_order_value <= value + slack:
        return "reaches the minimum order value"
    if delivery.order_cost and without < delivery.free_from <= value + slack:
        return "reaches free delivery"
    if problem.uses_recourse(offer.product):
        return "a buffer against uncertainty"
    return f"{amount(round(spare, 1))} more {'than needed' if is_last else 'for later'}"
