"""The course of a search: prices, a first plan, better prices, a dive, and then ever longer annealing."""

import math
import os
import time
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from xlsolver.optimize.best import Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.refining import refine
from xlsolver.optimize.search.annealing import HARD, Outcome, Shift, Standing
from xlsolver.optimize.search.board import Board
from xlsolver.optimize.search.diving import dive
from xlsolver.optimize.search.prices import Prices
from xlsolver.optimize.search.proving import FEW_OFFERS, Prover
from xlsolver.optimize.solution import Control, relative_gap
from xlsolver.problem.plan import Plan

_MOST_HANDS = 8
_BANDS = 4.0
_SHIFT_SECONDS = 0.4
_SECONDS_TO_MEND = 1.0
_SETBACK = 0.18
"""The largest setback accepted on average, as a share of what a delivery costs."""
_BOLDNESS = (1.0, 4.0, 2.0, 8.0)
"""Factors on the setback, for one annealing after another that has brought nothing."""
_MOVES_TO_RECOVER = 300
"""For each delivery in use. With fewer, the setback must be smaller."""
_REFINING_SHARE = 0.3
_HEADWAY = 1e-4
"""An annealing that saves less than this share of the cost has brought nothing."""
_STRICTNESS = (0.03, 3.0)
_SOFT_SHARE = 0.85
"""Of an annealing, in which the limits are not yet hard."""


def search(context: Context, best: Best, control: Control) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with ThreadPoolExecutor(hands := min(cores, _MOST_HANDS), "search") as threads:
        _Search(Board(context), best, control, threads, hands).run()


