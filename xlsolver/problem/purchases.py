"""The suppliers' side of a plan's price: all that the orders and trucks settle by themselves."""

from dataclasses import dataclass

import numpy as np

from xlsolver.problem.account import Account, Pools, Volume, no_volumes
from xlsolver.problem.breaches import order_breaches, truck_breaches
from xlsolver.problem.measures import OF_GOODS, Measure, Measures, listed, shape_of
from xlsolver.problem.offer_table import OfferTable, Positions, offer_table
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats
from xlsolver.problem.wording import Remark


@dataclass(frozen=True, eq=False)
class Purchases:
    costs: dict[str, float]
    breaches: list[Remark]
    measures: Measures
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
    account = Account(problem, touched[orders[touched] > 0])
    bill, own = account.own_bill(orders[account.positions])
    account.enter(whole := no_volumes(problem), own)
    delivered = whole[Measure.ORDERING]
    # Trucks are paid for even where they carry nothing.
    used = np.nonzero((delivered.units > 0) | plan.trucks.any(axis=2))
    pools = Pools(problem, account.pool_keys | {Measure.ORDERING: used})
    own[Measure.ORDERING] = Volume(*(part[used] for part in delivered))
    bill = bill.plus(pools.bill(own, plan.trucks[used]))
    for key in listed(used) if problem.truck_types else ():
        breaches += truck_breaches(problem, key[0], key[1], delivered.load[key], plan.trucks[key].tolist())

    measures, transport = no_measures(problem), np.zeros_like(plan.trucks)
    for measure, index in (account.own_keys | pools.keys).items():
        measures[measure][index] = bill.measures[measure]
    transport[used] = pools.truck_costs(plan.trucks[used])
    costs = {kind: float(cost) for kind, cost in bill.costs.items()}
    return Purchases(costs, breaches, measures, delivered.value, delivered.load, plan.trucks, transport)


def no_measures(problem: Problem) -> Measures:
    return {measure: np.zeros(shape_of(problem, measure)) for measure in Measure if measure not in OF_GOODS}
