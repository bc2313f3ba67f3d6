"""The suppliers' side of a plan's price: all that the orders and trucks settle by themselves."""

import math
from dataclasses import dataclass

import numpy as np

from xlsolver.problem import charges
from xlsolver.problem.breaches import order_breaches, truck_breaches
from xlsolver.problem.measures import Measure
from xlsolver.problem.plan import Plan
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats
from xlsolver.problem.wording import Remark


@dataclass(frozen=True, eq=False)
class Purchases:
    costs: dict[str, float]
    breaches: list[Remark]
    measures: dict[Measure, Floats]
    value: Floats
    load: Floats
    trucks: Floats
    transport: Floats
    variance: float = 0.0
    """Of the cost as an estimate, where it was sampled."""


@once_per_problem
def _locked(problem: Problem) -> list[int]:
    return [position for position, offer in enumerate(problem.offers) if offer.locked]


def price_purchases(problem: Problem, plan: Plan) -> Purchases:
    """Touches only the orders that are placed or locked."""
    breaches: list[Remark] = []
    purchase, line_costs = np.zeros(len(problem.offers)), 0.0
    value, load, units = np.zeros((3, len(problem.periods), len(problem.suppliers)))
    sourced = np.zeros((len(problem.suppliers), len(problem.products)))
    touched = sorted({*np.flatnonzero(plan.orders).tolist(), *_locked(problem)})
    for position, quantity in zip(touched, plan.orders[touched].tolist(), strict=True):
        offer = problem.offers[position]
        breaches += order_breaches(problem, offer, quantity)
        if quantity > 0:
            delivery = offer.period, offer.supplier
            purchase[position] = spend = offer.prices.total(quantity)
            value[delivery] += spend
            units[delivery] += quantity
            load[delivery] += quantity * problem.products[offer.product].size
            sourced[offer.supplier, offer.product] = 1.0
            line_costs += offer.line_cost

    transport = np.zeros_like(plan.trucks)
    order_costs, rebates, emissions = np.zeros((3, *value.shape))
    for period, supplier in np.argwhere((units > 0) | plan.trucks.any(axis=2)).tolist():
        terms, delivery = problem.deliveries[period][supplier], (period, supplier)
        booked = plan.trucks[delivery].tolist()
        breaches += truck_breaches(problem, period, supplier, load[delivery], booked)
        if units[delivery]:
            order_costs[delivery] = charges.order_cost(terms, value[delivery])
            rebates[delivery] = charges.rebate(terms.rebate, value[delivery])
        for kind, truck in enumerate(terms.trucks):
            transport[period, supplier, kind] = truck.costs.total(booked[kind])
            emissions[delivery] += truck.truck_emissions * booked[kind]

    contracts = sourced.max(axis=1, initial=0.0)
    spends = zip(problem.suppliers, value.sum(axis=0), strict=True)
    costs = {
        "order": order_costs.sum(),
        "purchase": math.fsum(purchase[touched].tolist()),
        "transport": transport.sum(),
        "contract": np.dot([supplier.contract_cost for supplier in problem.suppliers], contracts),
        "line": line_costs,
        "rebate": -rebates.sum()
        - sum(charges.plan_rebate(one, spend) for one, spend in spends if one.rebate),
    }
    measures = {
        Measure.UNITS: plan.orders,
        Measure.SPEND: purchase,
        Measure.LINES: (plan.orders > 0).astype(float),
        Measure.ORDERING: (units > 0).astype(float),
        Measure.DELIVERY_COST: order_costs + transport.sum(axis=2),
        Measure.TRUCK_EMISSIONS: emissions,
        Measure.SUPPLIED: units.sum(axis=0),
        Measure.CONTRACT: contracts,
        Measure.SOURCED: sourced,
    }
    costs = {kind: float(cost) for kind, cost in costs.items()}
    return Purchases(costs, breaches, measures, value, load, plan.trucks, transport)
