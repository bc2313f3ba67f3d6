"""The one formulation of the problem as a mixed-integer program."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation.buying import add_order, add_suppliers, add_truck_totals
from xlsolver.optimize.formulation.draft import Draft
from xlsolver.optimize.formulation.stocking import add_product
from xlsolver.optimize.program import SHARED, Builder, Program, evaluate
from xlsolver.optimize.settling import settle_stock
from xlsolver.optimize.solution import Control
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import JUST_ABOVE, Floats


@dataclass(frozen=True, eq=False)
class Formulation:
    program: Program
    draft: Draft

    @property
    def start(self) -> Floats:
        """The whole columns' values in the plan that this was built around."""
        return np.array(self.draft.model.start, float)

    def orders(self, values: Floats) -> Floats:
        """By offer position, as the values have them, fractions included."""
        orders = np.zeros(len(self.draft.plan.orders))
        for position, order in self.draft.orders.items():
            quantity = round(evaluate(order.amount, values), 9)
            orders[position] = quantity if quantity > JUST_ABOVE / 100 else 0.0
        return orders

    def plan(self, values: Floats) -> Plan:
        """The decisions in a solver's values, with its rounding errors taken out."""
        draft, problem = self.draft, self.draft.context.problem
        values = np.where(self.program.kinds > 0, np.round(values), values).clip(
            self.program.lower, self.program.upper
        )
        plan = Plan.empty(problem)
        plan.orders[:] = self.orders(values)
        for key, booked in draft.trucks.items():
            plan.trucks[key] = evaluate(booked, values)
        for cell, stock in draft.stock.items():
            plan.stock[cell] = round(evaluate(stock, values), 9)
        for cell, alternative in draft.alternative.items():
            plan.alternative[cell] = round(evaluate(alternative, values), 9)
        for product in range(len(problem.products)):
            settle_stock(problem, plan, product)
        return plan


def formulate(
    context: Context,
    plan: Plan | None = None,
    near: Sequence[Plan] = (),
    control: Control | None = None,
) -> Formulation:
    """Raises `OutOfTimeError` once `control` has no time left."""
    problem = context.problem
    draft = Draft(context, plan or Plan.empty(problem), near, Builder(control))
    for product in range(len(problem.products)):
        draft.model.owner = product
        for position in problem.product_offers[product]:
            add_order(draft, position)
        add_product(draft, product)
    draft.model.owner = SHARED
    add_suppliers(draft)
    add_truck_totals(draft)
    for position, limit in enumerate(context.limits):
        draft.model.row((limit.name,), draft.limit_sums[position], most=limit.most)
    return Formulation(draft.model.build(), draft)
