"""The course of a search: a first plan, a bound, a dive, and then annealing beside branching.

It is one fixed sequence for a problem and a seed. The clock can cut it short, and do nothing else.
"""

import logging
import math
import time
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from xlsolver.optimize.best import ROUNDING, Best
from xlsolver.optimize.certain_relaxation import can_relax, certain_relaxation, holding_is_dear
from xlsolver.optimize.context import Context
from xlsolver.optimize.program import OutOfTimeError
from xlsolver.optimize.refining import refine
from xlsolver.optimize.search.annealer import Annealer
from xlsolver.optimize.search.annealing import State
from xlsolver.optimize.search.by_product import ByProduct, threads_to_use
from xlsolver.optimize.search.by_supplier import BySupplier
from xlsolver.optimize.search.diving import dive
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.parameters import PARAMETERS, Parameters
from xlsolver.optimize.search.proving import Prover
from xlsolver.optimize.search.relaxation import Guide, Relaxation
from xlsolver.optimize.search.terms import is_one_sale
from xlsolver.optimize.search.whole_model import Proof, find_a_plan
from xlsolver.optimize.solution import Control, relative_gap
from xlsolver.optimize.upper_bounds import UnboundedError

_log = logging.getLogger(__name__)


def search(context: Context, best: Best, control: Control, parameters: Parameters = PARAMETERS) -> None:
    with ThreadPoolExecutor(max(threads_to_use(), parameters.workers) + 2, "search") as threads:
        _Search(SearchModel(context), best, control, parameters.scaled(control.effort), threads).run()


