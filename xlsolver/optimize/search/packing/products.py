"""Products and their needs, packed into the kernels' arrays."""

from functools import lru_cache

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.kernels.records import AT_MEANS, AT_RANDOM, NEVER, SET_ASIDE, Array
from xlsolver.optimize.search.packing.pieces import Pieces
from xlsolver.optimize.shortages import total_demand
from xlsolver.problem.amounts import Amount, Discrete
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.terms import Problem, Product
from xlsolver.problem.tiers import TOLERANCE

_SLICES = np.array([
    0.01, 0.04, 0.1, 0.18, 0.27, 0.36, 0.45, 0.53, 0.6, 0.67,
    0.73, 0.79, 0.84, 0.885, 0.92, 0.95, 0.972, 0.987, 0.996, 0.9995,
])  # fmt: skip
MOST_POINTS = 100_000
"""On a product's grid for its bound."""
_POINTS_IN_A_PERIOD = 2_000
_PARTS = 10_000
"""Amounts are on a grid if they are whole numbers of this many parts of a unit."""


def pack_needs(context: Context, offers: Array, pieces: Pieces) -> tuple[Array, Array, Array]:
    """The products, their needs, and the points of their shortfall curves."""
    problem = context.problem
    products = _products(context, offers)
    needs = np.zeros((len(products), len(problem.periods)), records.NEED)
    terms = [row[product] for product in range(len(products)) for row in problem.needs]
    needs.ravel()["holding"], needs.ravel()["holding_end"] = pieces.whole([need.holding for need in terms])
    _fill_terms(problem, products, needs)
    points, tops = _curves(problem, products, needs)
    _fill_outlook(problem, products, needs, pieces, tops)
    has_total = products["total"] < products["total_end"]
    needs["highest_position"][has_total] += points["supply"][products["total_end"][has_total, None] - 1]
    _classify(context, products, needs, offers, pieces.all())
    _lay_grids(products, needs, offers, pieces.all())
    return products, needs.ravel(), points


def _products(context: Context, offers: Array) -> Array:
    problem = context.problem
    numbers = range(len(problem.products))
    products = np.zeros(len(numbers), records.PRODUCT)
    ends = np.searchsorted(offers["product"], np.arange(len(numbers) + 1))
    products["offers"], products["offers_end"] = ends[:-1], ends[1:]
    products["needs"] = len(problem.periods) * np.arange(len(numbers))
    products["method"][[problem.uses_recourse(i) for i in numbers]] = SET_ASIDE
    products["method"][[problem.stock_is_random(i) for i in numbers]] = AT_RANDOM
    products["whole"] = [problem.stock_is_whole(i) for i in numbers]
    products["drops"] = [problem.drops_surplus(i) or problem.products[i].shelf_life == 1 for i in numbers]
    products["life"] = [one.shelf_life or 0 for one in problem.products]
    products["worth"] = context.unit_worths
    products[["perishes", "size", "opening", "salvage", "backorder_cost"]] = [
        (
            one.shelf_life is not None,
            one.size,
            one.opening_balance,
            one.salvage_value,
            one.backorder_cost or 0.0,
        )
        for one in problem.products
    ]
    return products


