"""The course of a search: a first plan, a bound, a dive, and then annealing beside branching.

It is one fixed sequence for a problem and a seed. The clock can cut it short, and do nothing else.
"""

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from xlsolver.optimize.best import Best
from xlsolver.optimize.certain_relaxation import can_relax, certain_relaxation, holding_is_dear
from xlsolver.optimize.context import Context
from xlsolver.optimize.plain import solve_whole
from xlsolver.optimize.program import OutOfTimeError
from xlsolver.optimize.search.annealer import Annealer
from xlsolver.optimize.search.by_product import ByProduct, threads_to_use
from xlsolver.optimize.search.by_supplier import BySupplier
from xlsolver.optimize.search.diving import dive
from xlsolver.optimize.search.incumbent import Incumbent
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.parameters import PARAMETERS, Parameters
from xlsolver.optimize.search.proving import Prover
from xlsolver.optimize.search.relaxation import Relaxation
from xlsolver.optimize.search.terms import is_one_sale
from xlsolver.optimize.search.whole_model import Proof, Rationed, find_a_plan
from xlsolver.optimize.solution import Control
from xlsolver.optimize.upper_bounds import UnboundedError


def search(context: Context, best: Best, control: Control, parameters: Parameters = PARAMETERS) -> None:
    with ThreadPoolExecutor(max(threads_to_use(), parameters.workers) + 2, "search") as threads:
        _Search(SearchModel(context), best, control, parameters.scaled(control.effort), threads).run()


def first_relaxation(
    model: SearchModel, parameters: Parameters, threads: Executor, control: Control
) -> Relaxation:
    relaxation = (
        BySupplier(model, parameters.by_supplier)
        if is_one_sale(model.context.problem)
        else ByProduct(model, parameters.by_product, threads)
    )
    relaxation.ascend(relaxation.ascents.first, control)
    return relaxation


