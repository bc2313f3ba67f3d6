"""Everything that bears on the value of one order, in the few figures that its ceiling needs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from xlsolver.problem.rules import periods_of, spend_left
from xlsolver.problem.terms import BUDGETS, Problem, RuleKind
from xlsolver.problem.tiers import Tiers


class ValueTerms(NamedTuple):
    least: float
    """The most that a minimum can call for."""
    most: dict[int | None, float]
    """The most allowed for a product, or under None for all together."""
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
    least, most = delivery.minimum_order_value, dict[int | None, float]()
    for rule in problem.rules:
        if rule.supplier not in (None, supplier):
            continue
        if rule.kind is RuleKind.LEAST_SPEND:
            least = max(least, spend_left(problem, rule, supplier))
        elif rule.kind is RuleKind.MOST_SPEND or (
            rule.kind in BUDGETS and period in periods_of(problem, rule)
        ):
            allowed = rule.amount if rule.kind in BUDGETS else max(spend_left(problem, rule, supplier), 0.0)
            most[rule.product] = min(most.get(rule.product, math.inf), allowed)

    steps = [*_steps(delivery.rebate, 0.0), *_steps(terms.rebate, terms.spent)]
    if delivery.order_cost and math.isfinite(delivery.free_from):
        steps.append((delivery.free_from, delivery.order_cost))
    rebates = [tiers.rates for tiers in (delivery.rebate, terms.rebate) if tiers]
    return ValueTerms(
        least,
        most,
        max((value for value, _ in steps), default=0.0),
        sum(gain for _, gain in steps),
        sum(max(shares) for shares in rebates),
        sum(shares[-1] for shares in rebates),
    )


def _steps(rebate: Tiers | None, spent: float) -> Iterator[tuple[float, float]]:
    """The value still needed for each tier, and by how much the rebate jumps there."""
    if rebate:
        for start, before, share in zip(rebate.starts[1:], rebate.rates, rebate.rates[1:], strict=False):
            if start > spent:
                yield start - spent, 0.0 if rebate.incremental else max(share - before, 0.0) * start