class _Search:
    def __init__(
        self, model: SearchModel, best: Best, control: Control, parameters: Parameters, threads: Executor
    ) -> None:
        self.model, self.best, self.control, self.parameters = model, best, control, parameters
        self.context, self.problem, self.threads = model.context, model.context.problem, threads
        self.annealer = Annealer(model, parameters, control.executor or threads)
        self.relaxation: Relaxation = (
            BySupplier(model, parameters.by_supplier)
            if is_one_sale(self.problem)
            else ByProduct(model, parameters.by_product, threads)
        )
        self.guide: Guide
        self.bound = -math.inf if best.bound is None else best.bound
        """The one that the search acts on. HiGHS's may be higher, but comes at no fixed step."""
        self.prover: Prover | None = None
        self.proof: Proof | None = None
        self._has_recourse = any(map(self.problem.uses_recourse, range(len(self.problem.products))))
        self._may_branch = True
        self._priced: State | None = None
        self._refined: tuple[State, float] | None = None

    def run(self) -> None:
        self._first_plan(self.control.without_deadline())
        if not self.control.effort:
            return
        if not self._is_over:
            self._root_bound()
            self._bound_at_certain_demand()
        if not self._is_over:
            self._settle(
                dive(self.relaxation, self.annealer.random, self.control).guide(), "dive", self.control
            )
        self._insist_on_a_plan()
        self._refine(0.1, self.control)
        try:
            self._improve()
            if self.proof and not self._is_proven:
                self.proof.finish(self.best, self.control)
        finally:
            if self.proof:
                self.proof.abandon()

    @property
    def _is_proven(self) -> bool:
        if self.best.cost is None:
            return self.best.infeasible
        gap = relative_gap(self.best.cost, self.bound)
        return gap is not None and gap <= max(self.problem.settings.gap, ROUNDING)

    @property
    def _is_over(self) -> bool:
        return self._is_proven or not self.control.remaining

    @property
    def _enough(self) -> float:
        """Only plans that would be a real gain need ruling out."""
        cost = self.best.cost
        return math.inf if cost is None else cost - 0.5 * self.problem.settings.gap * abs(cost)

    @property
    def _in_use(self) -> float:
        return max(float(self.guide.usage.sum()), 1.0)

    def _first_plan(self, control: Control) -> None:
        relaxation, given = self.relaxation, self.best.plan
        relaxation.ascend(relaxation.ascents.first, control)
        self.guide = relaxation.guide()
        if given is not None:
            self.annealer.take(self.guide, self.model.orders(given))
        if isinstance(relaxation, BySupplier):
            self._prove(relaxation.bound(control))
            relaxation = dive(relaxation, self.annealer.random, control)
        work = min(self.parameters.first_plan, 1e-4 * len(self.problem.offers))
        self._settle(relaxation.guide(), "first plan", control, work)
        if self.best.plan is None:
            self._refine(0.0, control)

    def _root_bound(self) -> None:
        """With one period both relaxations apply, and the higher goes on."""
        relaxations = [self.relaxation]
        if isinstance(self.relaxation, BySupplier) and self.relaxation.may_be_beaten:
            relaxations.append(ByProduct(self.model, self.parameters.by_product, self.threads))
        bounds = []
        for relaxation in relaxations:
            relaxation.ascend(relaxation.ascents.root, self.control)
            if (bound := relaxation.bound(self.control)) is None:
                return
            bounds.append(bound)
            self._prove(bound)
            self._trace(f"root {type(relaxation).__name__}")
        self.relaxation = relaxations[bounds.index(max(bounds))]
        self.guide = self.relaxation.guide()

    def _bound_at_certain_demand(self) -> None:
        """Where it is the higher bound, branching on the search's own is of no use."""
        problem, near = self.problem, self.best.price
        is_wanted = self.control.effort >= 1 and len(problem.periods) > 1 and not self._is_over
        if near and is_wanted and can_relax(problem) and holding_is_dear(problem, near):
            with suppress(OutOfTimeError, UnboundedError):
                certain, constant = certain_relaxation(self.problem, near, self.control)
                relaxation = ByProduct(
                    SearchModel(Context(certain)), self.parameters.by_product, self.threads
                )
                relaxation.ascend(relaxation.ascents.root, self.control)
                if (bound := relaxation.bound(self.control)) is not None:
                    self._may_branch = bound + constant < self.bound
                    self._prove(bound + constant)
                    self._trace("certain demand")

    def _settle(self, guide: Guide, step: str, control: Control, work: float | None = None) -> None:
        """From the bundles that a guide uses, downhill only."""
        if control.remaining:
            work = work or self._work_for(self.parameters.moves_to_settle, self.parameters.longest / 2)
            before = self.annealer.lowest
            own = guide if isinstance(self.relaxation, BySupplier) else self.guide
            self.annealer.anneal(own, self.annealer.laid_out(guide), work, 0.0, control)
            if self.annealer.lowest is not before and own is guide:
                self.guide = guide._replace(usage=self.guide.usage)
            self._price(step)

    def _work_for(self, moves: int, share: float) -> float:
        """So many moves for each delivery in use, within this share of the total."""
        work = max(moves * self._in_use * self.annealer.work_a_move, 0.05)
        return min(work, share * self.parameters.total_work(len(self.problem.offers)))

    def _insist_on_a_plan(self) -> None:
        """A plan that keeps every rule, or the proof that there is none, matters more than any bound."""
        work = self.parameters.mending
        while self.best.plan is None and not self._is_over:
            self._anneal(work, self.parameters.reheats[1])
            self._refine(0.0, self.control)
            if self.best.plan is None:
                find_a_plan(self.context, self.best, 3 * work, self.control)
                if self.best.plan is not None:
                    self.annealer.take(self.guide, self.model.orders(self.best.plan))
                self._trace("HiGHS for a plan")
            work *= 2

    def _improve(self) -> None:
        """Ever longer annealings, until the work is spent or neither they nor the branching get anywhere."""
        parameters, annealer = self.parameters, self.annealer
        total = parameters.total_work(len(self.problem.offers)) * (
            parameters.recourse_share if self._has_recourse else 1
        )
        work, idle = self._work_for(parameters.moves_to_settle, parameters.longest / 2), 0
        if self.control.effort >= 1 and self._may_branch and not self._is_over:
            self.prover = Prover(self.relaxation, self.bound, parameters, self.threads)
        while not self._is_over:
            assert annealer.lowest
            work, before = (
                min(work * parameters.growth, parameters.longest * total),
                annealer.lowest.objective,
            )
            self._start_proving(work)
            self._anneal(work, parameters.reheats[idle % len(parameters.reheats)])
            is_spent = annealer.spent + work / 2 > total
            self._collect_proof(at_once=is_spent or self._is_over)
            idle = idle + 1 if before - annealer.lowest.objective < parameters.headway * abs(before) else 0
            is_near = (relative_gap(self.best.cost, self.bound) or 1.0) < 10 * parameters.headway
            is_long = work >= self._work_for(
                parameters.moves_to_recover, parameters.longest * parameters.recourse_share
            )
            is_proving = self.prover and (self.prover.is_busy or self.prover.has_prospects)
            if is_spent or (idle >= 2 - is_near and is_long and not is_proving):
                self._refine(1.0, self.control)
                if not self.problem.settings.use_whole_time:
                    self.best.has_stalled = not self._is_over
                    return
                total += annealer.spent

    def _anneal(self, work: float, reheat: float) -> None:
        parameters, annealer, suppliers = self.parameters, self.annealer, self.problem.suppliers
        contract = sum(one.contract_cost for one in suppliers) / len(suppliers) / len(self.problem.periods)
        affordable = min(work / annealer.work_a_move / self._in_use / parameters.moves_to_recover, 1.0)
        temperature = parameters.temperature * (self.context.fixed_worth + contract) * affordable * reheat
        if annealer.lowest:
            annealer.anneal(self.guide, annealer.lowest, work, temperature, self.control)
            self._price(f"annealing for {work:.2f} from temperature {temperature:.3g}")

    def _start_proving(self, work: float) -> None:
        if not (prover := self.prover):
            return
        if prover.has_prospects and not prover.is_busy:
            prover.start(self._enough, self.annealer.spent, work, self.control)
        self.annealer.workers = max(self.parameters.workers - prover.is_busy, 1)
        is_small = len(self.problem.offers) <= self.parameters.few_offers
        if is_small and not self.proof and self.best.plan and work > self.parameters.segment:
            work = self.parameters.highs_proof * (1e6 if self.problem.settings.use_whole_time else 1.0)
            self.proof = Proof(self.context, self.best, work, self.threads, self.control)

    def _collect_proof(self, at_once: bool) -> None:
        if self.prover and self.prover.is_busy and (at_once or self.annealer.spent >= 0.9 * self.prover.due):
            bound, lead = self.prover.collect()
            self._prove(bound)
            self._trace("branching")
            if lead and not self._is_over and lead.value < self._enough:
                self._settle(lead.guide(), "dive from a branch", self.control)
        if self.proof:
            self.best.prove(self.proof.bound)

    def _prove(self, bound: float | None) -> None:
        """A relaxation that has no solution is not trusted to say that the problem has none."""
        if bound is not None and self.bound < bound < 1e100:
            self.bound = bound
            self.best.prove(bound)

    def _price(self, step: str) -> None:
        """Under recourse, a plan from between two steps could by luck beat that of a longer run."""
        lowest, began = self.annealer.lowest, time.monotonic()
        may_price = not self._has_recourse or self._priced is None or self.control.remaining
        if lowest and lowest is not self._priced and may_price:
            is_valid = self.best.consider(self.model.plan(lowest.amounts))
            if self._priced is None:
                # Leaves time to end a segment and price its plan.
                reserve = 1.2 * (time.monotonic() - began) + self.parameters.segment / 2
                self.control = replace(self.control, deadline=self.control.deadline - reserve)
            self._priced = lowest
            step += "" if is_valid else f", which breaks a term ({'unseen' if lowest.is_valid else 'seen'})"
        self._trace(step)

    def _refine(self, effort: float, control: Control) -> None:
        """Under recourse, simulation has the last word on quantities."""
        lowest = self.annealer.lowest
        is_new = not self._refined or self._refined[0] is not lowest or self._refined[1] < effort
        if self._has_recourse and lowest and is_new and not self._is_proven and control.remaining:
            self._refined, control = (lowest, effort), replace(control, effort=effort * control.effort)
            self.best.consider(refine(self.context, self.model.plan(lowest.amounts), control))
            self._trace("refining")

    def _trace(self, step: str) -> None:
        _log.debug(
            "%s: cost %s, bound %.2f, work %.2f on multipliers and %.2f on moves",
            step, self.best.cost, self.bound, self.relaxation.meter.work, self.annealer.spent,
        )  # fmt: skip
