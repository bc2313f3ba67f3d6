"""The way in for every method. Where no quantity can react, the optimiser's answer stands."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlsolver.optimize import solving
from xlsolver.optimize.adaptive.cover import Cover
from xlsolver.optimize.adaptive.stand_in import stand_in
from xlsolver.optimize.adaptive.trial import Trial
from xlsolver.optimize.adaptive.tuning import Tuning
from xlsolver.optimize.conflicts import evident
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.problem.levels import reacting_products
from xlsolver.problem.measures import Measure
from xlsolver.problem.outcomes import Draws, Purpose, RandomDraws
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price, price, pricing_draws
from xlsolver.problem.terms import Problem

_USUAL_CYCLE = 3
_FEWEST_DRAWS, _MOST_DRAWS = 128, 4_096
_SECONDS_PER_CELL = 1.2e-3
"""What a narrow round of tuning on the fewest draws takes, for one product in one period."""


def solve(problem: Problem, control: Control, starts: Sequence[Plan] = ()) -> Solution:
    """`starts` are plans to beat, with or without levels."""
    if not reacting_products(problem):
        return solving.solve(problem, control, [plan for plan in starts if not plan.levels])
    control.report(Progress("Solving"))
    if reasons := evident(problem):
        return Solution("infeasible", reasons=reasons)
    return _Planning(problem, control).solve(starts)


def as_priced(solution: Solution) -> Solution:
    """With the expected orders and trucks that the pricing found for the plan's levels."""
    plan, priced = solution.plan, solution.price
    if not (plan and priced and plan.levels):
        return solution
    orders = priced.measures[Measure.UNITS]
    levels = {position: level for position, level in plan.levels.items() if orders[position]}
    return replace(solution, plan=replace(plan, orders=orders, trucks=priced.trucks, levels=levels))


class _Planning:
    def __init__(self, problem: Problem, control: Control) -> None:
        self.problem, self.whole = problem, control
        self.covers = {product: Cover(problem, product) for product in reacting_products(problem)}
        self.best: tuple[Plan, Price] | None = None
        self.round_seconds = _SECONDS_PER_CELL * len(problem.periods) * len(self.covers)
        rounds = control.remaining / self.round_seconds
        self.is_hurried = rounds < 30
        self.width = int(np.clip(rounds / 2, 10, 60))
        self.draws = _FEWEST_DRAWS * (1 if rounds < 4 else 2 if rounds < 200 else 4)
        # Mending and pricing the last plan come after the search.
        reserve = min(control.remaining / 5, 0.5 + self.round_seconds * 0.7)
        self.control = replace(control, deadline=control.deadline - reserve, report=lambda progress: None)

    def solve(self, starts: Sequence[Plan]) -> Solution:
        for plan in starts:
            self._consider(plan)
        tuned = [self._tuned(plan) for plan in starts if plan.levels and not self.is_hurried]
        at_means = self._solved(dict.fromkeys(self.covers, _USUAL_CYCLE), 0.4 if self.is_hurried else 0.2)
        if at_means.plan:
            tuned.append(self._tuned(at_means.plan))
        fixed = None
        if not (self.is_hurried and self.best):
            firm = [plan for plan in starts if not plan.levels]
            fixed = solving.solve(self.problem, self._share(0.3 if tuned else 0.8), firm)
            if fixed.plan:
                self._consider(fixed.plan)
                tuned.append(self._tuned(fixed.plan))
        if tuned and not self.is_hurried:
            for cycles in self._other_cycles(min(tuned)[-1]):
                if other := self._solved(cycles, 0.15).plan:
                    tuned.append(self._tuned(other))
        stalled = bool(tuned) and self._refine(min(tuned)[-1])
        stopped = self.whole.stop.is_set()
        if self.best:
            return as_priced(Solution("feasible", *self.best, stopped=stopped, stalled=stalled))
        if fixed and fixed.status == at_means.status == "infeasible":
            return fixed
        return Solution("no plan found", reasons=fixed.reasons if fixed else (), stopped=stopped)

    def _share(self, share: float) -> Control:
        return self.control.within(share * self.control.remaining)

    def _solved(self, cycles: dict[int, int], share: float) -> Solution:
        return solving.solve(stand_in(self.problem, self.covers, cycles), self._share(share))

    def _other_cycles(self, plan: Plan) -> Iterator[dict[int, int]]:
        periods = len(self.problem.periods)
        found = {i: round(periods / max(len(plan.placed(self.problem, i)), 1)) or 1 for i in self.covers}
        yield from (found, dict.fromkeys(self.covers, 1))

    def _tuning(self, plan: Plan, draws: Draws) -> Tuning:
        return Tuning(Trial(self.problem, plan, self.covers, draws), self.width)

    def _tuned(self, start: Plan) -> tuple[bool, float, int, Plan]:
        tuning = self._tuning(start, RandomDraws(self.problem, self.draws, Purpose.SEARCH))
        tuning.release(self.control)
        tuning.improve(self._share(1.0 if self.is_hurried else 0.15), most_rounds=8)
        is_sound, cost = self._finish(tuning)
        return not is_sound, cost, id(tuning), tuning.trial.plan()

    def _refine(self, plan: Plan) -> bool:
        """On ever more draws. Returns whether that ended before the time did."""
        draws, stalled = self.draws, False
        while draws <= _MOST_DRAWS and self.control.remaining > self.round_seconds:
            tuning = self._tuning(plan, RandomDraws(self.problem, draws, Purpose.SEARCH))
            stalled = tuning.improve(self._share(0.6), jointly=draws == self.draws)
            self._finish(tuning)
            plan, draws = tuning.trial.plan(), draws * 4
        return stalled

    def _finish(self, tuning: Tuning) -> tuple[bool, float]:
        """Offer the tuned plan. What holds on the search's few draws may need mending on the pricing's."""
        tuning.mend(self.whole.within(self.whole.remaining / 4))
        priced = self._consider(plan := tuning.trial.plan())
        if priced.breaches and not tuning.trial.troubled() and self.whole.remaining:
            mending = self._tuning(plan, pricing_draws(self.problem))
            mending.trial.penalties = tuning.trial.penalties
            mending.trial.own_penalties = tuning.trial.own_penalties
            mending.mend(self.whole.within(self.whole.remaining / 2))
            priced = self._consider(mending.trial.plan())
        return not priced.breaches, priced.total

    def _consider(self, plan: Plan) -> Price:
        priced = price(self.problem, plan)
        if not priced.breaches and (self.best is None or priced.total < self.best[1].total):
            self.best = plan, priced
            self.whole.report(Progress("Solving", priced.total))
        return priced
