"""Solver auto: HiGHS where it is done at once, and otherwise the search."""

from xlsolver.optimize.best import Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.plain import solve_whole
from xlsolver.optimize.search.compiled import can_compile, warm_up
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solvers import highs
from xlsolver.problem.measures import Measure

_FEW_OFFERS = 600
_SECONDS_TO_TRY = 0.4


def solve_auto(context: Context, best: Best, control: Control) -> None:
    # The search does not know the rules that count a group's suppliers.
    if context.weights[Measure.IN_GROUP] or not can_compile() or not any(context.upper_bounds.orders):
        solve_whole(context, highs.solve, best, control)
        return
    if len(context.problem.offers) <= _FEW_OFFERS:
        solve_whole(context, highs.solve, best, control.within(min(_SECONDS_TO_TRY, control.remaining / 4)))
    if not (best.is_settled or warm_up(control)):
        solve_whole(context, highs.solve, best, control)
    elif not best.is_settled and control.remaining:
        # Imported here, since numba takes a third of a second to load.
        from xlsolver.optimize.search.schedule import search

        search(context, best, control)
