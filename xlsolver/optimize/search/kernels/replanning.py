"""Plans one product anew against the deliveries, trucks and limits that the other products leave."""

import math
from typing import NamedTuple

from xlsolver.optimize.search.kernels.compiling import inlined, inner
from xlsolver.optimize.search.kernels.incremental import (
    LEEWAY,
    booking,
    chance,
    enter,
    order_effects,
    penalty,
    place,
)
from xlsolver.optimize.search.kernels.one_product import plan_product
from xlsolver.optimize.search.kernels.records import (
    AT_MEANS,
    COUNT,
    LINES,
    LOAD,
    NEVER,
    SPEND,
    STOCK,
    UNITS,
    VALUE,
    Array,
    IncrementalPlan,
    Limits,
    PackedProblem,
    Record,
    Scratch,
)
from xlsolver.optimize.search.kernels.subproblems import learn
from xlsolver.problem.tiers import JUST_ABOVE, TOLERANCE

ALL_OTHERS = -2
"""Barred are all but the product's present deliveries, since each new one counts on the same spare room."""
_MOST_PIECES = 10
"""Of one price tier. Beyond them, the cost is taken as a straight line."""


class ReplanOptions(NamedTuple):
    """How to plan a product this time."""

    first: int
    last: int
    """The periods of arrival whose orders may change."""
    bands: float
    pressure: float
    """0: trucks, thresholds and limits cost their prices. Above: what they would truly add, with each unit
    past a limit at its price and this share of its worth."""
    may_open: bool
    """Whether deliveries that are not in use are on the menu."""
    barred: int
    """A supplier that this product may not use, ALL_OTHERS, or -1."""
    forced: int
    """An offer that must be ordered, or -1."""
    favoured: int
    favour: float
    """A share taken off that delivery's prices; where all periods may change, off all of its supplier's."""


@inner
def take_out(
    packed: PackedProblem, limits: Limits, plan: IncrementalPlan, product: Record, first: int, last: int
) -> None:
    for index in range(product.offers, product.offers_end):
        if plan.amounts[3 * index + LINES]:
            offer = packed.offers[index]
            if first <= offer.arrival <= last and not offer.locked:
                plan.marks[offer.delivery].open = plan.score[0].move
                if offer.lot >= 0:
                    plan.marks[offer.lot].open = plan.score[0].move
                place(packed, limits, plan, offer, 0.0)


@inner
def replan(
    packed: PackedProblem,
    limits: Limits,
    plan: IncrementalPlan,
    scratch: Scratch,
    number: int,
    options: ReplanOptions,
) -> None:
    product, warm_start, amounts = packed.products[number], plan.warm_starts[number], plan.amounts
    for steered in packed.members[product.steered : product.steered_end]:
        limit, slope = limits.limits[steered], plan.slopes[steered]
        slope.tried = slope.price * (0.2 + 1.6 * chance(plan))
        if amounts[limit.slot] > limit.most + LEEWAY:
            slope.tried = min(slope.price + options.pressure * limit.worth * chance(plan), slope.above)
    total = _total_for_shares(plan, product, options.pressure) if product.least_units else NEVER
    take_out(packed, limits, plan, product, options.first, options.last)
    _lay_out_periods(packed, limits, plan, scratch, product, options.pressure)
    for attempt in range(4 if product.least_units else 2):
        # Where goods are missed, it looks farther, values them more, and tries every delivery. Then it lets
        # shares be of a larger total.
        total = (total, total, 1.5 * total, NEVER)[attempt]
        may_open = options.may_open or attempt > 0
        count = _lay_out_menu(packed, limits, plan, scratch, product, options, may_open, total)
        reach, worth = (
            (packed.periods, 3 * warm_start.worth) if attempt else (warm_start.reach, warm_start.worth)
        )
        plan_product(packed, scratch, product, count, plan.need_prices, options.bands, reach, worth)
        if not scratch.counters[0].missed or (not count and attempt and total == NEVER):
            break
    if options.first <= 0 and options.last >= packed.periods - 1:
        learn(packed, scratch, product, warm_start, plan.prices)
    for position in range(scratch.counters[0].orders):
        place(
            packed,
            limits,
            plan,
            packed.offers[scratch.orders[position].offer],
            scratch.orders[position].quantity,
        )

    dearest = 0.0
    for index in range(product.offers, product.offers_end):
        units = amounts[3 * index + UNITS]
        if units:
            offer = packed.offers[index]
            paid = (
                amounts[offer.slot + SPEND] * limits.costs[offer.slot + SPEND]
                + limits.costs[offer.slot + LINES]
            )
            dearest = max(
                dearest,
                (paid / units + plan.prices[offer.slot + UNITS]) / max(offer.prompt + offer.late, 0.01),
            )
    for period in range(packed.periods):
        need, end = packed.needs[product.needs + period], scratch.periods[period]
        stock = end.stock + _spoiling(packed, scratch, product, period)
        scratch.counters[0].missed += (
            1.0 + stock - need.room if stock > max(need.room + LEEWAY, end.stock) else 0.0
        )
        for part in range(3):
            enter(limits, plan, need.slot + part, (stock, end.alternative, end.waiting)[part])
        if end.alternative or end.waiting or scratch.counters[0].missed:
            dearest = NEVER
        dearest += need.least_holding * (end.stock > need.least)
    for part in range(3):
        enter(
            limits,
            plan,
            product.slot + part,
            (scratch.counters[0].flow_cost, scratch.counters[0].missed, dearest)[part],
        )
    scratch.counters[0].work += packed.periods + product.offers_end - product.offers + 20


