"""A proven lower bound on one product's cost at given prices.

A dynamic program over a grid of the goods brought so far, late ones included. Every true plan has a path here
that costs no more. Where all amounts lie on the grid, it is exact. Otherwise an amount may move a path to the
grid point below or above, and the difference is paid for at `worth`, so that next to nothing is gained by it.
"""

import math
from typing import NamedTuple

from xlsolver.optimize.search.kernels.compiling import inner, kernel
from xlsolver.optimize.search.kernels.records import (
    ALTERNATIVE,
    AT_MEANS,
    AT_RANDOM,
    LINES,
    NEVER,
    SHUT,
    SPEND,
    STOCK,
    UNITS,
    WAITING,
    Array,
    PackedProblem,
    Record,
)
from xlsolver.optimize.search.kernels.subproblems import cheaper_ways
from xlsolver.problem.tiers import TOLERANCE

OPENING, CLOSING, RUNNING, MERGED, PIECE, SPARE, WORK, BY_TIER = range(8)
"""Rows of costs by grid point, and one whose first cell counts the work. From `BY_TIER` on there is one for
each holding tier, and one for waiting."""
_SLACK = 20 * TOLERANCE
_DEFERRED_SHARES = (0.7, 0.45)
"""Of what a shortage costs more than a purchase. The rest keeps orders the cheaper source in each period."""


class Window(NamedTuple):
    """The grid points from `first` to `last` that a period can reach."""

    first: int
    last: int
    grid: float
    blur: float
    """How far above its grid point a path may truly be."""
    worth: float
    idle_cost: float
    """Of each unit beyond `last`."""
    deferred: float


@kernel
def product_bounds(
    packed: PackedProblem,
    rows: Array,
    warm_starts: Array,
    products: Array,
    prices: Array,
    fixed_deliveries: Array,
) -> float:
    total = 0.0
    for number in products:
        product, worth, best = packed.products[number], warm_starts[number].worth, -NEVER
        cheapest = NEVER
        for need in packed.needs[product.needs : product.needs + packed.periods]:
            cheapest = min(cheapest, need.alternative_cost + prices[need.slot + ALTERNATIVE])
        has_total = product.total < product.total_end and cheapest < NEVER
        for share in _DEFERRED_SHARES:
            deferred = share * max(cheapest - worth, 0.0) if has_total else 0.0
            best = max(best, _product_bound(packed, rows, product, worth, deferred, prices, fixed_deliveries))
            if not deferred:
                break
        total += best
    return total


@inner
def _product_bound(
    packed: PackedProblem,
    rows: Array,
    product: Record,
    worth: float,
    deferred: float,
    prices: Array,
    fixed_deliveries: Array,
) -> float:
    """Of the cost of each unit short, `deferred` is charged only on the least that the last stock implies."""
    grid = product.grid
    blur = 0.0 if product.grid_is_exact else grid
    origin = product.opening - product.opening_point * grid
    first = last = product.opening_point
    rows[OPENING, first] = 0.0
    net, offers = 0.0, product.offers
    for period in range(packed.periods):
        need = packed.needs[product.needs + period]
        net += need.demand - need.on_order
        end, most_late = offers, 0.0
        while end < product.offers_end and packed.offers[end].arrival == period:
            most_late += packed.offers[end].late * packed.pieces[packed.offers[end].pieces_end - 1].most
            end += 1
        lowest = net - origin + (-NEVER if need.may_wait and not need.proven_least else need.proven_least)
        low = min(first, max(math.floor(max(lowest, 0.0) / grid) - 1, 0))
        high = max(math.ceil((net - origin + need.highest_position + most_late) / grid) + 2, low + 1)
        window = Window(low, high, grid, blur, worth, need.least_idle_cost, deferred)
        beyond = NEVER
        for point in range(max(high + 1, first), last + 1):
            beyond = min(beyond, rows[OPENING, point] + window.idle_cost * grid * (point - high))
        for point in range(low, high + 1):
            rows[CLOSING, point] = NEVER
            if not first <= point <= last:
                rows[OPENING, point] = NEVER
        rows[OPENING, high] = min(rows[OPENING, high], beyond)
        _period(
            packed,
            rows,
            product,
            need,
            window,
            offers,
            end,
            most_late,
            origin - net,
            prices,
            fixed_deliveries,
        )
        first, last, offers = max(low, math.floor(max(lowest, 0.0) / grid) - 1), high, end
        first = min(first, last)
        for point in range(first, last + 1):
            rows[OPENING, point] = rows[CLOSING, point]
    best = NEVER
    for point in range(first, last + 1):
        stock = origin + point * grid - net
        short = _least_shortfall(packed.points, product.total, product.total_end, stock + blur)
        best = min(best, rows[OPENING, point] - product.salvage * stock + deferred * short)
    return best + min((worth - product.salvage) * blur, 0.0)


