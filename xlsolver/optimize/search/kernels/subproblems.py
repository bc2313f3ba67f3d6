"""How products and suppliers each answer to prices on the slots, when nothing else ties them together."""

import math

from xlsolver.optimize.search.kernels.compiling import inlined, inner, kernel
from xlsolver.optimize.search.kernels.one_product import plan_product
from xlsolver.optimize.search.kernels.period_end import tiered_cost
from xlsolver.optimize.search.kernels.records import (
    ALTERNATIVE,
    DELIVERY_COST,
    FREE,
    IS_LARGE,
    LINES,
    LOAD,
    NEVER,
    OPEN,
    REBATE,
    SHUT,
    SPEND,
    STOCK,
    TRUCK_EMISSIONS,
    UNITS,
    USED,
    VALUE,
    WAITING,
    Array,
    PackedProblem,
    Record,
    Scratch,
)


@inlined
def extra_if_large(offer: Record, prices: Array, quantity: float, spend: float) -> float:
    slot = offer.if_large
    return (
        prices[slot + UNITS] * quantity + prices[slot + SPEND] * spend + prices[slot + LINES] if slot else 0.0
    )


@inlined
def cheaper_ways(offer: Record, prices: Array, tier: Record) -> tuple[int, int]:
    """The range of 0 for a small delivery and 1 for a large one that is the cheaper anywhere in this tier."""
    at_least = extra_if_large(offer, prices, tier.least, tier.offset + tier.rate * tier.least)
    at_most = extra_if_large(offer, prices, tier.most, tier.offset + tier.rate * tier.most)
    return int(max(at_least, at_most) < 0), 1 + int(min(at_least, at_most) < 0)


@inlined
def _price_both_ways(
    packed: PackedProblem, menu: Array, count: int, index: int, prices: Array, line: float
) -> int:
    """Adds an offer to the menu, as part of a small delivery and of a large one."""
    offer = packed.offers[index]
    for tier in packed.pieces[offer.pieces : offer.pieces_end]:
        first, end = cheaper_ways(offer, prices, tier)
        for is_large in range(first, end):
            piece, slot, large = menu[count], offer.slot, offer.if_large
            spend = prices[slot + SPEND] + is_large * prices[large + SPEND]
            piece.offer, piece.forced, piece.least, piece.most = index, offer.locked, tier.least, tier.most
            piece.rate = prices[slot + UNITS] + is_large * prices[large + UNITS] + spend * tier.rate
            piece.offset = line + is_large * prices[large + LINES] + spend * tier.offset
            count += 1
    return count


