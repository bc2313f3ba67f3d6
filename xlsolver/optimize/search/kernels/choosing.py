"""The kinds of move. Each marks some bundles as shut or open, and picks the products to plan anew."""

import math
from typing import NamedTuple

from xlsolver.optimize.search.kernels.compiling import inlined, inner
from xlsolver.optimize.search.kernels.incremental import chance, holds
from xlsolver.optimize.search.kernels.records import (
    BROKEN,
    DEAREST,
    LINES,
    USED,
    Array,
    IncrementalPlan,
    Limits,
    PackedProblem,
)
from xlsolver.optimize.search.kernels.replanning import ALL_OTHERS

ONE_PRODUCT, TRUCK_MATES, CLOSE, OPEN, SWAP, CONTRACT, LOT, THRESHOLD, SWEEP, MEND = MOVES = range(10)
_MOST_FAVOUR = 0.2


class Choice(NamedTuple):
    picked: int
    """How many products are in the plan's `picks`."""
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
def pick(plan: IncrementalPlan, first: int, end: int) -> int:
    return first + int(chance(plan) * (end - first))


@inner
def shuffle(plan: IncrementalPlan, count: int) -> None:
    for position in range(count - 1):
        other = pick(plan, position, count)
        plan.picks[position], plan.picks[other] = plan.picks[other], plan.picks[position]


@inner
def broken_limit(limits: Limits, plan: IncrementalPlan, in_this_move: bool) -> int:
    """Any hard one, or -1."""
    count = plan.score[0].entries if in_this_move else len(limits.limits)
    start = pick(plan, 0, count)
    for step in range(count if plan.amounts[BROKEN] else 0):
        limit = (start + step) % count
        if in_this_move:
            limit = plan.journal[limit].slot - len(limits.costs)
        if limit >= 0 and plan.slopes[limit].is_hard and not holds(limits, plan, limit):
            return limit
    return -1


@inner
def culprit(packed: PackedProblem, limits: Limits, plan: IncrementalPlan, broken: int) -> int:
    """A product that bears on this limit; if one comes up, a product with an order that adds to it."""
    limit, number = limits.limits[broken], -1
    for _ in range(min(limit.products_end - limit.products, 20)):
        number = packed.members[pick(plan, limit.products, limit.products_end)]
        for slot in range(3 * packed.products[number].offers, 3 * packed.products[number].offers_end):
            if plan.amounts[slot]:
                for link in limits.links[limits.first_link[slot] : limits.first_link[slot + 1]]:
                    if link.limit == broken and link.weight > 0:
                        return number
    return number


@inner
def choose(packed: PackedProblem, limits: Limits, plan: IncrementalPlan, appeal: Array, kind: int) -> Choice:
    if kind == MEND:
        broken = broken_limit(limits, plan, False)
        limit = limits.limits[broken]
        if limit.products < limit.products_end:
            number = culprit(packed, limits, plan, broken)
            if chance(plan) < 0.4:
                return Choice(_add(plan, 0, number), 0, limit.period, False, ALL_OTHERS, -1, -1, 0.0)
            return _one_product(packed, plan, number, limit.period, True)
        kind = LOT if len(packed.bundles) > len(packed.deliveries) and chance(plan) < 0.7 else CONTRACT
    if kind == ONE_PRODUCT:
        return _one_product(packed, plan, pick(plan, 0, len(packed.products)), -1, chance(plan) < 0.5)
    if kind == SWEEP:
        return Choice(_add(plan, 0, plan.score[0].move % len(packed.products)), 0, -1, True, -1, -1, -1, 0.0)
    if kind == CONTRACT:
        return _change_supplier(packed, plan, appeal)
    if kind == LOT:
        return _change_lot(packed, plan, appeal)

    index = _delivery(packed, plan, appeal, kind in (TRUCK_MATES, CLOSE, THRESHOLD))
    if index < 0:
        return Choice(0, 0, -1, False, -1, -1, -1, 0.0)
    delivery, count = packed.deliveries[index], 0
    offer = packed.offers[_any_offer(packed, plan, index)]
    if kind == TRUCK_MATES:
        count = _users(packed, plan, index, 0)
        shuffle(plan, count)
        count = _add(plan, min(count, pick(plan, 1, 5)), offer.product)
        return Choice(count, pick(plan, 0, count), offer.arrival, chance(plan) < 0.3, -1, -1, -1, 0.0)
    if kind == THRESHOLD:
        return _favour(packed, plan, index, offer.arrival)
    shut = index if kind == CLOSE else _rival(packed, plan, index) if kind == SWAP else -1
    if shut >= 0:
        count = _shut(packed, plan, shut, count)
    favour = _MOST_FAVOUR * chance(plan) if delivery.has_threshold and chance(plan) < 0.5 else 0.0
    if kind != CLOSE:
        count = _invite(packed, plan, index, count, favour)
    return Choice(count, count, offer.arrival, False, -1, -1, index, favour * (kind != CLOSE))