@inner
def _period(
    packed: PackedProblem,
    rows: Array,
    product: Record,
    need: Record,
    window: Window,
    offers: int,
    offers_end: int,
    most_late: float,
    stock_at_zero: float,
    prices: Array,
    fixed_deliveries: Array,
) -> None:
    """From OPENING to CLOSING. What is late is not followed, but bounded by trying a few prices on it."""
    tiers = need.holding_end - need.holding
    storing = need.storage_cost + prices[need.slot + STOCK]
    tries = tiers + 3 if most_late > 0 else 1
    scale = packed.pieces[need.holding].rate + storing + 0.01 * abs(window.worth)
    parts = tiers + 1 if need.may_wait and not need.proven_least else tiers
    for attempt in range(tries):
        late_price = 0.0
        if most_late > 0:
            late_price = scale * 4.0 ** (attempt - tiers) / 2
            if attempt < tiers:
                late_price = -packed.pieces[need.holding + attempt].rate - storing
        _copy(rows[OPENING], rows[RUNNING], window)
        for index in range(offers, offers_end):
            offer = packed.offers[index]
            if offer.locked or fixed_deliveries[offer.delivery] != SHUT:
                _offer(packed, rows, offer, window, late_price, prices)
        _adjust(packed, rows, product, need, window, stock_at_zero, prices)
        for part in range(parts):
            tier = packed.pieces[need.holding + min(part, tiers - 1)]
            least, most = max(tier.least, need.proven_least), min(tier.most, need.room)
            rate, offset = tier.rate + storing, tier.offset
            if product.perishes or product.method == AT_RANDOM:
                rate, offset = need.least_holding + storing, 0.0
            if product.perishes and product.method == AT_MEANS:
                # More would expire unused, and may as well be dropped at once.
                most = min(most, need.useful)
            if part == tiers:
                least, most, rate, offset = (
                    -NEVER,
                    0.0,
                    -product.backorder_cost - prices[need.slot + WAITING],
                    0.0,
                )
            row = rows[BY_TIER + part]
            for point in range(window.first, window.last + 1):
                position = stock_at_zero + point * window.grid
                # The stock is the position less what is late.
                low, high = max(least, position - most_late), min(most, position + window.blur)
                cost = NEVER
                if low <= high + _SLACK:
                    stock = low if rate + late_price > 0 else high
                    cost = rows[RUNNING, point] + offset + rate * stock - late_price * (position - stock)
                    cost -= max(late_price * window.blur, 0.0)
                row[point] = max(row[point], cost) if attempt else cost
    for part in range(parts):
        _shift(rows[BY_TIER + part], rows[CLOSING], window, 0, 0.0)


@inner
def _offer(
    packed: PackedProblem, rows: Array, offer: Record, window: Window, late_price: float, prices: Array
) -> None:
    share, slot, large = offer.prompt + offer.late, offer.slot, offer.if_large
    points = window.last - window.first + 2
    rows[WORK, 0] += (offer.pieces_end - offer.pieces) * (points * math.log2(points) / 48 + 20)
    if offer.locked:
        _fill(rows[MERGED], window)
    else:
        _copy(rows[RUNNING], rows[MERGED], window)
    for position in range(offer.pieces, offer.pieces_end):
        tier = packed.pieces[position]
        first, end = cheaper_ways(offer, prices, tier)
        for is_large in range(first, end):
            spend = prices[slot + SPEND] + is_large * prices[large + SPEND]
            rate = prices[slot + UNITS] + is_large * prices[large + UNITS] + spend * tier.rate
            rate += late_price * offer.late
            offset = prices[slot + LINES] + is_large * prices[large + LINES] + spend * tier.offset
            if share <= 1e-12:
                _shift(
                    rows[RUNNING], rows[MERGED], window, 0, offset + min(rate * tier.least, rate * tier.most)
                )
            else:
                least, most = tier.least * share, tier.most * share
                _bring(rows, window, least, most, offer.step * share, rate / share, offset)
    _copy(rows[MERGED], rows[RUNNING], window)


