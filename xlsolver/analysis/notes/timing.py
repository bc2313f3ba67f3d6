"""Goods that come long before their demand, expire before it, or come after it."""

import math
from collections.abc import Iterator

import numpy as np

from xlsolver.analysis.notes.case import VISIBLE, Case, Cause, units
from xlsolver.problem import wording
from xlsolver.problem.need_table import fresh, product_needs
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Fact, Offer, Problem
from xlsolver.problem.tiers import TOLERANCE
from xlsolver.problem.wording import amount, money, when

_FAR_PERIODS, _FAR_DAYS = 2, 28


def holding_warning(problem: Problem, plan: Plan, price: Price) -> str:
    """Where nothing says what stock costs, and the plan makes use of that. Otherwise empty."""
    if any(any(need.holding.rates) for needs in problem.needs for need in needs):
        return ""
    reaches = []
    for position in np.flatnonzero(plan.orders).tolist():
        offer, quantity = problem.offers[position], float(plan.orders[position])
        if offer.locked is None and quantity > problem.smallest_order(offer) + TOLERANCE:
            arrival = problem.arrival_period(offer)
            if _is_far(problem, arrival, last := _last_period_served(problem, price, offer)):
                reaches.append((last - arrival, float(price.purchase[position]), position, last))
    if not reaches:
        return ""
    *_, position, last = max(reaches)
    return (
        f"No holding cost is given, so stock is free and the plan buys far ahead: the order of"
        f" {amount(plan.orders[position])} {wording.order(problem, problem.offers[position])} lasts until"
        f" {when(problem, last)}. Give a Holding rate or a Holding cost, and a Shelf life for goods that"
        " spoil."
    )


def _last_period_served(problem: Problem, price: Price, offer: Offer) -> int:
    arrival, needs = problem.arrival_period(offer), product_needs(problem)[offer.product]
    if arrival >= len(problem.periods):
        return arrival
    later = needs.demand[arrival + 1 :][
        : (problem.products[offer.product].shelf_life or len(needs.demand)) - 1
    ]
    stock = price.stock[arrival, offer.product] - needs.least_stock[arrival]
    served = np.flatnonzero((later > 0) & (later.cumsum() <= stock + TOLERANCE))
    return arrival + 1 + int(served.max(initial=-1))


def _is_far(problem: Problem, first: int, last: int) -> bool:
    starts = problem.period_starts
    return last - first >= _FAR_PERIODS and (not starts or (starts[last] - starts[first]).days >= _FAR_DAYS)


def _expected(problem: Problem, product: int, quantity: float) -> str:
    varies = problem.uses_recourse(product) and problem.uncertain[product]
    return f"{'an average of ' * varies}{units(quantity)} of {problem.products[product].name}"


def expiry_cases(problem: Problem, price: Price) -> Iterator[Case]:
    for period, product in np.argwhere(price.surplus >= VISIBLE).tolist():
        if not (life := problem.products[product].shelf_life):
            continue
        lost, stock = float(price.surplus[period, product]), price.stock[period, product]
        good = fresh(problem, period, product, price.arrivals[:, product] + price.alternative[:, product])
        if problem.stock_is_random(product) and math.isinf(problem.needs[period][product].warehouse_capacity):
            expired = lost
        else:
            # The rest is dropped for another reason.
            expired = lost - max(float(good - stock), 0.0)
        if expired >= (1.0 if problem.stock_is_whole(product) else VISIBLE):
            what = (
                f"The plan loses {_expected(problem, product, expired)} at the end of {when(problem, period)}"
            )
            clause = f"its shelf life of {life} period{'s' * (life > 1)} has run out"
            yield Cause("expiry", clause, (Fact("shelf_life", product=product),)).explains(what, expired)


def waiting_cases(problem: Problem, price: Price) -> Iterator[Case]:
    for period, product in np.argwhere(price.waiting >= VISIBLE).tolist():
        waiting, facts = float(price.waiting[period, product]), (Fact("backorder_cost", product=product),)
        offers = (problem.offers[position] for position in problem.product_offers[product])
        if any(problem.arrival_period(offer) <= period for offer in offers):
            cost = money(problem.products[product].backorder_cost or 0.0)
            cause = Cause("waits", f"the goods come later, and waiting costs {cost} a unit and period", facts)
        else:
            cause = Cause("too soon", "no supplier has an offer that arrives by then", facts)
        what = (
            f"The plan has {_expected(problem, product, waiting)} on backorder after {when(problem, period)}"
        )
        yield cause.explains(what, waiting)