@inlined
def _spoiling(packed: PackedProblem, scratch: Scratch, product: Record, period: int) -> float:
    """Earlier goods that will expire unused. A product's plan forgets them at once, but they take up room."""
    goods = 0.0
    if product.life > 2 and product.method == AT_MEANS and not product.drops:
        for earlier in range(max(period - product.life + 2, 0), period):
            goods += max(scratch.periods[earlier].stock - packed.needs[product.needs + earlier].lasting, 0.0)
    return goods


@inner
def _total_for_shares(plan: IncrementalPlan, product: Record, pressure: float) -> float:
    """The units that the product will have in all, at a guess. Packs and minimums may make it overbuy."""
    way = chance(plan) if pressure else 0.0
    if way < 0.4:
        return product.least_units
    if way < 0.6:
        return product.least_units * (1.0 + chance(plan) ** 2)
    total = 0.0
    for index in range(product.offers, product.offers_end):
        total += plan.amounts[3 * index + UNITS]
    return max(total, product.least_units) if way < 0.9 else NEVER


@inner
def _lay_out_periods(
    packed: PackedProblem,
    limits: Limits,
    plan: IncrementalPlan,
    scratch: Scratch,
    product: Record,
    pressure: float,
) -> None:
    """What the orders that stay bring, and what the limits charge for stock, or leave of a shared room."""
    amounts = plan.amounts
    for period in range(packed.periods):
        end, first_slot = scratch.periods[period], packed.needs[product.needs + period].slot
        end.arriving, end.room = 0.0, NEVER
        for slot in range(first_slot, first_slot + 3):
            plan.need_prices[slot] = 0.0
            for link in limits.links[limits.first_link[slot] : limits.first_link[slot + 1]]:
                limit = limits.limits[link.limit]
                plan.need_prices[slot] += plan.slopes[link.limit].tried * link.weight
                if (
                    pressure
                    and slot == first_slot + STOCK
                    and plan.slopes[link.limit].is_hard
                    and link.weight > 0
                ):
                    end.room = min(
                        end.room, max(amounts[slot] + (limit.most - amounts[limit.slot]) / link.weight, 0.0)
                    )
    for index in range(product.offers, product.offers_end):
        units = amounts[3 * index + UNITS]
        if units:
            offer = packed.offers[index]
            scratch.periods[offer.arrival].arriving += offer.prompt * units
            if offer.arrival + 1 < packed.periods:
                scratch.periods[offer.arrival + 1].arriving += offer.late * units


