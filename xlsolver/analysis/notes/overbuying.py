"""Why a plan orders goods that no demand will use."""

import math
from collections.abc import Iterator

from xlsolver.analysis.notes.case import Case, Cause, units
from xlsolver.analysis.notes.spare import spare_arrivals
from xlsolver.analysis.notes.topping_up import threshold_causes
from xlsolver.analysis.policy import allowed_order
from xlsolver.problem import wording
from xlsolver.problem.costs import order_rates
from xlsolver.problem.flows import mean_rates
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Fact, Offer, Problem, RuleKind
from xlsolver.problem.tiers import TOLERANCE
from xlsolver.problem.wording import amount, money

_RULES_THAT_FORCE_ORDERS = (
    RuleKind.MUST_USE,
    RuleKind.LEAST_SUPPLIERS,
    RuleKind.LEAST_SHARE,
    RuleKind.MOST_SHARE,
    RuleKind.LEAST_SPEND,
    RuleKind.LEAST_SPEND_SHARE,
    RuleKind.MOST_SPEND_SHARE,
)
_UNEXPLAINED = Cause("other", "no single term calls for it, so the solver's gap may be the cause")


def overbuying_cases(problem: Problem, plan: Plan, price: Price) -> Iterator[Case]:
    """At most one case a product, since several of its orders can share the same excess."""
    for product in range(len(problem.products)):
        if problem.uses_recourse(product) and problem.uncertain[product]:
            yield from _buffer(problem, plan, price, product)
        elif cases := list(_orders_above_need(problem, plan, price, product)):
            # Of equal cases the latest, which is the one that a buyer would cut.
            yield max(reversed(cases), key=lambda case: (case.reason != _UNEXPLAINED.reason, case.size))


def _buffer(problem: Problem, plan: Plan, price: Price, product: int) -> Iterator[Case]:
    goods, last = problem.products[product], len(problem.periods) - 1
    supply = goods.opening_balance + price.arrivals[:, product].sum()
    excess = supply - price.demand[:, product].sum() - problem.least_stock(last, product)
    if (excess := min(excess, plan.orders[problem.product_offers[product]].sum())) >= 1:
        cause = Cause("buffer", "demand and deliveries vary, and the extra guards against running short")
        yield cause.explains(
            f"The plan brings in {units(excess)} more of {goods.name} than its mean demand", excess
        )


def _orders_above_need(problem: Problem, plan: Plan, price: Price, product: int) -> Iterator[Case]:
    spare, beyond = spare_arrivals(problem, price, product), len(problem.periods)
    for position, quantity in plan.placed(problem, product):
        offer = problem.offers[position]
        reject, late = mean_rates(problem, offer)
        arrival = min(problem.arrival_period(offer), beyond)
        good = 1.0 - reject - (late if arrival == beyond - 1 else 0.0)
        excess = min(spare[arrival] / max(good, TOLERANCE), quantity)
        if late and arrival < beyond:
            # Units lost on arrival are not spare where the late part of the order is needed.
            excess = min(excess, spare[arrival + 1] / late)
        if problem.products[product].whole_units:
            excess = math.floor(excess + TOLERANCE)
        if excess >= 0.01:
            what = f"The order of {amount(quantity)} {wording.order(problem, offer)}"
            cause = next(_causes(problem, price, position, quantity, quantity - excess), _UNEXPLAINED)
            yield cause.explains(f"{what} is {units(excess)} more than is needed", excess)


def _causes(problem: Problem, price: Price, position: int, ordered: float, needed: float) -> Iterator[Cause]:
    """What stands against ordering only what is needed, the firmest first."""
    offer = problem.offers[position]

    def cause(term: str, clause: str) -> Cause:
        return Cause(term, clause, (offer.fact(term),))

    if offer.locked is not None:
        yield cause("locked", "the order is locked")
    smaller = allowed_order(problem, offer, needed) if needed > TOLERANCE else 0.0
    if smaller >= ordered - TOLERANCE:
        if offer.pack_size and needed > offer.least_order - TOLERANCE:
            yield cause("pack_size", f"it comes in packs of {amount(offer.pack_size)}")
        term = "minimum_order" if offer.minimum_order == offer.least_order else "prices"
        yield cause(term, f"the minimum order is {amount(offer.least_order)}")._replace(reason="minimum")
    paid, otherwise = offer.prices.total(ordered), offer.prices.total(smaller)
    if paid <= otherwise + TOLERANCE and smaller:
        cheaper = f"it reaches a cheaper tier and costs {money(paid)}"
        yield cause("prices", f"{cheaper}, where {amount(smaller)} would cost {money(otherwise)}")
    rates = order_rates(problem)
    extra_cost = rates.cost(position, ordered, paid) - rates.cost(position, smaller, otherwise)
    salvage = problem.products[offer.product].salvage_value
    if salvage > 0 and salvage * (ordered - smaller) >= extra_cost:
        clause = f"their salvage value of {money(salvage)} a unit covers what the extra units cost"
        yield Cause("salvage", clause, (Fact("salvage_value", product=offer.product),))
    yield from _delivery_causes(problem, price, offer, paid - otherwise)
    yield from threshold_causes(problem, price, offer, paid - otherwise, 0.0)
    yield from _holding_causes(problem, price, offer, ordered - smaller)
    yield from _rule_causes(problem, offer)


def _delivery_causes(problem: Problem, price: Price, offer: Offer, extra_spend: float) -> Iterator[Cause]:
    if least := problem.deliveries[offer.period][offer.supplier].minimum_order_value:
        spend = price.value[offer.period, offer.supplier]
        if TOLERANCE < spend - extra_spend < least - TOLERANCE:
            clause = f"with less, the delivery would miss the minimum order value of {money(least)}"
            yield Cause("order value", clause, (Fact("minimum_order_value", offer.period, offer.supplier),))


def _holding_causes(problem: Problem, price: Price, offer: Offer, extra: float) -> Iterator[Cause]:
    for period in range(problem.arrival_period(offer), len(problem.periods)):
        holding, stock = problem.needs[period][offer.product].holding, price.stock[period, offer.product]
        if holding.total(max(stock - extra, 0.0)) > holding.total(stock) + TOLERANCE:
            clause = f"the stock then reaches a cheaper holding tier in {wording.when(problem, period)}"
            yield Cause("holding", clause, (Fact("holding", period, product=offer.product),))


def _rule_causes(problem: Problem, offer: Offer) -> Iterator[Cause]:
    facts = tuple(
        Fact("rule", rule=position)
        for position, rule in enumerate(problem.rules)
        if rule.kind in _RULES_THAT_FORCE_ORDERS
        and rule.covers(offer.product, problem.products[offer.product])
    )
    if facts:
        yield Cause("rule", "no price or term explains it, but an award rule bears on this order", facts)
