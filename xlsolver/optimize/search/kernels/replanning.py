"""Plans one product anew against the deliveries, trucks and limits that the other products leave."""

import math
from typing import NamedTuple

from xlsolver.optimize.search.kernels.answers import learn, price_offer
from xlsolver.optimize.search.kernels.compiling import inlined, inner
from xlsolver.optimize.search.kernels.ledger import (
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
    COUNT,
    LINES,
    LOAD,
    NEVER,
    SPEND,
    STOCK,
    UNITS,
    VALUE,
    Desk,
    Ledger,
    Limits,
    Market,
    Record,
)
from xlsolver.problem.tiers import JUST_ABOVE, TOLERANCE

ALL_OTHERS = -2
"""Barred are all but the product's present deliveries, since each new one counts on the same spare room."""
_MOST_PIECES = 10
"""Of one price tier. Beyond them, the cost is taken as a straight line."""


class Brief(NamedTuple):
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
def take_out(market: Market, limits: Limits, ledger: Ledger, product: Record, first: int, last: int) -> None:
    for index in range(product.offers, product.offers_end):
        if ledger.amounts[3 * index + LINES]:
            offer = market.offers[index]
            if first <= offer.arrival <= last and not offer.locked:
                ledger.marks[offer.delivery].open = ledger.score[0].move
                place(market, limits, ledger, offer, 0.0)


@inner
def replan(market: Market, limits: Limits, ledger: Ledger, desk: Desk, number: int, brief: Brief) -> None:
    product, habit, amounts = market.products[number], ledger.habits[number], ledger.amounts
    for steered in market.members[product.steered : product.steered_end]:
        limit, slope = limits.limits[steered], ledger.slopes[steered]
        slope.tried = slope.price * (0.2 + 1.6 * chance(ledger))
        if amounts[limit.slot] > limit.most + LEEWAY:
            slope.tried = min(slope.price + brief.pressure * limit.worth * chance(ledger), slope.above)
    take_out(market, limits, ledger, product, brief.first, brief.last)
    _lay_out_periods(market, limits, ledger, desk, product, brief.pressure)
    for attempt in range(2):
        # Where goods are missed, it looks farther, values them more, and tries every delivery.
        count = _lay_out_menu(market, limits, ledger, desk, product, brief, brief.may_open or attempt > 0)
        reach, worth = (market.periods, 3 * habit.worth) if attempt else (habit.reach, habit.worth)
        plan_product(market, desk, product, count, ledger.need_prices, brief.bands, reach, worth)
        if not desk.tally[0].missed or (not count and attempt):
            break
    if brief.first <= 0 and brief.last >= market.periods - 1:
        learn(market, desk, product, habit, ledger.prices)
    for position in range(desk.tally[0].orders):
        place(
            market, limits, ledger, market.offers[desk.orders[position].offer], desk.orders[position].quantity
        )

    dearest = 0.0
    for index in range(product.offers, product.offers_end):
        units = amounts[3 * index + UNITS]
        if units:
            offer = market.offers[index]
            paid = amounts[offer.slot + SPEND] + limits.costs[offer.slot + LINES]
            dearest = max(
                dearest,
                (paid / units + ledger.prices[offer.slot + UNITS]) / max(offer.prompt + offer.late, 0.01),
            )
    for period in range(market.periods):
        need, end = market.needs[product.needs + period], desk.periods[period]
        for part in range(3):
            enter(limits, ledger, need.slot + part, (end.stock, end.alternative, end.waiting)[part])
        if end.alternative or end.waiting or desk.tally[0].missed:
            dearest = NEVER
        dearest += need.least_holding * (end.stock > need.least)
    for part in range(3):
        enter(
            limits,
            ledger,
            product.slot + part,
            (desk.tally[0].flow_cost, desk.tally[0].missed, dearest)[part],
        )
    desk.tally[0].effort += market.periods + (product.offers_end - product.offers) // 4


@inner
def _lay_out_periods(
    market: Market, limits: Limits, ledger: Ledger, desk: Desk, product: Record, pressure: float
) -> None:
    """What the orders that stay bring, and what the limits charge for stock, or leave of a shared room."""
    amounts = ledger.amounts
    for period in range(market.periods):
        end, first_slot = desk.periods[period], market.needs[product.needs + period].slot
        end.arriving, end.room = 0.0, NEVER
        for slot in range(first_slot, first_slot + 3):
            ledger.need_prices[slot] = 0.0
            for link in limits.links[limits.first_link[slot] : limits.first_link[slot + 1]]:
                limit = limits.limits[link.limit]
                ledger.need_prices[slot] += ledger.slopes[link.limit].tried * link.weight
                if (
                    pressure
                    and slot == first_slot + STOCK
                    and ledger.slopes[link.limit].is_hard
                    and link.weight > 0
                ):
                    end.room = min(
                        end.room, max(amounts[slot] + (limit.most - amounts[limit.slot]) / link.weight, 0.0)
                    )
    for index in range(product.offers, product.offers_end):
        units = amounts[3 * index + UNITS]
        if units:
            offer = market.offers[index]
            desk.periods[offer.arrival].arriving += offer.prompt * units
            if offer.arrival + 1 < market.periods:
                desk.periods[offer.arrival + 1].arriving += offer.late * units


