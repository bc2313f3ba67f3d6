"""Getting the kernels ready. The first time on a computer that takes a while; then they are kept on disk."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from xlsolver.optimize.processes import Worker
from xlsolver.optimize.search.exercises import run_moves, run_pricing
from xlsolver.optimize.solution import Control, Progress, SolverError

_SECONDS_TO_LOAD = 3.0
"""Anything longer was compiling."""


def can_compile() -> bool:
    """numba has no wheel for a few kinds of computer."""
    return find_spec("numba") is not None


def warm_up(control: Control | None = None) -> None:
    """Compiling does not count against the control's time, and ends if that is stopped."""
    if not can_compile():
        return
    control, began = control or Control.lasting(0.0), time.monotonic()
    if is_new := not _is_on_disk():
        control.report(Progress("Preparing the solver, once only"))
        _compile_side_by_side(control)
    if not control.stop.is_set():
        run_pricing()
        run_moves()
    if (seconds := time.monotonic() - began) > _SECONDS_TO_LOAD or is_new:
        control.pauses.append(seconds)


def _is_on_disk() -> bool:
    from xlsolver.optimize.search.kernels import compiling, moves

    folder = compiling.folder_of(moves.anneal)
    return folder is None or any(Path(folder).glob(f"moves.anneal_{compiling.VERSION}*.nbc"))


def _compile_side_by_side(control: Control) -> None:
    """Where this fails, the kernels are compiled as they are first called."""
    with suppress(SolverError), ThreadPoolExecutor(2) as threads:
        workers = [Worker(), Worker()]
        try:
            tasks = [
                threads.submit(worker.call, run)
                for worker, run in zip(workers, (run_pricing, run_moves), strict=True)
            ]
            while not all(task.done() for task in tasks) and not control.stop.wait(0.05):
                pass
        finally:
            for worker in workers:
                worker.end()
