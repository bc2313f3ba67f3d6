"""The kinds of move. Each marks some deliveries as shut or open, and picks the products to plan anew."""

import math
from typing import NamedTuple

from xlsolver.optimize.search.kernels.compiling import inlined, inner
from xlsolver.optimize.search.kernels.ledger import chance, holds
from xlsolver.optimize.search.kernels.records import (
    BROKEN,
    DEAREST,
    LINES,
    USED,
    Array,
    Ledger,
    Limits,
    Market,
)
from xlsolver.optimize.search.kernels.replanning import ALL_OTHERS

ONE_PRODUCT, TRUCK_MATES, CLOSE, OPEN, SWAP, CONTRACT, THRESHOLD, MEND = MOVES = range(8)
_MOST_FAVOUR = 0.2


class Choice(NamedTuple):
    picked: int
    """How many products are in the ledger's `picks`."""
    by_prices: int
    """So many of them go first, by prices, and the others then fit in exactly."""
    period: int
    """Orders near this period may change; -1 for all."""
    may_open: bool
    barred: int
    forced: int
    favoured: int
    favour: float


@inlined
def pick(ledger: Ledger, first: int, end: int) -> int:
    return first + int(chance(ledger) * (end - first))


@inner
def shuffle(ledger: Ledger, count: int) -> None:
    for position in range(count - 1):
        other = pick(ledger, position, count)
        ledger.picks[position], ledger.picks[other] = ledger.picks[other], ledger.picks[position]


@inner
def broken_limit(limits: Limits, ledger: Ledger, in_this_move: bool) -> int:
    """Any hard one, or -1."""
    count = ledger.score[0].entries if in_this_move else len(limits.limits)
    start = pick(ledger, 0, count)
    for step in range(count if ledger.amounts[BROKEN] else 0):
        limit = (start + step) % count
        if in_this_move:
            limit = ledger.journal[limit].slot - len(limits.costs)
        if limit >= 0 and ledger.slopes[limit].is_hard and not holds(limits, ledger, limit):
            return limit
    return -1


@inner
def culprit(market: Market, limits: Limits, ledger: Ledger, broken: int) -> int:
    """A product that bears on this limit; if one comes up, a product with an order that adds to it."""
    limit, number = limits.limits[broken], -1
    for _ in range(min(limit.products_end - limit.products, 20)):
        number = market.members[pick(ledger, limit.products, limit.products_end)]
        for slot in range(3 * market.products[number].offers, 3 * market.products[number].offers_end):
            if ledger.amounts[slot]:
                for link in limits.links[limits.first_link[slot] : limits.first_link[slot + 1]]:
                    if link.limit == broken and link.weight > 0:
                        return number
    return number


@inner
def choose(market: Market, limits: Limits, ledger: Ledger, appeal: Array, kind: int) -> Choice:
    if kind == MEND:
        broken = broken_limit(limits, ledger, False)
        limit = limits.limits[broken]
        if limit.products < limit.products_end:
            number = culprit(market, limits, ledger, broken)
            if chance(ledger) < 0.4:
                return Choice(_add(ledger, 0, number), 0, limit.period, False, ALL_OTHERS, -1, -1, 0.0)
            return _one_product(market, ledger, number, limit.period, True)
        kind = CONTRACT
    if kind == ONE_PRODUCT:
        return _one_product(market, ledger, pick(ledger, 0, len(market.products)), -1, chance(ledger) < 0.5)
    if kind == CONTRACT:
        return _change_supplier(market, ledger, appeal)

    index = _delivery(market, ledger, appeal, kind in (TRUCK_MATES, CLOSE, THRESHOLD))
    if index < 0:
        return Choice(0, 0, -1, False, -1, -1, -1, 0.0)
    delivery, count = market.deliveries[index], 0
    offer = market.offers[market.members[pick(ledger, delivery.members, delivery.members_end)]]
    if kind == TRUCK_MATES:
        count = _users(market, ledger, index, 0)
        shuffle(ledger, count)
        count = _add(ledger, min(count, pick(ledger, 1, 5)), offer.product)
        return Choice(count, pick(ledger, 0, count), offer.arrival, chance(ledger) < 0.3, -1, -1, -1, 0.0)
    if kind == THRESHOLD:
        return _favour(market, ledger, index, offer.arrival)
    shut = index if kind == CLOSE else _rival(market, ledger, index) if kind == SWAP else -1
    if shut >= 0:
        count = _shut(market, ledger, shut, count)
    favour = _MOST_FAVOUR * chance(ledger) if delivery.has_threshold and chance(ledger) < 0.5 else 0.0
    if kind != CLOSE:
        count = _invite(market, ledger, index, count, favour)
    return Choice(count, count, offer.arrival, False, -1, -1, index, favour * (kind != CLOSE))


