"""What the two Lagrangian relaxations have in common: a bound, a guide for plans, and decisions to fix."""

import copy
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from xlsolver.optimize.search.kernels.records import FREE, OPEN, SHUT, Array
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.parameters import Ascent, Ascents
from xlsolver.optimize.solution import Control
from xlsolver.problem.tiers import Floats

_SURE = 0.02


class Guide(NamedTuple):
    """What the multipliers tell the annealing."""

    by_slot: Floats
    """Costs, with trucks and thresholds as straight lines."""
    by_limit: Floats
    usage: Floats
    """By bundle."""
    warm_starts: Array


@dataclass
class Meter:
    work: float = 0.0
    """In the seconds of `parameters`."""


class Relaxation(ABC):
    """Its decisions are yes or no: a contract, a delivery, a lot, or reaching a threshold."""

    def __init__(self, model: SearchModel, ascents: Ascents, stakes: Floats, stages: list[Array]) -> None:
        self.model, self.packed, self.ascents = model, model.packed, ascents
        self.stakes = stakes
        """By decision: how much hangs on it."""
        self.stages = stages
        """The decisions, in the order in which a dive takes them."""
        self.rivals = np.arange(len(stakes))
        """Decisions with the same number here may exclude each other."""
        self.fixed = np.full(len(stakes), FREE, np.int8)
        self.usage = np.ones(len(stakes))
        """By decision: how often it was taken lately."""
        self.decides_thresholds = True
        """Whether its decisions change the prices that products see, and not only what is open to them."""
        self.sees_dead_ends = False
        """Whether its value is NEVER once the decisions leave no plan."""
        self.multipliers: Floats
        self.value = -np.inf
        """What the bound would roughly be at the present multipliers."""
        self.meter = Meter()
        """Shared with copies."""

    def copy(self) -> Self:
        """For trying out decisions, on the same thread."""
        other = copy.copy(self)
        other.fixed = self.fixed.copy()
        return other

    def apart(self) -> Self:
        """A copy for another thread."""
        other = self.copy()
        other.meter = Meter()
        return other

    def for_dive(self, control: Control) -> Self:
        """A copy that need not give a true bound."""
        return self.copy()

    def halves(self) -> list[Self]:
        """With and without the decision that is most in doubt. None where there is no doubt."""
        doubts = self.stakes * (np.minimum(self.usage, 1.0 - self.usage) - _SURE) * (self.fixed == FREE)
        if doubts.max() <= 0:
            return []
        halves = [self.copy(), self.copy()]
        halves[0].fixed[doubts.argmax()], halves[1].fixed[doubts.argmax()] = OPEN, SHUT
        return halves

    def _share_done(self, ascent: Ascent, rounds: int, began: float) -> float:
        by_work = min((self.meter.work - began) / ascent.work, rounds / ascent.least_rounds)
        return min(max(rounds / ascent.rounds, by_work), 1.0)

    @abstractmethod
    def ascend(self, ascent: Ascent, control: Control, enough: float = np.inf) -> None:
        """Moves the multipliers. Plans that cost `enough` or more may be ruled out on the way."""

    @abstractmethod
    def bound(self, control: Control) -> float | None:
        """Proven, for the plans that keep to what is fixed. None if time ran out."""

    @abstractmethod
    def guide(self) -> Guide: ...
