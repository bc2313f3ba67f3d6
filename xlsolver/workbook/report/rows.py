"""A priced plan as plain rows. Periods are positions, counted from 0."""

from typing import NamedTuple

import numpy as np

from xlsolver.problem.measures import Measure
from xlsolver.problem.plan import Level, Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE
from xlsolver.workbook.report.order_lines import OrderLine, order_line


class OrderRow(NamedTuple):
    period: int
    supplier: str
    product: str
    quantity: float
    tier: int
    """Counted from 1."""
    unit_price: float
    """Under an incremental discount, the average."""
    amount: float
    arrival: int
    """May lie past the last period."""
    unit: str
    """The product's own, in which `quantity` is counted."""
    line: OrderLine
    level: Level | None
    """Where there is one, the quantity, price and amount are means."""
    chance: float
    """That anything is ordered."""


class TruckRow(NamedTuple):
    period: int
    supplier: str
    truck_type: str
    trucks: float
    """Whole, but for the mean of a delivery with levels."""
    room: float
    load: float
    """A delivery's load is spread over its trucks by their room."""
    fill: float
    cost: float


class StockRow(NamedTuple):
    period: int
    product: str
    opening: float
    arrivals: float
    alternative: float
    demand: float
    surplus: float
    closing: float
    waiting: float


def order_rows(problem: Problem, plan: Plan, price: Price) -> list[OrderRow]:
    rows = []
    for position in np.flatnonzero(plan.orders).tolist():
        offer = problem.offers[position]
        quantity, amount = float(plan.orders[position]), float(price.purchase[position])
        supplier, product = problem.suppliers[offer.supplier].name, problem.products[offer.product]
        tier, level = offer.prices.level(quantity), plan.levels.get(position)
        unit_price = amount / quantity if offer.prices.incremental or level else offer.prices.rates[tier]
        ours = quantity, tier + 1, unit_price, amount, problem.arrival_period(offer)
        line = order_line(problem, offer, quantity, unit_price)
        chance = float(price.measures[Measure.LINES][position])
        rows.append(OrderRow(offer.period, supplier, product.name, *ours, product.unit, line, level, chance))
    return rows


def truck_rows(problem: Problem, plan: Plan, price: Price) -> list[TruckRow]:
    rows = []
    for period, supplier in np.argwhere(plan.trucks.any(axis=2)).tolist():
        offered = zip(
            problem.deliveries[period][supplier].trucks, plan.trucks[period, supplier], strict=False
        )
        booked = [(kind, truck, _counted(count)) for kind, (truck, count) in enumerate(offered) if count]
        fill = float(price.load[period, supplier]) / sum(truck.capacity * count for _, truck, count in booked)
        for kind, truck, count in booked:
            names, room = (problem.suppliers[supplier].name, truck.name), truck.capacity * count
            cost = float(price.transport[period, supplier, kind])
            rows.append(TruckRow(period, *names, count, room, room * fill, fill, cost))
    return rows


def unit_values(problem: Problem) -> dict[str, float]:
    """By product, its lowest first-tier price. Charts add these up, since kilos and cups have no sum."""
    return {
        product.name: min((problem.offers[position].prices.rates[0] for position in offers), default=0.0)
        for product, offers in zip(problem.products, problem.product_offers, strict=True)
    }


def has_backorders(problem: Problem) -> bool:
    return any(one.backorder_cost is not None or one.opening_backorders for one in problem.products)


def _counted(trucks: float) -> float:
    return round(trucks) if trucks > 0.5 and abs(trucks - round(trucks)) < TOLERANCE else float(trucks)


def stock_rows(problem: Problem, price: Price) -> list[StockRow]:
    """By product, then period."""
    opening = np.vstack(([product.opening_stock for product in problem.products], price.stock[:-1]))
    flows = (
        opening,
        price.arrivals,
        price.alternative,
        price.demand,
        price.surplus,
        price.stock,
        price.waiting,
    )
    by_product = (np.stack(flows).T.round(9) + 0.0).tolist()
    return [
        StockRow(period, product.name, *amounts)
        for product, periods in zip(problem.products, by_product, strict=True)
        for period, amounts in enumerate(periods)
    ]


def period_cell(problem: Problem, period: int) -> str | int:
    """A number where the label is one, so that it sorts and matches as the buyer expects."""
    label = problem.periods[period]
    is_number = label.isascii() and label.isdigit() and not label.startswith("0")
    return int(label) if is_number else label
