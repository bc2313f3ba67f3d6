"""What a solve gives back, and how a caller watches and stops it."""

import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Literal, Self

from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.wording import Remark

Status = Literal["optimal", "feasible", "infeasible", "no plan found"]


class SolverError(RuntimeError):
    """The solver could not be started or died. The message is for the buyer."""


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None:
        return None
    excess = max(cost - bound, 0.0)
    return 0.0 if excess < 1e-5 else excess / (abs(cost) or abs(bound))


@dataclass(frozen=True)
class Progress:
    """The best cost and the proven bound so far; None until there is one."""

    stage: str
    cost: float | None = None
    bound: float | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.bound)


@dataclass(frozen=True)
class Control:
    """`deadline` is on the `time.monotonic` clock. `report` is called on the thread that solves."""

    deadline: float
    stop: Event = field(default_factory=Event)
    report: Callable[[Progress], None] = lambda progress: None
    executor: Executor | None = None
    pauses: list[float] = field(default_factory=list)
    """Seconds that do not count. The list is shared with every control made from this one."""

    @classmethod
    def lasting(cls, seconds: float) -> Self:
        return cls(time.monotonic() + seconds)

    @property
    def remaining(self) -> float:
        return 0.0 if self.stop.is_set() else max(self.deadline - self._now, 0.0)

    def within(self, seconds: float) -> Self:
        """The same control, for a part of the work that may take at most this long."""
        return replace(self, deadline=min(self.deadline, self._now + seconds))

    @property
    def _now(self) -> float:
        return time.monotonic() - sum(self.pauses)


@dataclass(frozen=True, eq=False)
class Solution:
    """With status "optimal" or "feasible" there is a plan, and its price has no breaches."""

    status: Status
    plan: Plan | None = None
    price: Price | None = None
    bound: float | None = None
    """Proven: no plan costs less. Never from an approximate model."""
    reasons: tuple[Remark, ...] = ()
    """Why there is no plan."""
    stopped: bool = False
    stalled: bool = False
    """The search ended before its time was up, because neither cost nor bound was moving."""

    @property
    def cost(self) -> float | None:
        return None if self.price is None else self.price.total

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.bound)
