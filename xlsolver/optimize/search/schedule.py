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
from xlsolver.optimize.search.annealing import HARD, AnnealRun, Outcome, State
from xlsolver.optimize.search.diving import dive
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.multipliers import Multipliers
from xlsolver.optimize.search.proving import FEW_OFFERS, Prover
from xlsolver.optimize.solution import Control, relative_gap
from xlsolver.problem.plan import Plan

_MOST_WORKERS = 8
_BANDS = 4.0
_SHIFT_SECONDS = 0.4
_SECONDS_TO_MEND = 1.0
_TEMPERATURE = 0.18
"""The largest loss accepted on average, as a share of what a delivery costs."""
_BOLDNESS = (1.0, 4.0, 2.0, 8.0)
"""Factors on the temperature, for one annealing after another that has brought nothing."""
_MOVES_TO_RECOVER = 300
"""For each delivery in use. With fewer, the temperature must be smaller."""
_REFINING_SHARE = 0.3
_HEADWAY = 1e-4
"""An annealing that saves less than this share of the cost has brought nothing."""
_STRICTNESS = (0.03, 3.0)
_SOFT_SHARE = 0.85
"""Of an annealing, in which the limits are not yet hard."""


def search(context: Context, best: Best, control: Control) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with ThreadPoolExecutor(workers := min(cores, _MOST_WORKERS), "search") as threads:
        _Search(SearchModel(context), best, control, threads, workers).run()


class _Search:
    def __init__(
        self, model: SearchModel, best: Best, control: Control, threads: Executor, workers: int
    ) -> None:
        self.model, self.best, self.control = model, best, control
        self.executor, self.workers = control.executor or threads, workers
        self.problem = model.context.problem
        self.is_small = len(self.problem.offers) <= FEW_OFFERS
        self.multipliers = Multipliers(model, threads, 1 if self.is_small else workers)
        self.random = np.random.default_rng(self.problem.settings.seed)
        self.prover: Prover | None = None
        self._lowest: State | None = None
        self._offered: State | None = None
        self._refined: State | None = None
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
            self.prover = Prover(self.multipliers.alone(), self.best, self.control)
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
        self.multipliers.ascend(
            150 if self.model.context.limits else 40, None, 0.5, _BANDS, self._within(0.1).within(0.5)
        )
        self._run = AnnealRun(self.model.packed, self.model.limits, self.multipliers.guide(), ())
        start = self._laid_out(self.multipliers)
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
            self.best.consider(refine(self.model.context, self.model.plan(self._lowest.amounts), control))

    def _first_bound(self) -> None:
        self.multipliers.ascend(100 if self.is_small else 300, None, 0.03, _BANDS, self._within(0.3))
        self.best.prove(self.multipliers.bound(self._within(0.5)))
        self._run = replace(self._run, guide=self.multipliers.guide())

    def _dived(self) -> AnnealRun:
        return self._laid_out(dive(self.multipliers, 12, 12, _BANDS, self.random, self._within(0.3)))

    def _laid_out(self, multipliers: Multipliers) -> AnnealRun:
        run = replace(
            self._run, guide=multipliers.guide(), seed=self._seed(), strictness=self._strictness(0.0)
        )
        return replace(self._run, start=run.laid_out(self.model.locked_orders, multipliers.usage > 0.4).start)

    def _improve(self, start: AnnealRun) -> None:
        """Each annealing takes three times as long as the last, until two in a row have brought nothing."""
        context, in_use = self.model.context, max(float(self._run.guide.usage.sum()), 1.0)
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
            before = self._lowest.objective
            temperature = _TEMPERATURE * fixed_cost * affordable * _BOLDNESS[idle % len(_BOLDNESS)]
            self._anneal(replace(self._run, start=self._lowest), seconds, temperature)
            self._offer(at_once=True)
            idle = idle + 1 if before - self._lowest.objective < _HEADWAY * abs(before) else 0
            is_near = (relative_gap(self.best.cost, self.best.bound) or 1.0) < 10 * _HEADWAY
            if idle < 2 - is_near:
                continue
            self._refine(self.control)
            if self.best.plan and not self._is_proving and not self.problem.settings.use_whole_time:
                self.best.has_stalled = not self._is_over
                return

    def _anneal(self, run: AnnealRun, seconds: float, temperature: float) -> None:
        ends = time.monotonic() + seconds
        step = min(_SHIFT_SECONDS, seconds / (10 if len(run.guide.by_limit) else 2))
        while True:
            left = min(ends - time.monotonic(), self._seconds_left)
            is_last = left < 1.5 * step or self._is_over
            length = max(left, 0.0) or min(0.05, self._seconds_left) if is_last else step
            run = replace(
                run,
                seconds=0.0 if self._is_over else length,
                strictness=HARD if is_last else self._strictness(1.0 - left / seconds),
                temperatures=(
                    temperature * max(left, 0.0) / max(seconds, 1e-9),
                    0.0 if is_last else temperature * (left - length) / seconds,
                ),
            )
            outcomes = self._work(run)
            if run.strictness == HARD:
                found = min((outcome.best for outcome in outcomes), key=lambda one: one.objective)
                if self._lowest is None or found.objective < self._lowest.objective - 1e-6:
                    self._lowest = found
            # A plan that still breaks a limit is worth a little more time.
            is_valid = self._lowest is not None and self._lowest.is_valid
            if is_last and (is_valid or self._is_over or time.monotonic() > ends + _SECONDS_TO_MEND):
                return
            run = replace(
                run, start=min((outcome.last for outcome in outcomes), key=lambda one: one.objective)
            )

    def _strictness(self, done: float) -> float:
        if done >= _SOFT_SHARE or not self.model.context.limits:
            return HARD
        first, last = _STRICTNESS
        return first * math.pow(last / first, done / _SOFT_SHARE)

    def _work(self, run: AnnealRun) -> list[Outcome]:
        workers = max(self.workers - self._is_proving, 1)
        futures = [
            self.executor.submit(AnnealRun.run, replace(run, seed=self._seed())) for _ in range(workers)
        ]
        self._offer()
        outcomes = [future.result() for future in futures]
        if run.seconds > 0.005:
            self._moves_a_second = max(outcomes[0].tries, 1) / run.seconds
        return outcomes

    def _seed(self) -> tuple[int, ...]:
        return (int(self.random.integers(2**62)),)

    def _offer(self, at_once: bool = False) -> None:
        """Has the lowest plan priced, if it is new. That can take a while, so it is not done too often."""
        began, lowest = time.monotonic(), self._lowest
        is_due = at_once or began > self._offered_at + 8 * self._seconds_to_offer
        if lowest and is_due and lowest is not self._offered:
            plan = self.model.plan(lowest.amounts)
            cost = self.best.cost
            self.best.consider(plan)
            self._known = self.best.plan if self.best.cost != cost else self._known
            self._offered, self._offered_at = lowest, time.monotonic()
            self._seconds_to_offer = self._offered_at - began

    def _take_outside_plan(self) -> None:
        """Go on from a plan that the caller or HiGHS brought, if it is the best."""
        if (plan := self.best.plan) is not None and plan is not self._known:
            self._known, taken = plan, self._run.laid_out(self.model.orders(plan)).start
            if taken and self._lowest and taken.objective < self._lowest.objective:
                self._lowest = taken
