"""Everything that bears on the value of one order, in the few figures that its upper bound needs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.rules import offers_under, periods_of, spend_left, suppliers_of
from xlsolver.problem.terms import BUDGETS, Problem, RuleKind
from xlsolver.problem.tiers import Floats, Tiers


class ValueTerms(NamedTuple):
    least: float
    """The most that a minimum can call for."""
    threshold: float
    """The highest value from which the order gets better terms."""
    gain: float
    """The most that reaching thresholds brings at a stroke."""
    best_share: float
    """Paid back on one more unit of value, at most."""
    last_share: float
    """The same, past every threshold."""


def value_terms(problem: Problem, period: int, supplier: int) -> ValueTerms:
    delivery, terms = problem.deliveries[period][supplier], problem.suppliers[supplier]
    least = delivery.minimum_order_value
    for rule in problem.rules:
        if rule.kind is RuleKind.LEAST_SPEND and rule.supplier in (None, supplier):
            least = max(least, spend_left(problem, rule, supplier))
    steps = [*_steps(delivery.rebate, 0.0), *_steps(terms.rebate, terms.spent)]
    if delivery.order_cost and math.isfinite(delivery.free_from):
        steps.append((delivery.free_from, delivery.order_cost))
    rebates = [tiers.rates for tiers in (delivery.rebate, terms.rebate) if tiers]
    return ValueTerms(
        least,
        max((value for value, _ in steps), default=0.0),
        sum(gain for _, gain in steps),
        sum(max(shares) for shares in rebates),
        sum(shares[-1] for shares in rebates),
    )


def spend_allowed(problem: Problem) -> Floats:
    """By offer position: the most that budgets and spend rules let its order be worth."""
    table, most = offer_table(problem), np.full(len(problem.offers), np.inf)
    for rule in problem.rules:
        if rule.kind in (*BUDGETS, RuleKind.MOST_SPEND):
            allowed = np.full((len(problem.periods), len(problem.suppliers)), np.inf)
            for supplier in suppliers_of(problem, rule):
                left = rule.amount if rule.kind in BUDGETS else max(spend_left(problem, rule, supplier), 0.0)
                allowed[list(periods_of(problem, rule)), supplier] = left
            under = slice(None) if rule.is_for_all else offers_under(problem, rule)
            most[under] = np.minimum(most[under], allowed[table.period[under], table.supplier[under]])
    return most


def _steps(rebate: Tiers | None, spent: float) -> Iterator[tuple[float, float]]:
    """The value still needed for each tier, and by how much the rebate jumps there."""
    if rebate:
        for start, before, share in zip(rebate.starts[1:], rebate.rates, rebate.rates[1:], strict=False):
            if start > spent:
                yield start - spent, 0.0 if rebate.incremental else max(share - before, 0.0) * start
