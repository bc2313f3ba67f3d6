"""The terms that one order, one delivery or one product's stock can break."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlsolver.problem import wording
from xlsolver.problem.need_table import fresh, product_needs
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Fact, Offer, Problem
from xlsolver.problem.tiers import TOLERANCE, Floats, leeway
from xlsolver.problem.wording import Remark, amount


def exceeds(value: float, most: float) -> bool:
    """Above, by more than a solver's rounding. What is not a number exceeds everything."""
    return not value <= most + leeway(most)


def _is_multiple(quantity: float, step: float) -> bool:
    return not exceeds(abs((quantity + step / 2) % step - step / 2), 0.0)


def order_breaches(problem: Problem, offer: Offer, quantity: float) -> Iterator[Remark]:
    def breach(term: str, why: str) -> Remark:
        text = f"The order of {amount(quantity)} {wording.order(problem, offer)} {why}."
        return Remark(text, (offer.fact(term),))

    if offer.locked is not None and exceeds(abs(quantity - offer.locked), 0.0):
        yield breach("locked", f"is locked at {amount(offer.locked)}")
    if not quantity >= 0:
        yield breach("prices", "is below 0")
    if not quantity > 0:
        return
    if exceeds(quantity, offer.capacity):
        yield breach("capacity", f"is above the supplier's capacity of {amount(offer.capacity)}")
    if exceeds(offer.least_order, quantity):
        term = "minimum_order" if offer.minimum_order == offer.least_order else "prices"
        yield breach(term, f"is below the minimum order of {amount(offer.least_order)}")
    if offer.pack_size and not _is_multiple(quantity, offer.pack_size):
        yield breach("pack_size", f"is not in whole packs of {amount(offer.pack_size)}")
    elif problem.products[offer.product].whole_units and not _is_multiple(quantity, 1.0):
        yield breach("whole_units", "is not in whole units")


def truck_breaches(
    problem: Problem, period: int, supplier: int, load: float, booked: Sequence[float]
) -> Iterator[Remark]:
    trucks = problem.deliveries[period][supplier].trucks
    room = sum(truck.capacity * count for truck, count in zip(trucks, booked, strict=False))
    where = f"The trucks from {problem.suppliers[supplier].name} in {wording.when(problem, period)}"
    facts = (Fact("trucks", period, supplier),)
    if any(count < 0 or not _is_multiple(count, 1.0) for count in booked):
        yield Remark(f"{where} are not a whole number.", facts)
    if trucks and exceeds(load, room):
        yield Remark(f"{where} have room for {amount(room)}, but the load is {amount(load)}.", facts)


def flow_breaches(
    problem: Problem, product: int, flow: Flow, credit: Floats | float = 0.0
) -> Iterator[tuple[Remark, float]]:
    """Each breach, with its size in units. A sampled stock may miss its minimum by `credit`."""
    terms, needs = problem.products[product], product_needs(problem)[product]

    def breach(term: str, period: int, why: str, size: float) -> tuple[Remark, float]:
        text = f"{terms.name} in {wording.when(problem, period)} {why}."
        return Remark(text, (Fact(term, period, product=product),)), float(size)

    def ends_with(period: int) -> str:
        return f"ends with {amount(flow.stock[period])}"

    unmet = _unmet(problem, product, flow)
    for t in _periods_over(unmet, 0.0):
        why = f"is {amount(unmet[t])} short of its demand of {amount(flow.demand[t])}"
        yield breach("demand", t, why, unmet[t])
    least, credited = needs.least_stock, flow.stock + credit * (needs.least_stock > 0)
    for t in _periods_over(least, credited):
        term = "safety_stock" if least[t] == problem.needs[t][product].safety_stock else "closing_stock"
        why = f"{ends_with(t)}, below its {term.replace('_', ' ')} of {amount(least[t])}"
        yield breach(term, t, why, least[t] - credited[t])
    for t in _periods_over(flow.stock, needs.room):
        why = f"{ends_with(t)}, above the warehouse capacity of {amount(needs.room[t])}"
        yield breach("warehouse_capacity", t, why, flow.stock[t] - needs.room[t])
    if problem.stock_is_random(product):
        return

    whole = problem.stock_is_whole(product)
    for t in _periods_over(abs(flow.stock - flow.stock.round()), 0.0) if whole else ():
        yield breach("whole_stock", t, f"{ends_with(t)}, which is not whole", 1.0)
    droppable = flow.surplus
    if terms.shelf_life:
        # Under recourse, alternatives are bought only in some outcomes.
        incoming = flow.arrivals + (0.0 if problem.uses_recourse(product) else flow.alternative)
        good = np.array([fresh(problem, t, product, incoming) for t in range(len(incoming))])
        for t in _periods_over(flow.stock, good):
            why = f"{ends_with(t)}, of which only {amount(good[t])} can be within its shelf life"
            yield breach("shelf_life", t, why, flow.stock[t] - good[t])
        droppable = np.minimum(droppable, good - flow.stock)
    if not problem.drops_surplus(product):
        for t in _periods_over(droppable, 1.0 - 12 * TOLERANCE if whole else 0.0):
            yield breach("surplus", t, f"drops {amount(droppable[t])} that must be carried", droppable[t])
    if terms.backorder_cost is not None:
        for t in _periods_over(wasted := np.minimum(flow.surplus, flow.waiting), 0.0):
            yield breach("backorder_cost", t, f"drops {amount(wasted[t])} while demand waits", wasted[t])


def _periods_over(values: Floats, most: Floats | float) -> list[int]:
    is_within = values <= most + leeway(most)
    return [] if is_within.all() else np.flatnonzero(~is_within).tolist()


def _unmet(problem: Problem, product: int, flow: Flow) -> Floats:
    terms, unpriced = problem.products[product], flow.alternative
    if terms.service_level and problem.uses_recourse(product):
        # A service level permits shortages, but stock cannot be made of them.
        waited = np.concatenate(([terms.opening_backorders], flow.waiting[:-1]))
        unpriced = np.maximum(unpriced - flow.demand - waited, 0.0)
    unmet = np.where(product_needs(problem)[product].has_alternative, 0.0, unpriced)
    unmet -= np.minimum(flow.surplus, 0.0) + np.minimum(flow.alternative, 0.0)
    unmet[-1] += flow.waiting[-1]
    return unmet
