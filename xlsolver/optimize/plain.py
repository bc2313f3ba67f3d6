"""The whole model, handed to one solver."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xlsolver.optimize.best import ROUNDING, Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import Formulation, formulate
from xlsolver.optimize.formulation.branches import has_few_branches
from xlsolver.optimize.program import Answer, Kind, OutOfTimeError
from xlsolver.optimize.refining import refine
from xlsolver.optimize.solution import Control, relative_gap
from xlsolver.optimize.solvers import Solve
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import Floats

_MOST_ROUNDS, _FRACTIONAL_ROUNDS = 40, 2
_FIRST_ROUND_STEPS, _LAST_GAP_STEPS = 200, 300
_FIRST_PLAN_STEPS, _USUAL_STEPS = 50, 2_000
"""For a part of the usual effort. At the whole of it, a plain solver goes on until the gap is closed."""
_LAST_GAP_WORK = 150_000
"""Steps times the model's weights, since a step takes longer in a larger model."""
_QUICK_OFFERS = 3000
_REFITTING_SECONDS = 2.0


def solve_whole(
    context: Context, solve: Solve, best: Best, control: Control, most_steps: float = math.inf
) -> None:
    """`most_steps` is for each call of the solver."""
    problem = context.problem
    if control.effort < 1.0:
        most_steps = min(most_steps, _FIRST_PLAN_STEPS + control.effort * _USUAL_STEPS)
    has_floors = any(
        problem.stock_is_random(product) and not has_few_branches(problem, product)
        for product in range(len(problem.products))
    )
    with suppress(OutOfTimeError):
        if not has_floors and not context.has_curves:
            _solve_once(formulate(context, best.plan, control=control), solve, best, control, most_steps)
            return
        near = [best.plan] if best.plan else []
        if has_floors:
            near += _fractional_plans(context, solve, best, control, near)
        if near and not best.plan:
            near.append(_refined(context, near[-1], best, control))
        _solve_in_rounds(context, solve, best, control, near, most_steps)


def _fractional_plans(
    context: Context, solve: Solve, best: Best, control: Control, near: list[Plan]
) -> list[Plan]:
    """With fractions allowed, a solve is quick, and shows where the model is still too hopeful."""
    plans: list[Plan] = []
    with suppress(OutOfTimeError):
        for _ in range(_FRACTIONAL_ROUNDS):
            formulation = formulate(context, near=[*near, *plans], control=control)
            answer = solve(formulation.program.relaxed(Kind.CHOICE), control, 0.0)
            if answer.values is None:
                break
            best.prove(answer.bound)
            plan = formulation.plan(answer.values)
            plans.append(replace(plan, orders=formulation.orders(answer.values)))
    return plans


def _solve_in_rounds(
    context: Context, solve: Solve, best: Best, control: Control, near: list[Plan], most_steps: float
) -> None:
    """Under recourse the model is exact only at the plans that it was built near, so each is added.

    A round that is not solved within its steps gives the next one more.
    """
    steps = min(_FIRST_ROUND_STEPS, most_steps)
    for _ in range(_MOST_ROUNDS):
        if best.is_settled or not control.remaining:
            return
        formulation = formulate(context, best.plan, near=near, control=control)
        plan, is_solved = _solve_once(formulation, solve, best, control, steps)
        if best.is_settled or (is_solved and (not plan or any(_is_same(context, plan, one) for one in near))):
            return
        near.append(_refined(context, plan or best.plan or Plan.empty(context.problem), best, control))
        if is_solved:
            near += [plan] if plan else []
        elif steps < most_steps:
            steps = min(4 * steps, most_steps)
        else:
            return


def _refined(context: Context, rough: Plan, best: Best, control: Control) -> Plan:
    if (plan := refine(context, rough, control)) is not rough:
        best.consider(plan)
    return plan


def _is_same(context: Context, plan: Plan, other: Plan) -> bool:
    return np.allclose(plan.orders, other.orders) and (
        not context.has_curves or np.allclose(plan.stock, other.stock)
    )


def close_last_gap(context: Context, solve: Solve, best: Best, control: Control) -> None:
    """A plan within the Gap setting may still be a few cents dear. Where it is quick, take those too."""
    gap = relative_gap(best.cost, best.bound) or 0.0
    if (
        best.plan
        and control.effort >= 1.0
        and control.remaining
        and best.is_close_enough
        and ROUNDING < gap < 1e-3
        and len(context.problem.offers) <= _QUICK_OFFERS
    ):
        with suppress(OutOfTimeError):
            formulation = formulate(context, best.plan, near=[best.plan], control=control)
            steps = min(_LAST_GAP_STEPS, _LAST_GAP_WORK // (formulation.program.matrix.nnz + 1) + 1)
            _solve_once(formulation, solve, best, control, steps, 0.0)


def _solve_once(
    formulation: Formulation,
    solve: Solve,
    best: Best,
    control: Control,
    most_steps: float,
    gap: float | None = None,
) -> tuple[Plan | None, bool]:
    """Its plan, and whether more steps would be of no use."""

    def watch(answer: Answer) -> None:
        if answer.values is not None:
            best.consider(formulation.plan(answer.values))
        best.prove(answer.bound)

    # A little below the Gap setting, so that rounding cannot cost the proof.
    gap = 0.9 * best.problem.settings.gap if gap is None else gap
    start = formulation.start if best.plan else None
    program = formulation.program.limited(most_steps)
    answer = solve(program, control, gap, start, watch)
    best.infeasible = answer.infeasible and best.plan is None
    plan = None if answer.values is None else _checked_plan(formulation, answer.values, solve, best)
    best.prove(answer.bound)
    return plan, program.is_solved_by(answer, gap)


def _checked_plan(formulation: Formulation, values: Floats, solve: Solve, best: Best) -> Plan:
    """Where rounding the whole columns broke a term, the fractional ones are solved again to fit them."""
    plan = formulation.plan(values)
    if not best.consider(plan):
        program = formulation.program
        again = solve(
            program.fixed(program.kinds > 0, values).relaxed(Kind.CHOICE),
            Control.lasting(_REFITTING_SECONDS),
            0.0,
        )
        if again.values is not None:
            plan = formulation.plan(again.values)
            best.consider(plan)
    return plan
