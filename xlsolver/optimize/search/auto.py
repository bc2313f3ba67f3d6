"""Solver auto: HiGHS where it is done at once, and otherwise the search. docs/search.md has the method."""

import logging
from dataclasses import replace

from xlsolver.optimize.best import Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.plain import solve_whole
from xlsolver.optimize.search.compiled import can_compile, warm_up
from xlsolver.optimize.search.parameters import PARAMETERS
from xlsolver.optimize.search.terms import is_one_sale, unknown_terms
from xlsolver.optimize.search.whole_model import NO_SUBMODELS, Rationed
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solvers import highs

_log = logging.getLogger(__name__)


def can_search(context: Context) -> bool:
    if unknown := unknown_terms(context):
        _log.debug("the search does not know %s", ", ".join(unknown))
    return not unknown and can_compile() and any(context.upper_bounds.orders)


def solve_auto(context: Context, best: Best, control: Control) -> None:
    """Gives a first plan even where no time is left."""
    if not can_search(context):
        solve_whole(context, highs.solve, best, control)
        return
    most_offers = PARAMETERS.very_few_offers if is_one_sale(context.problem) else PARAMETERS.few_offers
    if len(context.problem.offers) <= most_offers and control.remaining:
        solve_whole(context, Rationed(PARAMETERS.glance, **NO_SUBMODELS), best, control)
        _log.debug("a glance by HiGHS: cost %s, bound %s", best.cost, best.bound)
    if best.is_settled or control.stop.is_set():
        return
    if warm_up(control):
        _search(context, best, control)
    else:
        solve_whole(context, highs.solve, best, control)


def first_plan(context: Context, best: Best, control: Control) -> None:
    """For another solver that has found none. Only Stop cuts it short."""
    if not control.stop.is_set() and can_search(context) and warm_up(control):
        _search(context, best, replace(control, effort=0.0))


def _search(context: Context, best: Best, control: Control) -> None:
    # Imported here, since numba takes a third of a second to load.
    from xlsolver.optimize.search.schedule import search

    search(context, best, control)