def _fill_terms(problem: Problem, products: Array, needs: Array) -> None:
    terms = product_needs(problem)
    for name, source in {
        "demand": "demand",
        "on_order": "on_order",
        "least": "least_stock",
        "room": "room",
    }.items():
        needs[name] = np.minimum([getattr(one, source) for one in terms], NEVER)
    needs["storage_cost"] = problem.settings.emission_price * np.array(
        [one.storage_emissions for one in terms]
    )
    whole = (products["whole"] > 0) & (products["method"] != AT_RANDOM)
    needs["least"][whole] = np.ceil(needs["least"][whole] - TOLERANCE)
    needs["room"][whole] = np.floor(needs["room"][whole] + TOLERANCE)
    for number, (product, own) in enumerate(zip(problem.products, terms, strict=True)):
        may_run_short = product.service_level > 0 and problem.uses_recourse(number)
        needs["alternative_cost"][number] = np.where(
            own.has_alternative | may_run_short, own.alternative_cost, NEVER
        )
        if product.backorder_cost is not None:
            needs["may_wait"][number, :-1] = True
            needs["shortfall_waits"][number] = [
                problem.shortfall_waits(t, number) for t in range(len(own.demand))
            ]
    is_random = (products["method"] == AT_RANDOM)[:, None]
    # A mean stock can be above its least while on balance demand waits.
    needs["proven_least"] = np.where(is_random & (needs["may_wait"] > 0), 0.0, needs["least"])


def _curves(problem: Problem, products: Array, needs: Array) -> tuple[Array, Array]:
    """The points, and each need's highest demand."""
    curves, count, tops = [np.zeros(0, records.POINT)], 0, needs["demand"].copy()
    for number in np.flatnonzero(products["method"] != AT_MEANS).tolist():
        own = [_curve(row[number].demand) for row in problem.needs]
        ends = count + np.cumsum([0, *map(len, own)])
        needs["curve"][number], needs["curve_end"][number], count = ends[:-1], ends[1:], ends[-1]
        needs["std_dev"][number] = [row[number].demand.std_dev for row in problem.needs]
        tops[number] = [curve["supply"][-1] for curve in own]
        curves += own
        product = products[number]
        loses = product["perishes"] or product["whole"] or (needs["room"][number] < NEVER).any()
        if product["method"] == AT_RANDOM and not loses and len(problem.periods) > 1:
            curves.append(_total_curve(tuple(row[number].demand for row in problem.needs)))
            product["total"], product["total_end"], count = (
                count,
                count + len(curves[-1]),
                count + len(curves[-1]),
            )
    return np.concatenate(curves), tops


def _total_curve(demands: tuple[Amount, ...]) -> Array:
    """The least that is short over all periods, by the mean stock at the end, where no goods are lost."""
    total = total_demand(demands)
    supplies = np.array(total.outcomes, float)
    curve = np.zeros(len(supplies), records.POINT)
    curve["least_shortfall"] = total.shortfall(supplies)
    curve["supply"] = np.maximum.accumulate(supplies - total.mean + curve["least_shortfall"])
    return curve


@lru_cache(maxsize=4096)
def _curve(demand: Amount) -> Array:
    """With each slice of the outcomes at its own mean, a shortfall can only be lower."""
    if isinstance(demand, Discrete) and len(demand.outcomes) <= 2 * len(_SLICES):
        supplies = np.array(demand.outcomes, float)
        least = demand.shortfall(supplies)
    else:
        cuts = demand.quantile(_SLICES)
        above = np.concatenate(([demand.cut_mean], demand.shortfall(cuts) + cuts * (1 - _SLICES), [0.0]))
        chances = np.diff(_SLICES, prepend=0.0, append=1.0)
        means = -np.diff(above) / chances
        supplies = np.unique(np.append(means, max(demand.highest, means[-1])).round(7))
        least = np.maximum(means - supplies[:, None], 0.0) @ chances
    curve = np.zeros(len(supplies), records.POINT)
    curve["supply"], curve["shortfall"], curve["least_shortfall"] = (
        supplies,
        demand.shortfall(supplies),
        least,
    )
    return curve


def _after(values: Array, periods: Array) -> Array:
    """For each period, the sum over so many periods after it."""
    totals = np.cumsum(values, axis=1)
    ends = np.minimum(np.arange(values.shape[1]) + periods[:, None], values.shape[1] - 1)
    return np.take_along_axis(totals, ends, axis=1) - totals


