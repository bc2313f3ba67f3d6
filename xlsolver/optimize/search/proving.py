"""Branching beside the annealing. Each round's result is taken when the annealing has done as much work."""

from concurrent.futures import Executor, Future

import numpy as np

from xlsolver.optimize.search.branching import Tree
from xlsolver.optimize.search.diving import dive
from xlsolver.optimize.search.parameters import Parameters
from xlsolver.optimize.search.relaxation import Relaxation
from xlsolver.optimize.solution import Control


class Prover:
    """The kernels work outside Python's interpreter lock, so a thread is enough to get a core."""

    def __init__(self, root: Relaxation, bound: float, parameters: Parameters, threads: Executor) -> None:
        self._tree, self._ascents, self._threads = Tree(root.apart(), bound), root.ascents, threads
        settings = root.model.context.problem.settings
        self._headway = 0.0 if settings.use_whole_time else parameters.proof_headway
        self._random = np.random.default_rng([settings.seed, 1])
        self._round: Future[tuple[float, Relaxation | None]] | None = None
        self._idle_rounds = 0
        self.due = 0.0
        """The annealing's work by which the round under way should be done."""

    @property
    def is_busy(self) -> bool:
        return self._round is not None

    @property
    def has_prospects(self) -> bool:
        return self._idle_rounds < 2

    def start(self, enough: float, now: float, work: float, control: Control) -> None:
        work = max(work, self._ascents.proof.work, now / 2)
        self.due, self._round = now + work, self._threads.submit(self._grow, enough, work, control)

    def collect(self) -> tuple[float, Relaxation | None]:
        """The bound, and a dive that promises a cheaper plan."""
        assert self._round
        result, self._round = self._round.result(), None
        return result

    def _grow(self, enough: float, work: float, control: Control) -> tuple[float, Relaxation | None]:
        tree, before, until = self._tree, self._tree.promise, self._tree.meter.work + work
        tree.grow(enough, work * (1.0 - self._ascents.diving_share), control)
        leads = []
        for branch in tree.lowest(100 if self._ascents.diving_share else 0):
            if branch.guess < enough and tree.meter.work < until and control.remaining:
                leads.append(dive(branch.relaxation, self._random, control))
        is_idle = tree.promise - before <= self._headway * (enough - before) if np.isfinite(enough) else True
        self._idle_rounds = self._idle_rounds + 1 if is_idle else 0
        if tree.bound >= enough:
            self._idle_rounds = 2
        lead = min((one for one in leads if one.value < enough), key=lambda one: one.value, default=None)
        return min(tree.bound, enough), lead
