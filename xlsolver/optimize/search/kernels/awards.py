"""What each supplier would choose to sell in a single period, when every product's need has a price."""

from typing import NamedTuple

from xlsolver.optimize.search.kernels.compiling import inner, kernel
from xlsolver.optimize.search.kernels.records import OPEN, SHUT, Array, Record

FOR_VALUE, FOR_LOAD = range(2)
"""A mode's own multipliers: on the least value that it needs, and on its capacity."""


class Market(NamedTuple):
    """The suppliers' choices, and their prices in this round."""

    sizes: Array
    lots: Array
    modes: Array
    size_costs: Array
    lot_costs: Array
    fixed_lots: Array
    need_prices: Array
    """By product, for the whole of its need."""
    own_prices: Array
    """By mode, `FOR_VALUE` and `FOR_LOAD`."""
    taken: Array
    """Room for a list of sizes."""
    lots_taken: Array
    work: Array


@kernel
def price_modes(market: Market, numbers: Array, contending: Array, costs: Array) -> None:
    """Writes a lower bound on each mode's cost. Below `contending`, its own prices are improved."""
    for number in numbers:
        mode = market.modes[number]
        cost, value, load, _ = _sell(market, mode, market.own_prices[number], 0)
        if mode.least_value and cost < contending[number]:
            cost, value, load = _improve(market, number, FOR_VALUE, contending[number], cost, value, load)
        if mode.has_capacity and cost < contending[number]:
            cost, value, load = _improve(market, number, FOR_LOAD, contending[number], cost, value, load)
        costs[number] = cost


@kernel
def list_sales(market: Market, numbers: Array) -> int:
    """Lists in `taken` the sizes that these modes sell, marks their lots, and returns the count."""
    count = 0
    for lot in range(len(market.lots)):
        market.lots_taken[lot] = 0.0
    for number in numbers:
        count = _sell(market, market.modes[number], market.own_prices[number], count)[3]
    return count


@inner
def _sell(market: Market, mode: Record, own_prices: Array, count: int) -> tuple[float, float, float, int]:
    """Each offer in its best size, where that pays. Returns cost, value, load, and `taken`'s length."""
    per_value, per_load = -mode.rebate - own_prices[FOR_VALUE], own_prices[FOR_LOAD]
    cost = mode.cost + own_prices[FOR_VALUE] * mode.least_value - per_load * mode.capacity
    value = load = 0.0
    for number in range(mode.lots, mode.lots_end):
        lot, first_taken = market.lots[number], count
        if market.fixed_lots[number] == SHUT:
            continue
        lot_cost, lot_value, lot_load, best, chosen = market.lot_costs[number], 0.0, 0.0, 0.0, -1
        for position in range(lot.sizes, lot.sizes_end):
            size = market.sizes[position]
            net = market.size_costs[position] + per_value * size.value + per_load * size.load
            net -= market.need_prices[size.product] * size.cover
            if net < best or size.is_locked:
                best, chosen = net, position
            if chosen >= 0 and size.is_last:
                market.taken[count], count = chosen, count + 1
                lot_cost, lot_value = lot_cost + best, lot_value + market.sizes[chosen].value
                lot_load, best, chosen = lot_load + market.sizes[chosen].load, 0.0, -1
        market.work[0] += 10 + lot.sizes_end - lot.sizes
        market.lots_taken[number] = lot_cost < 0 or market.fixed_lots[number] == OPEN
        if market.lots_taken[number]:
            cost, value, load = cost + lot_cost, value + lot_value, load + lot_load
        else:
            count = first_taken
    return cost, value, load, count


@inner
def _improve(
    market: Market, number: int, which: int, enough: float, cost: float, value: float, load: float
) -> tuple[float, float, float]:
    """The cost is concave in an own price. Steps grow until they pass the top, and then tangents meet."""
    mode, prices = market.modes[number], market.own_prices[number]
    best_price, best = prices[which], (cost, value, load)
    near, near_cost = best_price, cost
    near_slope = load - mode.capacity if which == FOR_LOAD else mode.least_value - value
    far, far_cost, far_slope, meetings = 0.0, 0.0, 0.0, 0
    step = max(0.03 * near, 5e-4 * (mode.load_worth if which == FOR_LOAD else 1.0))
    for _ in range(16):
        if (
            not near_slope
            or (near_slope < 0 and not near and not far_slope)
            or best[0] > enough
            or meetings == 3
        ):
            break
        if far_slope:
            price = (far_cost - near_cost + near_slope * near - far_slope * far) / (near_slope - far_slope)
            meetings += 1
        else:
            price, step = max(near + step if near_slope > 0 else near - step, 0.0), 4 * step
        prices[which] = price = max(price, 0.0)
        cost, value, load, _ = _sell(market, mode, prices, 0)
        if cost > best[0]:
            best_price, best = price, (cost, value, load)
        slope = load - mode.capacity if which == FOR_LOAD else mode.least_value - value
        if slope * near_slope >= 0:
            near, near_cost, near_slope = price, cost, slope
        else:
            far, far_cost, far_slope = price, cost, slope
    prices[which] = best_price
    return best
