"""A plan whose cost and limits follow each change, and in which changes can be taken back.

This restates `problem.purchases` for speed. No plan leaves the search on its word alone.
"""

from xlsolver.optimize.search.kernels.compiling import inlined, inner
from xlsolver.optimize.search.kernels.period_end import tiered_cost
from xlsolver.optimize.search.kernels.records import (
    BROKEN,
    COST,
    COUNT,
    DELIVERY_COST,
    LINES,
    LOAD,
    PENALTY,
    REBATE,
    SPEND,
    TRUCK_EMISSIONS,
    UNITS,
    USED,
    VALUE,
    Array,
    IncrementalPlan,
    Limits,
    PackedProblem,
    Record,
)
from xlsolver.problem.tiers import TOLERANCE

LEEWAY = 5 * TOLERANCE


@inlined
def write(plan: IncrementalPlan, slot: int, amount: float) -> None:
    score = plan.score[0]
    entry = plan.journal[score.entries]
    entry.slot, entry.amount = slot, plan.amounts[slot]
    score.entries = min(score.entries + 1, len(plan.journal) - 1)
    plan.amounts[slot] = amount


@inner
def take_back(plan: IncrementalPlan, amounts: Array) -> None:
    """Undoes the journal's changes in `amounts`, which may be a copy."""
    for position in range(plan.score[0].entries - 1, -1, -1):
        amounts[plan.journal[position].slot] = plan.journal[position].amount


@inlined
def penalty(slope: Record, above: float, excess: float) -> float:
    """The smallest breach of a hard limit weighs like a whole unit."""
    return above * (excess + slope.is_hard) if excess > LEEWAY else slope.below * excess


@inlined
def holds(limits: Limits, plan: IncrementalPlan, limit: int) -> bool:
    return plan.amounts[limits.limits[limit].slot] <= limits.limits[limit].most + LEEWAY


@inlined
def chance(plan: IncrementalPlan) -> float:
    """From 0 up to 1. The generator is the plan's own, so that the same seed gives the same moves."""
    score = plan.score[0]
    score.random = score.random * 6364136223846793005 + 1442695040888963407
    return ((score.random >> 24) & 0xFFFFFFFFFF) / 2.0**40


@inner
def enter(limits: Limits, plan: IncrementalPlan, slot: int, amount: float) -> None:
    amounts = plan.amounts
    change = amount - amounts[slot]
    if not change:
        return
    write(plan, slot, amount)
    plan.score[0].work += 1 + limits.first_link[slot + 1] - limits.first_link[slot]
    if limits.costs[slot]:
        write(plan, COST, amounts[COST] + limits.costs[slot] * change)
    for position in range(limits.first_link[slot], limits.first_link[slot + 1]):
        link = limits.links[position]
        limit, slope = limits.limits[link.limit], plan.slopes[link.limit]
        before = amounts[limit.slot] - limit.most
        after = before + link.weight * change
        write(plan, limit.slot, amounts[limit.slot] + link.weight * change)
        if slope.is_hard and (after > LEEWAY) != (before > LEEWAY):
            write(plan, BROKEN, amounts[BROKEN] + (1 if after > LEEWAY else -1))
        more = penalty(slope, slope.above, after) - penalty(slope, slope.above, before)
        if more:
            write(plan, PENALTY, amounts[PENALTY] + more)


@inlined
def booking(packed: PackedProblem, delivery: Record, load: float) -> int:
    """The position of the cheapest trucks for a load."""
    low, high = delivery.fleet, delivery.fleet_end - 1
    while low < high:
        middle = (low + high) // 2
        if packed.bookings[middle].room < load - TOLERANCE:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _effect(effects: Array, count: int, slot: int, amount: float) -> int:
    effects[count].slot, effects[count].amount = slot, amount
    return count + 1


@inner
def order_effects(packed: PackedProblem, plan: IncrementalPlan, offer: Record, quantity: float) -> int:
    """Lists in the plan's `effects` what the slots would hold with this order. Returns their count."""
    amounts, effects, pieces = plan.amounts, plan.effects, packed.pieces
    delivery, supplier = packed.deliveries[offer.delivery], packed.suppliers[offer.supplier]
    spend = tiered_cost(pieces, offer.pieces, offer.pieces_end, quantity) if quantity else 0.0
    lines = 1.0 if quantity else 0.0
    more_lines, more_spend = lines - amounts[offer.slot + LINES], spend - amounts[offer.slot + SPEND]
    count = _effect(effects, 0, offer.slot + UNITS, quantity)
    count = _effect(effects, count, offer.slot + SPEND, spend)
    count = _effect(effects, count, offer.slot + LINES, lines)
    lot = packed.bundles[offer.lot].slot if offer.lot >= 0 else -1
    for slot in (delivery.slot, supplier.slot, offer.source, lot):
        if slot >= 0 and more_lines:
            count = _effect(effects, count, slot + COUNT, amounts[slot + COUNT] + more_lines)
            count = _effect(effects, count, slot + USED, min(amounts[slot + COUNT] + more_lines, 1.0))

    slot = delivery.slot
    is_used = amounts[slot + COUNT] + more_lines > 0
    value = amounts[slot + VALUE] + more_spend if is_used else 0.0
    cost = delivery.order_cost if is_used and value + LEEWAY < delivery.free_from else 0.0
    if delivery.trucks < delivery.trucks_end:
        more_load = packed.products[offer.product].size * (quantity - amounts[offer.slot + UNITS])
        load = amounts[slot + LOAD] + more_load if is_used else 0.0
        trucks = packed.bookings[booking(packed, delivery, load)]
        cost += trucks.cost
        count = _effect(effects, count, slot + LOAD, load)
        count = _effect(effects, count, slot + TRUCK_EMISSIONS, trucks.emissions)
    count = _effect(effects, count, slot + VALUE, value)
    count = _effect(effects, count, slot + DELIVERY_COST, cost)
    if delivery.rebate + 1 < delivery.rebate_end or pieces[delivery.rebate].rate:
        count = _effect(
            effects, count, slot + REBATE, tiered_cost(pieces, delivery.rebate, delivery.rebate_end, value)
        )
    if supplier.rebate + 1 < supplier.rebate_end or pieces[supplier.rebate].rate:
        value = amounts[supplier.slot + VALUE] + more_spend
        rebate = tiered_cost(pieces, supplier.rebate, supplier.rebate_end, supplier.spent + value)
        rebate -= tiered_cost(pieces, supplier.rebate, supplier.rebate_end, supplier.spent)
        count = _effect(effects, count, supplier.slot + VALUE, value)
        count = _effect(effects, count, supplier.slot + REBATE, rebate)
    return count


@inner
def place(
    packed: PackedProblem, limits: Limits, plan: IncrementalPlan, offer: Record, quantity: float
) -> None:
    if offer.change_cost:
        was_held = abs(plan.amounts[offer.slot + UNITS] - offer.held) < TOLERANCE
        is_held = abs(quantity - offer.held) < TOLERANCE
        write(plan, PENALTY, plan.amounts[PENALTY] + offer.change_cost * (int(was_held) - int(is_held)))
    for position in range(order_effects(packed, plan, offer, quantity)):
        enter(limits, plan, plan.effects[position].slot, plan.effects[position].amount)
