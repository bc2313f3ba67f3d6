"""What the latest round of bidding gained."""

from collections import Counter
from dataclasses import replace

import numpy as np

from xlsolver.analysis.policy import simple_plan
from xlsolver.analysis.tenders.award import RoundGain
from xlsolver.optimize import shortfalls
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.solution import Control, Solution
from xlsolver.problem.costs import money_total
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Offer, Problem


def solved_before(before: Problem, problem: Problem, plan: Plan, control: Control) -> Solution:
    """The best award at the earlier prices. Today's orders are its start."""
    units = {_named(problem, problem.offers[i]): plan.orders[i] for i in np.flatnonzero(plan.orders).tolist()}
    orders = np.array([units.get(_named(before, offer), 0.0) for offer in before.offers])
    starts = [keeping_leftovers(before, orders), simple_plan(before, orders)]
    return shortfalls.solve(before, replace(control, report=lambda _: None), starts)


def round_gain(
    number: int, before: Problem, was: Solution, problem: Problem, now: Solution
) -> RoundGain | None:
    if was.plan is None or was.price is None or now.plan is None or now.price is None:
        return None
    prices = {_named(before, offer): offer.prices for offer in before.offers}
    changed = {
        (one.supplier, one.product)
        for one in problem.offers
        if prices.get(_named(problem, one)) != one.prices
    }
    moved = {product for _, product in _winners(before, was.plan) ^ _winners(problem, now.plan)}
    doubt = max(was.doubt, now.doubt)
    new_prices = Counter(supplier for supplier, _ in sorted(changed))
    gain, paid = (
        was.price.total - now.price.total,
        money_total(was.price.costs) - money_total(now.price.costs),
    )
    return RoundGain(number, was.price.total, gain, doubt, new_prices, len(moved), paid)


def _named(problem: Problem, offer: Offer) -> tuple[int, str, str, str]:
    return (
        offer.period,
        problem.suppliers[offer.supplier].name,
        problem.products[offer.product].name,
        offer.article,
    )


def _winners(problem: Problem, plan: Plan) -> set[tuple[str, str]]:
    return {_named(problem, problem.offers[i])[1:3] for i in np.flatnonzero(plan.orders).tolist()}
