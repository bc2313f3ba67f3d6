"""Orders, trucks, and the yes/no choices above them (Eq. 4-8, 11, 22-25)."""

import math
from collections import defaultdict

from xlsolver.optimize.formulation.charges import add_delivery_charges, add_plan_rebate
from xlsolver.optimize.formulation.draft import Draft
from xlsolver.optimize.formulation.rebate_cuts import PlanRebate, add_rebate_cuts
from xlsolver.optimize.formulation.tiered import held, pieces, tiered
from xlsolver.optimize.program import ONE, Kind, Sum, add, minus
from xlsolver.problem.breaches import order_breaches
from xlsolver.problem.costs import order_rates
from xlsolver.problem.measures import Measure
from xlsolver.problem.tiers import JUST_ABOVE


def add_order(draft: Draft, position: int) -> None:
    """Eq. 5, 7, 8 and 25: a quantity within capacity, at its tier's price, with its other costs."""
    problem = draft.context.problem
    rates = order_rates(problem)
    offer, most = problem.offers[position], draft.context.upper_bounds.orders[position]
    if offer.locked and (not most or any(order_breaches(problem, offer, offer.locked))):
        draft.model.row(draft.offer_name("locked_against_terms", position), {}, least=1.0)
    if not most:
        return
    if offer.locked is not None:
        order = held(offer.prices, offer.locked)
    else:
        step = problem.order_step(offer)
        # Only a range that starts above 0 has the yes/no column that stands for an order line.
        is_line = rates.lines[position] or draft.counts(Measure.LINES, position)
        least = problem.smallest_order(offer) if is_line else offer.least_order
        ranges = pieces(offer.prices, least, most, step, is_spend=True)
        name = draft.offer_name("order", position)
        # Rounding to large packs changes a plan too much to be left for last.
        kind = Kind.CHOICE if step > 1 and most < 20 * step else Kind.UNITS
        order = tiered(draft.model, name, ranges, step, kind, draft.plan.orders[position])
    draft.orders[position] = order
    for measure, amount, rate in (
        (Measure.UNITS, order.amount, rates.units),
        (Measure.SPEND, order.cost, rates.spend),
        (Measure.LINES, order.used, rates.lines),
    ):
        draft.model.pay(amount, float(rate[position]))
        draft.measure(measure, position, amount)


def add_suppliers(draft: Draft) -> None:
    by_supplier: dict[int, list[int]] = defaultdict(list)
    for position in draft.orders:
        by_supplier[draft.context.problem.offers[position].supplier].append(position)
    rebates = []
    for supplier, positions in by_supplier.items():
        by_period: dict[int, list[int]] = defaultdict(list)
        by_product: dict[int, list[int]] = defaultdict(list)
        for position in positions:
            offer = draft.context.problem.offers[position]
            by_period[offer.period].append(position)
            by_product[offer.product].append(position)
        contract = _add_contract(draft, supplier, positions)
        if draft.counts(Measure.SUPPLIED, supplier):
            _add_supplied(draft, supplier, positions)
        if shares := draft.context.problem.suppliers[supplier].rebate:
            tiers = add_plan_rebate(draft, supplier, positions, shares)
            rebates.append(PlanRebate(supplier, positions, contract, tiers))
        for period, same_period in by_period.items():
            _add_delivery(draft, period, supplier, same_period, contract)
        for product, same_product in by_product.items():
            if draft.counts(Measure.SOURCED, (supplier, product)):
                name = draft.name("source", supplier=supplier, product=product)
                _add_source(draft, name, Measure.SOURCED, (supplier, product), same_product, contract)
        for group, (label, products) in enumerate(draft.context.problem.groups.items()):
            same_group = [i for product in products for i in by_product.get(product, ())]
            if same_group and draft.counts(Measure.IN_GROUP, (supplier, group)):
                name = (*draft.name("group_source", supplier=supplier), label)
                _add_source(draft, name, Measure.IN_GROUP, (supplier, group), same_group, contract)
    add_rebate_cuts(draft, rebates)


def add_truck_totals(draft: Draft) -> None:
    """The trucks booked so far. This forbids nothing, but a solver proves bounds faster with it."""
    booked: dict[int, Sum] = defaultdict(dict)
    for (period, _, _), trucks in draft.trucks.items():
        add(booked[period], trucks)
    before: Sum = {}
    for period in sorted(booked):
        name = draft.name("trucks_so_far", period)
        total = {
            draft.model.column(name, math.inf, Kind.CHOICE, start=draft.plan.trucks[: period + 1].sum()): 1.0
        }
        draft.model.row(name, minus(add(before, booked[period]), total), 0.0, 0.0)


def _add_choice(draft: Draft, name: tuple[str, ...], positions: list[int], must_be_earned: bool) -> Sum:
    """A yes/no column for "any of these is ordered". Where yes brings a benefit, it takes a real order."""
    chosen = {
        draft.model.column(name, 1.0, Kind.CHOICE, start=float(draft.plan.orders[positions].any())): 1.0
    }
    if must_be_earned:
        problem = draft.context.problem
        ordered: Sum = {}
        for position in positions:
            smallest = problem.smallest_order(problem.offers[position])
            # A tier counts however much it brings, and a larger weight would only cost accuracy.
            order = draft.orders[position].amount
            add(ordered, {column: min(units / smallest, 1 / JUST_ABOVE) for column, units in order.items()})
        draft.model.row((*name, "needs_order"), minus(ordered, chosen), least=0.0)
    return chosen


