"""Free delivery and rebates: what depends on the value of several orders together."""

import math
from dataclasses import replace
from typing import NamedTuple

from xlsolver.optimize.formulation.draft import Draft
from xlsolver.optimize.formulation.tiered import Tiered, pieces, tiered
from xlsolver.optimize.program import ONE, Kind, Name, Sum, add, minus
from xlsolver.problem import charges
from xlsolver.problem.tiers import JUST_ABOVE, Tiers


class _Value(NamedTuple):
    amount: Sum
    least: float
    most: float
    start: float


def add_delivery_charges(
    draft: Draft, period: int, supplier: int, positions: list[int], ordering: Sum
) -> Sum:
    """Pays the order's rebate. Returns the order cost, still to be paid: Eq. 4, unless it ships free."""
    problem, model = draft.context.problem, draft.model
    delivery = problem.deliveries[period][supplier]
    cost = add({}, ordering, delivery.order_cost)
    may_ship_free = delivery.order_cost and delivery.free_from < math.inf
    if not may_ship_free and not delivery.rebate:
        return cost
    value = _add_value(draft, draft.name("value", period, supplier), positions)
    if delivery.rebate:
        _add_rebate(draft, draft.name("order_rebate", period, supplier), delivery.rebate, value)
    if not charges.order_cost(delivery, value.least):
        return {}
    if not charges.order_cost(delivery, value.most):
        name = draft.name("ships_free", period, supplier)
        free = {
            model.column(name, 1.0, Kind.CHOICE, start=not charges.order_cost(delivery, value.start)): 1.0
        }
        model.row((*name, "from"), add(dict(value.amount), free, -delivery.free_from), least=0.0)
        model.row((*name, "needs_ordering"), minus(free, ordering), most=0.0)
        add(cost, free, -delivery.order_cost)
    return cost


def add_plan_rebate(
    draft: Draft, supplier: int, positions: list[int], shares: Tiers
) -> list[tuple[Sum, Sum]]:
    """Returns the tiers that are yet to be reached."""
    spent = draft.context.problem.suppliers[supplier].spent
    value = _add_value(draft, draft.name("value", supplier=supplier), positions, spent)
    draft.model.pay({ONE: float(charges.rebate(shares, spent))})
    tiers = _add_rebate(draft, draft.name("plan_rebate", supplier=supplier), shares, value).tiers
    # A yes/no column brings the start of its tier.
    return [(chosen, part) for chosen, part in tiers if any(part[i] > spent + JUST_ABOVE for i in chosen)]


def _add_value(draft: Draft, name: Name, positions: list[int], before: float = 0.0) -> _Value:
    """In a column of its own, whose size also tells the solver how whole a yes/no must be to the cent."""
    offers, upper_bounds = draft.context.problem.offers, draft.context.upper_bounds.orders
    start = before + sum(
        offers[i].prices.total(draft.plan.orders[i]) for i in positions if draft.plan.orders[i]
    )
    total: Sum = {ONE: before}
    for position in positions:
        add(total, draft.orders[position].cost)
    # With room to spare, so that rounding cannot put a threshold out of reach.
    most = before + sum(max(offers[i].prices.rates) * upper_bounds[i] for i in positions) + 1.0
    value = {draft.model.column(name, most): 1.0}
    draft.model.row(name, minus(total, value), 0.0, 0.0)
    return _Value(value, before, most, start)


def _add_rebate(draft: Draft, name: Name, shares: Tiers, value: _Value) -> Tiered:
    costs = replace(shares, rates=tuple(-share for share in shares.rates))
    ranges = pieces(costs, value.least, value.most, 0.0)
    rebated = tiered(draft.model, name, ranges, 0.0, Kind.FRACTION, value.start)
    draft.model.row(name, minus(rebated.amount, value.amount), 0.0, 0.0)
    draft.model.row((*name, "one_tier"), rebated.used, most=1.0)
    draft.model.pay(rebated.cost)
    return rebated
