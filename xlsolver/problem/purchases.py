"""The suppliers' side of a plan's price: all that the orders and trucks settle by themselves."""

import math
from dataclasses import dataclass

import numpy as np

from xlsolver.problem import charges
from xlsolver.problem.breaches import order_breaches, truck_breaches
from xlsolver.problem.costs import order_costs
from xlsolver.problem.measures import Measure
from xlsolver.problem.offer_table import OfferTable, Positions, offer_table
from xlsolver.problem.plan import Plan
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


def _suspects(table: OfferTable, orders: Floats, touched: Positions) -> list[int]:
    """Leaves out the orders that plainly keep to their offer's terms, which is nearly all."""
    quantities, (step, smallest) = orders[touched], table.steps[:, touched]
    is_sound = (
        (smallest <= quantities) & (quantities <= table["capacity"][touched]) & ~table.is_locked[touched]
    )
    stepped = is_sound & (step > 0)
    is_sound[stepped] = quantities[stepped] % step[stepped] == 0
    return touched[~is_sound].tolist()


def price_purchases(problem: Problem, plan: Plan) -> Purchases:
    """Touches only the orders that are placed or locked."""
    table, orders = offer_table(problem), plan.orders
    touched = np.flatnonzero((orders != 0) | (table["locked"] > 0))
    breaches = [
        breach
        for position in _suspects(table, orders, touched)
        for breach in order_breaches(problem, problem.offers[position], float(orders[position]))
    ]
    placed = touched[orders[touched] > 0]
    quantities, suppliers = orders[placed], table.supplier[placed]
    spends = [
        problem.offers[i].prices.total(quantity)
        for i, quantity in zip(placed.tolist(), quantities.tolist(), strict=True)
    ]
    purchase, sourced = np.zeros(len(orders)), np.zeros((len(problem.suppliers), len(problem.products)))
    purchase[placed], sourced[suppliers, table.product[placed]] = spends, 1.0
    value, load, units = np.zeros((3, len(problem.periods), len(problem.suppliers)))
    for totals, amounts in (
        (value, purchase[placed]),
        (load, quantities * table.size[placed]),
        (units, quantities),
    ):
        np.add.at(totals, (table.period[placed], suppliers), amounts)

    transport = np.zeros_like(plan.trucks)
    fees, rebates, emissions = np.zeros((3, *value.shape))
    for period, supplier in np.argwhere((units > 0) | plan.trucks.any(axis=2)).tolist():
        terms, delivery = problem.deliveries[period][supplier], (period, supplier)
        booked = plan.trucks[delivery].tolist()
        breaches += truck_breaches(problem, period, supplier, load[delivery], booked)
        if units[delivery]:
            fees[delivery] = charges.order_cost(terms, value[delivery])
            rebates[delivery] = charges.rebate(terms.rebate, value[delivery])
        for kind, truck in enumerate(terms.trucks):
            transport[period, supplier, kind] = truck.costs.total(booked[kind])
            emissions[delivery] += truck.truck_emissions * booked[kind]

    in_group = np.zeros((len(problem.suppliers), len(problem.groups)))
    for group, products in enumerate(problem.groups.values()):
        in_group[:, group] = sourced[:, products].max(axis=1)
    contracts = sourced.max(axis=1, initial=0.0)
    by_supplier = zip(problem.suppliers, value.sum(axis=0), strict=True)
    costs = {
        "order": fees.sum(),
        "transport": transport.sum(),
        "contract": np.dot([supplier.contract_cost for supplier in problem.suppliers], contracts),
        "rebate": -rebates.sum()
        - sum(charges.plan_rebate(one, spend) for one, spend in by_supplier if one.rebate),
    }
    measures = {
        Measure.UNITS: plan.orders,
        Measure.SPEND: purchase,
        Measure.LINES: (plan.orders > 0).astype(float),
        Measure.ORDERING: (units > 0).astype(float),
        Measure.DELIVERY_COST: fees + transport.sum(axis=2),
        Measure.TRUCK_EMISSIONS: emissions,
        Measure.SUPPLIED: units.sum(axis=0),
        Measure.CONTRACT: contracts,
        Measure.SOURCED: sourced,
        Measure.IN_GROUP: in_group,
    }
    for kind, (measure, rates) in order_costs(problem).items():
        costs[kind] = math.fsum((rates[placed] * measures[measure][placed]).tolist())
    costs = {kind: float(cost) for kind, cost in costs.items()}
    return Purchases(costs, breaches, measures, value, load, plan.trucks, transport)
