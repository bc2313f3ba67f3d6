"""HiGHS: in a process that can be ended at once, or for a tiny or brief solve on a thread."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from xlsolver.optimize.processes import Worker
from xlsolver.optimize.program import Answer, Program
from xlsolver.optimize.solution import Control, SolverError
from xlsolver.optimize.solvers import Watch
from xlsolver.optimize.solvers.confirming import confirmed
from xlsolver.problem.tiers import Floats

_INFEASIBLE = ("kInfeasible", "kUnboundedOrInfeasible", "kObjectiveBound")
_ENDED = ("kOptimal", "kTimeLimit", "kInterrupt", "kSolutionLimit", "kUnknown")
_FEASIBLE = 2
_OWN_TOLERANCE = 1e-6
QUICK_NODES = {
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 1,
    "mip_pool_soft_limit": 50,
}
"""Options for a model with few whole columns, whose tree is best walked fast."""
_TINY_COLUMNS, _FEW_COLUMNS, _BRIEF_SECONDS = 1_000, 6_000, 2.0
"""Some phases of HiGHS look at neither the clock nor a request to stop, and grow with the model and the time
spent. A thread cannot be ended, only left behind, so it is for solves not worth a process."""
_PATIENCE = 0.3
"""Seconds that a solve gets past the deadline, to say how far it came."""


def _load(program: Program, **options: object) -> Any:
    # Imported here, so that Solver cbc works even where HiGHS cannot be loaded.
    import highspy

    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(option, value)
    matrix = program.matrix
    status = highs.passModel(
        *matrix.shape[::-1], matrix.nnz, highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize,
        program.constant, program.costs, program.lower, program.upper, program.row_lower, program.row_upper,
        matrix.indptr, matrix.indices, matrix.data, (program.kinds > 0).astype(np.int32),
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model. Look for amounts or costs that are far too large.")
    return highs


def solve(
    program: Program,
    control: Control,
    gap: float,
    start: Floats | None = None,
    watch: Watch | None = None,
    **options: object,
) -> Answer:
    if not len(program.costs):
        return program.answer_without_columns()
    if not control.remaining:
        return Answer()
    options |= {"mip_rel_gap": gap, "mip_abs_gap": 1e-9}

    def run(program: Program, start: Floats | None, watch: Watch | None, is_wary: bool) -> Answer:
        return _run_finely(program, control, start, watch, options | ({"presolve": "off"} if is_wary else {}))

    return confirmed(run, program, gap, start, watch)


def _run_finely(
    program: Program, control: Control, start: Floats | None, watch: Watch | None, options: dict[str, object]
) -> Answer:
    answer = _run(program, control, start, watch, options)
    # Below its own tolerance HiGHS is slower, and has proven false bounds. So that is a last resort.
    may_differ = program.whole_tolerance < _OWN_TOLERANCE and control.remaining
    if answer.values is None or not may_differ or program.holds_once_rounded(answer.values):
        return answer
    strict = _run(
        program, control, start, watch, options | {"mip_feasibility_tolerance": program.whole_tolerance}
    )
    return answer if strict.values is None else strict


def _run(
    program: Program, control: Control, start: Floats | None, watch: Watch | None, options: dict[str, object]
) -> Answer:
    if len(program.costs) <= (_FEW_COLUMNS if control.remaining <= _BRIEF_SECONDS else _TINY_COLUMNS):
        return _followed(partial(_solve, program, control, start, options), watch, control)
    worker = Worker()
    try:
        elsewhere = partial(_solve_by, time.time() + control.remaining, program, start, options)
        return _followed(partial(worker.call, elsewhere), watch, control)
    finally:
        worker.end()


def _followed(run: Callable[[Watch], Answer], watch: Watch | None, control: Control) -> Answer:
    """Run on another thread and pass on its news, so that this one stays free to hear Ctrl-C."""
    news: SimpleQueue[Answer | None] = SimpleQueue()
    latest = Answer()
    threads = ThreadPoolExecutor(1, "highs")
    future = threads.submit(run, news.put)
    future.add_done_callback(lambda _: news.put(None))
    threads.shutdown(wait=False)
    patient = replace(control, deadline=control.deadline + _PATIENCE)
    while True:
        # All that has come is taken at once: pricing each plan of a burst would leave the watcher far behind.
        values = bound = None
        with suppress(Empty):
            while (answer := news.get(values is None and bound is None, timeout=0.05)) is not None:
                values = values if answer.values is None else answer.values
                bound = bound if answer.bound is None else answer.bound
            return _noting_a_cut(future.result(), control)
        latest = Answer(latest.values if values is None else values, latest.bound if bound is None else bound)
        if not patient.remaining:
            return latest
        if watch and (values is not None or bound is not None):
            watch(Answer(values, bound))


def _noting_a_cut(answer: Answer, control: Control) -> Answer:
    """HiGHS keeps its own clock, which may be a moment ahead."""
    if control.remaining < _PATIENCE / 10:
        control.cut_short.set()
    return answer


def _solve_by(
    ends_at: float, program: Program, start: Floats | None, options: dict[str, object], watch: Watch
) -> Answer:
    return _solve(program, Control.lasting(ends_at - time.time()), start, options, watch)


def _solve(
    program: Program, control: Control, start: Floats | None, options: dict[str, object], watch: Watch
) -> Answer:
    highs = _load(program, time_limit=control.remaining, **options)
    whole = np.flatnonzero(program.kinds).astype(np.int32)
    if start is not None and len(whole):
        highs.setSolution(len(whole), whole, np.round(start[whole]))
    told, polls = -math.inf, 0

    def poll(event: Any) -> None:
        nonlocal told, polls
        polls += 1
        if told < (bound := event.data_out.mip_dual_bound) < math.inf:
            told = bound + 1e-6 * abs(bound)
            watch(Answer(bound=bound))
        if polls >= program.most_steps or not control.remaining:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(lambda event: watch(Answer(np.array(event.data_out.mip_solution))))
    highs.cbMipInterrupt.subscribe(poll)
    highs.run()

    status, info = highs.getModelStatus().name, highs.getInfo()
    if status in _INFEASIBLE:
        return Answer(infeasible=True, polls=polls)
    if status not in _ENDED:
        raise SolverError(f"HiGHS failed ({status.removeprefix('k')}). Try the Solver setting cbc.")
    has_values = info.primal_solution_status == _FEASIBLE
    bound = info.objective_function_value if status == "kOptimal" else -math.inf
    if len(whole):
        bound = info.mip_dual_bound
    values = np.array(highs.getSolution().col_value) if has_values else None
    return Answer(values, bound if math.isfinite(bound) else None, polls=polls)
