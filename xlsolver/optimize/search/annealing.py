"""A shift of annealing: what it takes, and what it gives. Any executor can run one."""

import math
import time
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from xlsolver.optimize.search.desks import new_desk
from xlsolver.optimize.search.kernels import choosing, moves, records
from xlsolver.optimize.search.kernels.ledger import LEEWAY
from xlsolver.optimize.search.kernels.period_end import BREACH
from xlsolver.optimize.search.kernels.records import BROKEN, COST, PENALTY, Array, Ledger, Limits, Market
from xlsolver.optimize.search.prices import Guide
from xlsolver.problem.tiers import Floats

HARD = math.inf
_JOURNAL = 4_000_000
_BANDS, _BANDS_IN_ALL = (6.0, 24.0), 450
"""To a period's demand. With few products and periods, finer plans gain more than further moves would."""
_SHARES = (0.3, 1.0, 1.0, 2.0)
_TRUCK_SHARE, _THRESHOLD_SHARE = 3.0, 1.5
_SECONDS_BETWEEN_LOOKS = 0.02


class Standing(NamedTuple):
    """A plan as the kernels hold it."""

    amounts: Floats

    @property
    def cost(self) -> float:
        return float(self.amounts[COST])

    @property
    def merit(self) -> float:
        return float(self.amounts[COST] + self.amounts[PENALTY])

    @property
    def is_valid(self) -> bool:
        return not self.amounts[BROKEN]


class Outcome(NamedTuple):
    last: Standing
    best: Standing
    tries: int


@dataclass(frozen=True, eq=False)
class Shift:
    market: Market
    limits: Limits
    guide: Guide
    seed: tuple[int, ...]
    start: Standing | None = None
    strictness: float = HARD
    """Short of HARD, a limit may be passed at so much more than its price, and room left earns less."""
    seconds: float = 0.0
    setbacks: tuple[float, float] = (0.0, 0.0)
    """The setback accepted on average, at the start and at the end."""

    @property
    def _bands(self) -> float:
        return float(np.clip(_BANDS_IN_ALL / len(self.market.needs), *_BANDS))

    def laid_out(self, orders: Floats, is_open: Array | None = None) -> Self:
        """Starting from these orders; or, given the open deliveries, from what each product chooses there."""
        ledger, desk = self._ledger(), new_desk(self.market)
        opened = np.zeros(len(self.market.deliveries), bool) if is_open is None else is_open
        moves.lay_out(
            self.market, self.limits, ledger, desk, orders, opened, self._bands, is_open is not None
        )
        self._weigh_limits(ledger)
        return replace(self, start=Standing(ledger.amounts))

    def work(self) -> Outcome:
        market, ledger, desk = self.market, self._ledger(), new_desk(self.market)
        best, kinds, effort = np.empty_like(ledger.amounts), self._kinds_of_move(), 100_000
        appeal = np.clip(2 * self.guide.usage, 0.0, 0.9) + 0.1 * max(self.guide.usage.mean(), 0.1)
        began = time.monotonic()
        while (spent := time.monotonic() - began) < self.seconds:
            if spent > 1e-3:
                effort = (
                    int(desk.tally["effort"][0] / spent * min(_SECONDS_BETWEEN_LOOKS, self.seconds / 8))
                    or effort
                )
            setback = float(np.interp(spent, (0.0, self.seconds), self.setbacks))
            moves.anneal(market, self.limits, ledger, desk, kinds, appeal, best, self._bands, setback, effort)
        last = Standing(ledger.amounts)
        return Outcome(
            last, last if ledger.score["is_at_best"][0] else Standing(best), int(ledger.score["move"][0])
        )

    def _ledger(self) -> Ledger:
        market, limits, slots = self.market, self.limits.limits, len(self.limits.costs)
        ledger = Ledger(
            amounts=np.zeros(slots + len(limits) + 3) if self.start is None else self.start.amounts.copy(),
            journal=np.empty(_JOURNAL, records.ENTRY),
            score=np.zeros(1, records.SCORE),
            effects=np.empty(20, records.ENTRY),
            touches=np.empty(len(limits) + 1, records.TOUCH),
            marks=np.zeros(len(market.deliveries), records.MARK),
            habits=self.guide.habits.copy(),
            prices=self.guide.by_slot,
            slopes=np.zeros(len(limits), records.SLOPE),
            need_prices=np.empty(slots),
            picks=np.empty(len(market.products), np.int64),
        )
        ledger.score["random"] = np.random.default_rng(self.seed).integers(2**62)
        ledger.habits["move"] = -1
        self._weigh_limits(ledger)
        return ledger

    def _weigh_limits(self, ledger: Ledger) -> None:
        limits, slopes, amounts = self.limits.limits, ledger.slopes, ledger.amounts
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
        ledger.score["best"], ledger.score["is_at_best"] = amounts[COST] + amounts[PENALTY], True

    def _kinds_of_move(self) -> Array:
        """Each gets its share of the effort."""
        market, kinds = self.market, np.zeros(len(choosing.MOVES), records.MOVE)
        kinds["share"][[choosing.ONE_PRODUCT, choosing.CLOSE, choosing.OPEN, choosing.SWAP]] = _SHARES
        kinds["share"][choosing.TRUCK_MATES] = (
            _TRUCK_SHARE if market.has_steps else 1.0 * bool(len(self.guide.by_limit))
        )
        kinds["share"][choosing.CONTRACT] = 0.5 * (
            market.periods > 1 and market.suppliers["has_contract"].any()
        )
        has_rebate = market.suppliers["rebate"] + 1 < market.suppliers["rebate_end"]
        kinds["share"][choosing.THRESHOLD] = _THRESHOLD_SHARE * (
            market.deliveries["has_threshold"].any() or has_rebate.any()
        )
        return kinds