@inner
def _favour(packed: PackedProblem, plan: IncrementalPlan, index: int, period: int) -> Choice:
    """No product reaches or leaves a threshold alone, so all see this delivery's prices changed a little."""
    delivery, count = packed.deliveries[index], 0
    supplier, favour = packed.suppliers[delivery.supplier], _MOST_FAVOUR * (1.3 * chance(plan) ** 2 - 0.3)
    first, end = index, index + delivery.has_threshold
    if supplier.rebate + 1 < supplier.rebate_end and (first == end or chance(plan) < 0.3):
        first, end, period = supplier.deliveries, supplier.deliveries_end, -1
    for other in range(first, end):
        count = _users(packed, plan, other, count)
        if favour > 0 and plan.amounts[packed.deliveries[other].slot + USED]:
            count = _invite(packed, plan, other, count, favour)
    return Choice(count, count, period, False, -1, -1, index, favour)


@inner
def _one_product(
    packed: PackedProblem, plan: IncrementalPlan, number: int, period: int, may_open: bool
) -> Choice:
    """Now and then it must take an offer or do without a supplier, as its rules may need."""
    product, barred, forced = packed.products[number], -1, -1
    if period < 0 and chance(plan) < 0.6:
        period = pick(plan, 0, packed.periods)
    if product.offers < product.offers_end and chance(plan) < (0.6 if product.has_rules else 0.1):
        index, way = pick(plan, product.offers, product.offers_end), chance(plan)
        if way < 0.6 and not packed.offers[index].locked:
            forced, period = index, min(packed.offers[index].arrival, period * packed.periods)
        for _ in range(product.offers_end - product.offers if way > 0.3 else 0):
            offer = packed.offers[pick(plan, product.offers, product.offers_end)]
            if plan.amounts[offer.slot + LINES]:
                barred = offer.supplier
                break
    return Choice(_add(plan, 0, number), 0, period, may_open, barred, forced, -1, 0.0)


@inner
def _change_supplier(packed: PackedProblem, plan: IncrementalPlan, appeal: Array) -> Choice:
    """Drops a supplier, takes one on, or both."""
    way, invited, shut, count = pick(plan, 0, 3), -1, -1, 0
    for _ in range(6 if way else 0):
        invited = _delivery(packed, plan, appeal, False)
        if invited < 0 or not plan.amounts[packed.suppliers[packed.deliveries[invited].supplier].slot]:
            break
    if way != 1:
        shut = _rival(packed, plan, invited) if invited >= 0 else _delivery(packed, plan, appeal, True)
    if shut >= 0:
        supplier = packed.suppliers[packed.deliveries[shut].supplier]
        for index in range(supplier.deliveries, supplier.deliveries_end):
            count = _shut(packed, plan, index, count)
    if invited >= 0:
        supplier, every = packed.suppliers[packed.deliveries[invited].supplier], pick(plan, 1, 5)
        for index in range(supplier.deliveries, supplier.deliveries_end):
            if (index - invited) % every == 0:
                count = _invite(packed, plan, index, count, 0.0)
    return Choice(count, count, -1, False, -1, -1, -1, 0.0)