class _Search:
    def __init__(
        self, model: SearchModel, best: Best, control: Control, parameters: Parameters, threads: Executor
    ) -> None:
        self.model, self.best, self.control, self.parameters = model, best, control, parameters
        self.context, self.problem, self.threads = model.context, model.context.problem, threads
        self.annealer = Annealer(model, parameters, control.executor or threads)
        self.incumbent = Incumbent(self.annealer, best)
        self.relaxation = first_relaxation(model, parameters, threads, control.without_deadline())
        self.guide = self.relaxation.guide()
        self.total = parameters.total_work(len(self.problem.offers))
        self.total *= parameters.recourse_share if self.incumbent.has_recourse else 1.0
        self._certain_bound, self._may_branch = -math.inf, True
        self.prover: Prover | None = None
        self.proof: Proof | None = None

    def run(self) -> None:
        self._first_plan(self.control.without_deadline())
        if not self.control.effort:
            return
        # Leaves time to end a segment and price its plan.
        reserve = 1.2 * self.incumbent.seconds_to_price + self.parameters.segment / 2
        self.control = replace(self.control, deadline=self.control.deadline - reserve)
        # Under recourse the search's own steps are slow and only approximate, so these gain more at first.
        self.incumbent.refine(0.1, self.control)
        self._bound_at_certain_demand()
        if not self._is_over:
            self._root_bound()
        if self._is_small and self.incumbent.gap > self.parameters.wide_gap and not self._is_over:
            # Moves of one product at a time do badly where many rules leave little room.
            solve_whole(self.context, Rationed(self.parameters.highs_rescue), self.best, self.control)
            self._take_best("HiGHS for a wide gap")
        if not self._is_over:
            self._settle(dive(self.relaxation, self.annealer.random, self.control), "dive", self.control)
        self._insist_on_a_plan()
        self.incumbent.refine(0.1, self.control)
        try:
            self._improve()
            if self.proof and not self.incumbent.is_proven:
                self.proof.finish(self.best, self.control)
                self.incumbent.trace("HiGHS for a proof")
        finally:
            if self.proof:
                self.proof.abandon()

    @property
    def _is_over(self) -> bool:
        return self.incumbent.is_proven or not self.control.remaining

    @property
    def _is_small(self) -> bool:
        return len(self.problem.offers) <= self.parameters.few_offers and self.control.effort >= 1

    def _work_for(self, moves: int, share: float) -> float:
        """So many moves for each delivery in use, within this share of the total."""
        return min(max(moves * self._in_use * self.annealer.work_a_move, 0.05), share * self.total)

    @property
    def _in_use(self) -> float:
        return max(float(self.guide.usage.sum()), 1.0)

    def _first_plan(self, control: Control) -> None:
        relaxation = self.relaxation
        if self.best.plan is not None:
            self.annealer.take(self.guide, self.model.orders(self.best.plan))
        if isinstance(relaxation, BySupplier):
            self.incumbent.prove(relaxation.bound(control), "first bound")
            relaxation = dive(relaxation, self.annealer.random, control)
        work = min(self.parameters.first_plan, 1e-4 * len(self.problem.offers))
        self._settle(relaxation, "first plan", control, work)
        if self.best.plan is None:
            self.incumbent.refine(0.0, control)

    def _root_bound(self) -> None:
        """With one period both relaxations apply, and the higher goes on."""
        relaxations, bounds = [self.relaxation], []
        if isinstance(self.relaxation, BySupplier) and self.relaxation.may_be_beaten:
            relaxations.append(ByProduct(self.model, self.parameters.by_product, self.threads))
        for relaxation in relaxations:
            relaxation.ascend(relaxation.ascents.root, self.control, enough := self.incumbent.enough)
            if (bound := relaxation.bound(self.control)) is None:
                return
            bounds.append(bound)
            self.incumbent.prove(min(bound, enough), f"root of {type(relaxation).__name__}")
        self._may_branch = max(bounds) > self._certain_bound
        self.relaxation = relaxations[bounds.index(max(bounds))]
        self.guide = self.relaxation.guide()

    def _bound_at_certain_demand(self) -> None:
        """Where it is the higher bound, branching on the search's own is of no use."""
        problem, near = self.problem, self.best.price
        is_wanted = self.control.effort >= 1 and len(problem.periods) > 1 and not self._is_over
        if near and is_wanted and can_relax(problem) and holding_is_dear(problem, near):
            with suppress(OutOfTimeError, UnboundedError):
                certain, constant = certain_relaxation(problem, near, self.control)
                relaxation = ByProduct(
                    SearchModel(Context(certain)), self.parameters.by_product, self.threads
                )
                relaxation.ascend(relaxation.ascents.root, self.control)
                if (bound := relaxation.bound(self.control)) is not None:
                    self._certain_bound = bound + constant
                    self.incumbent.prove(bound + constant, "certain demand")

    def _settle(self, relaxation: Relaxation, step: str, control: Control, work: float | None = None) -> None:
        """From the bundles that a relaxation mostly uses, downhill only."""
        if not control.remaining:
            return
        work = work or self._work_for(self.parameters.moves_to_settle, self.parameters.longest / 2)
        own, before = relaxation.guide(), self.annealer.lowest
        # Which thresholds are reached changes the prices, so these must go with the plan.
        guide = own._replace(usage=self.guide.usage) if relaxation.decides_thresholds else self.guide
        self.annealer.anneal(guide, self.annealer.laid_out(own), work, 0.0, lambda: bool(control.remaining))
        self.guide = guide if self.annealer.lowest is not before else self.guide
        self.incumbent.price(self.guide, step, control)

    def _insist_on_a_plan(self) -> None:
        """A plan that keeps every rule, or the proof that there is none, matters more than any bound."""
        work = self.parameters.mending
        while self.best.plan is None and not self._is_over:
            self._anneal(work, self.parameters.reheats[1])
            self.incumbent.refine(0.0, self.control)
            if self.best.plan is None:
                find_a_plan(self.context, self.best, 3 * work, self.control)
                self._take_best("HiGHS for a plan")
            work *= 2

    def _take_best(self, step: str) -> None:
        if self.best.plan is not None:
            self.annealer.take(self.guide, self.model.orders(self.best.plan))
        self.incumbent.prove(self.best.bound, step)

    def _improve(self) -> None:
        """Ever longer annealings, until the work is spent or neither they nor the branching get anywhere."""
        parameters, annealer, until = self.parameters, self.annealer, self.total
        work, idle = self._work_for(parameters.moves_to_settle, parameters.longest / 2), 0
        if self.control.effort >= 1 and self._may_branch and not self._is_over:
            self.prover = Prover(self.relaxation, self.incumbent.bound, parameters, self.threads)
        while not self._is_over and (before := annealer.lowest):
            work = min(work * parameters.growth, parameters.longest * self.total)
            self._start_proof(work)
            self._anneal(work, parameters.reheats[idle % len(parameters.reheats)])
            if self.prover and (lead := self.prover.take_lead(self.incumbent.enough)) and not self._is_over:
                self._settle(lead, "dive from a branch", self.control)
            assert annealer.lowest
            saved = before.objective - annealer.lowest.objective
            idle = idle + 1 if saved < parameters.headway * abs(before.objective) else 0
            is_long = work >= self._work_for(parameters.moves_to_recover, parameters.longest)
            is_stuck = is_long and idle >= (1 if self.incumbent.gap < 10 * parameters.headway else 2)
            if annealer.spent + work / 2 > until or (is_stuck and not (self.prover and self.prover.is_busy)):
                self.incumbent.refine(1.0, self.control)
                if not self.problem.settings.use_whole_time:
                    break
                until += annealer.spent
        if self.prover and self.prover.is_busy and not self.incumbent.is_proven:
            self.incumbent.prove(self.prover.collect(), "branching")
        is_early = annealer.spent < self.total / 2 and self.control.effort >= 1
        if is_early and len(self.problem.offers) <= parameters.offers_for_spare_work and not self._is_over:
            self._prove_with(parameters.highs_proof)
        self.best.has_stalled = not self._is_over

    def _anneal(self, work: float, reheat: float) -> None:
        parameters, annealer, suppliers = self.parameters, self.annealer, self.problem.suppliers
        contract = sum(one.contract_cost for one in suppliers) / len(suppliers) / len(self.problem.periods)
        affordable = min(work / annealer.work_a_move / self._in_use / parameters.moves_to_recover, 1.0)
        temperature = parameters.temperature * (self.context.fixed_worth + contract) * affordable * reheat
        if annealer.lowest:
            annealer.anneal(self.guide, annealer.lowest, work, temperature, self._between_segments)
            self.incumbent.price(self.guide, f"annealing from temperature {temperature:.3g}", self.control)

    def _between_segments(self) -> bool:
        """Takes the branching's result when it is due, and lends it a worker. Returns whether to go on."""
        if prover := self.prover:
            if prover.is_busy and self.annealer.spent >= prover.due:
                self.incumbent.prove(prover.collect(), "branching")
            if not prover.is_busy and prover.has_prospects and not self._is_over:
                prover.start(self.incumbent.enough, self.annealer.spent, self.control)
            self.annealer.workers = max(self.parameters.workers - prover.is_busy, 1)
        if self.proof:
            self.best.prove(self.proof.bound)
        return not self._is_over

    def _start_proof(self, work: float) -> None:
        """It waits until the annealings are long enough to have given it a fair plan to beat."""
        if self._is_small and work > self.parameters.segment:
            self._prove_with(
                self.parameters.highs_proof * (1e6 if self.problem.settings.use_whole_time else 1.0)
            )

    def _prove_with(self, work: float) -> None:
        if not self.proof and self.best.plan:
            self.proof = Proof(self.context, self.best, work, self.threads, self.control)
