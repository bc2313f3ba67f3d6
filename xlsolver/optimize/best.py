"""The best checked plan and the best proven bound so far."""

import logging
from dataclasses import replace
from threading import Lock, current_thread

from xlsolver.optimize.settling import without_idle_stock
from xlsolver.optimize.solution import Control, Progress, Solution, Status, relative_gap
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price, price
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import money

FALSE_BOUNDS = logging.getLogger(__name__)
"""Told of each bound above a checked plan. That is a fault in a solver or a model, and fails any test."""
ROUNDING = 1e-7
"""A gap this small is the solvers' arithmetic, so it counts as none even where the Gap setting is 0."""


class Best:
    def __init__(self, problem: Problem, control: Control) -> None:
        self.problem, self.control = problem, control
        self.plan: Plan | None = None
        self.price: Price | None = None
        self.infeasible = False
        self.has_stalled = False
        self._bound: float | None = None
        self._lock, self._thread = Lock(), current_thread()
        self._reported = Progress("Solving")

    @property
    def cost(self) -> float | None:
        return self.price.total if self.price else None

    @property
    def bound(self) -> float | None:
        return self._bound if self._bound is None or self.cost is None else min(self._bound, self.cost)

    @property
    def is_close_enough(self) -> bool:
        return self._is_within_gap(self.cost)

    @property
    def is_settled(self) -> bool:
        return (self.infeasible and self.plan is None) or self.is_close_enough

    def consider(self, plan: Plan) -> bool:
        """Price a plan, and keep it if it is the cheapest so far. Returns whether it keeps to every term."""
        plan = without_idle_stock(self.problem, plan)
        priced = price(self.problem, plan)
        with self._lock:
            if not priced.breaches and (self.price is None or priced.total < self.price.total):
                self.plan, self.price = plan, priced
                if self._bound is not None and self._is_refuted(self._bound):
                    # The lower bounds before it may come from the same mistake.
                    self._bound = None
        self.report()
        return not priced.breaches

    def prove(self, bound: float | None) -> None:
        if bound is not None and (self._bound is None or bound > self._bound):
            self._bound = None if self._is_refuted(bound) else bound
            self.report()

    def _is_refuted(self, bound: float) -> bool:
        if self.price is None:
            return False
        cost = self.price.total
        if bound <= cost + 1e-6 * max(abs(cost), 1.0) + 4 * self.price.sampling_error:
            return False
        FALSE_BOUNDS.warning(
            "A solver claimed that no plan costs less than %s, but a checked plan costs %s."
            " The claim is withdrawn.",
            money(bound),
            money(cost),
        )
        return True

    def report(self) -> None:
        """Tell the caller of any news, but only on the caller's own thread."""
        if (
            current_thread() is self._thread
            and (progress := Progress("Solving", self.cost, self.bound)) != self._reported
        ):
            self._reported = progress
            self.control.report(progress)

    def solution(self) -> Solution:
        with self._lock:
            return replace(self._solution(), repeatable=not self.control.cut_short.is_set())

    def _is_within_gap(self, cost: float | None) -> bool:
        gap = relative_gap(cost, self.bound)
        return gap is not None and gap <= max(self.problem.settings.gap, ROUNDING)

    def _solution(self) -> Solution:
        stopped = self.control.stop.is_set()
        if self.price is None:
            if self.infeasible:
                return Solution("infeasible", stopped=stopped)
            return Solution("no plan found", bound=self.bound, stopped=stopped)
        # A sampled cost proves nothing unless its error fits within the gap too.
        is_proven = self._is_within_gap(self.price.total + 3 * self.price.sampling_error)
        status: Status = "optimal" if is_proven else "feasible"
        stalled = self.has_stalled and not is_proven
        return Solution(status, self.plan, self.price, self.bound, stopped=stopped, stalled=stalled)