@inner
def _adjust(
    packed: PackedProblem,
    rows: Array,
    product: Record,
    need: Record,
    window: Window,
    stock_at_zero: float,
    prices: Array,
) -> None:
    """Alternatives add goods and surplus takes them away. Under recourse, being short has its least mean."""
    span = (window.last - window.first + 1) * window.grid
    short_cost = need.alternative_cost + prices[need.slot + ALTERNATIVE] - window.deferred
    can_buy = need.alternative_cost < NEVER
    may_drop = product.drops or product.perishes or (product.method == AT_RANDOM and need.room < NEVER)
    if product.method == AT_RANDOM and can_buy and not need.may_wait and need.std_dev:
        _run_short(packed.points, rows, need, window, stock_at_zero + need.demand, short_cost)
    _copy(rows[RUNNING], rows[MERGED], window)
    if product.method == AT_MEANS or product.method == AT_RANDOM:
        if can_buy:
            _bring(rows, window, 0.0, span, 0.0, short_cost, 0.0)
            _copy(rows[MERGED], rows[RUNNING], window)
        if may_drop or product.whole:
            _bring(rows, window, -span if may_drop else -1.0, 0.0, 0.0, product.salvage, 0.0)
    else:
        # A supply u in place of the demand leaves demand - u more in stock, at the cost of its shortfall.
        _fill(rows[MERGED], window)
        short_cost -= product.salvage
        points = packed.points
        for position in range(need.curve - 1 if can_buy else need.curve_end - 1, need.curve_end):
            low = points[position].supply if position >= need.curve else points[need.curve].supply - span
            high = points[position + 1].supply if position + 1 < need.curve_end else low + span
            at_low = (
                points[position].least_shortfall
                if position >= need.curve
                else points[need.curve].least_shortfall + span
            )
            at_high = points[position + 1].least_shortfall if position + 1 < need.curve_end else 0.0
            slope = short_cost * (at_low - at_high) / (high - low) if can_buy else 0.0
            offset = (short_cost * at_low if can_buy else 0.0) - slope * (need.demand - low)
            _bring(rows, window, need.demand - high, need.demand - low, 0.0, slope + product.salvage, offset)
    _copy(rows[MERGED], rows[RUNNING], window)


@inner
def _run_short(
    points: Array, rows: Array, need: Record, window: Window, supply_at_zero: float, cost: float
) -> None:
    """Random stock is short by at least what its mean would be. Anything more counts as bought ahead."""
    _fill(rows[MERGED], window)
    for point in range(window.first, window.last + 1):
        supply = supply_at_zero + point * window.grid + window.blur
        short = _least_shortfall(points, need.curve, need.curve_end, supply)
        steps = min(math.floor(max(short, 0.0) / window.grid), window.last - point)
        rows[MERGED, point + steps] = min(
            rows[MERGED, point + steps], rows[RUNNING, point] + cost * steps * window.grid
        )
    _copy(rows[MERGED], rows[RUNNING], window)


@inner
def _least_shortfall(points: Array, first: int, end: int, supply: float) -> float:
    if first == end or supply >= points[end - 1].supply:
        return 0.0
    if supply < points[first].supply:
        return points[first].least_shortfall + points[first].supply - supply
    while points[first + 1].supply <= supply:
        first += 1
    low, high = points[first], points[first + 1]
    share = (supply - low.supply) / (high.supply - low.supply)
    return low.least_shortfall + share * (high.least_shortfall - low.least_shortfall)


