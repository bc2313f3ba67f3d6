"""A plan to start from where a tender may have only a few winners."""

from dataclasses import replace

import numpy as np

from xlsolver.analysis.policy import simple_plan
from xlsolver.analysis.tenders.lines import is_tender, unit_price, volumes
from xlsolver.problem.costs import order_rates
from xlsolver.problem.plan import Plan
from xlsolver.problem.rules import bans
from xlsolver.problem.terms import Problem, Rule, RuleKind

_NO_BID = 1e15


def few_winners(problem: Problem) -> list[Plan]:
    """Each next winner is the one that covers most, and then saves most. The plan may break other rules."""
    counts = [
        rule.amount for rule in problem.rules if rule.kind is RuleKind.MOST_SUPPLIERS and rule.is_for_all
    ]
    if not counts or not is_tender(problem):
        return []
    shut, rates = bans(problem), order_rates(problem)
    costs = np.full((len(volumes(problem)), len(problem.suppliers)), _NO_BID)
    for row, (line, units) in enumerate(volumes(problem).items()):
        for position in problem.product_offers[line]:
            offer = problem.offers[position]
            if position not in shut and offer.most_order >= units:
                cost = rates.cost(position, units, units * unit_price(offer, units))
                costs[row, offer.supplier] = min(cost, costs[row, offer.supplier])
    winners, best = set[int](), np.full((len(costs), 1), _NO_BID)
    for _ in range(min(int(min(counts)), len(problem.suppliers))):
        winners.add(winner := int(np.minimum(costs, best).sum(axis=0).argmin()))
        best = np.minimum(best, costs[:, [winner]])
    only = Rule(RuleKind.ONLY_USE, allowed=tuple(sorted(winners)))
    return [simple_plan(replace(problem, rules=(*problem.rules, only)))]
