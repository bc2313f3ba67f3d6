"""The mean purchases and goods of a plan with levels, over a number of draws."""

import math
from dataclasses import replace

import numpy as np

from xlsolver.problem.account import Bill
from xlsolver.problem.breaches import order_breaches
from xlsolver.problem.flows import STANDARD_ERRORS, Expectation, expect, expect_sampled, worst_future
from xlsolver.problem.levels import can_react, firm_quantities, follow, orders_of, reacting_products
from xlsolver.problem.limits import Tally, limits
from xlsolver.problem.measures import SIGNED_AHEAD, Measure, ever
from xlsolver.problem.outcomes import Draws, flow_costs
from xlsolver.problem.plan import Plan
from xlsolver.problem.purchases import Purchases, no_measures
from xlsolver.problem.spending import (
    MOST_OFTEN,
    Spending,
    is_broken,
    must_mostly_hold,
)
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats
from xlsolver.problem.wording import Remark, order, percent


class _MeanSpending(Spending):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.measures = no_measures(problem)

    def enter(self, bill: Bill, tally: Tally, sign: float = 1.0) -> None:
        super().enter(bill, tally, sign)
        for measure, index in tally.keys.items():
            amounts = bill.measures[measure]
            self.measures[measure][index] = _means(ever(amounts) if measure in SIGNED_AHEAD else amounts)


def _means(amounts: Floats) -> Floats:
    """Over variant and draw. Exact where all draws agree, so that a firm order keeps its figures."""
    first = amounts[:, :1, :1]
    return first[:, 0, 0] + (amounts - first).mean(axis=(1, 2))


def price_levels(problem: Problem, plan: Plan, draws: Draws) -> tuple[Purchases, list[Expectation]]:
    spending, expected, breaches = _MeanSpending(problem), [], list[Remark]()
    goods_costs = np.zeros(draws.count)
    for product, positions in enumerate(problem.product_offers):
        orders = orders_of(problem, plan, product)
        if any(position in plan.levels for position in orders):
            flow, quantities = follow(problem, plan, product, orders, draws)
            goods_costs += sum(flow_costs(problem, product, flow).values())
            worst = worst_future(problem, product)
            at_worst = follow(problem, plan, product, orders, worst)[0] if worst else None
            # Its costs vary with those of the orders, so their variance is taken together.
            expected.append(replace(expect_sampled(problem, product, flow, at_worst), variance=0.0))
        else:
            quantities = firm_quantities(problem, plan, product)
            expected.append(expect(problem, plan, product, draws))
        spending.add(quantities)
        for position in positions:
            offer = problem.offers[position]
            if position not in plan.levels and (offer.locked or position in orders):
                breaches += order_breaches(problem, offer, float(plan.orders[position]))
    spending = spending.settled()
    breaches += _not_firm(problem, plan)
    breaches += _broken_too_often(problem, spending, draws.count)
    value, load, trucks, transport = _deliveries(problem, plan, spending)
    costs = {kind: _means(cost[None]).item() for kind, cost in spending.costs.items()}
    variance = float((goods_costs + sum(spending.costs.values())).var()) / draws.count
    return Purchases(costs, breaches, spending.measures, value, load, trucks, transport, variance), expected


def _not_firm(problem: Problem, plan: Plan) -> list[Remark]:
    reacting = set(reacting_products(problem))
    return [
        Remark(f"The order of {order(problem, offer)} must have a firm quantity.", (offer.fact("locked"),))
        for offer in (problem.offers[position] for position in plan.levels)
        if offer.product not in reacting or not can_react(problem, offer)
    ]


def _broken_too_often(problem: Problem, spending: Spending, count: int) -> list[Remark]:
    allowed = MOST_OFTEN + STANDARD_ERRORS * math.sqrt(MOST_OFTEN * (1 - MOST_OFTEN) / count)
    found = []
    for position, sums in spending.sums.items():
        limit = limits(problem)[position]
        chance = float(np.mean(is_broken(limit, sums)))
        if must_mostly_hold(limit) and chance > allowed:
            found.append(
                Remark(f"{limit.asked}, but that fails in {percent(chance)} of futures.", limit.facts)
            )
    return found


def _deliveries(problem: Problem, plan: Plan, spending: Spending) -> tuple[Floats, Floats, Floats, Floats]:
    value, load = np.zeros((2, *plan.trucks.shape[:2]))
    trucks, transport = np.zeros((2, *plan.trucks.shape))
    pools, delivered = spending.pools(), spending.gathered(spending.volumes)[Measure.ORDERING]
    used, booked = pools.keys[Measure.ORDERING], pools.cheapest_trucks(delivered.load)
    value[used], load[used] = _means(delivered.value), _means(delivered.load)
    trucks[used], transport[used] = _means(booked), _means(pools.truck_costs(booked))
    return value, load, trucks, transport
