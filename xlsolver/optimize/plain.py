"""The whole model, handed to one solver."""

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
_QUICK_OFFERS = 3000


def solve_whole(context: Context, solve: Solve, best: Best, control: Control) -> None:
    problem = context.problem
    has_floors = any(
        problem.stock_is_random(product) and not has_few_branches(problem, product)
        for product in range(len(problem.products))
    )
    with suppress(OutOfTimeError):
        if not has_floors and not context.has_curves:
            _solve_once(formulate(context, best.plan, control=control), solve, best, control)
            return
        near = [best.plan] if best.plan else []
        if has_floors:
            near += _fractional_plans(context, solve, best, control.within(control.remaining / 5), near)
        if near and not best.plan:
            near.append(_refined(context, near[-1], best, control.within(control.remaining / 4)))
        _solve_in_rounds(context, solve, best, control, near)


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


def _solve_in_rounds(context: Context, solve: Solve, best: Best, control: Control, near: list[Plan]) -> None:
    """Under recourse the model is exact only at the plans that it was built near, so each is added."""
    for turn in range(_MOST_ROUNDS):
        if best.is_settled or not control.remaining:
            return
        formulation = formulate(context, best.plan, near=near, control=control)
        this_round = control.within(control.remaining * (0.8 if turn else 0.5))
        plan = _solve_once(formulation, solve, best, this_round)
        is_solved = this_round.remaining > 0
        if best.is_settled or (is_solved and (not plan or any(_is_same(context, plan, one) for one in near))):
            return
        share = 0.9 if turn and not is_solved else 0.4
        rough = plan or best.plan or Plan.empty(context.problem)
        near.append(_refined(context, rough, best, control.within(share * control.remaining)))
        near += [plan] if plan and is_solved else []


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
        and control.remaining
        and best.is_close_enough
        and ROUNDING < gap < 1e-3
        and len(context.problem.offers) <= _QUICK_OFFERS
    ):
        _solve_once(formulate(context, best.plan, near=[best.plan]), solve, best, control.within(3.0), 0.0)


def _solve_once(
    formulation: Formulation, solve: Solve, best: Best, control: Control, gap: float | None = None
) -> Plan | None:
    def watch(answer: Answer) -> None:
        if answer.values is not None:
            best.consider(formulation.plan(answer.values))
        best.prove(answer.bound)

    # A little below the Gap setting, so that rounding cannot cost the proof.
    gap = 0.9 * best.problem.settings.gap if gap is None else gap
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