@inner
def _change_lot(packed: PackedProblem, plan: IncrementalPlan, appeal: Array) -> Choice:
    """Takes a group from one of its suppliers, offers it to another, or both."""
    index, count, way = (
        _bundle(packed, plan, appeal, len(packed.deliveries), len(packed.bundles), False),
        0,
        chance(plan),
    )
    if index >= 0:
        offer = packed.offers[_any_offer(packed, plan, index)]
        product, rival, rivals = packed.products[offer.product], -1, 0
        for other in packed.offers[product.offers : product.offers_end]:
            if other.lot >= 0 and plan.amounts[packed.bundles[other.lot].slot + USED]:
                rivals += 1
                rival = other.lot if chance(plan) * rivals < 1.0 else rival
        if rival >= 0 and way < 0.85:
            count = _shut(packed, plan, rival, count)
        if way > 0.15:
            plan.marks[offer.delivery].open = plan.score[0].move
            count = _invite(packed, plan, index, count, 0.0)
    return Choice(count, count, -1, False, -1, -1, -1, 0.0)


@inlined
def _any_offer(packed: PackedProblem, plan: IncrementalPlan, index: int) -> int:
    return packed.members[pick(plan, packed.bundles[index].members, packed.bundles[index].members_end)]


@inlined
def _add(plan: IncrementalPlan, count: int, product: int) -> int:
    """Each product is picked once."""
    warm_start = plan.warm_starts[product]
    if warm_start.move != plan.score[0].move:
        warm_start.move, plan.picks[count] = plan.score[0].move, product
        count += 1
    return count


@inner
def _users(packed: PackedProblem, plan: IncrementalPlan, index: int, count: int) -> int:
    bundle = packed.bundles[index]
    for member in packed.members[bundle.members : bundle.members_end]:
        if plan.amounts[packed.offers[member].slot + LINES]:
            count = _add(plan, count, packed.offers[member].product)
    return count


@inlined
def _shut(packed: PackedProblem, plan: IncrementalPlan, index: int, count: int) -> int:
    plan.marks[index].shut = plan.score[0].move
    return _users(packed, plan, index, count)


@inner
def _invite(packed: PackedProblem, plan: IncrementalPlan, index: int, count: int, favour: float) -> int:
    """Counts a bundle as open, and picks the products that it might bring more cheaply."""
    bundle = packed.bundles[index]
    plan.marks[index].open = plan.score[0].move
    for member in packed.members[bundle.members : bundle.members_end]:
        offer = packed.offers[member]
        if offer.cheapest * (1.0 - favour) < plan.amounts[packed.products[offer.product].slot + DEAREST]:
            count = _add(plan, count, offer.product)
    return count


@inlined
def _delivery(packed: PackedProblem, plan: IncrementalPlan, appeal: Array, is_used: bool) -> int:
    return _bundle(packed, plan, appeal, 0, len(packed.deliveries), is_used)


@inner
def _bundle(
    packed: PackedProblem, plan: IncrementalPlan, appeal: Array, first: int, end: int, is_used: bool
) -> int:
    """One that is in use, or one that is not, preferably against what the prices say. -1 if none comes up."""
    for _ in range(300):
        index = pick(plan, first, end)
        odds = 1.15 - appeal[index] if is_used else appeal[index]
        if (plan.amounts[packed.bundles[index].slot + USED] > 0) == is_used and chance(plan) < odds:
            return index
    return -1


@inner
def _rival(packed: PackedProblem, plan: IncrementalPlan, index: int) -> int:
    """A delivery in use that brings one of this one's products at about the same time."""
    rival = -1
    for _ in range(20):
        offer = packed.offers[_any_offer(packed, plan, index)]
        product, nearest = packed.products[offer.product], math.inf
        for other in packed.offers[product.offers : product.offers_end]:
            if plan.amounts[other.slot + LINES]:
                distance = (abs(other.arrival - offer.arrival) + 0.5) * (0.3 + chance(plan))
                if distance < nearest:
                    nearest, rival = distance, other.delivery
        if offer.cheapest < plan.amounts[product.slot + DEAREST]:
            break
    return rival
