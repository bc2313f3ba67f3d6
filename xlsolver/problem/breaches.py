"""The terms that one order, one delivery or one product's stock can break."""

from collections.abc import Iterator

from xlsolver.problem import wording
from xlsolver.problem.outcomes import Flow
from xlsolver.problem.terms import Fact, Offer, Problem
from xlsolver.problem.tiers import TOLERANCE, Floats
from xlsolver.problem.wording import Remark, amount


def exceeds(value: float, most: float) -> bool:
    """Above, by more than a solver's rounding. What is not a number exceeds everything."""
    return not value <= most + 10 * TOLERANCE + 1e-9 * abs(most)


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
    problem: Problem, period: int, supplier: int, load: float, booked: Floats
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
    problem: Problem, product: int, flow: Flow, leeway: Floats | float = 0.0
) -> Iterator[tuple[Remark, float]]:
    """Each breach, with its size in units. A sampled stock may miss its minimum by `leeway`."""
    recourse, whole = problem.uses_recourse(product), problem.stock_is_whole(product)
    may_run_short = recourse and problem.products[product].service_level > 0
    columns = (flow.stock, flow.stock + leeway, flow.alternative, flow.surplus, flow.demand)

    def breach(term: str, period: int, why: str, size: float) -> tuple[Remark, float]:
        text = f"{problem.products[product].name} in {wording.when(problem, period)} {why}."
        return Remark(text, (Fact(term, period, product=product),)), size

    for period, row in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        stock, credited, alternative, surplus, demand = row
        need = problem.needs[period][product]
        unmet = max(-surplus, 0.0) + max(-alternative, 0.0)
        if need.alternative_cost is None:
            # A service level permits shortages, but stock cannot be made of them.
            unmet += max(alternative - demand, 0.0) if may_run_short else alternative
        if exceeds(unmet, 0.0):
            yield breach(
                "demand", period, f"is {amount(unmet)} short of its demand of {amount(demand)}", unmet
            )

        least, room = problem.least_stock(period, product), need.warehouse_capacity
        if exceeds(least, credited if least else stock):
            term = "safety_stock" if least == need.safety_stock else "closing_stock"
            why = f"ends with {amount(stock)}, below its {term.replace('_', ' ')} of {amount(least)}"
            yield breach(term, period, why, least - credited)
        if exceeds(stock, room):
            why = f"ends with {amount(stock)}, above the warehouse capacity of {amount(room)}"
            yield breach("warehouse_capacity", period, why, stock - room)
        if problem.stock_is_random(product):
            continue
        if whole and not _is_multiple(stock, 1.0):
            yield breach("whole_stock", period, f"ends with {amount(stock)}, which is not whole", 1.0)
        dropped_too_much = surplus > 1.0 - TOLERANCE if whole else exceeds(surplus, 0.0)
        if problem.settings.surplus == "carried" and dropped_too_much:
            yield breach("surplus", period, f"drops {amount(surplus)} that must be carried", surplus)
