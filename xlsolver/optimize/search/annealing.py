"""One segment of annealing: what it takes, and what it gives. Any executor can run one."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlsolver.optimize.search.kernels import choosing, moves, records
from xlsolver.optimize.search.kernels.incremental import LEEWAY
from xlsolver.optimize.search.kernels.period_end import BREACH
from xlsolver.optimize.search.kernels.records import (
    BROKEN,
    COST,
    PENALTY,
    Array,
    IncrementalPlan,
    Limits,
    PackedProblem,
)
from xlsolver.optimize.search.parameters import WORK_A_SECOND
from xlsolver.optimize.search.relaxation import Guide
from xlsolver.optimize.search.scratch import new_scratch
from xlsolver.problem.tiers import TOLERANCE, Floats

HARD = math.inf
_JOURNAL = 4_000_000
_BANDS, _BANDS_IN_ALL = (6.0, 24.0), 450
"""To a period's demand. With few products and periods, finer plans gain more than further moves would."""
_SHARES = (0.3, 1.0, 1.0, 2.0)
_TRUCK_SHARE, _THRESHOLD_SHARE = 3.0, 1.5


class State(NamedTuple):
    """A plan as the kernels hold it."""

    amounts: Floats

    @property
    def cost(self) -> float:
        return float(self.amounts[COST])

    @property
    def objective(self) -> float:
        return float(self.amounts[COST] + self.amounts[PENALTY])

    @property
    def is_valid(self) -> bool:
        return not self.amounts[BROKEN]


class Outcome(NamedTuple):
    last: State
    best: State
    moves: int


@dataclass(frozen=True, eq=False)
class AnnealRun:
    packed: PackedProblem
    limits: Limits
    guide: Guide
    seed: tuple[int, ...]
    start: State | None = None
    strictness: float = HARD
    """Short of HARD, a limit may be passed at so much more than its price, and room left earns less."""
    work: float = 0.0
    temperatures: tuple[float, float] = (0.0, 0.0)
    """The loss accepted on average, at the start and at the end."""

    first_move: int = 0
    """A sweep goes on from the product with this number."""
    sweeps: bool = False
    """The only move is to plan each product in turn anew."""

    @property
    def _bands(self) -> float:
        return float(np.clip(_BANDS_IN_ALL / len(self.packed.needs), *_BANDS))

    def laid_out(self, orders: Floats, is_open: Array | None = None) -> State:
        """These orders; or, given the open bundles, what each product chooses there."""
        plan, scratch = self._plan(), new_scratch(self.packed)
        opened = np.zeros(len(self.packed.bundles), bool) if is_open is None else is_open
        moves.lay_out(
            self.packed, self.limits, plan, scratch, orders, opened, self._bands, is_open is not None
        )
        self._weigh_limits(plan)
        return State(plan.amounts)

    def run(self) -> Outcome:
        plan, scratch = self._plan(), new_scratch(self.packed)
        best = np.empty_like(plan.amounts)
        appeal = np.clip(2 * self.guide.usage, 0.0, 0.9) + 0.1 * max(self.guide.usage.mean(), 0.1)
        moves.anneal(
            self.packed, self.limits, plan, scratch, self._kinds_of_move(), appeal, best, self._bands,
            float(self.temperatures[0]), float(self.temperatures[1]), int(self.work * WORK_A_SECOND),
        )  # fmt: skip
        last = State(plan.amounts)
        return Outcome(
            last,
            last if plan.score["is_at_best"][0] else State(best),
            int(plan.score["move"][0]) - self.first_move,
        )

    def _plan(self) -> IncrementalPlan:
        packed, limits, slots = self.packed, self.limits.limits, len(self.limits.costs)
        plan = IncrementalPlan(
            amounts=np.zeros(slots + len(limits) + 3) if self.start is None else self.start.amounts.copy(),
            journal=np.empty(_JOURNAL, records.ENTRY),
            score=np.zeros(1, records.SCORE),
            effects=np.empty(24, records.ENTRY),
            touches=np.empty(len(limits) + 1, records.TOUCH),
            marks=np.zeros(len(packed.bundles), records.MARK),
            warm_starts=self.guide.warm_starts.copy(),
            prices=self.guide.by_slot,
            slopes=np.zeros(len(limits), records.SLOPE),
            need_prices=np.empty(slots),
            picks=np.empty(len(packed.products), np.int64),
        )
        plan.score["random"] = np.random.default_rng(self.seed).integers(2**62)
        plan.warm_starts["move"] = -1
        plan.score["move"] = self.first_move
        self._weigh_limits(plan)
        return plan

    def _weigh_limits(self, plan: IncrementalPlan) -> None:
        limits, slopes, amounts = self.limits.limits, plan.slopes, plan.amounts
        stated, strictness = len(self.guide.by_limit), min(self.strictness, BREACH)
        slopes["price"][:stated] = slopes["tried"][:stated] = self.guide.by_limit
        slopes["is_hard"] = (self.strictness == HARD) | (np.arange(len(limits)) >= stated)
        soft = slopes["price"] * (1.0 + strictness) + strictness * limits["worth"] / 2
        slopes["above"] = np.where(slopes["is_hard"], BREACH * limits["worth"], soft)
        slopes["below"] = np.where(slopes["is_hard"], 0.0, slopes["price"] * max(1.0 - strictness, 0.0))
        excess = amounts[limits["slot"]] - limits["most"]
        is_over = excess > LEEWAY
        amounts[BROKEN] = slopes["is_hard"] @ is_over
        amounts[PENALTY] = np.where(
            is_over, slopes["above"] * (excess + slopes["is_hard"]), slopes["below"] * excess
        ).sum()
        offers = self.packed.offers
        amounts[PENALTY] += offers["change_cost"][
            np.abs(amounts[offers["slot"]] - offers["held"]) >= TOLERANCE
        ].sum()
        plan.score["best"], plan.score["is_at_best"] = amounts[COST] + amounts[PENALTY], True

    def _kinds_of_move(self) -> Array:
        """Each gets its share of the work."""
        packed, kinds = self.packed, np.zeros(len(choosing.MOVES), records.MOVE)
        if self.sweeps:
            kinds["share"][choosing.SWEEP] = 1.0
            return kinds
        kinds["share"][[choosing.ONE_PRODUCT, choosing.CLOSE, choosing.OPEN, choosing.SWAP]] = _SHARES
        kinds["share"][choosing.TRUCK_MATES] = (
            _TRUCK_SHARE if packed.has_steps else 1.0 * bool(len(self.guide.by_limit))
        )
        kinds["share"][choosing.CONTRACT] = 0.5 * (
            packed.periods > 1 and packed.suppliers["has_contract"].any()
        )
        kinds["share"][choosing.LOT] = 3.0 * (len(packed.bundles) > len(packed.deliveries))
        has_rebate = packed.suppliers["rebate"] + 1 < packed.suppliers["rebate_end"]
        kinds["share"][choosing.THRESHOLD] = _THRESHOLD_SHARE * (
            packed.deliveries["has_threshold"].any() or has_rebate.any()
        )
        return kinds
