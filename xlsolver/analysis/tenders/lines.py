"""The lines of a tender, and who has bid for them."""

from xlsolver.problem.need_table import product_needs
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import TOLERANCE


def is_tender(problem: Problem) -> bool:
    """One period, a known demand, and a choice of suppliers."""
    is_single = len(problem.periods) == 1 and not any(problem.uncertain)
    return is_single and any(len(bidders(problem, line)) > 1 for line in volumes(problem))


@once_per_problem
def volumes(problem: Problem) -> dict[int, float]:
    """By product, where any is: what must be bought over the plan."""
    wanted = (
        float(needs.demand.sum() + needs.least_stock[-1] - needs.on_order.sum()) - product.opening_balance
        for product, needs in zip(problem.products, product_needs(problem), strict=True)
    )
    return {product: units for product, units in enumerate(wanted) if units > TOLERANCE}


def bidders(problem: Problem, product: int) -> set[int]:
    return {
        problem.offers[i].supplier for i in problem.product_offers[product] if problem.offers[i].most_order
    }


def unit_price(offer: Offer, units: float) -> float:
    """In the home currency, for as many of these units as the offer allows."""
    units = max(min(units, offer.most_order), offer.least_order) or 1.0
    return offer.prices.total(units) / units
