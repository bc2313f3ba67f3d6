"""The end of a period in `one_product`: what each path keeps, buys elsewhere or leaves waiting, at what cost.

This restates `problem.flows` for one product. Random stock is followed by its mean and variance only.
"""

import math

from xlsolver.optimize.search.kernels.compiling import inlined, inner
from xlsolver.optimize.search.kernels.records import (
    ALTERNATIVE,
    AT_RANDOM,
    NEVER,
    SET_ASIDE,
    STOCK,
    WAITING,
    Array,
    PackedProblem,
    Record,
    Scratch,
)
from xlsolver.problem.tiers import TOLERANCE

BREACH = 1000.0
"""A broken term weighs this many times what it would usually cost to keep."""


@inlined
def keep(
    paths: Array,
    edges: Array,
    counters: Record,
    band: int,
    on_hand: float,
    late: float,
    variance: float,
    cost: float,
) -> int:
    """Returns the path's band, looked for from `band`; or, where a better path is there, -1 less that."""
    while band < counters.edges and edges[band] <= on_hand + TOLERANCE:
        band += 1
    while band > 0 and edges[band - 1] > on_hand + TOLERANCE:
        band -= 1
    useful = min(on_hand + late, counters.needed)
    score = cost - counters.worth * useful + counters.idle_cost * (on_hand + late - useful)
    if on_hand > counters.ceiling + TOLERANCE:
        score += BREACH * abs(counters.worth) * (1.0 + on_hand - counters.ceiling)
    path = paths[band]
    if score >= path.score - 1e-9:
        return -1 - band
    path.on_hand, path.late, path.variance, path.cost, path.score = on_hand, late, variance, cost, score
    counters.first, counters.last = min(counters.first, band), max(counters.last, band)
    return band


@inlined
def tiered_cost(pieces: Array, first: int, end: int, amount: float) -> float:
    while first + 1 < end and pieces[first + 1].least <= amount + TOLERANCE:
        first += 1
    return pieces[first].offset + pieces[first].rate * amount


@inner
def close_period(
    packed: PackedProblem,
    scratch: Scratch,
    product: Record,
    period: int,
    count: int,
    band: int,
    prices: Array,
) -> None:
    need, end, counters = packed.needs[product.needs + period], scratch.periods[period], scratch.counters[0]
    is_last = period + 1 == packed.periods
    has_alternative = need.alternative_cost < NEVER
    lowest = -NEVER if need.may_wait and not need.least else need.least
    counters.ceiling = NEVER
    options = 1
    if product.method == SET_ASIDE:
        options = 2 + need.curve_end - need.curve
    elif product.method != AT_RANDOM:
        options = 3 if has_alternative and (need.may_wait or product.whole) else 1
        if product.drops:
            options = 3
        if product.looks_far:
            options = 3 + need.holding_end - need.holding
    counters.work += count * options
    cheapest = NEVER
    for source in range(count):
        path = scratch.sources[source]
        left = path.on_hand - end.net
        first_edge = end_edge = 0
        if product.looks_far:
            first_edge, end_edge, cheapest = _edges_to_try(scratch, product, need, source, count, cheapest)
            counters.work += end_edge - first_edge
        for option in range(options + end_edge - first_edge):
            variance = waiting = missed = 0.0
            if product.method == AT_RANDOM:
                stock, short, variance = _left_to_chance(need, left, path.variance, need.shortfall_waits)
                if need.shortfall_waits:
                    waiting, short = short, 0.0
                if not has_alternative:
                    missed, short = max(need.cover - left, 0.0) if need.cover > need.least else 0.0, 0.0
                missed += max(need.least + 0.1 * min(math.sqrt(variance), need.least) - stock, 0.0)
            else:
                if option < options:
                    stock = _option(
                        packed, product, need, end, left, counters.needed - end.net - path.late, option
                    )
                else:
                    stock = min(scratch.edges[first_edge + option - options] - end.net, need.room)
                if product.whole and stock > 0:
                    stock = float(math.floor(stock + TOLERANCE))
                stock = max(stock, lowest)
                if stock < left - (1.0 - 20 * TOLERANCE if product.whole else TOLERANCE) and (
                    not product.drops or stock < 0
                ):
                    continue
                short = stock - left if stock - left > TOLERANCE else 0.0
                if product.method == SET_ASIDE:
                    short = _shortfall(packed.points, need, left + need.demand - stock)
                if not has_alternative:
                    if option and short and product.method != SET_ASIDE:
                        continue
                    missed, short = short, 0.0
                stock, waiting = max(stock, 0.0), max(-stock, 0.0)
            missed += max(stock - need.room, 0.0) if stock > need.room + TOLERANCE else 0.0
            lasting = min(stock, need.lasting)
            cost = (
                tiered_cost(packed.pieces, need.holding, need.holding_end, stock) + need.storage_cost * stock
            )
            cost += product.backorder_cost * waiting + need.spoiling * (stock - lasting)
            cost -= product.salvage * (max(left + short - stock + waiting, 0.0) + lasting * is_last)
            if short:
                cost += need.alternative_cost * short
            charged = cost + BREACH * product.worth * (missed + (missed > TOLERANCE))
            charged += prices[need.slot + STOCK] * stock + prices[need.slot + ALTERNATIVE] * short
            charged += prices[need.slot + WAITING] * waiting
            if stock > end.room + TOLERANCE:
                charged += product.worth * (stock - end.room)
            on_hand = end.net + lasting - waiting + path.late
            if is_last:
                on_hand, band = counters.top, counters.edges
            band = keep(
                scratch.paths, scratch.edges, counters, band, on_hand, 0.0, variance, path.cost + charged
            )
            if band < 0:
                band = -1 - band
                continue
            step = scratch.steps[counters.steps]
            step.before, step.what, step.amount, step.cost = path.step, -1 - period, stock, cost
            step.alternative, step.waiting, step.missed = short, waiting, missed + (missed > TOLERANCE)
            scratch.paths[band].step = counters.steps
            counters.steps = min(counters.steps + 1, len(scratch.steps) - 1)


