"""The search's best plan and bound, and their way to the pricing, which has the last word."""

import logging
import math
import time
from dataclasses import replace

import numpy as np

from xlsolver.optimize.best import ROUNDING, Best
from xlsolver.optimize.refining import refine
from xlsolver.optimize.search.annealer import Annealer
from xlsolver.optimize.search.annealing import State
from xlsolver.optimize.search.relaxation import Guide
from xlsolver.optimize.solution import Control, relative_gap
from xlsolver.problem.pricing import price

_log = logging.getLogger(__name__)
_MOST_MENDINGS = 5


class Incumbent:
    def __init__(self, annealer: Annealer, best: Best) -> None:
        self.annealer, self.best, self._model, problem = annealer, best, annealer.model, best.problem
        self.bound = -math.inf if best.bound is None else best.bound
        """The one that the search acts on. HiGHS's may be higher, but comes at no fixed step."""
        self.has_recourse = any(map(problem.uses_recourse, range(len(problem.products))))
        self.seconds_to_price = 0.0
        """Only for ending in time."""
        self._priced: State | None = None
        self._refined: tuple[State, float] | None = None

    @property
    def gap(self) -> float:
        gap = relative_gap(self.best.cost, self.bound)
        return math.inf if gap is None else gap

    @property
    def is_proven(self) -> bool:
        is_hopeless = self.best.plan is None and self.best.infeasible
        return is_hopeless or self.gap <= max(self.best.problem.settings.gap, ROUNDING)

    @property
    def enough(self) -> float:
        """Only plans that would be a real gain need ruling out."""
        cost = self.best.cost
        return math.inf if cost is None else cost - 0.5 * self.best.problem.settings.gap * abs(cost)

    def prove(self, bound: float | None, step: str) -> None:
        """A relaxation that has no solution is not trusted to say that the problem has none."""
        if bound is not None and self.bound < bound < 1e100:
            self.bound = bound
            self.best.prove(bound)
        self.trace(step)

    def price(self, guide: Guide, step: str, control: Control) -> None:
        """Offers the lowest state. Where that just misses a limit, it is mended and offered again."""
        for _ in range(_MOST_MENDINGS):
            lowest, began = self.annealer.lowest, time.monotonic()
            # Under recourse, a plan from between two steps could by luck beat that of a longer run.
            if not lowest or lowest is self._priced or (self.has_recourse and not control.remaining):
                break
            self._priced, plan = lowest, self._model.plan(lowest.amounts)
            is_valid = self.best.consider(plan)
            self.seconds_to_price = time.monotonic() - began
            if is_valid:
                break
            step += ", which breaks a term"
            if self.has_recourse or not lowest.is_valid:
                break
            reached = price(self.best.problem, plan).reached
            counted = lowest.amounts[self._model.limits.limits["slot"][: len(reached)]]
            self.annealer.tighten(
                guide, np.where(reached > self._model.context.most, reached - counted, 0.0), control
            )
        self.trace(step)

    def refine(self, effort: float, control: Control) -> None:
        """Under recourse, simulation decides the quantities."""
        lowest = self.annealer.lowest
        is_new = not self._refined or self._refined[0] is not lowest or self._refined[1] < effort
        if self.has_recourse and lowest and is_new and not self.is_proven and control.remaining:
            self._refined, control = (lowest, effort), replace(control, effort=effort * control.effort)
            self.best.consider(refine(self._model.context, self._model.plan(lowest.amounts), control))
            self.trace("refining")

    def trace(self, step: str) -> None:
        _log.debug(
            "%s: cost %s, bound %.2f, work %.2f", step, self.best.cost, self.bound, self.annealer.spent
        )