def _fill_outlook(problem: Problem, products: Array, needs: Array, pieces: Pieces, tops: Array) -> None:
    """How much stock is of use, and what more would cost."""
    periods, last_tiers = needs.shape[1], pieces.all()[needs["holding_end"] - 1]
    salvage, drops = products["salvage"][:, None], (products["drops"] > 0)[:, None]
    lives = np.array([(one.shelf_life or periods + 1) - 1 for one in problem.products])
    expires = np.arange(periods) + lives[:, None] < periods
    is_random = (products["method"] == AT_RANDOM)[:, None]

    needs["cover"] = needs["least"]
    unpriced = is_random & (needs["alternative_cost"] >= NEVER) & (needs["may_wait"] == 0)
    needs["cover"][unpriced] = np.maximum(needs["least"], np.cumsum(tops - needs["demand"], axis=1))[unpriced]
    needs["lasting"] = np.where(expires, _after(needs["demand"] + 2 * needs["std_dev"], lives), NEVER)
    keeping = last_tiers["rate"] + needs["storage_cost"]
    needs["spoiling"] = np.where(drops, 0.0, _after(keeping, np.maximum(lives - 1, 0))) - salvage
    products["usable_opening"] = [
        _usable_opening(one, own) for one, own in zip(problem.products, needs["demand"], strict=True)
    ]

    wanted = np.maximum(needs["least"].max(axis=1), last_tiers["least"].max(axis=1)) + products["whole"]
    needs["useful"] = _after(tops, lives) + wanted[:, None]
    needs["highest_position"] = (
        np.minimum(needs["useful"], needs["room"] + products["whole"][:, None]) + tops - needs["demand"]
    )
    needs["idle_cost"] = np.where(drops, 0.0, keeping + _after(keeping, np.maximum(lives - 1, 0))) - salvage
    needs["least_holding"] = pieces.lowest_rates(
        needs["holding"].ravel(), needs["holding_end"].ravel()
    ).reshape(needs.shape)
    may_go = (
        drops
        | (products["perishes"] > 0)[:, None]
        | (is_random & (needs["room"] < NEVER).any(axis=1)[:, None])
    )
    kept = np.where(is_random, needs["least_holding"] + needs["storage_cost"], keeping)
    needs["least_idle_cost"] = np.where(may_go, 0.0, kept + _after(kept, lives)) - salvage


def _usable_opening(product: Product, demand: Array) -> float:
    """Less what will expire before it is needed."""
    if not product.shelf_life or not product.opening_expiry:
        return product.opening_balance
    expired = np.cumsum(product.opening_expiry[: len(demand)]).clip(max=product.opening_stock)
    unused = expired - np.cumsum(demand)[: len(expired)] - product.opening_backorders
    return product.opening_balance - max(float(unused.max()), 0.0)


def _any_offer(offers: Array, marked: Array, products: int) -> Array:
    return np.bincount(offers["product"], marked, products) > 0


def _classify(context: Context, products: Array, needs: Array, offers: Array, pieces: Array) -> None:
    problem, demand = context.problem, needs["demand"]
    products["usual_demand"] = (
        np.maximum(demand.sum(axis=1) + needs["least"].max(axis=1), 1e-3) / demand.shape[1]
    )
    products["least_demand"] = (
        np.where(demand > 0, demand, NEVER).min(axis=1).clip(max=products["usual_demand"] * demand.shape[1])
    )
    first = pieces[offers["pieces"]]
    lowest = np.full(len(products), NEVER)
    np.minimum.at(lowest, offers["product"], offers["cheapest"])
    has_tiers = (needs["holding_end"] > needs["holding"] + 1).any(axis=1)

    cost, keeping = needs["alternative_cost"], needs["least_holding"]
    ahead = (cost[:, :-1] + keeping[:, :-1] < cost[:, 1:]).any(axis=1) | (
        cost.min(axis=1) < products["salvage"]
    )
    dear_to_keep = (products["drops"] > 0) & (pieces["rate"][needs["holding"]].max(axis=1) > 0.2 * lowest)
    cheap = has_tiers & (cost.min(axis=1) < 1.2 * lowest)
    products["looks_far"] = (products["method"] == AT_MEANS) & (ahead | dear_to_keep | cheap)

    total = (demand.sum(axis=1) + needs["least"].max(axis=1) - products["opening"])[offers["product"]]
    is_odd = (
        (offers["pieces_end"] > offers["pieces"] + 1)
        | (offers["step"] > 1)
        | (first["least"] > 1)
        | (offers["locked"] > 0)
    )
    is_odd |= (offers["late"] > 0) | (
        np.array([problem.offers[i].most_order for i in offers["position"].tolist()]) < 2 * total
    )
    products["is_plain"] = ~(
        _any_offer(offers, is_odd, len(products)) | has_tiers | (needs["room"] < NEVER).any(axis=1)
        | (products["method"] != AT_MEANS) | (products["whole"] > 0)
    )  # fmt: skip