@inlined
def _option(
    packed: PackedProblem,
    product: Record,
    need: Record,
    end: Record,
    left: float,
    still_needed: float,
    option: int,
) -> float:
    """A stock to end the period with. The first is what is left, as far as it is of use."""
    most = min(need.room, need.useful, max(need.lasting, need.least)) if product.drops else NEVER
    if option == 0:
        return min(left, most)
    if product.method == SET_ASIDE:
        if option == 1:
            return 0.0
        return min(
            left + need.demand - packed.points[need.curve + option - 2].supply + 0.5 * product.whole, most
        )
    if option == 1:
        return min(math.ceil(left - TOLERANCE) if product.whole and left > 0 else max(left, 0.0), most)
    if option == 2:
        still_needed = max(math.ceil(still_needed - TOLERANCE) if product.whole else still_needed, 0.0)
        return min(left, most, end.room, still_needed)
    return min(packed.pieces[need.holding + option - 3].least, need.room)


@inner
def _edges_to_try(
    scratch: Scratch, product: Record, need: Record, source: int, count: int, cheapest: float
) -> tuple[int, int, float]:
    """Those that no other path reaches more cheaply by dropping goods, or by buying them elsewhere."""
    sources, path, counters = scratch.sources, scratch.sources[source], scratch.counters[0]
    low = high = path.on_hand
    if product.drops:
        other = source - 1
        while (
            other >= 0
            and sources[other].cost - counters.worth * sources[other].late
            > path.cost - counters.worth * path.late
        ):
            other -= 1
        low = sources[other].on_hand if other >= 0 else -NEVER
    price = need.alternative_cost
    if price < NEVER and path.cost - price * path.on_hand - counters.worth * path.late < cheapest:
        cheapest, other = path.cost - price * path.on_hand - counters.worth * path.late, source + 1
        while (
            other < count
            and sources[other].cost - price * sources[other].on_hand - counters.worth * sources[other].late
            >= cheapest
        ):
            other += 1
        high = sources[other].on_hand if other < count else NEVER
    return (
        first_edge_above(scratch.edges, counters.edges, low),
        first_edge_above(scratch.edges, counters.edges, high),
        cheapest,
    )


@inlined
def first_edge_above(edges: Array, count: int, amount: float) -> int:
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if edges[middle] < amount:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def _shortfall(points: Array, need: Record, supply: float) -> float:
    if supply <= points[need.curve].supply:
        return points[need.curve].shortfall + points[need.curve].supply - supply
    for position in range(need.curve + 1, need.curve_end):
        low, high = points[position - 1], points[position]
        if supply < high.supply - TOLERANCE:
            return low.shortfall + (high.shortfall - low.shortfall) * (supply - low.supply) / (
                high.supply - low.supply
            )
    return 0.0


@inner
def _left_to_chance(need: Record, left: float, variance: float, waits: int) -> tuple[float, float, float]:
    """The mean stock and shortfall, and the variance of what is carried on, as if all were normal."""
    variance += need.std_dev**2
    if variance < 1e-12:
        return min(max(left, 0.0), need.room), max(-left, 0.0), 0.0
    spread = math.sqrt(variance)
    stock, chance = _excess(left, spread)
    short = max(stock - left, 0.0)
    if not waits:
        variance = max(left * stock + variance * chance - stock * stock, 0.0)
    if need.room < left + 6 * spread:
        over, chance = _excess(left - need.room, spread)
        stock, variance = min(stock - over, need.room), variance * (1.0 - chance)
    return max(stock, 0.0), short, variance


@inner
def _excess(mean: float, spread: float) -> tuple[float, float]:
    """The mean of a normal amount cut at 0, and its chance of being above 0."""
    score = mean / spread
    if score > 5.0:
        return mean, 1.0
    chance = 0.5 * math.erfc(-score * math.sqrt(0.5))
    return mean * chance + spread * math.exp(-0.5 * score * score) / math.sqrt(2 * math.pi), chance
