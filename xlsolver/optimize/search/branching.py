"""A higher bound, by splitting the plans into those that take a decision and those that do not."""

from dataclasses import dataclass

import numpy as np

from xlsolver.optimize.search.relaxation import Relaxation
from xlsolver.optimize.solution import Control

_MOST_MULTIPLIERS = 30_000_000
"""Held in memory, over all branches."""


@dataclass(eq=False)
class _Branch:
    relaxation: Relaxation
    proven: float
    """Its own bound, or until that is worked out, its parent's."""
    guess: float
    is_checked: bool = False
    is_final: bool = False


class Tree:
    """Splitting goes by the quick estimates. Only the branches that hold the bound down are then proven."""

    def __init__(self, root: Relaxation, proven: float) -> None:
        self.meter, self._branches = root.meter, [_Branch(root, proven, proven)]
        self._room = _MOST_MULTIPLIERS // (len(root.multipliers) + 4 * len(root.fixed))
        self._work_to_prove = self._loss = 0.0
        self._is_new = True

    @property
    def bound(self) -> float:
        """Proven for the plans that cost less than any `enough` so far."""
        return min(branch.proven for branch in self._branches)

    @property
    def promise(self) -> float:
        """What the bound is likely to be, once the branches are proven."""
        return min(branch.guess for branch in self._branches)

    @property
    def can_grow(self) -> bool:
        return self._is_new or (len(self._branches) < self._room and not self.lowest(1)[0].is_final)

    def lowest(self, count: int) -> list[_Branch]:
        return sorted(self._branches, key=lambda branch: branch.guess)[:count]

    def grow(self, enough: float, work: float, control: Control) -> None:
        """Branches that reach `enough` are left alone."""
        until = self.meter.work + work
        if self._is_new:
            root, self._is_new = self._branches[0].relaxation, False
            root.ascend(root.ascents.proof, control, enough)
            self._prove(enough, control)
        while self.can_grow and control.remaining:
            (lowest,) = self.lowest(1)
            doubtful = sum(not one.is_checked and one.proven < lowest.guess for one in self._branches)
            if lowest.guess >= enough or self.meter.work + (doubtful + 2) * self._work_to_prove > until:
                break
            self._split(lowest, enough, control)
        self._prove(enough, control)

    def _split(self, branch: _Branch, enough: float, control: Control) -> None:
        halves = branch.relaxation.halves()
        branch.is_final = not halves
        if halves:
            self._branches.remove(branch)
        for half in halves:
            half.ascend(half.ascents.branch, control, enough)
            self._branches.append(_Branch(half, branch.proven, max(half.value - self._loss, branch.guess)))
        # Of the branches that are out of the running, one is enough to stand for all.
        self._branches = [one for one in self._branches if one.proven < enough] or self._branches[:1]

    def _prove(self, enough: float, control: Control) -> None:
        # Of those that share their parent's bound, the least promising goes first.
        while not (
            lowest := min(self._branches, key=lambda one: (one.proven, not one.is_checked, one.guess))
        ).is_checked:
            began = self.meter.work
            if (bound := lowest.relaxation.bound(control)) is None:
                return
            self._work_to_prove = self.meter.work - began
            if np.isfinite(bound) and lowest.relaxation.value < enough:
                self._loss = max(lowest.relaxation.value - bound, 0.0)
            lowest.guess = lowest.proven = max(bound, lowest.proven)
            lowest.is_checked = True