@inner
def _lay_out_menu(
    market: Market, limits: Limits, ledger: Ledger, desk: Desk, product: Record, brief: Brief, may_open: bool
) -> int:
    count, move, amounts = 0, ledger.score[0].move, ledger.amounts
    for index in range(product.offers, product.offers_end):
        offer = market.offers[index]
        if not brief.first <= offer.arrival <= brief.last or offer.locked or offer.supplier == brief.barred:
            continue
        mark, delivery = ledger.marks[offer.delivery], market.deliveries[offer.delivery]
        is_open = amounts[delivery.slot + COUNT] > 0 or mark.open == move
        if mark.shut == move or not (is_open or may_open or index == brief.forced):
            continue
        if brief.barred == ALL_OTHERS and mark.open != move:
            continue
        if count + (offer.pieces_end - offer.pieces) * (_MOST_PIECES + 1) > len(desk.menu):
            break
        first = count
        if brief.pressure or not is_open:
            for position in range(offer.pieces, offer.pieces_end):
                count = _true_pieces(
                    market, limits, ledger, desk, count, index, market.pieces[position], brief.pressure
                )
            desk.tally[0].effort += 8 * (count - first)
        else:
            unit, spend = (
                _priced(limits, ledger, offer.slot + UNITS),
                _priced(limits, ledger, offer.slot + SPEND),
            )
            is_whole = brief.first <= 0 and brief.last >= market.periods - 1
            if brief.favour and market.deliveries[brief.favoured].supplier == offer.supplier:
                spend -= brief.favour * (is_whole or offer.delivery == brief.favoured)
            count = price_offer(
                market, desk.menu, count, index, unit, spend, _priced(limits, ledger, offer.slot + LINES)
            )
        for position in range(first, count):
            desk.menu[position].forced = index == brief.forced
    return count


@inlined
def _priced(limits: Limits, ledger: Ledger, slot: int) -> float:
    price = ledger.prices[slot]
    for link in limits.links[limits.first_link[slot] : limits.first_link[slot + 1]]:
        price += ledger.slopes[link.limit].tried * link.weight
    return price


@inner
def _true_pieces(
    market: Market,
    limits: Limits,
    ledger: Ledger,
    desk: Desk,
    count: int,
    index: int,
    tier: Record,
    pressure: float,
) -> int:
    """Cuts a price tier wherever the order would take another truck, pass a threshold or meet a limit."""
    offer, touches = market.offers[index], ledger.touches
    step, least = offer.step or JUST_ABOVE, tier.least
    for made in range(_MOST_PIECES + 1):
        most = tier.most
        if made < _MOST_PIECES:
            most = max(
                min(most, _on_step(_straight_until(market, ledger, offer, tier, least), offer.step)), least
            )
        touched, at_least, at_most = 0, 0.0, 0.0
        for end in range(2):
            cost = 0.0
            for position in range(order_effects(market, ledger, offer, most if end else least)):
                slot = ledger.effects[position].slot
                change = ledger.effects[position].amount - ledger.amounts[slot]
                if change:
                    cost += limits.costs[slot] * change
                    for link in limits.links[limits.first_link[slot] : limits.first_link[slot + 1]]:
                        touched = _touch(touches, touched, link.limit, end, link.weight * change)
            at_least, at_most = (at_least, cost) if end else (cost, cost)
        # Up to the first limit that is met on the way.
        share = 1.0
        for touch in touches[: touched if pressure and made < _MOST_PIECES else 0]:
            limit = limits.limits[touch.limit]
            spare = limit.most - ledger.amounts[limit.slot]
            if not limit.is_steered and (touch.at_least > spare + LEEWAY) != (touch.at_most > spare + LEEWAY):
                until = (spare - touch.at_least) / (touch.at_most - touch.at_least) * (most - least)
                until -= 10 * TOLERANCE if touch.at_least > touch.at_most else 0.0
                share = min(share, max(_on_step(least + until, offer.step) - least, 0.0) / (most - least))
        most, at_most = least + share * (most - least), at_least + share * (at_most - at_least)
        for touch in touches[:touched]:
            limit, slope = limits.limits[touch.limit], ledger.slopes[touch.limit]
            spare, change = (
                limit.most - ledger.amounts[limit.slot],
                touch.at_least + share * (touch.at_most - touch.at_least),
            )
            if limit.is_steered or not pressure:
                at_least, at_most = at_least + slope.tried * touch.at_least, at_most + slope.tried * change
            else:
                above = slope.price + pressure * limit.worth if slope.is_hard else slope.above
                at_least += penalty(slope, above, touch.at_least - spare) - penalty(slope, above, -spare)
                at_most += penalty(slope, above, change - spare) - penalty(slope, above, -spare)
        piece = desk.menu[count]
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
def _straight_until(market: Market, ledger: Ledger, offer: Record, tier: Record, quantity: float) -> float:
    """The largest order that needs the same trucks as this one, and passes the same thresholds."""
    delivery, supplier = market.deliveries[offer.delivery], market.suppliers[offer.supplier]
    size, most = market.products[offer.product].size, NEVER
    if size and delivery.trucks < delivery.trucks_end:
        load = ledger.amounts[delivery.slot + LOAD]
        most = (market.bookings[booking(market, delivery, load + size * quantity)].room - load) / size
    if tier.rate > 0:
        spend = tier.offset + tier.rate * quantity
        value = ledger.amounts[delivery.slot + VALUE] + spend
        short = delivery.free_from - value if value + LEEWAY < delivery.free_from else NEVER
        for rebate in market.pieces[delivery.rebate + 1 : delivery.rebate_end]:
            if rebate.least > value + TOLERANCE:
                short = min(short, rebate.least - value)
        value = supplier.spent + ledger.amounts[supplier.slot + VALUE] + spend
        for rebate in market.pieces[supplier.rebate + 1 : supplier.rebate_end]:
            if rebate.least > value + TOLERANCE:
                short = min(short, rebate.least - value)
        most = min(most, quantity + (short - 2 * LEEWAY) / tier.rate)
    return most
