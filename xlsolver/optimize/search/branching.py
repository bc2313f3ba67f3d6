"""A higher bound, by splitting the plans into those with a contract or delivery and those without."""

import time
from dataclasses import dataclass

import numpy as np

from xlsolver.optimize.search.multipliers import Multipliers
from xlsolver.optimize.solution import Control

_ROUNDS = 40
_MOST_PRICES = 30_000_000
"""Held in memory, over all branches."""


@dataclass(eq=False)
class _Branch:
    multipliers: Multipliers
    proven: float
    """Its own bound, or until that is worked out, its parent's."""
    guess: float
    is_checked: bool = False
    is_final: bool = False


class Tree:
    """Splitting goes by the quick estimates. Only the branches that hold the bound down are then proven."""

    def __init__(self, multipliers: Multipliers, proven: float, seconds_to_prove: float) -> None:
        self._branches = [_Branch(multipliers, proven, proven, True)]
        self._seconds_to_prove, self._loss = seconds_to_prove, 0.0

    @property
    def promise(self) -> float:
        """What the bound is likely to be, once the branches are proven."""
        return min(branch.guess for branch in self._branches)

    def grow(self, enough: float, bands: float, control: Control) -> float:
        """Returns the proven bound. Branches that reach `enough` are left alone."""
        branches = self._branches
        while len(branches) * len(branches[0].multipliers.prices) < _MOST_PRICES:
            lowest = min(branches, key=lambda branch: branch.guess)
            doubtful = sum(not one.is_checked and one.proven < lowest.guess for one in branches)
            if (
                lowest.is_final
                or lowest.guess >= enough
                or control.remaining < 1.2 * (doubtful + 3) * self._seconds_to_prove
            ):
                break
            halves = lowest.multipliers.halves()
            lowest.is_final = not halves
            for half in halves:
                half.ascend(_ROUNDS, 1.5, 0.05, bands, control)
                branches.append(_Branch(half, lowest.proven, max(half.value - self._loss, lowest.guess)))
            if halves:
                branches.remove(lowest)
        while not (lowest := min(branches, key=lambda branch: branch.proven)).is_checked:
            # Of those that share their parent's bound, the least promising goes first.
            began, lowest = (
                time.monotonic(),
                min(
                    (one for one in branches if not one.is_checked and one.proven == lowest.proven),
                    key=lambda one: one.guess,
                ),
            )
            if (bound := lowest.multipliers.bound(control)) is None:
                break
            self._seconds_to_prove = time.monotonic() - began
            self._loss = (
                max(lowest.multipliers.value - bound, 0.0)
                if np.isfinite(bound) and lowest.multipliers.value < enough
                else self._loss
            )
            lowest.proven, lowest.is_checked = max(bound, lowest.proven), True
            lowest.guess = lowest.proven
        return min(branch.proven for branch in branches)
