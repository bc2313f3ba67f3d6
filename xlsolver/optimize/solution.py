"""What a solve gives back, and how a caller watches and stops it."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Literal, NamedTuple, Self

from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.wording import Remark

Status = Literal["optimal", "feasible", "short", "infeasible", "no plan found"]
ShortfallKind = Literal["demand", "safety stock", "closing stock"]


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
    """`deadline` is on the `time.monotonic` clock. `report` is called on the thread that solves.

    Work is sized by the problem and never by the time left, so that the same inputs give the same plan. The
    clock may only end it: ask whether anything is `remaining`, and if not, return the best so far.
    """

    deadline: float
    stop: Event = field(default_factory=Event)
    report: Callable[[Progress], None] = lambda progress: None
    executor: Executor | None = None
    pauses: list[float] = field(default_factory=list)
    """Seconds that do not count. The list is shared with every control made from this one."""
    cut_short: Event = field(default_factory=Event)
    """Set once any work has found that nothing is `remaining`. It is shared like `pauses`."""
    effort: float = 1.0
    """The share of its usual work that a search may spend. At 0 it gives its first plan."""
    may_pause: bool = True
    """False where the caller cannot wait while the search is compiled."""

    @classmethod
    def lasting(cls, seconds: float) -> Self:
        return cls(time.monotonic() + seconds)

    @property
    def remaining(self) -> float:
        seconds = 0.0 if self.stop.is_set() else max(self.deadline - self._now, 0.0)
        if not seconds:
            self.cut_short.set()
        return seconds

    def without_deadline(self) -> Self:
        """For the work up to a first plan, which only Stop may end."""
        return replace(self, deadline=math.inf)

    def within(self, seconds: float) -> Self:
        """The same control, for a part of the work that may take at most this long."""
        return replace(self, deadline=min(self.deadline, self._now + seconds))

    @property
    def _now(self) -> float:
        return time.monotonic() - sum(self.pauses)


class Shortfall(NamedTuple):
    period: int
    product: int
    kind: ShortfallKind
    quantity: float
    help: Remark


@dataclass(frozen=True, eq=False)
class Solution:
    """With status "optimal", "feasible" or "short" there is a plan, and its price has no breaches."""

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
    premium: float = 0.0
    """What a fresh plan would save, where the workbook's orders were kept."""
    repeatable: bool = True
    """False where the time limit or Stop cut the search short, so that another run may give another plan."""
    shortfalls: tuple[Shortfall, ...] = ()
    """With status "short". The bound then holds among the plans that miss the same."""
    misses_least: bool = True
    """False where it is not proven that every plan has such shortfalls."""

    @property
    def cost(self) -> float | None:
        return None if self.price is None else self.price.total

    @property
    def doubt(self) -> float:
        """How far the cost may be from the best possible one."""
        price, bound = self.price, self.bound
        return (
            math.inf if price is None or bound is None else price.total - bound + 1.96 * price.sampling_error
        )

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.bound)
