"""The way in for every method. Where no quantity can react, the optimiser's answer stands.

Levels are found by one fixed sequence of steps, sized by the problem. Some steps end with a plan that is
priced, and the answer is the cheapest of those. The clock only ends the sequence, and what was under way is
dropped, so a longer limit has met every plan that a shorter one has.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from threading import Event
from typing import Any

from threadpoolctl import ThreadpoolController

from xlsolver.optimize import solving
from xlsolver.optimize.adaptive.cover import Cover
from xlsolver.optimize.adaptive.deliveries import change_deliveries
from xlsolver.optimize.adaptive.reorder_points import review_schedules
from xlsolver.optimize.adaptive.sizes import size_for
from xlsolver.optimize.adaptive.stand_in import stand_in
from xlsolver.optimize.adaptive.trial import Trial
from xlsolver.optimize.adaptive.tuning import Tuning
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.conflicts import evident
from xlsolver.optimize.program import OutOfTimeError, check_time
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
_SOLVER_EFFORT = 0.1
_FULL_EFFORT = 0.5
"""With less, the search ends after its usual starts."""
_NO_PLAN = Solution("no plan found")
_ONLY_FIRM_PLANS = Remark(
    "What follows is proven for firm quantities. Levels might get round it, but none were found that do."
)
_BLAS = ThreadpoolController()


def solve(problem: Problem, control: Control, starts: Sequence[Plan] = ()) -> Solution:
    """`starts` are plans to beat, with or without levels."""
    # How a product of matrices is rounded depends on the number of threads that share it.
    with _BLAS.limit(limits=1, user_api="blas"):
        if not reacting_products(problem):
            return solving.solve(problem, control, _firm(starts))
        control.report(Progress("Solving"))
        if reasons := evident(problem):
            return Solution("infeasible", reasons=reasons)
        return as_priced(_Planning(problem, control, starts).solve())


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


def _rank(priced: Price) -> tuple[bool, float]:
    return bool(priced.breaches), priced.total


@dataclass
class _Start:
    tuning: Tuning
    first_rank: tuple[bool, float]
    rank: tuple[bool, float]
    """Of its latest plan."""
    is_tuned: bool = False

    @property
    def is_broken(self) -> bool:
        return self.rank[0]


class _Planning:
    def __init__(self, problem: Problem, control: Control, given: Sequence[Plan]) -> None:
        self.problem, self.control, self.given = problem, control, given
        self.covers = {product: Cover(problem, product) for product in reacting_products(problem)}
        has_service = [cover.terms.service_level > 0 for cover in self.covers.values()]
        self.size, self.has_service_levels = (
            size_for(len(problem.periods) * len(self.covers), any(has_service)),
            all(has_service),
        )
        self.best = self.at_means = self.firm = _NO_PLAN
        self.starts: list[_Start] = []
        self.reorder_points: _Start | None = None
        self.schedules: set[bytes] = set()

    def solve(self) -> Solution:
        control, stalled = self.control, False
        with suppress(OutOfTimeError):
            self._first_plan()
            if control.effort:
                self._usual_starts()
            if control.effort >= _FULL_EFFORT:
                self._further_starts()
                self._refine()
                stalled = True
        if self.best.plan is None and self.firm.status == "infeasible":
            if self.at_means.status == "infeasible":
                return self.firm
            self.best = replace(self.best, reasons=(_ONLY_FIRM_PLANS, *self.firm.reasons))
        stopped, repeatable = control.stop.is_set(), not control.cut_short.is_set()
        return replace(self.best, stopped=stopped, stalled=stalled, repeatable=repeatable)

    @property
    def _leader(self) -> _Start:
        return min(self.starts, key=lambda start: start.rank)

    def _first_plan(self) -> None:
        """Reorder points know no rule that spans suppliers. Where they break one, the optimiser steps in."""
        for plan in self.given:
            self._consider(plan)
        unhurried, base = self.control.without_deadline(), Plan.empty(self.problem)
        if len(self.covers) < len(self.problem.products):
            base = self._solve_stand_in(0.0).plan or base
        tuning = self._tuning(base, unhurried, self.size.first_draws)
        tuning.reorder(review_schedules(self.problem, self.covers))
        self._add(tuning, self.size.first_mendings)
        self.reorder_points = self.starts[0]
        if self._leader.is_broken and (rough := self.at_means.plan or self._solve_stand_in(0.0).plan):
            self._add(self._released(rough, unhurried), self.size.first_mendings)
        if not self.best.plan:
            self._solve_firm(0.0)

    def _usual_starts(self) -> None:
        if len(self.starts) > 1 and not self.size.is_thorough:
            # Reorder points that break a rule take long to mend, and the optimiser's schedule keeps it.
            del self.starts[0]
        for start in self.starts:
            start.tuning = self._tuning(start.tuning.trial.plan(), self.control)
            if self.size.level_turns:
                self._improve(start, self.size.level_turns, levels_only=True)
                start.first_rank = start.rank
        for plan in self.given:
            self._start_from(plan if plan.levels else None)
        if self.has_service_levels:
            # The stand-in knows those only roughly, so it promises less than these starts.
            self._tune_starts()
        self._start_from(self._solve_stand_in(_SOLVER_EFFORT).plan)
        self._tune_starts()

    def _further_starts(self) -> None:
        """The best firm plan, and stand-ins with the best plan's cycles and with the shortest."""
        if not self.size.is_thorough and self._leader is self.reorder_points and not self._leader.is_broken:
            # Reorder points have beaten the optimiser's schedule, so its others promise little.
            return
        self._start_from(self._solve_firm(_SOLVER_EFFORT))
        periods, orders = len(self.problem.periods), self._leader.tuning.trial.orders
        found = {product: round(periods / max(len(own), 1)) or 1 for product, own in orders.items()}
        for cycles in (found, dict.fromkeys(self.covers, 1))[: 1 + (max(found.values()) > 1)]:
            if self.at_means.plan:
                self._start_from(self._solve_stand_in(_SOLVER_EFFORT, cycles).plan)
        self._tune_starts()

    def _refine(self) -> None:
        """The best start with its deliveries moved, and then its levels on ever more draws."""
        start, size = self._leader, self.size
        for _ in range(size.delivery_turns // size.turns_a_price):
            self._improve(start, size.turns_a_price, after=change_deliveries)
            if start.tuning.has_stalled:
                break
        for draws in self.size.draws[1:]:
            start.tuning = self._tuning(start.tuning.trial.plan(), self.control, draws)
            self._improve(start, 2 * size.turns_a_price, levels_only=not size.is_thorough)
        while self.problem.settings.use_whole_time:
            self._improve(start, size.turns_a_price, after=change_deliveries)

    def _solved(self, problem: Problem, effort: float, starts: Sequence[Plan]) -> Solution:
        """A first plan comes in any case. A longer solve that was cut short is no part of the sequence."""
        if effort:
            check_time(self.control)
        control = replace(self.control, effort=effort, report=lambda progress: None, cut_short=Event())
        solution = solving.solve(problem, control, starts)
        if control.cut_short.is_set():
            self.control.cut_short.set()
            if effort:
                raise OutOfTimeError
        return solution

    def _solve_stand_in(self, effort: float, cycles: dict[int, int] | None = None) -> Solution:
        certain = stand_in(self.problem, self.covers, cycles or dict.fromkeys(self.covers, _USUAL_CYCLE))
        starts = [self.at_means.plan] if self.at_means.plan else _firm(self.given)
        solution = self._solved(certain, effort, [keeping_leftovers(certain, one.orders) for one in starts])
        self.at_means = self.at_means if cycles else solution
        return solution

    def _solve_firm(self, effort: float) -> Plan | None:
        """Firm quantities are levels too, so the answer is never worse than this plan."""
        self.firm = self._solved(
            self.problem, effort, [*_firm(self.given), self._leader.tuning.trial.firm_plan()]
        )
        if self.firm.plan:
            self._consider(self.firm.plan)
        return self.firm.plan

    def _tuning(self, plan: Plan, control: Control, draws: int = 0) -> Tuning:
        trial = Trial(
            self.problem,
            plan,
            self.covers,
            RandomDraws(self.problem, draws or self.size.draws[0], Purpose.SEARCH),
        )
        return Tuning(trial, control, self.size.width, len(self.starts))

    def _released(self, plan: Plan, control: Control) -> Tuning:
        self.schedules.add((plan.orders > 0).tobytes())
        tuning = self._tuning(plan, control)
        tuning.release(self._leader.tuning.trial.orders)
        return tuning

    def _start_from(self, plan: Plan | None) -> None:
        if plan and (plan.orders > 0).tobytes() not in self.schedules:
            tuning = self._released(plan, self.control)
            for _ in range(self.size.level_turns):
                tuning.turn(levels_only=True)
            self._add(tuning)

    def _add(self, tuning: Tuning, mendings: int | None = None) -> None:
        rank = _rank(self._price(tuning, mendings))
        self.starts.append(_Start(tuning, rank, rank))

    def _tune_starts(self) -> None:
        for start in sorted(self.starts, key=lambda start: start.first_rank)[: self.size.finalists]:
            for _ in range(0 if start.is_tuned else self.size.start_turns // self.size.turns_a_price):
                self._improve(start, self.size.turns_a_price)
            start.is_tuned = True

    def _improve(self, start: _Start, turns: int, **how: Any) -> None:
        for _ in range(turns):
            start.tuning.turn(**how)
        start.rank = _rank(self._price(start.tuning))

    def _price(self, tuning: Tuning, mendings: int | None = None) -> Price:
        """Of a mended copy. Levels suit the draws that chose them, so a limit may need a margin."""
        mending = tuning.fork()
        for attempt in count(1):
            mending.mend(mendings)
            trial = mending.trial
            priced = self._consider(trial.plan())
            if not priced.breaches or not trial.is_sound or attempt == _MOST_MENDINGS:
                break
            named = {fact.product for breach in priced.breaches for fact in breach.facts}
            trial.allow_for(trial.on(pricing_draws(self.problem)), {*self.covers} if None in named else named)
            mending = Tuning(trial, tuning.control, self.size.width, attempt)
        return priced

    def _consider(self, plan: Plan) -> Price:
        priced = price(self.problem, plan)
        if not priced.breaches and (self.best.cost is None or priced.total < self.best.cost):
            self.best = Solution("feasible", plan, priced)
            self.control.report(Progress("Solving", priced.total))
        return priced
