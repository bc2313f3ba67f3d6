"""The way in: a problem to a checked plan, or to the reason why there is none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlsolver.optimize.best import Best
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.conflicts import evident, explain
from xlsolver.optimize.context import Context
from xlsolver.optimize.enumeration import try_every_plan
from xlsolver.optimize.formulation import formulate
from xlsolver.optimize.plain import close_last_gap, solve_whole
from xlsolver.optimize.program import OutOfTimeError
from xlsolver.optimize.search.auto import first_plan, solve_auto
from xlsolver.optimize.search.parameters import PARAMETERS
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.optimize.solvers import solver_named
from xlsolver.optimize.upper_bounds import UnboundedError
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Problem

_STEPS_FOR_A_QUESTION = 2_000
"""So that one hard question about a conflict does not use up the time of all the easy ones."""


def solve(problem: Problem, control: Control, starts: Sequence[Plan] = ()) -> Solution:
    """`starts` are plans to beat. Those that break a term are passed over."""
    control.report(Progress("Solving"))
    if reasons := evident(problem):
        return Solution("infeasible", reasons=reasons)
    best = Best(problem, control)
    # A rough plan to start from only misleads a plain solver's own heuristics, so there it comes last.
    early, late = (starts, ()) if problem.settings.solver == "auto" else ((), starts)
    for plan in early:
        best.consider(plan)
    if not control.stop.is_set():
        try:
            _optimise(Context(problem), best, control)
        except UnboundedError as error:
            return Solution("infeasible", reasons=(error.reason,))
    for plan in late:
        best.consider(plan)
    if best.plan is None and not best.infeasible:
        best.consider(keeping_leftovers(problem, np.array([offer.locked or 0.0 for offer in problem.offers])))
    solution = best.solution()
    if solution.status == "infeasible":
        control.report(Progress("Looking for the conflict"))
        return replace(solution, reasons=explain(problem, has_plan, control))
    return solution


def _optimise(context: Context, best: Best, control: Control) -> None:
    """Gives a first plan however little time is left."""
    solver = context.problem.settings.solver
    try_every_plan(context, best, control)
    if not best.is_settled and solver == "auto":
        solve_auto(context, best, control)
    elif not best.is_settled:
        if control.remaining:
            solve_whole(context, solver_named(solver), best, control)
        if best.plan is None and not best.infeasible:
            first_plan(context, best, control)
    if solver != "auto" or len(context.problem.offers) <= PARAMETERS.very_few_offers:
        close_last_gap(context, solver_named(solver), best, control)


def has_plan(problem: Problem, control: Control) -> bool | None:
    """Whether any plan keeps to the terms, whatever it costs. None if the solver could not tell."""
    # Salvage changes no plan's feasibility, but can leave the orders without an upper bound.
    products = tuple(replace(product, salvage_value=0.0) for product in problem.products)
    try:
        program = formulate(Context(replace(problem, products=products)), control=control).program
    except OutOfTimeError:
        return None
    program = replace(program, costs=np.zeros_like(program.costs)).limited(_STEPS_FOR_A_QUESTION)
    answer = solver_named(problem.settings.solver)(program, control, 1.0)
    if answer.infeasible:
        return False
    return True if answer.values is not None else None
