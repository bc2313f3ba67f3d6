"""A priced plan as the record that purchase orders and the next period are made from."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby

import numpy as np

from xlsolver.problem import charges
from xlsolver.problem.flows import mean_rates
from xlsolver.problem.lots import newest
from xlsolver.problem.measures import Measure
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Offer, Problem
from xlsolver.records.delivery_days import next_delivery
from xlsolver.workbook.paperwork import Paperwork, line_key, transport_charge
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.record import Charge, Closing, Line, Order, Record
from xlsolver.workbook.report.rows import OrderRow, order_rows

_Placed = Sequence[tuple[Offer, OrderRow]]


def recorded(problem: Problem, plan: Plan, price: Price, fingerprint: str) -> Record:
    offers = (problem.offers[position] for position in np.flatnonzero(plan.orders).tolist())
    pairs, orders = zip(offers, order_rows(problem, plan, price), strict=True), []
    for (period, supplier), group in groupby(pairs, lambda pair: (pair[1].period, pair[1].supplier)):
        placed = list(group)
        lines = tuple(_line(problem, offer, row) for offer, row in placed)
        is_firm = all(row.level is None for _, row in placed)
        orders.append(Order(period, supplier, is_firm, lines, _charges(problem, plan, price, placed)))
    closing = (_closing(problem, price, product) for product in range(len(problem.products)))
    spent = {supplier.name: supplier.spent for supplier in problem.suppliers}
    starts = tuple(day.isoformat() for day in problem.period_starts)
    return Record(fingerprint, problem.periods, tuple(orders), tuple(closing), spent, starts=starts)


def recorded_with(inputs: Inputs, plan: Plan, price: Price) -> Record:
    """With the site, and the paperwork of what is ordered."""
    made, paperwork = recorded(inputs.task.problem, plan, price, inputs.fingerprint), inputs.paperwork
    keys = {(order.supplier, line.product, line.article) for order in made.orders for line in order.lines}
    wordings = {line_key(*key): text for key in sorted(keys) if (text := paperwork.described(*key))}
    return made._replace(site=inputs.site.name, paperwork=Paperwork(paperwork.suppliers, {}, wordings))


def _line(problem: Problem, offer: Offer, row: OrderRow) -> Line:
    *quoted, order_by = row.line
    days = (order_by, _deliver_by(problem, offer, order_by))
    is_average = not math.isclose(row.unit_price, offer.prices.rates[row.tier - 1])
    ours = (row.product, row.quantity, row.amount, row.arrival, *mean_rates(problem, offer))
    return Line._make((*ours, *quoted, is_average, *(day.isoformat() if day else "" for day in days)))


def _deliver_by(problem: Problem, offer: Offer, order_by: date | None) -> date | None:
    """The first day of the period of arrival that the supplier's lead time and weekdays allow."""
    starts, arrival, days = problem.period_starts, problem.arrival_period(offer), offer.quoted.lead_days
    possible = [order_by + timedelta(days=math.ceil(days))] if order_by and days is not None else []
    day = max([*starts[arrival : arrival + 1], *possible], default=None)
    return day and next_delivery(day, offer.quoted.delivery_days)


def _charges(problem: Problem, plan: Plan, price: Price, placed: _Placed) -> tuple[Charge, ...]:
    """In the currency that most of the order is in."""
    rates = {row.line.currency: offer.quoted.rate for offer, row in placed}
    currency = max(rates, key=lambda one: sum(row.amount for _, row in placed if row.line.currency == one))
    return tuple(
        Charge(name, count, cost, currency, cost / rates[currency])
        for name, count, cost in _costs(problem, plan, price, placed)
        if cost or count
    )


def _costs(
    problem: Problem, plan: Plan, price: Price, placed: _Placed
) -> Iterator[tuple[str, float | None, float]]:
    period, supplier = placed[0][0].period, placed[0][0].supplier
    delivery, value = problem.deliveries[period][supplier], price.value[period, supplier]
    yield "Rebate on this order", None, -float(charges.rebate(delivery.rebate, value))
    with_transport = price.measures[Measure.DELIVERY_COST][period, supplier]
    yield "Order charge", None, round(float(with_transport - price.transport[period, supplier].sum()), 9)
    charged = [(row.chance, offer.line_cost) for offer, row in placed if offer.line_cost]
    yield "Line charges", sum(chance for chance, _ in charged), sum(chance * cost for chance, cost in charged)
    for kind, truck in enumerate(delivery.trucks):
        count, cost = plan.trucks[period, supplier, kind], price.transport[period, supplier, kind]
        yield transport_charge(truck.name), float(count), float(cost)


def _closing(problem: Problem, price: Price, product: int) -> Closing:
    demand, stock, waiting = (float(one[0, product]) for one in (price.demand, price.stock, price.waiting))
    terms = problem.products[product]
    if terms.backorder_cost is not None and problem.needs[0][product].alternative_cost is None:
        # What a plan of one period misses still waits for the next.
        waiting += float(price.alternative[0, product]) * (not terms.service_level)
    expiring: list[float] = []
    if terms.shelf_life and terms.shelf_life > 1:
        # The oldest go first, so the stock is made of the newest goods.
        older = [*terms.opening_expiry, *[0.0] * terms.shelf_life][1 : terms.shelf_life]
        new = terms.opening_stock - sum(terms.opening_expiry)
        older[-1] += new + float(price.arrivals[0, product] + price.alternative[0, product])
        expiring = newest(older, stock)
    return Closing(terms.name, terms.opening_stock, demand, stock, waiting, tuple(expiring))
