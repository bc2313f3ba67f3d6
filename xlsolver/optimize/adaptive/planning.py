"""The way in for every method. Where no quantity can react, the optimiser's answer stands."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from xlsolver.optimize import solving
from xlsolver.optimize.adaptive.cover import Cover
from xlsolver.optimize.adaptive.deliveries import change_deliveries
from xlsolver.optimize.adaptive.stand_in import stand_in
from xlsolver.optimize.adaptive.trial import Trial
from xlsolver.optimize.adaptive.tuning import Tuning
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.conflicts import evident
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.problem.levels import reacting_products
from xlsolver.problem.measures import Measure
from xlsolver.problem.outcomes import Purpose, RandomDraws
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price, price, pricing_draws
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import Remark

_USUAL_CYCLE = 3
_MOST_MENDINGS = 5
_FEWEST_DRAWS, _MOST_DRAWS = 128, 8_192
_SECONDS_PER_CELL = 1.2e-3
"""What a narrow round of tuning on the fewest draws takes, for one product in one period."""
_NO_PLAN = Solution("no plan found")
_ONLY_FIRM_PLANS = Remark(
    "What follows is proven for firm quantities. Levels might get round it, but none were found that do."
)


def solve(problem: Problem, control: Control, starts: Sequence[Plan] = ()) -> Solution:
    """`starts` are plans to beat, with or without levels."""
    if not reacting_products(problem):
        return solving.solve(problem, control, _firm(starts))
    control.report(Progress("Solving"))
    if reasons := evident(problem):
        return Solution("infeasible", reasons=reasons)
    return as_priced(_Planning(problem, control).solve(starts))


def as_priced(solution: Solution) -> Solution:
    """With the expected orders and trucks that the pricing found for the plan's levels."""
    plan, priced = solution.plan, solution.price
    if not (plan and priced and plan.levels):
        return solution
    orders = priced.measures[Measure.UNITS]
    levels = {position: level for position, level in plan.levels.items() if orders[position]}
    return replace(solution, plan=replace(plan, orders=orders, trucks=priced.trucks, levels=levels))


def _firm(plans: Sequence[Plan]) -> list[Plan]:
    return [plan for plan in plans if not plan.levels]


class _Tuned(NamedTuple):
    trial: Trial
    price: Price


