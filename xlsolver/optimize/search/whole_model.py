"""What HiGHS does for the search: a glance at a small problem, a plan where none is found, a bound."""

from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from threading import Event

from xlsolver.optimize.best import Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import formulate
from xlsolver.optimize.plain import close_last_gap, solve_whole
from xlsolver.optimize.program import SHARED, Answer, Kind, OutOfTimeError, Program
from xlsolver.optimize.solution import Control, SolverError
from xlsolver.optimize.solvers import Watch, highs
from xlsolver.problem.tiers import Floats

NO_SUBMODELS = {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
"""HiGHS does not poll within these heuristics, so their work could not be counted."""
_NO_HEURISTICS = NO_SUBMODELS | {"mip_heuristic_effort": 0.0, "mip_heuristic_run_feasibility_jump": False}
_ROOT_POLLS, _ROOT_POLL, _TREE_POLL = 40, 4e-6, 2e-7
"""The first polls are rounds of cuts, and the others nodes. Each is so much work for each weight."""
_LEAST_WEIGHTS = 600


class Rationed:
    """HiGHS as a solver with a budget of work over all its calls, which is the same on any computer."""

    def __init__(self, work: float, **options: object) -> None:
        self.work, self._options = work, options

    def __call__(
        self,
        program: Program,
        control: Control,
        gap: float,
        start: Floats | None = None,
        watch: Watch | None = None,
    ) -> Answer:
        if self.work <= 0:
            raise OutOfTimeError
        weights = max(program.matrix.nnz, _LEAST_WEIGHTS)
        in_root = min(self.work / weights / _ROOT_POLL, _ROOT_POLLS)
        polls = in_root + (self.work / weights - in_root * _ROOT_POLL) / _TREE_POLL
        answer = highs.solve(program.limited(polls), control, gap, start, watch, **self._options)
        in_root = min(max(answer.polls, 3), _ROOT_POLLS)
        self.work -= weights * (in_root * _ROOT_POLL + max(answer.polls - in_root, 0) * _TREE_POLL)
        return answer


def find_a_plan(context: Context, best: Best, work: float, control: Control) -> None:
    """Any that keeps to every term, or the proof that there is none."""
    solve_whole(context, Rationed(work, mip_max_improving_sols=1), best, control)


class Proof:
    """HiGHS on another thread, from the best plan at its start. The search waits for it only at the end."""

    def __init__(
        self, context: Context, best: Best, work: float, threads: Executor, control: Control
    ) -> None:
        self._context, self._work, self._start = context, work, (best.plan, best.bound)
        self._control = replace(control, stop=Event(), cut_short=Event(), report=lambda _: None)
        self._found = Best(context.problem, self._control)
        self._future = threads.submit(self._prove)

    @property
    def bound(self) -> float | None:
        """So far. How far that is depends on the computer, so it must decide nothing."""
        return self._found.bound

    def finish(self, best: Best, control: Control) -> None:
        while not self._future.done() and control.remaining:
            control.stop.wait(0.02)
            best.prove(self.bound)
        if not control.remaining:
            self.abandon()
        # A plan stands without a proof.
        with suppress(SolverError, OutOfTimeError):
            self._future.result()
        if self._found.plan is not None:
            best.consider(self._found.plan)
        best.prove(self.bound)

    def abandon(self) -> None:
        self._control.stop.set()

    def _prove(self) -> None:
        """Whole trucks and contracts first, then whole tiers too, and at last the whole model."""
        context, found, (plan, bound) = self._context, self._found, self._start
        assert plan is not None
        found.consider(plan)
        found.prove(bound)
        work = self._work
        if not context.has_random_stock:
            work -= self._by_relaxed_model(0.5 * work, shared_only=True)
            work -= self._by_relaxed_model(0.6 * work, shared_only=False)
        if not found.is_settled:
            solve_whole(context, Rationed(work), found, self._control)
        close_last_gap(context, Rationed(work), found, self._control)

    def _by_relaxed_model(self, work: float, shared_only: bool) -> float:
        """Returns the work spent."""
        found, settings = self._found, self._context.problem.settings
        if found.is_settled or not found.plan or found.cost is None:
            return 0.0
        formulation = formulate(self._context, near=[found.plan], control=self._control)
        program = formulation.program.relaxed(Kind.UNITS)
        if shared_only:
            program = replace(program, kinds=formulation.program.kinds * (program.owners == SHARED))
        # Only plans that would be a real gain need ruling out.
        enough = found.cost - 0.5 * settings.gap * abs(found.cost)

        def watch(answer: Answer) -> None:
            found.prove(None if answer.bound is None else min(answer.bound, enough))

        options = highs.QUICK_NODES if shared_only else {}
        solve = Rationed(work, objective_bound=enough, **_NO_HEURISTICS, **options)
        answer = solve(program, self._control, 0.5 * settings.gap, None, watch)
        watch(Answer(bound=enough) if answer.infeasible else answer)
        if answer.values is not None:
            found.consider(formulation.plan(answer.values))
        return work - solve.work
