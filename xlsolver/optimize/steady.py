"""Steady plans: an order that the workbook holds changes only where that is needed, or clearly pays.

The held plan is mended with a cost on each change. A fresh plan replaces it only if it saves more than that.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.best import Best
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.conflicts import evident
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import formulate
from xlsolver.optimize.program import Kind, OutOfTimeError
from xlsolver.optimize.search.auto import can_search
from xlsolver.optimize.search.compiled import warm_up
from xlsolver.optimize.search.parameters import PARAMETERS
from xlsolver.optimize.search.whole_model import NO_SUBMODELS, Rationed
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.optimize.solvers import Solve, solver_named
from xlsolver.optimize.upper_bounds import UnboundedError
from xlsolver.problem.levels import reacting_products
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE, Floats

CHANGE_COST = 0.005
"""Changing, dropping or adding an order must save this share of its value. Moving one is two changes."""
MOST_PREMIUM = 0.002
"""A fresh plan that saves this share of the whole cost is taken, however many orders it changes."""
_PLAIN_STEPS = 200


@dataclass(frozen=True, eq=False)
class Held:
    orders: Floats
    """By offer position, and each within its offer's terms."""
    is_current: bool
    """The inputs are still those that it was made for."""

    def solve(self, problem: Problem, control: Control, starts: Sequence[Plan] = ()) -> Solution:
        """Levels are not held, since the record of a plan has only their expected quantities."""
        if reacting_products(problem) or evident(problem):
            return planning.solve(problem, control, starts)
        kept = self._kept(problem, control)
        if kept.plan is None or kept.cost is None:
            return planning.solve(problem, control, starts)
        cost = kept.cost

        def report(progress: Progress) -> None:
            control.report(
                replace(progress, cost=cost if progress.cost is None else min(cost, progress.cost))
            )

        fresh = planning.solve(problem, replace(control, report=report), starts)
        if fresh.plan and fresh.cost is not None and fresh.cost <= cost + 1e-9 * abs(cost):
            more_changes = self._changes(problem, fresh.plan) - self._changes(problem, kept.plan)
            if more_changes <= 0 or cost - fresh.cost > min(more_changes, MOST_PREMIUM * abs(fresh.cost)):
                return fresh
        kept.prove(fresh.bound)
        kept.has_stalled = fresh.stalled
        return replace(kept.solution(), premium=0.0 if fresh.cost is None else max(cost - fresh.cost, 0.0))

    def _change_costs(self, problem: Problem) -> Floats:
        """A new order counts like its product's usual one, or else a sliver would top up most cheaply."""
        values, placed = np.zeros(len(self.orders)), np.flatnonzero(self.orders).tolist()
        values[placed] = [problem.offers[i].prices.total(self.orders[i]) for i in placed]
        products = offer_table(problem).product
        usual = np.bincount(products, values) / np.bincount(products, self.orders > 0).clip(min=1)
        return CHANGE_COST * np.where(self.orders > 0, values, usual[products])

    def _changes(self, problem: Problem, plan: Plan) -> float:
        return float(self._change_costs(problem)[np.abs(plan.orders - self.orders) > TOLERANCE].sum())

    def _kept(self, problem: Problem, control: Control) -> Best:
        """Of the held plan as it stands and as it is mended, the cheaper with its changes."""
        quiet, plans = replace(control, report=lambda _: None), [keeping_leftovers(problem, self.orders)]
        with suppress(UnboundedError, OutOfTimeError):
            plans += self._mended(Context(problem), plans[0], control)
        priced = [Best(problem, quiet) for _ in plans]
        for best, plan in zip(priced, plans, strict=True):
            best.consider(plan)

        def weight(best: Best) -> float:
            return (
                np.inf
                if best.plan is None or best.cost is None
                else best.cost + self._changes(problem, best.plan)
            )

        return min(priced, key=weight)

    def _mended(self, context: Context, plan: Plan, control: Control) -> list[Plan]:
        problem, plans = context.problem, list[Plan]()
        if problem.settings.solver == "auto" and can_search(context):
            if len(problem.offers) <= PARAMETERS.few_offers:
                plans, is_solved = self._by_whole_model(
                    context, plan, Rationed(PARAMETERS.glance, **NO_SUBMODELS), control
                )
                if is_solved:
                    return plans
            if warm_up(control):
                # Imported here, since numba takes a third of a second to load.
                from xlsolver.optimize.search.mending import nearest_plan

                costs = self._change_costs(problem)
                return [
                    *plans,
                    nearest_plan(context, plan, costs, not self.is_current, control.without_deadline()),
                ]
        return self._by_whole_model(
            context, plan, solver_named(problem.settings.solver), control, _PLAIN_STEPS
        )[0]

    def _by_whole_model(
        self, context: Context, plan: Plan, solve: Solve, control: Control, most_steps: float = np.inf
    ) -> tuple[list[Plan], bool]:
        """Its plan, if any, and whether it was solved to the end."""
        formulation = formulate(context, plan, near=[plan], control=control)
        draft, model = formulation.draft, formulation.draft.model
        for position, cost in enumerate(self._change_costs(context.problem).tolist()):
            if position in draft.orders and (cost or self.is_current):
                ordered, held = draft.ordered(position), float(self.orders[position])
                changed = model.column(
                    draft.offer_name("changed", position), 1.0 - self.is_current, Kind.CHOICE
                )
                room = max(context.upper_bounds.orders[position] - held, 0.0)
                model.row(draft.offer_name("not_more", position), ordered | {changed: -room}, most=held)
                model.row(draft.offer_name("not_less", position), ordered | {changed: held}, least=held)
                model.pay({changed: cost})
        formulation = replace(formulation, program=model.build().limited(most_steps))
        gap = context.problem.settings.gap
        answer = solve(formulation.program, control, gap, formulation.start, None)
        plans = [] if answer.values is None else [formulation.plan(answer.values)]
        return plans, formulation.program.is_solved_by(answer, gap)