class _Search:
    def __init__(self, board: Board, best: Best, control: Control, threads: Executor, hands: int) -> None:
        self.board, self.best, self.control = board, best, control
        self.executor, self.hands = control.executor or threads, hands
        self.problem = board.context.problem
        self.is_small = len(self.problem.offers) <= FEW_OFFERS
        self.prices = Prices(board, threads, 1 if self.is_small else hands)
        self.random = np.random.default_rng(self.problem.settings.seed)
        self.prover: Prover | None = None
        self._lowest: Standing | None = None
        self._offered: Standing | None = None
        self._refined: Standing | None = None
        self._known: Plan | None = None
        self._offered_at = self._seconds_to_offer = 0.0
        self._moves_a_second = 1000.0
        has_recourse = any(map(self.problem.uses_recourse, range(len(self.problem.products))))
        self._seconds_to_refine = _REFINING_SHARE * control.remaining * has_recourse

    def run(self) -> None:
        self._first_plan()
        if not self._is_over:
            self._first_bound()
        if not self._is_over:
            start = self._dived()
            self.prover = Prover(self.prices.alone(), self.best, self.control)
            self.prover.start()
            try:
                self._improve(start)
                self._refine(self.control)
            finally:
                self.prover.finish()
        self._offer(at_once=True)

    @property
    def _seconds_left(self) -> float:
        return max(self.control.remaining - 1.2 * self._seconds_to_offer - self._seconds_to_refine, 0.0)

    @property
    def _is_over(self) -> bool:
        self.best.report()
        return self.best.is_settled or self._seconds_left < 0.01

    @property
    def _is_proving(self) -> bool:
        return self.prover is not None and self.prover.is_alive()

    def _within(self, share: float) -> Control:
        return self.control.within(share * self._seconds_left)

    def _first_plan(self) -> None:
        self.prices.settle(
            150 if self.board.context.limits else 40, None, 0.5, _BANDS, self._within(0.1).within(0.5)
        )
        self._shift = Shift(self.board.market, self.board.limits, self.prices.guide(), ())
        start = self._laid_out(self.prices)
        self._anneal(start, min(0.5, 1e-4 * len(self.problem.offers), self._seconds_left / 5), 0.0)
        self._offer(at_once=True)
        if self.best.plan is None:
            self._refine(self._within(0.15))

    def _refine(self, control: Control) -> None:
        """The kernels only approximate recourse, so simulation has the last word on quantities."""
        if (
            self._seconds_to_refine
            and self._lowest
            and self._lowest is not self._refined
            and not self.best.is_settled
        ):
            self._refined = self._lowest
            control = control.within(control.remaining - 2 * self._seconds_to_offer)
            self.best.consider(refine(self.board.context, self.board.plan(self._lowest.amounts), control))

    def _first_bound(self) -> None:
        self.prices.settle(100 if self.is_small else 300, None, 0.03, _BANDS, self._within(0.3))
        self.best.prove(self.prices.bound(self._within(0.5)))
        self._shift = replace(self._shift, guide=self.prices.guide())

    def _dived(self) -> Shift:
        return self._laid_out(dive(self.prices, 12, 12, _BANDS, self.random, self._within(0.3)))

    def _laid_out(self, prices: Prices) -> Shift:
        shift = replace(
            self._shift, guide=prices.guide(), seed=self._seed(), strictness=self._strictness(0.0)
        )
        return replace(self._shift, start=shift.laid_out(self.board.locked_orders, prices.usage > 0.4).start)

    def _improve(self, start: Shift) -> None:
        """Each annealing takes three times as long as the last, until two in a row have brought nothing."""
        context, in_use = self.board.context, max(float(self._shift.guide.usage.sum()), 1.0)
        contracts = [supplier.contract_cost for supplier in self.problem.suppliers]
        fixed_cost = context.fixed_worth + sum(contracts) / len(contracts) / len(self.problem.periods)
        seconds, idle = min(max(20 * in_use / self._moves_a_second, 0.05), self._seconds_left / 10), 0
        self._anneal(start, seconds, 0.0)
        while not self._is_over:
            self._take_outside_plan()
            assert self._lowest
            seconds *= 3 if idle < 2 else 1
            if self._seconds_left < 3 * seconds:
                seconds = self._seconds_left
            affordable = min(seconds * self._moves_a_second / in_use / _MOVES_TO_RECOVER, 1.0)
            before = self._lowest.merit
            setback = _SETBACK * fixed_cost * affordable * _BOLDNESS[idle % len(_BOLDNESS)]
            self._anneal(replace(self._shift, start=self._lowest), seconds, setback)
            self._offer(at_once=True)
            idle = idle + 1 if before - self._lowest.merit < _HEADWAY * abs(before) else 0
            is_near = (relative_gap(self.best.cost, self.best.bound) or 1.0) < 10 * _HEADWAY
            if idle < 2 - is_near:
                continue
            self._refine(self.control)
            if self.best.plan and not self._is_proving and not self.problem.settings.use_whole_time:
                self.best.has_stalled = not self._is_over
                return

    def _anneal(self, shift: Shift, seconds: float, setback: float) -> None:
        ends = time.monotonic() + seconds
        step = min(_SHIFT_SECONDS, seconds / (10 if len(shift.guide.by_limit) else 2))
        while True:
            left = min(ends - time.monotonic(), self._seconds_left)
            is_last = left < 1.5 * step or self._is_over
            length = max(left, 0.0) or min(0.05, self._seconds_left) if is_last else step
            shift = replace(
                shift,
                seconds=0.0 if self._is_over else length,
                strictness=HARD if is_last else self._strictness(1.0 - left / seconds),
                setbacks=(
                    setback * max(left, 0.0) / max(seconds, 1e-9),
                    0.0 if is_last else setback * (left - length) / seconds,
                ),
            )
            outcomes = self._work(shift)
            if shift.strictness == HARD:
                found = min((outcome.best for outcome in outcomes), key=lambda one: one.merit)
                if self._lowest is None or found.merit < self._lowest.merit - 1e-6:
                    self._lowest = found
            # A plan that still breaks a limit is worth a little more time.
            is_valid = self._lowest is not None and self._lowest.is_valid
            if is_last and (is_valid or self._is_over or time.monotonic() > ends + _SECONDS_TO_MEND):
                return
            shift = replace(
                shift, start=min((outcome.last for outcome in outcomes), key=lambda one: one.merit)
            )

    def _strictness(self, done: float) -> float:
        if done >= _SOFT_SHARE or not self.board.context.limits:
            return HARD
        first, last = _STRICTNESS
        return first * math.pow(last / first, done / _SOFT_SHARE)

    def _work(self, shift: Shift) -> list[Outcome]:
        hands = max(self.hands - self._is_proving, 1)
        futures = [self.executor.submit(Shift.work, replace(shift, seed=self._seed())) for _ in range(hands)]
        self._offer()
        outcomes = [future.result() for future in futures]
        if shift.seconds > 0.005:
            self._moves_a_second = max(outcomes[0].tries, 1) / shift.seconds
        return outcomes

    def _seed(self) -> tuple[int, ...]:
        return (int(self.random.integers(2**62)),)

    def _offer(self, at_once: bool = False) -> None:
        """Has the lowest plan priced, if it is new. That can take a while, so it is not done too often."""
        began, lowest = time.monotonic(), self._lowest
        is_due = at_once or began > self._offered_at + 8 * self._seconds_to_offer
        if lowest and is_due and lowest is not self._offered:
            plan = self.board.plan(lowest.amounts)
            cost = self.best.cost
            self.best.consider(plan)
            self._known = self.best.plan if self.best.cost != cost else self._known
            self._offered, self._offered_at = lowest, time.monotonic()
            self._seconds_to_offer = self._offered_at - began

    def _take_outside_plan(self) -> None:
        """Go on from a plan that the caller or HiGHS brought, if it is the best."""
        if (plan := self.best.plan) is not None and plan is not self._known:
            self._known, taken = plan, self._shift.laid_out(self.board.orders(plan)).start
            if taken and self._lowest and taken.merit < self._lowest.merit:
                self._lowest = taken