@inner
def _lay_out_menu(
    packed: PackedProblem,
    limits: Limits,
    plan: IncrementalPlan,
    scratch: Scratch,
    product: Record,
    options: ReplanOptions,
    may_open: bool,
    total: float,
) -> int:
    count, move, amounts = 0, plan.score[0].move, plan.amounts
    for index in range(product.offers, product.offers_end):
        offer = packed.offers[index]
        if (
            not options.first <= offer.arrival <= options.last
            or offer.locked
            or offer.supplier == options.barred
        ):
            continue
        mark, delivery = plan.marks[offer.delivery], packed.deliveries[offer.delivery]
        is_open = amounts[delivery.slot + COUNT] > 0 or mark.open == move
        if offer.lot >= 0:
            lot = plan.marks[offer.lot]
            if lot.shut == move:
                continue
            is_open = is_open and (amounts[packed.bundles[offer.lot].slot + COUNT] > 0 or lot.open == move)
        if mark.shut == move or not (is_open or may_open or index == options.forced):
            continue
        if options.barred == ALL_OTHERS and mark.open != move:
            continue
        if count + (offer.pieces_end - offer.pieces) * (_MOST_PIECES + 1) > len(scratch.menu):
            break
        first = count
        if options.pressure or not is_open:
            for position in range(offer.pieces, offer.pieces_end):
                count = _true_pieces(
                    packed, limits, plan, scratch, count, index, packed.pieces[position], options.pressure
                )
            scratch.counters[0].work += 8 * (count - first)
        else:
            unit, spend = (
                _priced(limits, plan, offer.slot + UNITS),
                _priced(limits, plan, offer.slot + SPEND),
            )
            is_whole = options.first <= 0 and options.last >= packed.periods - 1
            if options.favour and packed.deliveries[options.favoured].supplier == offer.supplier:
                spend -= options.favour * (is_whole or offer.delivery == options.favoured)
            count = _price_offer(
                packed, scratch.menu, count, index, unit, spend, _priced(limits, plan, offer.slot + LINES)
            )
        if offer.most_share:
            count = _cut_at(scratch.menu, first, count, _on_step(offer.most_share * total, offer.step))
        if offer.change_cost:
            count = _with_held(scratch.menu, first, count, offer)
        for position in range(first, count):
            scratch.menu[position].forced = index == options.forced
        scratch.counters[0].work += limits.first_link[offer.slot + 3] - limits.first_link[offer.slot]
    return count


@inlined
def _price_offer(
    packed: PackedProblem, menu: Array, count: int, index: int, unit: float, spend: float, line: float
) -> int:
    """Adds an offer to the menu, at these prices for each unit, for its value, and for ordering at all."""
    offer = packed.offers[index]
    for position in range(offer.pieces, offer.pieces_end):
        tier, piece = packed.pieces[position], menu[count]
        piece.offer, piece.forced, piece.least, piece.most = index, offer.locked, tier.least, tier.most
        piece.rate, piece.offset = unit + spend * tier.rate, line + spend * tier.offset
        count += 1
    return count


@inlined
def _cut_at(menu: Array, first: int, end: int, most: float) -> int:
    """Each of these works on one offer's pieces of the menu, and returns their new end."""
    while end > first and menu[end - 1].least > most + TOLERANCE:
        end -= 1
    if end > first:
        menu[end - 1].most = max(min(menu[end - 1].most, most), menu[end - 1].least)
    return end


@inlined
def _with_held(menu: Array, first: int, end: int, offer: Record) -> int:
    """The held quantity spares the cost of a change. It comes first, so that a finer look keeps to it."""
    for position in range(first, end):
        if not offer.held:
            menu[position].offset += offer.change_cost
        elif menu[position].least - TOLERANCE <= offer.held <= menu[position].most + TOLERANCE:
            menu[end] = menu[first]
            menu[first] = menu[position]
            held = menu[first]
            held.least, held.most, held.offset = offer.held, offer.held, held.offset - offer.change_cost
            return end + 1
    return end


@inlined
def _priced(limits: Limits, plan: IncrementalPlan, slot: int) -> float:
    price = plan.prices[slot]
    for link in limits.links[limits.first_link[slot] : limits.first_link[slot + 1]]:
        price += plan.slopes[link.limit].tried * link.weight
    return price


