"""A rule that asks for several suppliers is met by the smallest order there is."""

import math
from collections.abc import Iterator

import numpy as np

from xlsolver.analysis.notes.case import Case, units
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.rules import offers_under
from xlsolver.problem.terms import Fact, Problem, Rule, RuleKind
from xlsolver.problem.wording import amount, percent

_TOKEN = 0.05
_REAL = 0.2
"""Shares: of one that is no real source, and of one that is."""


def token_award_cases(problem: Problem, plan: Plan, price: Price) -> Iterator[Case]:
    suppliers = offer_table(problem).supplier
    for position, rule in enumerate(problem.rules):
        if rule.kind is not RuleKind.LEAST_SUPPLIERS or (count := int(rule.amount)) < 2 or rule.before:
            continue
        under = offers_under(problem, rule)
        ordered = np.bincount(suppliers[under], plan.orders[under], len(problem.suppliers))
        values = np.bincount(suppliers[under], price.purchase[under], len(problem.suppliers))
        last = int(np.argsort(-values, kind="stable")[min(count, len(values)) - 1])
        is_least = rule.product is not None and ordered[last] <= 1 and ordered[last] < _REAL * ordered.sum()
        if ordered[last] and (is_least or values[last] < _TOKEN * values.sum()):
            what = rule.group if rule.product is None else problem.products[rule.product].name
            text = (
                f"The rule of at least {amount(count)} suppliers is met by a token award:"
                f" {problem.suppliers[last].name} gets {units(ordered[last])} of {units(ordered.sum())} units"
                f"{what and f' of {what}'}. {_remedy(rule, count)}"
            )
            yield Case("token award", float(values.sum()), text, (Fact("rule", rule=position),))


def _remedy(rule: Rule, count: int) -> str:
    """The others at their most leave the last a real share."""
    most = max(math.floor(100 * (1 - min(_REAL, 1 / count)) / (count - 1)), math.ceil(100 / count)) / 100
    words = "spend share at most" if rule.product is None else "share at most"
    return f'For a real share, add the rule "{words}" with the Amount {percent(most)} and the same Product.'