class _Planning:
    def __init__(self, problem: Problem, control: Control) -> None:
        self.problem, self.whole = problem, control
        self.covers = {product: Cover(problem, product) for product in reacting_products(problem)}
        self.best = _NO_PLAN
        self.tuned: list[_Tuned] = []
        self.schedules: set[bytes] = set()
        self.round_seconds = _SECONDS_PER_CELL * len(problem.periods) * len(self.covers)
        rounds = control.remaining / self.round_seconds
        self.is_hurried = rounds < 30
        """There is time for one start only."""
        self.width = 24 if self.is_hurried else 60
        self.draws = _FEWEST_DRAWS * (1 if self.is_hurried else 2 if rounds < 400 else 4)
        # The last plan is mended and priced after the search.
        reserve = min(control.remaining / 5, 0.5 + 0.7 * self.round_seconds)
        self.search = replace(control, deadline=control.deadline - reserve, report=lambda progress: None)

    def solve(self, starts: Sequence[Plan]) -> Solution:
        for plan in starts:
            self._consider(plan)
            if plan.levels and not self.is_hurried:
                self._tune(plan)
        usual = dict.fromkeys(self.covers, _USUAL_CYCLE)
        at_means = self._from_stand_in(usual, 0.4 if self.is_hurried else 0.25, _firm(starts))
        if self.best.plan and not self.tuned:
            self._tune(self.best.plan)
        firm = self._from_firm_plan(_firm(starts))
        # Further stand-ins get less time, which is no use where the first needed all of its own.
        if self.tuned and at_means.plan and (at_means.stalled or at_means.status == "optimal"):
            for cycles in self._other_cycles() if not self.is_hurried else ():
                self._from_stand_in(cycles, 0.15, [at_means.plan])
        stalled = bool(self.tuned) and self._refine()
        if self.best.plan is None and firm.status == "infeasible":
            if at_means.status == "infeasible":
                return firm
            self.best = replace(self.best, reasons=(_ONLY_FIRM_PLANS, *firm.reasons))
        return replace(self.best, stopped=self.whole.stop.is_set(), stalled=stalled)

    @property
    def _leader(self) -> Trial:
        return min(self.tuned, key=lambda one: (bool(one.price.breaches), one.price.total)).trial

    def _share(self, share: float) -> Control:
        return self.search.within(share * self.search.remaining)

    def _from_stand_in(self, cycles: dict[int, int], share: float, starts: Sequence[Plan]) -> Solution:
        if not self.search.remaining:
            return _NO_PLAN
        certain = stand_in(self.problem, self.covers, cycles)
        starts = [keeping_leftovers(certain, plan.orders) for plan in starts]
        solution = solving.solve(certain, self._share(share), starts)
        if solution.plan and self.whole.remaining:
            self._tune(solution.plan)
        elif solution.plan:
            self._consider(solution.plan)
        return solution

    def _from_firm_plan(self, starts: Sequence[Plan]) -> Solution:
        """Firm quantities are levels too, so the answer is never worse than the best such plan."""
        has_sound_levels = any(not one.price.breaches for one in self.tuned)
        if has_sound_levels and self.is_hurried:
            return _NO_PLAN
        starts = [*starts, self._leader.firm_plan()] if self.tuned else starts
        solution = solving.solve(self.problem, self._share(0.3 if has_sound_levels else 0.8), starts)
        if solution.plan:
            self._consider(solution.plan)
            self._tune(solution.plan)
        return solution

    def _other_cycles(self) -> list[dict[int, int]]:
        """As long as in the best plan so far, and as short as can be."""
        periods = len(self.problem.periods)
        found = {i: round(periods / max(len(own), 1)) or 1 for i, own in self._leader.orders.items()}
        shortest = dict.fromkeys(self.covers, 1)
        return [found] if found == shortest else [found, shortest]

    def _tuning(self, trial: Trial, control: Control) -> Tuning:
        return Tuning(trial, control, self.width, len(self.tuned))

    def _tune(self, start: Plan) -> None:
        schedule = (start.orders > 0).tobytes()
        if schedule in self.schedules or not self.whole.remaining:
            return
        self.schedules.add(schedule)
        trial = Trial(self.problem, start, self.covers, RandomDraws(self.problem, self.draws, Purpose.SEARCH))
        tuning = self._tuning(trial, self.whole.within(self.whole.remaining / 2))
        tuning.release()
        tuning.control = self._share(1.0 if self.is_hurried else 0.15)
        tuning.improve(most_rounds=8)
        self._finish(tuning)

    def _refine(self) -> bool:
        """The best plan, on ever more draws. Returns whether that ended before the time did."""
        trial, draws, stalled = self._leader, self.draws, False
        while self.search.remaining > self.round_seconds:
            if draws > _MOST_DRAWS and not self.problem.settings.use_whole_time:
                return stalled
            trial = trial.on(RandomDraws(self.problem, min(draws, _MOST_DRAWS), Purpose.SEARCH))
            tuning = self._tuning(trial, self._share(0.6))
            stalled = tuning.improve()
            if not self.draws < draws <= _MOST_DRAWS:
                # These steps are dear, so they come only where the others have found all they can.
                stalled = tuning.improve(after_each=change_deliveries)
            self._finish(tuning)
            draws *= 4
        return False

    def _finish(self, tuning: Tuning) -> None:
        """Levels suit the draws that chose them, so a limit that just holds there needs a margin."""
        trial = tuning.trial
        for attempt in count(1):
            tuning.control = self.whole.within(self.whole.remaining / 3)
            tuning.mend()
            priced = self._consider(trial.plan())
            if not (priced.breaches and trial.is_sound and self.whole.remaining and attempt < _MOST_MENDINGS):
                break
            trial.allow_for(trial.on(pricing_draws(self.problem)))
            tuning = self._tuning(trial, self.whole)
        self.tuned.append(_Tuned(trial, priced))

    def _consider(self, plan: Plan) -> Price:
        priced = price(self.problem, plan)
        if not priced.breaches and (self.best.cost is None or priced.total < self.best.cost):
            self.best = Solution("feasible", plan, priced)
            self.whole.report(Progress("Solving", priced.total))
        return priced
