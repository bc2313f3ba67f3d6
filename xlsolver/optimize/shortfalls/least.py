"""The least shortfalls of a small problem, as where products share a budget or a warehouse.

A solver is asked three times: for the least demand missed, then the least stock, and then the least cost.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import Formulation, formulate
from xlsolver.optimize.program import ONE, Answer, Kind, OutOfTimeError, Program, Sum, add
from xlsolver.optimize.shortfalls.easing import may_run_short, without_needs
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solvers import solver_named
from xlsolver.optimize.upper_bounds import UnboundedError, upper_bounds
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.need_table import most_waiting, product_needs
from xlsolver.problem.plan import Plan
from xlsolver.problem.term_records import Keys, revised
from xlsolver.problem.terms import Need, Problem
from xlsolver.problem.tiers import Floats, leeway

_STEPS = (2_000, 1_000, 300)
"""For each question in turn. The last only decides between equal shortfalls: an engine plans the rest."""


class _Model:
    """The formulation without needs, and beside it sums of what they are missed by."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self.problem, self.rest = problem, without_needs(problem)
        context = Context(self.rest)
        # Orders must still have room to bring the stock that is asked for.
        context.upper_bounds = upper_bounds(self._with_least_stocks())
        draft = formulate(context, control=control).draft
        self._draft, self._columns = draft, {name: i for i, name in enumerate(draft.model.column_names)}
        self.demand: Sum = {}
        self.stock: Sum = {}
        for product in range(len(problem.products)):
            self._add_demand(product)
            self._add_stock(product)
        self.formulation = Formulation(draft.model.build(), draft)

    def _with_least_stocks(self) -> Problem:
        def need(one: Need, keys: Keys) -> Need:
            assert keys[0] is not None and keys[2] is not None
            return replace(one, safety_stock=self.problem.least_stock(keys[0], keys[2]))

        return revised(self.rest, Need, need)

    def _column(self, family: str, period: int, product: int) -> Sum:
        column = self._columns.get(self._draft.name(family, period, product=product))
        return {} if column is None else {column: 1.0}

    def _add_demand(self, product: int) -> None:
        problem, model, needs = self.problem, self._draft.model, product_needs(self.problem)[product]
        unserved: Sum = {}
        for period in range(len(problem.periods)):
            elsewhere = self._column("alternative", period, product)
            add(add(unserved, elsewhere), self._column("waiting", period, product))
            if needs.has_alternative[period] or not elsewhere:
                continue
            model.pay(elsewhere, -(self.rest.needs[period][product].alternative_cost or 0.0))
            if not may_run_short(problem, product):
                add(self.demand, elsewhere)
            self._only_for_want_of_goods(period, product, elsewhere)
        if level := problem.products[product].service_level:
            name = self._draft.name("service_missed", product=product)
            beyond = {model.column(name, math.inf): 1.0}
            model.row(name, add(unserved, beyond, -1.0), most=(1.0 - level) * needs.demand.sum())
            add(self.demand, beyond)

    def _only_for_want_of_goods(self, period: int, product: int, missed: Sum) -> None:
        """Demand that can wait is not given up, and none is refused while there is stock."""
        problem, model = self.problem, self._draft.model
        name = self._draft.name("runs_out", period, product=product)
        most = product_needs(problem)[product].demand[period] + most_waiting(problem, period - 1, product)
        if problem.may_wait(period, product):
            model.row(name, missed, most=0.0)
            return
        runs_out = {model.column(name, 1.0, Kind.CHOICE): 1.0}
        model.row(name, add(dict(missed), runs_out, -most), most=0.0)
        most = self._draft.context.upper_bounds.stock[product][period]
        model.row((*name, "stock"), add(dict(self._draft.stock[period, product]), runs_out, most), most=most)

    def _add_stock(self, product: int) -> None:
        model = self._draft.model
        for period, least in enumerate(product_needs(self.problem)[product].least_stock.tolist()):
            if least:
                name = self._draft.name("stock_missed", period, product=product)
                under = {model.column(name, math.inf): 1.0}
                model.row(name, add(dict(self._draft.stock[period, product]), under), least=least)
                add(self.stock, under)

    def least(self, missed: Sum) -> Program:
        program = self._draft.model.build()
        costs = np.zeros_like(program.costs)
        costs[list(missed)] = list(missed.values())
        return replace(program, constant=0.0, costs=costs)

    def hold(self, missed: Sum, most: float) -> None:
        self._draft.model.row(("held", most), {ONE: 0.0} | missed, most=most + leeway(most) / 100)

    def cheapest(self) -> Program:
        return self._draft.model.build()


def is_surely_short(problem: Problem, control: Control) -> bool:
    """Whether even fractions of packs, trucks and contracts would leave something missed."""
    with suppress(OutOfTimeError, UnboundedError):
        model = _Model(problem, control)
        program = model.least(model.demand | model.stock).relaxed(Kind.CHOICE)
        answer = solver_named(problem.settings.solver)(program, control, 0.0)
        return answer.bound is not None and answer.bound > 1e-3
    return False


def least_shortfalls(problem: Problem, control: Control) -> tuple[Plan | None, bool]:
    """A plan for the problem without its needs, if one is found, and whether no plan misses less."""
    try:
        model = _Model(problem, control)
    except (OutOfTimeError, UnboundedError):
        return None, False
    solve, is_least = solver_named(problem.settings.solver), True
    values: Floats | None = None
    for missed, steps in zip((model.demand, model.stock), _STEPS, strict=False):
        if missed or values is None:
            program = model.least(missed).limited(steps)
            answer = solve(program, control, 0.0, values)
            if (values := _better(program, values, answer)) is None:
                return None, False
            model.hold(missed, reached := program.cost(values))
            is_least &= not exceeds(reached, answer.bound or 0.0)
    assert values is not None
    program = model.cheapest().limited(_STEPS[-1])
    cheapest = _better(program, values, solve(program, control, problem.settings.gap, values))
    return model.formulation.plan(values if cheapest is None else cheapest), is_least


def _better(program: Program, values: Floats | None, answer: Answer) -> Floats | None:
    return min((one for one in (answer.values, values) if one is not None), key=program.cost, default=None)