@inner
def _true_pieces(
    packed: PackedProblem,
    limits: Limits,
    plan: IncrementalPlan,
    scratch: Scratch,
    count: int,
    index: int,
    tier: Record,
    pressure: float,
) -> int:
    """Cuts a price tier wherever the order would take another truck, pass a threshold or meet a limit."""
    offer, touches = packed.offers[index], plan.touches
    step, least = offer.step or JUST_ABOVE, tier.least
    for made in range(_MOST_PIECES + 1):
        most = tier.most
        if made < _MOST_PIECES:
            most = max(
                min(most, _on_step(_straight_until(packed, plan, offer, tier, least), offer.step)), least
            )
        touched, at_least, at_most = 0, 0.0, 0.0
        for end in range(2):
            cost = 0.0
            for position in range(order_effects(packed, plan, offer, most if end else least)):
                slot = plan.effects[position].slot
                change = plan.effects[position].amount - plan.amounts[slot]
                if change:
                    cost += limits.costs[slot] * change
                    for link in limits.links[limits.first_link[slot] : limits.first_link[slot + 1]]:
                        touched = _touch(touches, touched, link.limit, end, link.weight * change)
            at_least, at_most = (at_least, cost) if end else (cost, cost)
        # Up to the first limit that is met on the way.
        share = 1.0
        for touch in touches[: touched if pressure and made < _MOST_PIECES else 0]:
            limit = limits.limits[touch.limit]
            spare = limit.most - plan.amounts[limit.slot]
            if not limit.is_steered and (touch.at_least > spare + LEEWAY) != (touch.at_most > spare + LEEWAY):
                until = (spare - touch.at_least) / (touch.at_most - touch.at_least) * (most - least)
                until -= 10 * TOLERANCE if touch.at_least > touch.at_most else 0.0
                share = min(share, max(_on_step(least + until, offer.step) - least, 0.0) / (most - least))
        most, at_most = least + share * (most - least), at_least + share * (at_most - at_least)
        for touch in touches[:touched]:
            limit, slope = limits.limits[touch.limit], plan.slopes[touch.limit]
            spare, change = (
                limit.most - plan.amounts[limit.slot],
                touch.at_least + share * (touch.at_most - touch.at_least),
            )
            if limit.is_steered or not pressure:
                at_least, at_most = at_least + slope.tried * touch.at_least, at_most + slope.tried * change
            else:
                above = slope.price + pressure * limit.worth if slope.is_hard else slope.above
                at_least += penalty(slope, above, touch.at_least - spare) - penalty(slope, above, -spare)
                at_most += penalty(slope, above, change - spare) - penalty(slope, above, -spare)
        piece = scratch.menu[count]
        piece.offer, piece.least, piece.most = index, least, round(most / step) * step if offer.step else most
        piece.rate = (at_most - at_least) / (most - least) if most > least else tier.rate
        piece.offset = at_least - piece.rate * least
        count += 1
        if piece.most >= tier.most - TOLERANCE:
            break
        least = min(piece.most + step, tier.most)
    return count


@inner
def _on_step(quantity: float, step: float) -> float:
    return math.floor(quantity / step + 1e-9) * step if step and quantity < 1e15 else quantity


@inlined
def _touch(touches: Record, count: int, limit: int, end: int, change: float) -> int:
    position = 0
    while position < count and touches[position].limit != limit:
        position += 1
    touch = touches[position]
    if position == count:
        touch.limit, touch.at_least, touch.at_most = limit, 0.0, 0.0
        count += 1
    if end:
        touch.at_most += change
    else:
        touch.at_least += change
    return count


@inlined
def _straight_until(
    packed: PackedProblem, plan: IncrementalPlan, offer: Record, tier: Record, quantity: float
) -> float:
    """The largest order that needs the same trucks as this one, and passes the same thresholds."""
    delivery, supplier = packed.deliveries[offer.delivery], packed.suppliers[offer.supplier]
    size, most = packed.products[offer.product].size, NEVER
    if size and delivery.trucks < delivery.trucks_end:
        load = plan.amounts[delivery.slot + LOAD]
        most = (packed.bookings[booking(packed, delivery, load + size * quantity)].room - load) / size
    if tier.rate > 0:
        spend = tier.offset + tier.rate * quantity
        value = plan.amounts[delivery.slot + VALUE] + spend
        short = delivery.free_from - value if value + LEEWAY < delivery.free_from else NEVER
        for rebate in packed.pieces[delivery.rebate + 1 : delivery.rebate_end]:
            if rebate.least > value + TOLERANCE:
                short = min(short, rebate.least - value)
        value = supplier.spent + plan.amounts[supplier.slot + VALUE] + spend
        for rebate in packed.pieces[supplier.rebate + 1 : supplier.rebate_end]:
            if rebate.least > value + TOLERANCE:
                short = min(short, rebate.least - value)
        most = min(most, quantity + (short - 2 * LEEWAY) / tier.rate)
    return most
