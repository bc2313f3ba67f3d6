"""An order as its supplier sees it: their article, unit, price and currency, and the day to place it."""

import math
from datetime import date, timedelta
from typing import NamedTuple

from xlsolver.problem.terms import Offer, Problem
from xlsolver.records.delivery_days import next_delivery


class OrderLine(NamedTuple):
    article: str
    quantity: float
    unit: str
    price: float
    """For `per` of `unit`, after any discount %. Under an incremental discount, the average."""
    per: float
    currency: str
    amount: float
    order_by: date | None
    """None where periods have no dates."""


def order_line(problem: Problem, offer: Offer, quantity: float, unit_price: float) -> OrderLine:
    """From a quantity in the product's own unit, and a price in the home currency."""
    quoted = offer.quoted
    return OrderLine(
        offer.article,
        _as_quoted(quoted.quantity(quantity)),
        quoted.unit or problem.products[offer.product].unit,
        _as_quoted(quoted.price(unit_price)),
        quoted.per,
        quoted.currency or problem.currency,
        _as_quoted(quantity * unit_price / quoted.rate),
        _order_by(problem, offer),
    )


def has_own_words(problem: Problem) -> bool:
    """Whether any supplier quotes an article, a unit, a price base or a currency other than ours."""
    return any(
        offer.article
        or offer.quoted.units != 1
        or offer.quoted.per != 1
        or offer.quoted.currency not in ("", problem.currency)
        for offer in problem.offers
    )


def _as_quoted(number: float) -> float:
    """Converting there and back must not turn 24 into 23.999999999999996."""
    return float(f"{number:.12g}")


def _order_by(problem: Problem, offer: Offer) -> date | None:
    """So that the goods are in on the first day of their period of arrival that the supplier delivers on."""
    starts, days, arrival = problem.period_starts, offer.quoted.lead_days, problem.arrival_period(offer)
    if not starts:
        return None
    if days is None or arrival >= len(starts):
        return starts[offer.period]
    in_time = next_delivery(starts[arrival], offer.quoted.delivery_days) - timedelta(days=math.ceil(days))
    return min(in_time, starts[offer.period + 1] - timedelta(days=1))