def _is_rewarded(draft: Draft, measure: Measure, key: int | tuple[int, int]) -> bool:
    return any(weight < 0 for _, weight in draft.context.weights[measure].get(key, ()))


def _only_if(draft: Draft, name: tuple[str, ...], used: Sum, allowed: Sum) -> None:
    if used.keys() - {ONE} or allowed.keys() - {ONE}:
        draft.model.row(name, minus(used, allowed), most=0.0)


def _add_contract(draft: Draft, supplier: int, positions: list[int]) -> Sum:
    """Eq. 11 and 24."""
    problem = draft.context.problem
    cost = problem.suppliers[supplier].contract_cost
    if not cost and not draft.counts(Measure.CONTRACT, supplier):
        return {ONE: 1.0}
    name = draft.name("contract", supplier=supplier)
    contract = _add_choice(draft, name, positions, _is_rewarded(draft, Measure.CONTRACT, supplier))
    draft.model.pay(contract, cost)
    draft.measure(Measure.CONTRACT, supplier, contract)
    return contract


def _add_supplied(draft: Draft, supplier: int, positions: list[int]) -> None:
    """A supplier's units in one column, so that the rows of shares stay short."""
    name = draft.name("supplied", supplier=supplier)
    units: Sum = {}
    for position in positions:
        add(units, draft.orders[position].amount)
    supplied = {draft.model.column(name, math.inf): 1.0}
    draft.model.row(name, minus(units, supplied), 0.0, 0.0)
    draft.measure(Measure.SUPPLIED, supplier, supplied)


def _add_source(
    draft: Draft,
    name: tuple[str, ...],
    measure: Measure,
    key: tuple[int, int],
    positions: list[int],
    contract: Sum,
) -> None:
    """Whether a supplier is used for a product or a group, for the rules that count it."""
    source = _add_choice(draft, name, positions, _is_rewarded(draft, measure, key))
    _only_if(draft, (*name, "needs_contract"), source, contract)
    for position in positions:
        _only_if(draft, draft.offer_name(f"needs_{name[0]}", position), draft.orders[position].used, source)
    draft.measure(measure, key, source)


def _add_delivery(draft: Draft, period: int, supplier: int, positions: list[int], contract: Sum) -> None:
    """Eq. 4 and 23: any order brings the order cost, and needs the contract."""
    problem = draft.context.problem
    delivery, key = problem.deliveries[period][supplier], (period, supplier)
    ordering = contract
    if delivery.order_cost or delivery.trucks or delivery.minimum_order_value:
        name = draft.name("ordering", period, supplier)
        ordering = _add_choice(draft, name, positions, must_be_earned=False)
        _only_if(draft, (*name, "needs_contract"), ordering, contract)
        draft.measure(Measure.ORDERING, key, ordering)
    for position in positions:
        _only_if(draft, draft.offer_name("needs_ordering", position), draft.orders[position].used, ordering)
    if math.isfinite(delivery.total_capacity) and ONE not in ordering:
        # The limit says as much, but a solver proves bounds faster where the capacity comes with the order.
        load = _load(draft, positions)
        name = draft.name("capacity_needs_ordering", period, supplier)
        draft.model.row(name, add(load, ordering, -delivery.total_capacity), most=0.0)
    cost = _add_trucks(draft, period, supplier, positions, ordering)
    add(cost, add_delivery_charges(draft, period, supplier, positions, ordering))
    draft.model.pay(cost)
    draft.measure(Measure.DELIVERY_COST, key, cost)


def _sizes(draft: Draft, positions: list[int]) -> list[float]:
    problem = draft.context.problem
    return [problem.products[problem.offers[i].product].size for i in positions]


def _load(draft: Draft, positions: list[int]) -> Sum:
    load: Sum = {}
    for position, size in zip(positions, _sizes(draft, positions), strict=True):
        add(load, draft.orders[position].amount, size)
    return load


def _add_trucks(draft: Draft, period: int, supplier: int, positions: list[int], ordering: Sum) -> Sum:
    """Eq. 6 and 22: enough trucks for the load, or more to reach a cheaper tier. Returns their cost."""
    problem, model = draft.context.problem, draft.model
    trucks = problem.deliveries[period][supplier].trucks
    if not trucks:
        return {}
    sizes, spare = _sizes(draft, positions), minus({}, _load(draft, positions))
    upper_bounds = draft.context.upper_bounds.orders
    most_load = sum(size * upper_bounds[i] for i, size in zip(positions, sizes, strict=True))

    cost: Sum = {}
    used: Sum = {}
    emissions: Sum = {}
    for kind, truck in enumerate(trucks):
        most = max(math.ceil(most_load / truck.capacity), math.ceil(truck.costs.starts[-1]), 1)
        name = (*draft.name("trucks", period, supplier), truck.name or kind + 1)
        start = draft.plan.trucks[period, supplier, kind]
        booked = tiered(model, name, pieces(truck.costs, 1.0, most, 1.0), 1.0, Kind.CHOICE, start)
        model.row((*name, "need_ordering"), minus(booked.used, ordering), most=0.0)
        draft.trucks[period, supplier, kind] = booked.amount
        add(spare, booked.amount, truck.capacity)
        add(cost, booked.cost)
        add(used, booked.used)
        add(emissions, booked.amount, truck.truck_emissions)
    model.row(draft.name("truck_room", period, supplier), spare, least=0.0)
    if all(sizes):
        model.row(draft.name("first_truck", period, supplier), minus(used, ordering), least=0.0)
    model.pay(emissions, problem.settings.emission_price)
    draft.measure(Measure.TRUCK_EMISSIONS, (period, supplier), emissions)
    return cost
