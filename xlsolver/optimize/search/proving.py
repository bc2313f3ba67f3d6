"""Raises the bound on a thread of its own, for as long as that gets anywhere."""

import time
from collections.abc import Callable
from dataclasses import replace
from threading import Event, Thread

import numpy as np

from xlsolver.optimize.best import Best
from xlsolver.optimize.formulation import Formulation, formulate
from xlsolver.optimize.plain import solve_whole
from xlsolver.optimize.program import SHARED, Answer, Kind, OutOfTimeError, Program
from xlsolver.optimize.search.branching import Tree
from xlsolver.optimize.search.multipliers import Multipliers
from xlsolver.optimize.solution import Control, SolverError
from xlsolver.optimize.solvers import highs

FEW_OFFERS = 400
"""Up to here HiGHS proves more than prices do."""
_MANY_OFFERS = 3_000
"""Beyond this, HiGHS gets nowhere with the whole model."""
_FINE_BANDS = 10.0
_HEADWAY = 0.02
"""The share of the gap that must close while the time spent doubles."""
_PATIENCE = 1
"""So many rounds in a row may fall short of that."""


class Prover(Thread):
    """The kernels and HiGHS work outside Python's interpreter lock, so a thread is enough to get a core."""

    def __init__(self, multipliers: Multipliers, best: Best, control: Control) -> None:
        super().__init__(name="highs", daemon=True)
        self.multipliers, self.context, self.best = multipliers, multipliers.model.context, best
        self.control = replace(control, stop=Event())
        self._error: Exception | None = None

    def run(self) -> None:
        try:
            self._prove()
        except OutOfTimeError:
            pass
        except Exception as error:
            self._error = error

    def finish(self) -> None:
        self.control.stop.set()
        self.join(0.3)
        # A plan stands without a proof, so a failed solver matters only where there is none.
        if self._error and (self.best.plan is None or not isinstance(self._error, SolverError)):
            raise self._error

    @property
    def _is_over(self) -> bool:
        return self.best.is_settled or not self.control.remaining

    @property
    def _enough(self) -> float:
        """Only plans that would be a real gain need ruling out."""
        cost = self.best.cost
        return np.inf if cost is None else cost - 0.5 * self.context.problem.settings.gap * abs(cost)

    def _prove(self) -> None:
        offers = len(self.context.problem.offers)
        if offers <= 5 * _MANY_OFFERS:
            self._find_a_plan()
        if offers > FEW_OFFERS:
            self._by_prices()
            self._find_a_plan()
        elif not self.context.has_random_stock:
            self._by_stages()
        if offers <= _MANY_OFFERS and not self._is_over:
            solve_whole(self.context, highs.solve, self.best, self._while_moving())

    def _find_a_plan(self) -> None:
        """One that keeps to every rule, or the proof that there is none, matters more than a bound."""
        if self.best.plan is None and not self._is_over:
            until_found = _Watch(self, lambda: self.best.plan is not None)
            solve_whole(self.context, highs.solve, self.best, replace(self.control, stop=until_found))

    def _by_prices(self) -> None:
        if self._is_over:
            return
        multipliers, control = self.multipliers, self.control
        multipliers.ascend(
            200,
            0.4,
            0.02,
            _FINE_BANDS,
            control.within(
                control.remaining / (8 if multipliers.seconds_a_round < control.remaining / 1000 else 2)
            ),
        )
        began = time.monotonic()
        if (bound := multipliers.bound(control)) is None:
            return
        self.best.prove(bound)
        tree, idle = Tree(multipliers, bound, time.monotonic() - began), 0
        seconds = max(300 * multipliers.seconds_a_round + 12 * (time.monotonic() - began), 0.5)
        while not self._is_over and seconds < 4 * control.remaining:
            before = tree.promise
            seconds = seconds if control.remaining > 2.5 * seconds else control.remaining
            bound = tree.grow(self._enough, _FINE_BANDS, control.within(seconds))
            self.best.prove(min(bound, self._enough))
            least = 0.0 if self.context.problem.settings.use_whole_time else _HEADWAY
            idle = idle + 1 if tree.promise - before <= least * (self._enough - before) else 0
            if idle > _PATIENCE or bound >= self._enough:
                return
            seconds *= 2

    def _by_stages(self) -> None:
        """Whole trucks and contracts first, then whole tiers too."""
        formulation = self._formulate()
        program = formulation.program
        shared_kinds = program.kinds * (program.owners == SHARED)
        if shared_kinds.any():
            self._tighten(formulation, replace(program, kinds=shared_kinds), 0.8, **highs.QUICK_NODES)
        if self.context.has_curves and not self._is_over:
            formulation = self._formulate()
        self._tighten(formulation, formulation.program.relaxed(Kind.UNITS), 0.5)

    def _formulate(self) -> Formulation:
        return formulate(self.context, near=[self.best.plan] if self.best.plan else [], control=self.control)

    def _tighten(self, formulation: Formulation, program: Program, share: float, **options: object) -> None:
        if self._is_over or self.best.cost is None:
            return
        enough = self._enough

        def watch(answer: Answer) -> None:
            if answer.bound is not None:
                self.best.prove(min(answer.bound, enough))

        control = self._while_moving().within(share * self.control.remaining)
        gap = 0.5 * self.context.problem.settings.gap
        answer = highs.prove(program, control, gap, watch, objective_bound=enough, **options)
        watch(Answer(bound=enough) if answer.infeasible else answer)
        if answer.values is not None:
            self.best.consider(formulation.plan(answer.values))

    def _while_moving(self) -> Control:
        began = time.monotonic()

        def has_stalled() -> bool:
            return self.best.has_stood_still(max(5.0, (time.monotonic() - began) / 2), since=began)

        return replace(self.control, stop=_Watch(self, has_stalled))


class _Watch(Event):
    """Set when the prover is done, or when something else has come about."""

    def __init__(self, prover: Prover, has_happened: Callable[[], bool]) -> None:
        super().__init__()
        self._prover, self._has_happened = prover, has_happened

    def is_set(self) -> bool:
        return self._prover.control.stop.is_set() or self._prover.best.is_settled or self._has_happened()
