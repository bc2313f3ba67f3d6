"""A whole annealing: segments on several workers, with falling temperature and ever stricter limits."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from xlsolver.optimize.search.annealing import HARD, AnnealRun, State
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.parameters import Parameters
from xlsolver.optimize.search.relaxation import Guide
from xlsolver.optimize.solution import Control
from xlsolver.problem.tiers import Floats

GoesOn = Callable[[], bool]
"""Asked before each segment."""


class Annealer:
    def __init__(self, model: SearchModel, parameters: Parameters, executor: Executor) -> None:
        self.model, self.parameters, self.executor = model, parameters, executor
        self.random = np.random.default_rng(model.context.problem.settings.seed)
        self.workers = parameters.workers
        self.lowest: State | None = None
        """The best state met under hard limits. It may still break one."""
        self.spent = 0.0
        """Work, for each worker."""
        self.work_a_move = 1e-3
        self._moves = 0

    def laid_out(self, guide: Guide) -> State:
        """What each product chooses among the bundles that the guide mostly uses."""
        return self._run(guide).laid_out(self.model.locked_orders, guide.usage > 0.4)

    def take(self, guide: Guide, orders: Floats) -> State:
        state = AnnealRun(self.model.packed, self.model.limits, guide, (0,)).laid_out(orders)
        self._keep(state)
        return state

    def anneal(self, guide: Guide, start: State, work: float, temperature: float, goes_on: GoesOn) -> None:
        has_limits = bool(self.model.context.limits)
        segments = max(math.ceil(work / self.parameters.segment), 10 if has_limits else 2)
        for segment in range(segments):
            if not goes_on():
                return
            done, until = segment / segments, (segment + 1) / segments
            run = replace(
                self._run(guide),
                start=start,
                work=work / segments,
                strictness=self._strictness(done) if has_limits and until < 1 else HARD,
                temperatures=(temperature * (1 - done), temperature * (1 - until)),
            )
            start = self._segment(run)
        self._mend(guide, start, work / segments, goes_on)

    def descend(self, guide: Guide, start: State, work: float, goes_on: GoesOn) -> State:
        """Under hard limits throughout: each product in turn, and then moves of every kind."""
        self._mend(guide, start, 0.01, goes_on)
        for sweeps in (True, False):
            segments = math.ceil(work / 2 / self.parameters.segment)
            for _ in range(segments):
                if goes_on():
                    run = replace(self._run(guide), start=self.lowest, work=work / 2 / segments)
                    self._segment(replace(run, sweeps=sweeps, first_move=self._moves))
        return self.lowest or start

    def tighten(self, guide: Guide, unseen: Floats, control: Control) -> None:
        """Allows for so much more in each limit than the kernels count, and mends the lowest state to fit."""
        most = self.model.limits.limits["most"][: len(unseen)]
        most[:] = np.minimum(most, self.model.context.most - unseen)
        start, self.lowest = self.lowest, None
        if start:
            self.descend(guide, start, self.parameters.first_plan / 2, lambda: bool(control.remaining))

    def _mend(self, guide: Guide, start: State | None, work: float, goes_on: GoesOn) -> None:
        """Until there is a valid state, under hard limits and in ever longer segments."""
        until = self.spent + self.parameters.mending
        while not (self.lowest and self.lowest.is_valid) and self.spent < until and goes_on():
            start = self._segment(replace(self._run(guide), start=start, work=work))
            work = min(2 * work, self.parameters.segment)

    def _run(self, guide: Guide) -> AnnealRun:
        return AnnealRun(self.model.packed, self.model.limits, guide, self._seed())

    def _seed(self) -> tuple[int, ...]:
        return (int(self.random.integers(2**62)),)

    def _strictness(self, done: float) -> float:
        (first, last), soft_share = self.parameters.strictness, self.parameters.soft_share
        return first * math.pow(last / first, done / soft_share) if done < soft_share else HARD

    def _segment(self, run: AnnealRun) -> State:
        runs = [replace(run, seed=self._seed()) for _ in range(self.workers)]
        outcomes = [future.result() for future in [self.executor.submit(AnnealRun.run, one) for one in runs]]
        self.spent += run.work
        self._moves += min(outcome.moves for outcome in outcomes)
        self.work_a_move = run.work / max(outcomes[0].moves, 1)
        for outcome in outcomes if run.strictness == HARD else ():
            self._keep(outcome.best)
        return min((outcome.last for outcome in outcomes), key=lambda state: state.objective)

    def _keep(self, state: State) -> None:
        """Any valid state is better than one that is not."""
        lowest = self.lowest
        if lowest is None or (not state.is_valid, state.objective + 1e-6) < (
            not lowest.is_valid,
            lowest.objective,
        ):
            self.lowest = state