@inner
def learn(
    packed: PackedProblem, scratch: Scratch, product: Record, warm_start: Record, prices: Array
) -> None:
    """From a product's latest plan: what a unit is worth, and how far ahead orders need to aim."""
    paid, goods, longest = 0.0, 0.0, 0
    for position in range(scratch.counters[0].orders):
        order = scratch.orders[position]
        offer = packed.offers[order.offer]
        spend = tiered_cost(packed.pieces, offer.pieces, offer.pieces_end, order.quantity)
        paid += prices[offer.slot + SPEND] * spend + prices[offer.slot + UNITS] * order.quantity
        goods += (offer.prompt + offer.late) * order.quantity
        now = ahead = offer.arrival
        covered = scratch.periods[now].net + scratch.periods[now].stock
        while (
            ahead + 1 < packed.periods
            and scratch.periods[ahead].net + packed.needs[product.needs + ahead].cover < covered - 1e-3
        ):
            ahead += 1
        longest = max(longest, ahead - now)
    if goods > 0:
        warm_start.worth = max(paid / goods, 0.01 * product.worth)
    warm_start.reach = max(longest + longest // 2 + 2, warm_start.reach - 1)


@kernel
def solve_products(
    packed: PackedProblem,
    scratch: Scratch,
    warm_starts: Array,
    products: Array,
    prices: Array,
    fixed_deliveries: Array,
    bands: float,
    amounts: Array,
    costs: Array,
) -> None:
    """Writes each product's cheapest plan into `amounts`, and what it costs into `costs`."""
    for number in products:
        product, warm_start = packed.products[number], warm_starts[number]
        for period in range(packed.periods):
            scratch.periods[period].arriving, scratch.periods[period].room = 0.0, NEVER
        cost = 0.0
        # Where goods are missed, it looks farther and values them more; and then tries shut deliveries too.
        for attempt in range(3):
            count = 0
            for index in range(product.offers, product.offers_end):
                offer = packed.offers[index]
                if offer.if_large:
                    _clear(amounts, offer.if_large, offer.if_large + LINES)
                slot, is_shut = offer.slot, fixed_deliveries[offer.delivery] == SHUT and not offer.locked
                if not is_shut or attempt == 2:
                    line = prices[slot + LINES] + is_shut * product.worth * product.usual_demand
                    count = _price_both_ways(packed, scratch.menu, count, index, prices, line)
                    if product.is_plain:
                        count = _without_the_outbid(packed, scratch.menu, count, product)
            reach, worth = (
                (packed.periods, 3 * warm_start.worth) if attempt else (warm_start.reach, warm_start.worth)
            )
            cost = plan_product(packed, scratch, product, count, prices, bands, reach, worth)
            if not scratch.counters[0].missed:
                break
        costs[number] = cost
        scratch.counters[0].work += (product.offers_end - product.offers) // 2
        learn(packed, scratch, product, warm_start, prices)
        _clear(amounts, 3 * product.offers, 3 * product.offers_end - 1)
        for position in range(scratch.counters[0].orders):
            offer, quantity = packed.offers[scratch.orders[position].offer], scratch.orders[position].quantity
            amounts[offer.slot + UNITS], amounts[offer.slot + LINES] = quantity, 1.0
            amounts[offer.slot + SPEND] = tiered_cost(packed.pieces, offer.pieces, offer.pieces_end, quantity)
            if extra_if_large(offer, prices, quantity, amounts[offer.slot + SPEND]) < 0:
                for part in range(3):
                    amounts[offer.if_large + part] = amounts[offer.slot + part]
        for period in range(packed.periods):
            slot, end = packed.needs[product.needs + period].slot, scratch.periods[period]
            amounts[slot + STOCK], amounts[slot + ALTERNATIVE] = end.stock, end.alternative
            amounts[slot + WAITING] = end.waiting


@inlined
def _without_the_outbid(packed: PackedProblem, menu: Array, count: int, product: Record) -> int:
    """A plain product's last offer or the one before, if the other is cheaper for any amount, is dropped."""
    while (
        count > 1
        and packed.offers[menu[count - 1].offer].arrival == packed.offers[menu[count - 2].offer].arrival
    ):
        new, old = menu[count - 1], menu[count - 2]
        at_least = new.offset - old.offset + (new.rate - old.rate) * product.least_demand
        at_most = new.offset - old.offset + (new.rate - old.rate) * product.usual_demand * packed.periods
        if packed.offers[new.offer].prompt != packed.offers[old.offer].prompt or at_least * at_most < 0:
            break
        if at_least + at_most < 0:
            menu[count - 2] = new
        count -= 1
    return count


@kernel
def solve_suppliers(
    packed: PackedProblem,
    prices: Array,
    fixed_deliveries: Array,
    fixed_suppliers: Array,
    values: Array,
    amounts: Array,
) -> float:
    """Writes the contracts, deliveries, truck room and values that pay best, and returns their exact cost.

    `values` has each supplier's least and most value of goods, with those bought before.
    """
    total = 0.0
    for number in range(len(packed.suppliers)):
        supplier = packed.suppliers[number]
        slot = supplier.slot
        earned = tiered_cost(packed.pieces, supplier.rebate, supplier.rebate_end, supplier.spent)
        cost, value, rebate = _claim(
            packed.pieces,
            supplier.rebate,
            supplier.rebate_end,
            prices[slot + VALUE],
            values[number, 0],
            values[number, 1],
        )
        cost += prices[slot + USED] + earned - prices[slot + VALUE] * supplier.spent
        amounts[slot + USED], amounts[slot + VALUE], amounts[slot + REBATE] = (
            1.0,
            value - supplier.spent,
            rebate - earned,
        )
        for source in packed.members[supplier.sources : supplier.sources_end]:
            amounts[source + USED] = prices[source + USED] <= 0
            cost += min(prices[source + USED], 0.0)
        cheapest, has_delivery = NEVER, False
        for index in range(supplier.deliveries, supplier.deliveries_end):
            delivery = packed.deliveries[index]
            own = NEVER if fixed_deliveries[index] == SHUT else _open(packed, delivery, prices, amounts)
            cheapest = min(cheapest, own)
            if own <= 0 or fixed_deliveries[index] == OPEN:
                cost, has_delivery = cost + own, True
            else:
                _clear(amounts, delivery.slot, delivery.slot + LOAD)
        # A contract needs a delivery. Leaving that out of the amounts only blurs the next prices.
        cost += 0.0 if has_delivery else cheapest
        if (
            fixed_suppliers[number] == SHUT
            or cost >= NEVER / 2
            or (cost > 0 and fixed_suppliers[number] == FREE)
        ):
            _clear(amounts, slot, slot + REBATE)
            for source in packed.members[supplier.sources : supplier.sources_end]:
                amounts[source + USED] = 0.0
            for index in range(supplier.deliveries, supplier.deliveries_end):
                _clear(amounts, packed.deliveries[index].slot, packed.deliveries[index].slot + LOAD)
        else:
            total += cost
    return total


@inner
def _clear(amounts: Array, first: int, last: int) -> None:
    for slot in range(first, last + 1):
        amounts[slot] = 0.0


@inner
def _claim(
    pieces: Array, first: int, end: int, price: float, least: float, most: float
) -> tuple[float, float, float]:
    """The value within `least..most` whose rebate beats its price by most: the net cost, value and rebate."""
    best = (NEVER, 0.0, 0.0)
    for position in range(first, end):
        tier = pieces[position]
        low, high = max(tier.least, least), min(tier.most, most)
        if low <= high:
            value = high if price < tier.rate else low
            rebate = tier.offset + tier.rate * value
            if price * value - rebate < best[0]:
                best = (price * value - rebate, value, rebate)
    return best


@inner
def _open(packed: PackedProblem, delivery: Record, prices: Array, amounts: Array) -> float:
    slot = delivery.slot
    fees, value_price = prices[slot + DELIVERY_COST], prices[slot + VALUE]
    paid = _claim(packed.pieces, delivery.rebate, delivery.rebate_end, value_price, 0.0, delivery.most_value)
    free = _claim(
        packed.pieces,
        delivery.rebate,
        delivery.rebate_end,
        value_price,
        delivery.free_from,
        delivery.most_value,
    )
    is_free = free[0] + prices[slot + IS_LARGE] < paid[0] + fees * delivery.order_cost
    is_large = is_free or (delivery.free_from == NEVER and prices[slot + IS_LARGE] < 0)
    fee = 0.0 if is_free else delivery.order_cost
    cost, amounts[slot + VALUE], amounts[slot + REBATE] = free if is_free else paid
    amounts[slot + USED], amounts[slot + IS_LARGE], amounts[slot + DELIVERY_COST] = 1.0, is_large, fee
    amounts[slot + LOAD] = amounts[slot + TRUCK_EMISSIONS] = 0.0
    cost += prices[slot + USED] + is_large * prices[slot + IS_LARGE] + fees * fee

    # Each type is booked where that pays. If none does and a truck is needed, the least bad one is.
    least_bad, its_type, its_count = NEVER, -1, 0.0
    for kind in range(delivery.trucks, delivery.trucks_end):
        truck = packed.trucks[kind]
        extra = prices[slot + LOAD] * truck.room + prices[slot + TRUCK_EMISSIONS] * truck.emissions
        most = max(math.ceil(delivery.most_load / truck.room), packed.pieces[truck.costs_end - 1].least)
        best, count = NEVER, 0.0
        for position in range(truck.costs, truck.costs_end):
            tier = packed.pieces[position]
            booked = min(tier.most, most) if fees * tier.rate + extra < -1e-9 else tier.least
            own = fees * tier.offset + (fees * tier.rate + extra) * booked
            if own < best:
                best, count = own, booked
        if best < 0:
            cost += best
            _book(packed, slot, truck, count, amounts)
        if best < least_bad:
            least_bad, its_type, its_count = best, kind, count
    if delivery.needs_truck and its_type >= 0 and least_bad >= 0:
        cost += least_bad
        _book(packed, slot, packed.trucks[its_type], its_count, amounts)
    return cost


@inner
def _book(packed: PackedProblem, slot: int, truck: Record, count: float, amounts: Array) -> None:
    amounts[slot + LOAD] += truck.room * count
    amounts[slot + TRUCK_EMISSIONS] += truck.emissions * count
    amounts[slot + DELIVERY_COST] += tiered_cost(packed.pieces, truck.costs, truck.costs_end, count)
