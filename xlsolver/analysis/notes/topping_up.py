"""Why a plan buys early, or from a dearer supplier: to reach free delivery or a rebate."""

import math
from collections.abc import Iterator

from xlsolver.analysis.notes.case import Case, Cause, units
from xlsolver.analysis.notes.spare import spare_arrivals
from xlsolver.analysis.policy import allowed_order, shut_offers
from xlsolver.problem import charges, wording
from xlsolver.problem.costs import order_rates
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Fact, Offer, Problem
from xlsolver.problem.tiers import TOLERANCE
from xlsolver.problem.wording import amount, money, percent


def threshold_causes(
    problem: Problem, price: Price, offer: Offer, less: float, outlay: float
) -> Iterator[Cause]:
    """The thresholds that goods worth `less` decide, where they bring more than the `outlay` on them."""
    delivery, supplier = problem.deliveries[offer.period][offer.supplier], problem.suppliers[offer.supplier]
    value, reached = float(price.value[offer.period, offer.supplier]), []
    if value - less > TOLERANCE and (
        saving := charges.order_cost(delivery, value - less) - charges.order_cost(delivery, value)
    ):
        aim = f"the order to {money(value)} for free delivery from {money(delivery.free_from)}"
        reached.append((float(saving), aim, Fact("free_from", offer.period, offer.supplier)))
    spend = supplier.spent + float(price.value[:, offer.supplier].sum())
    for tiers, total, what, period in (
        (delivery.rebate, value, "the order", offer.period),
        (supplier.rebate, spend, f"the spend with {supplier.name}", None),
    ):
        if tiers and (level := int(charges.rebate_level(tiers, total))) > charges.rebate_level(
            tiers, total - less
        ):
            tier = f"{percent(tiers.rates[level])} from {money(tiers.starts[level])}"
            aim = f"{what} to {money(total)} for a rebate of {tier}"
            saving = charges.rebate(tiers, total) - charges.rebate(tiers, total - less)
            reached.append((float(saving), aim, Fact("rebate", period, offer.supplier)))
    if sum(gain for gain, _, _ in reached) >= outlay - TOLERANCE:
        for gain, aim, fact in sorted(reached, key=lambda one: -one[0]):
            if gain > 0:
                yield Cause(fact.term, f"that tops up {aim}, which saves {money(gain)}", (fact,))


def topping_up_cases(problem: Problem, plan: Plan, price: Price) -> Iterator[Case]:
    """Goods that no demand will use are told as overbuying."""
    with_thresholds = {
        supplier
        for supplier, terms in enumerate(problem.suppliers)
        if terms.rebate
        or any(row[supplier].rebate or row[supplier].free_from < math.inf for row in problem.deliveries)
    }
    shut = shut_offers(problem) if with_thresholds else set()
    for product in range(len(problem.products)) if with_thresholds else ():
        spare = spare_arrivals(problem, price, product)
        for position, quantity in plan.placed(problem, product):
            offer = problem.offers[position]
            if offer.supplier in with_thresholds and offer.locked is None:
                early = _bought_early(problem, price, offer, quantity, spare)
                if case := early or _bought_dearer(problem, plan, price, position, shut):
                    yield case


def _bought_early(
    problem: Problem, price: Price, offer: Offer, quantity: float, spare: list[float]
) -> Case | None:
    arrival, product = problem.arrival_period(offer), offer.product
    if arrival >= len(problem.periods) or (problem.uses_recourse(product) and problem.uncertain[product]):
        return None
    ahead = price.stock[arrival, product] - problem.least_stock(arrival, product) - spare[arrival]
    smaller = allowed_order(problem, offer, quantity - ahead) if ahead < quantity - TOLERANCE else 0.0
    tier = offer.prices.level(quantity)
    is_at_a_break = tier and quantity - offer.prices.starts[tier] < max(problem.order_step(offer), TOLERANCE)
    if quantity - smaller < 0.01 or (is_at_a_break and not offer.prices.incremental):
        return None
    less = offer.prices.total(quantity) - offer.prices.total(smaller)
    cause = next(threshold_causes(problem, price, offer, less, 0.0), None)
    order = f"The order of {amount(quantity)} {wording.order(problem, offer)}"
    what = f"{order} brings {units(quantity - smaller)} early"
    return cause and cause._replace(reason=f"early for {cause.reason}").explains(what, less)


def _bought_dearer(problem: Problem, plan: Plan, price: Price, position: int, shut: set[int]) -> Case | None:
    offer, quantity, paid = (
        problem.offers[position],
        float(plan.orders[position]),
        float(price.purchase[position]),
    )
    if not any(threshold_causes(problem, price, offer, paid, 0.0)):
        return None
    rivals, landed = [], order_rates(problem).spend
    for i in problem.product_offers[offer.product]:
        other, before = problem.offers[i], float(plan.orders[i])
        if (
            other.supplier != offer.supplier
            and problem.arrival_period(other) == problem.arrival_period(offer)
            and i not in shut
        ):
            after = allowed_order(problem, other, before + quantity)
            if after >= before + quantity - TOLERANCE:
                more = other.prices.total(after) - other.prices.total(before)
                rivals.append((landed[i] * more, more, other.supplier))
    counted, asked, rival = min(rivals, default=(math.inf, paid, offer.supplier))
    outlay = float(landed[position] * paid - counted)
    if min(paid - asked, outlay) < 0.01:
        return None
    cause = next(threshold_causes(problem, price, offer, paid, outlay), None)
    what = (
        f"The plan pays {money(paid)} for {amount(quantity)} {wording.order(problem, offer)}, where"
        f" {problem.suppliers[rival].name} asks {money(asked)}"
    )
    return cause and cause._replace(reason=f"dearer for {cause.reason}").explains(what, paid - asked)