def _lay_grids(products: Array, needs: Array, offers: Array, pieces: Array) -> None:
    """For the bound: the coarsest grid that holds every amount, or else a fine one."""
    net = np.cumsum(needs["demand"] - needs["on_order"], axis=1)
    late = np.zeros(needs.shape)
    np.add.at(
        late,
        (offers["product"], offers["arrival"]),
        offers["late"] * pieces["most"][offers["pieces_end"] - 1],
    )
    lows, highs = np.minimum(net.min(axis=1), products["opening"]), net + needs["highest_position"] + late
    span = np.maximum(highs.max(axis=1), products["opening"]) - lows
    window = np.where(needs["may_wait"].any(axis=1), span, (highs - net + needs["demand"]).max(axis=1))
    fine = np.maximum(np.maximum(window / _POINTS_IN_A_PERIOD, span / (MOST_POINTS - 20)), 1e-6)

    parts, is_exact = np.zeros(len(products), np.int64), np.ones(len(products), bool)

    def include(owners: Array, amounts: Array) -> None:
        owners, amounts = (one[amounts < 1e14] for one in (np.broadcast_to(owners, amounts.shape), amounts))
        whole = np.round(amounts * _PARTS)
        is_exact[owners[np.abs(whole - amounts * _PARTS) > 1e-4]] = False
        np.gcd.at(parts, owners, whole.astype(np.int64))

    numbers, shares = np.arange(len(products)), offers["prompt"] + offers["late"]
    is_stepped = offers["step"] > 0
    include(
        offers["product"],
        np.where(offers["locked"], pieces["least"][offers["pieces"]], offers["step"]) * shares,
    )
    is_exact &= ~_any_offer(
        offers, (offers["late"] > 0) | (~is_stepped & (offers["locked"] == 0)), len(products)
    )
    is_exact &= ~needs["std_dev"].any(axis=1)
    # Goods bought elsewhere or dropped come in any amount, but the best ones end at a stock that matters.
    adjusts = (needs["alternative_cost"] < NEVER).any(axis=1) | (products["method"] != AT_MEANS)
    adjusts |= (products["drops"] | products["perishes"] | products["whole"]) > 0
    own, owners = needs[adjusts], numbers[adjusts, None]
    for amounts in (
        net[adjusts] - products["opening"][owners],
        own["demand"],
        own["proven_least"],
        own["room"],
    ):
        include(owners, amounts)
    for tier in range(1, int((own["holding_end"] - own["holding"]).max(initial=0))):
        include(owners, pieces["least"][np.minimum(own["holding"] + tier, own["holding_end"] - 1)])
    include(numbers, products["whole"] * 1.0)

    exact = parts / _PARTS
    products["grid_is_exact"] = is_exact & (exact > fine / 8) & (span < exact * (MOST_POINTS - 20))
    products["grid"] = np.where(products["grid_is_exact"], exact, fine)
    products["opening_point"] = np.ceil((products["opening"] - lows) / products["grid"]) + 2
