"""Branching beside the annealing. Each round's result is taken when the annealing has done as much work."""

from concurrent.futures import Executor, Future

import numpy as np

from xlsolver.optimize.search.branching import Tree
from xlsolver.optimize.search.diving import dive
from xlsolver.optimize.search.parameters import Parameters
from xlsolver.optimize.search.relaxation import Relaxation
from xlsolver.optimize.solution import Control

_PATIENCE = 3
"""Rounds in a row without headway."""


class Prover:
    """The kernels work outside Python's interpreter lock, so a thread is enough to get a core."""

    def __init__(self, root: Relaxation, bound: float, parameters: Parameters, threads: Executor) -> None:
        self._tree, self._threads, settings = (
            Tree(root.apart(), bound),
            threads,
            root.model.context.problem.settings,
        )
        self._least_work = root.ascents.proof.work
        has_contracts = bool(root.packed.suppliers["has_contract"].any())
        self._diving_share = parameters.diving_share * (root.decides_thresholds or has_contracts)
        self._headway = 0.0 if settings.use_whole_time else parameters.proof_headway
        self._random = np.random.default_rng([settings.seed, 1])
        self._round: Future[tuple[float, list[Relaxation]]] | None = None
        self._leads: list[Relaxation] = []
        self._idle_rounds = 0
        self.due = 0.0
        """The annealing's work by which the round under way should be done."""

    @property
    def is_busy(self) -> bool:
        return self._round is not None

    @property
    def has_prospects(self) -> bool:
        """Only to be asked while it is not busy."""
        return self._idle_rounds < _PATIENCE

    def start(self, enough: float, now: float, control: Control) -> None:
        work = max(self._least_work, now / 4)
        self.due, self._round = now + work, self._threads.submit(self._grow, enough, work, control)

    def collect(self) -> float:
        """The bound."""
        assert self._round
        (bound, leads), self._round = self._round.result(), None
        self._leads += leads
        return bound

    def take_lead(self, enough: float) -> Relaxation | None:
        """Of the dives since the last call, the one that promises the cheapest plan."""
        leads, self._leads = self._leads, []
        return min((one for one in leads if one.value < enough), key=lambda one: one.value, default=None)

    def _grow(self, enough: float, work: float, control: Control) -> tuple[float, list[Relaxation]]:
        tree, before, until = self._tree, self._tree.promise, self._tree.meter.work + work
        tree.grow(enough, work * (1.0 - self._diving_share), control)
        leads = []
        for branch in tree.lowest(100 if self._diving_share else 0):
            if branch.guess < enough and tree.meter.work < until and control.remaining:
                # The annealing reads it while the next round is under way.
                leads.append(dive(branch.relaxation, self._random, control).apart())
        has_headway = np.isfinite(enough) and tree.promise - before > self._headway * (enough - before)
        self._idle_rounds = 0 if has_headway else self._idle_rounds + 1
        if tree.bound >= enough or not tree.can_grow:
            self._idle_rounds = _PATIENCE
        return min(tree.bound, enough), leads