@inner
def _favour(market: Market, ledger: Ledger, index: int, period: int) -> Choice:
    """No product reaches or leaves a threshold alone, so all see this delivery's prices changed a little."""
    delivery, count = market.deliveries[index], 0
    supplier, favour = market.suppliers[delivery.supplier], _MOST_FAVOUR * (1.3 * chance(ledger) ** 2 - 0.3)
    first, end = index, index + delivery.has_threshold
    if supplier.rebate + 1 < supplier.rebate_end and (first == end or chance(ledger) < 0.3):
        first, end, period = supplier.deliveries, supplier.deliveries_end, -1
    for other in range(first, end):
        count = _users(market, ledger, other, count)
        if favour > 0 and ledger.amounts[market.deliveries[other].slot + USED]:
            count = _invite(market, ledger, other, count, favour)
    return Choice(count, count, period, False, -1, -1, index, favour)


@inner
def _one_product(market: Market, ledger: Ledger, number: int, period: int, may_open: bool) -> Choice:
    """Now and then it must take an offer or do without a supplier, as its rules may need."""
    product, barred, forced = market.products[number], -1, -1
    if period < 0 and chance(ledger) < 0.6:
        period = pick(ledger, 0, market.periods)
    if product.offers < product.offers_end and chance(ledger) < (0.6 if product.has_rules else 0.1):
        index, way = pick(ledger, product.offers, product.offers_end), chance(ledger)
        if way < 0.6 and not market.offers[index].locked:
            forced, period = index, min(market.offers[index].arrival, period * market.periods)
        for _ in range(product.offers_end - product.offers if way > 0.3 else 0):
            offer = market.offers[pick(ledger, product.offers, product.offers_end)]
            if ledger.amounts[offer.slot + LINES]:
                barred = offer.supplier
                break
    return Choice(_add(ledger, 0, number), 0, period, may_open, barred, forced, -1, 0.0)


@inner
def _change_supplier(market: Market, ledger: Ledger, appeal: Array) -> Choice:
    """Drops a supplier, takes one on, or both."""
    way, invited, shut, count = pick(ledger, 0, 3), -1, -1, 0
    for _ in range(6 if way else 0):
        invited = _delivery(market, ledger, appeal, False)
        if invited < 0 or not ledger.amounts[market.suppliers[market.deliveries[invited].supplier].slot]:
            break
    if way != 1:
        shut = _rival(market, ledger, invited) if invited >= 0 else _delivery(market, ledger, appeal, True)
    if shut >= 0:
        supplier = market.suppliers[market.deliveries[shut].supplier]
        for index in range(supplier.deliveries, supplier.deliveries_end):
            count = _shut(market, ledger, index, count)
    if invited >= 0:
        supplier, every = market.suppliers[market.deliveries[invited].supplier], pick(ledger, 1, 5)
        for index in range(supplier.deliveries, supplier.deliveries_end):
            if (index - invited) % every == 0:
                count = _invite(market, ledger, index, count, 0.0)
    return Choice(count, count, -1, False, -1, -1, -1, 0.0)


@inlined
def _add(ledger: Ledger, count: int, product: int) -> int:
    """Each product is picked once."""
    habit = ledger.habits[product]
    if habit.move != ledger.score[0].move:
        habit.move, ledger.picks[count] = ledger.score[0].move, product
        count += 1
    return count


@inner
def _users(market: Market, ledger: Ledger, index: int, count: int) -> int:
    delivery = market.deliveries[index]
    for member in market.members[delivery.members : delivery.members_end]:
        if ledger.amounts[market.offers[member].slot + LINES]:
            count = _add(ledger, count, market.offers[member].product)
    return count


@inlined
def _shut(market: Market, ledger: Ledger, index: int, count: int) -> int:
    ledger.marks[index].shut = ledger.score[0].move
    return _users(market, ledger, index, count)


@inner
def _invite(market: Market, ledger: Ledger, index: int, count: int, favour: float) -> int:
    """Counts a delivery as open, and picks the products that it might bring more cheaply."""
    delivery = market.deliveries[index]
    ledger.marks[index].open = ledger.score[0].move
    for member in market.members[delivery.members : delivery.members_end]:
        offer = market.offers[member]
        if offer.cheapest * (1.0 - favour) < ledger.amounts[market.products[offer.product].slot + DEAREST]:
            count = _add(ledger, count, offer.product)
    return count


@inner
def _delivery(market: Market, ledger: Ledger, appeal: Array, is_used: bool) -> int:
    """One that is in use, or one that is not, preferably against what the prices say. -1 if none comes up."""
    for _ in range(300):
        index = pick(ledger, 0, len(market.deliveries))
        odds = 1.15 - appeal[index] if is_used else appeal[index]
        if (ledger.amounts[market.deliveries[index].slot + USED] > 0) == is_used and chance(ledger) < odds:
            return index
    return -1


@inner
def _rival(market: Market, ledger: Ledger, index: int) -> int:
    """A delivery in use that brings one of this one's products at about the same time."""
    delivery, rival = market.deliveries[index], -1
    for _ in range(20):
        offer = market.offers[market.members[pick(ledger, delivery.members, delivery.members_end)]]
        product, nearest = market.products[offer.product], math.inf
        for other in market.offers[product.offers : product.offers_end]:
            if ledger.amounts[other.slot + LINES]:
                distance = (abs(other.arrival - offer.arrival) + 0.5) * (0.3 + chance(ledger))
                if distance < nearest:
                    nearest, rival = distance, other.delivery
        if offer.cheapest < ledger.amounts[product.slot + DEAREST]:
            break
    return rival
