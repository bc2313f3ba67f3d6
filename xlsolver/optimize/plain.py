"""The whole model, handed to one solver."""

from xlsolver.optimize.best import ROUNDING, Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import Formulation, formulate
from xlsolver.optimize.program import Answer, Kind, OutOfTimeError
from xlsolver.optimize.solution import Control, relative_gap
from xlsolver.optimize.solvers import Solve
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import Floats

_MOST_ROUNDS = 40
_QUICK_OFFERS = 3000


def solve_whole(context: Context, solve: Solve, best: Best, control: Control) -> Plan | None:
    """Returns the solver's last plan, whether or not the pricing passed it.

    Under recourse the model is exact only at the plans it was built near, so it is solved again near each.
    """
    problem = context.problem
    near = [best.plan] if best.plan else []
    for _ in range(_MOST_ROUNDS if context.has_curves else 1):
        try:
            formulation = formulate(context, best.plan, near=near, control=control)
        except OutOfTimeError:
            break
        this_round = control.within(control.remaining / 2) if context.has_curves and not near else control
        # A little below the Gap setting, so that rounding cannot cost the proof.
        plan = _solve_once(formulation, solve, best, this_round, 0.9 * problem.settings.gap)
        if best.is_settled or not control.remaining:
            return plan
        if plan is not None:
            near.append(plan)
    return near[-1] if near else None


def close_last_gap(context: Context, solve: Solve, best: Best, control: Control) -> None:
    """A plan within the Gap setting may still be a few cents dear. Where it is quick, take those too."""
    gap = relative_gap(best.cost, best.bound) or 0.0
    if (
        best.plan
        and control.remaining
        and best.is_close_enough
        and ROUNDING < gap < 1e-3
        and len(context.problem.offers) <= _QUICK_OFFERS
    ):
        _solve_once(formulate(context, best.plan, near=[best.plan]), solve, best, control.within(3.0), 0.0)


def _solve_once(
    formulation: Formulation, solve: Solve, best: Best, control: Control, gap: float
) -> Plan | None:
    def watch(answer: Answer) -> None:
        if answer.values is not None:
            best.consider(formulation.plan(answer.values))
        best.prove(answer.bound)

    start = formulation.start if best.plan else None
    answer = solve(formulation.program, control, gap, start, watch)
    best.infeasible = answer.infeasible and best.plan is None
    plan = None if answer.values is None else _checked_plan(formulation, answer.values, solve, best)
    best.prove(answer.bound)
    return plan


def _checked_plan(formulation: Formulation, values: Floats, solve: Solve, best: Best) -> Plan:
    """Where rounding the whole columns broke a term, the fractional ones are solved again to fit them."""
    plan = formulation.plan(values)
    if not best.consider(plan):
        program = formulation.program
        again = solve(
            program.fixed(program.kinds > 0, values).relaxed(Kind.CHOICE), Control.lasting(0.5), 0.0
        )
        if again.values is not None:
            plan = formulation.plan(again.values)
            best.consider(plan)
    return plan
