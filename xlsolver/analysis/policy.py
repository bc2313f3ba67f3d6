"""The simple policy that a plan's saving is measured against."""

import math
from collections import defaultdict

import numpy as np

from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.problem.flows import mean_arrivals, mean_demand, mean_rates
from xlsolver.problem.needs import fresh, lasting
from xlsolver.problem.plan import Plan
from xlsolver.problem.rules import shut_offers
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import TOLERANCE, Floats

POLICY = "buying each period's expected need at the lowest unit price"


def simple_plan(problem: Problem, placed: Floats | None = None) -> Plan:
    """Keeps to each offer's terms, to locked orders and to bans, but looks at no other rule.

    It adds to the `placed` orders, which by default are the locked ones.
    """
    plan = Plan.empty(problem)
    plan.orders[:] = [offer.locked or 0.0 for offer in problem.offers] if placed is None else placed
    shut = shut_offers(problem)
    for product, positions in enumerate(problem.product_offers):
        _order_needs(problem, plan, product, [i for i in positions if i not in shut])
    return keeping_leftovers(problem, plan.orders)


def allowed_order(problem: Problem, offer: Offer, wanted: float) -> float:
    """The smallest order of at least `wanted` that the offer allows, or else the largest."""
    step, least = problem.order_step(offer), problem.smallest_order(offer)
    if not least <= offer.most_order + TOLERANCE or math.isinf(step):
        return 0.0
    quantity = min(max(wanted, least), offer.most_order)
    if not step:
        return quantity
    quantity = math.ceil(quantity / step - TOLERANCE) * step
    return quantity - step if quantity > offer.most_order + TOLERANCE else quantity


def _order_needs(problem: Problem, plan: Plan, product: int, positions: list[int]) -> None:
    arriving = defaultdict(list)
    for position in positions:
        arriving[problem.arrival_period(problem.offers[position])].append(position)
    incoming = np.append(mean_arrivals(problem, plan, product)[0], 0.0)
    stock = problem.products[product].opening_balance
    for period, needs in enumerate(problem.needs):
        elsewhere, least = needs[product].alternative_cost, problem.least_stock(period, product)
        if problem.stock_is_whole(product):
            least = math.ceil(least - TOLERANCE)
        short = mean_demand(problem, period, product) + least - stock - incoming[period]
        # Order earlier only where nothing else can cover the need.
        earliest = lasting(problem, period - 1, product)[1].start
        for arrival in range(period, earliest - 1, -1) if elsewhere is None else [period]:
            for position in _cheapest_first(problem, arriving[arrival], short, elsewhere):
                if short <= TOLERANCE:
                    break
                offer, before = problem.offers[position], float(plan.orders[position])
                reject, late = mean_rates(problem, offer)
                still_late = late if arrival == period else 0.0
                if (usable := 1.0 - reject - still_late) > TOLERANCE:
                    plan.orders[position] = after = allowed_order(problem, offer, before + short / usable)
                    short -= (after - before) * usable
                    incoming[arrival] += (after - before) * usable
                    incoming[period + 1] += (after - before) * still_late
        if elsewhere is not None or not problem.may_wait(period, product):
            incoming[period] += max(short, 0.0)
            short = min(short, 0.0)
        good = float(fresh(problem, period, product, incoming))
        stock = min(least - short, needs[product].warehouse_capacity, good)
        if problem.stock_is_whole(product) and stock > 0:
            stock = math.floor(stock + TOLERANCE)


def _cheapest_first(
    problem: Problem, positions: list[int], units: float, elsewhere: float | None
) -> list[int]:
    """By the unit price for this many units, leaving out what is dearer than the alternative."""
    if units <= TOLERANCE:
        return []
    offers = problem.offers
    quantities = ((i, min(units, offers[i].capacity)) for i in positions if offers[i].capacity > 0)
    prices = sorted((offers[i].prices.total(quantity) / quantity, i) for i, quantity in quantities)
    return [position for price, position in prices if elsewhere is None or price <= elsewhere]
