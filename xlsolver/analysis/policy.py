"""The simple policy that a plan's saving is measured against."""

import math
from collections import defaultdict

import numpy as np

from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.problem.flows import mean_arrivals, mean_rates
from xlsolver.problem.need_table import fresh, lasting, product_needs
from xlsolver.problem.offer_table import offer_table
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
    table = offer_table(problem)
    plan.orders[:] = np.nan_to_num(table["locked"]) if placed is None else placed
    is_open = table["capacity"] > 0
    is_open[list(shut_offers(problem))] = False
    arriving: list[dict[int, list[int]]] = [defaultdict(list) for _ in problem.products]
    for position, product, arrival in (
        np.array([np.arange(len(is_open)), table.product, table.arrival]).T[is_open].tolist()
    ):
        arriving[product][arrival].append(position)
    for product, by_arrival in enumerate(arriving):
        _order_needs(problem, plan, product, by_arrival)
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


def _order_needs(problem: Problem, plan: Plan, product: int, arriving: dict[int, list[int]]) -> None:
    needs, whole = product_needs(problem)[product], problem.stock_is_whole(product)
    least_stocks = np.ceil(needs.least_stock - TOLERANCE) if whole else needs.least_stock
    incoming = np.append(mean_arrivals(problem, plan, product)[0], 0.0)
    stock = problem.products[product].opening_balance
    for period, (demand, least) in enumerate(zip(needs.demand.tolist(), least_stocks.tolist(), strict=True)):
        need = problem.needs[period][product]
        if (short := demand + least - stock - float(incoming[period])) > TOLERANCE:
            short = _cover(problem, plan, (period, product), short, arriving, incoming)
        if short > 0 and need.alternative_cost is not None:
            incoming[period] += short
            short = 0.0
        elif not problem.may_wait(period, product):
            # Missed demand is lost, but a missed stock is made up later.
            short = min(short, least)
        stock = min(least - short, need.warehouse_capacity, float(fresh(problem, period, product, incoming)))
        if whole and stock > 0:
            stock = math.floor(stock + TOLERANCE)


def _cover(
    problem: Problem,
    plan: Plan,
    cell: tuple[int, int],
    short: float,
    arriving: dict[int, list[int]],
    incoming: Floats,
) -> float:
    """Adds to the plan's orders and to `incoming`. Returns what is still short, or below 0 what is over."""
    period, product = cell
    elsewhere = problem.needs[period][product].alternative_cost
    # Order earlier only where nothing else can cover the need.
    earliest = lasting(problem, period - 1, product)[1].start if elsewhere is None else period
    for arrival in range(period, earliest - 1, -1):
        for position in _cheapest_first(problem, arriving[arrival], short, elsewhere):
            offer, before = problem.offers[position], float(plan.orders[position])
            reject, late = mean_rates(problem, offer)
            still_late = late if arrival == period else 0.0
            if (usable := 1.0 - reject - still_late) > TOLERANCE:
                plan.orders[position] = after = allowed_order(problem, offer, before + short / usable)
                short -= (after - before) * usable
                incoming[arrival] += (after - before) * usable
                incoming[period + 1] += (after - before) * still_late
            if short <= TOLERANCE:
                return short
    return short


def _cheapest_first(
    problem: Problem, positions: list[int], units: float, elsewhere: float | None
) -> list[int]:
    """By the unit price for this many units, leaving out what is dearer than the alternative."""
    offers = problem.offers
    quantities = ((i, min(units, offers[i].capacity)) for i in positions)
    prices = sorted((offers[i].prices.total(quantity) / quantity, i) for i, quantity in quantities)
    return [position for price, position in prices if elsewhere is None or price <= elsewhere]
