"""Conflicts that plain arithmetic proves, before any solver runs."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from xlsolver.optimize.conflicts.awards import contradictions
from xlsolver.optimize.conflicts.overflow import overflows
from xlsolver.optimize.conflicts.shortage import is_only_late, shortages
from xlsolver.optimize.conflicts.spending import overspending
from xlsolver.optimize.conflicts.supply import Supply
from xlsolver.optimize.conflicts.waiting import backorder_remedy
from xlsolver.problem import rules, wording
from xlsolver.problem.breaches import order_breaches
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.wording import Remark, amount

_MOST_REASONS = 10


def evident(problem: Problem) -> tuple[Remark, ...]:
    """Conflicts that each stand alone, then any remedy. With none, there may still be no plan."""
    bans = rules.bans(problem)
    conflicts = chain(
        _bad_locks(problem, bans),
        contradictions(problem, bans),
        shortages(problem, bans),
        overflows(problem),
        overspending(problem),
    )
    found = tuple(islice(conflicts, _MOST_REASONS))
    short = {fact.product or 0 for remark in found for fact in remark.facts if fact.term == "demand"}
    if next(conflicts, None):
        found += (Remark("There are more conflicts beyond these."),)
    late = [product for product in sorted(short) if is_only_late(Supply(problem, product, bans))]
    return (*found, backorder_remedy(problem, late)) if late else found


def _bad_locks(problem: Problem, bans: dict[int, int]) -> Iterator[Remark]:
    for position in np.flatnonzero(offer_table(problem)["locked"] > 0).tolist():
        offer = problem.offers[position]
        assert offer.locked
        lock = offer.fact("locked")
        for text, facts in order_breaches(problem, offer, offer.locked):
            yield Remark(text.replace("The order", "The locked order", 1), (lock, *facts))
        if position in bans:
            text = f"The locked order of {amount(offer.locked)} {wording.order(problem, offer)}"
            yield Remark(
                f"{text} breaks a rule never to use that supplier.", (lock, Fact("rule", rule=bans[position]))
            )