@inner
def _bring(
    rows: Array, window: Window, least: float, most: float, step: float, rate: float, offset: float
) -> None:
    """From RUNNING into MERGED, by any amount from `least` to `most` in steps, at `offset + rate * amount`.

    Steps are taken 1, 2, 4, ... at a time, which reaches every count of them in few passes.
    """
    grid, source, target = window.grid, rows[PIECE], rows[SPARE]
    in_packs = step > 0 and (not window.blur or step > 12 * grid or least == most)
    if rate + window.idle_cost >= 0 and least >= 0:
        enough = (window.last - window.first + 2) * grid
        most = min(most, least + (math.ceil(enough / step) * step if step else enough))
    _fill(source, window)
    if in_packs:
        _move(rows[RUNNING], source, window, least, offset + rate * least)
        steps, size = round((most - least) / step), step
    else:
        low, high = math.floor(least / grid + 1e-7), math.ceil(most / grid - 1e-7)
        # The true amount is within a grid step of the move, and within its own range.
        margin = rate - window.worth
        if window.blur:
            for end in range(2):
                move = high if end else low
                amount = max(least, (move - 1) * grid) if margin > 0 else min(most, (move + 1) * grid)
                _shift(
                    rows[RUNNING],
                    rows[MERGED],
                    window,
                    move,
                    offset + window.worth * move * grid + margin * amount,
                )
            low, high = low + 1, high - 1
        if low > high:
            return
        steps, size = high - low, grid
        if high <= 0:
            low, size = high, -grid
        elif low < 0:
            # Goods first taken away might fall off the grid, so that side goes by itself.
            _bring_on_grid(rows, window, -1, -1 - low, -grid, rate, offset - abs(margin) * window.blur)
            steps, low = high, 0
        _bring_on_grid(rows, window, low, steps, size, rate, offset - abs(margin) * window.blur)
        return
    _double(source, target, rows[MERGED], window, steps, size, rate)


@inner
def _bring_on_grid(
    rows: Array, window: Window, move: int, steps: int, size: float, rate: float, offset: float
) -> None:
    _fill(rows[PIECE], window)
    _shift(rows[RUNNING], rows[PIECE], window, move, offset + rate * move * window.grid)
    _double(rows[PIECE], rows[SPARE], rows[MERGED], window, steps, size, rate)


@inner
def _double(
    source: Array, spare: Array, merged: Array, window: Window, steps: int, size: float, rate: float
) -> None:
    taken = 1
    while steps > 0:
        taken = min(taken, steps)
        _copy(source, spare, window)
        _move(source, spare, window, taken * size, rate * taken * size)
        source, spare, steps, taken = spare, source, steps - taken, 2 * taken
    _shift(source, merged, window, 0, 0.0)


@inner
def _move(source: Array, target: Array, window: Window, amount: float, cost: float) -> None:
    points = amount / window.grid
    for move in range(math.floor(points + 1e-7), math.ceil(points - 1e-7) + 1):
        _shift(source, target, window, move, cost + window.worth * (move * window.grid - amount))


@inner
def _shift(source: Array, target: Array, window: Window, move: int, cost: float) -> None:
    """The one inner loop. What passes the last point is paid for as idle; what passes the first is out."""
    first, end = max(window.first, window.first - move), min(window.last, window.last - move) + 1
    if first < end:
        before, after = source[first:end], target[first + move : end + move]
        for point in range(end - first):
            reached = before[point] + cost
            after[point] = reached if reached < after[point] else after[point]
    best, idle = target[window.last], window.idle_cost * window.grid
    for point in range(max(end, window.first), window.last + 1):
        best = min(best, source[point] + cost + idle * (point + move - window.last))
    target[window.last] = best


@inner
def _copy(source: Array, target: Array, window: Window) -> None:
    before, after = source[window.first : window.last + 1], target[window.first : window.last + 1]
    for point in range(len(before)):
        after[point] = before[point]


@inner
def _fill(row: Array, window: Window) -> None:
    points = row[window.first : window.last + 1]
    for point in range(len(points)):
        points[point] = NEVER
