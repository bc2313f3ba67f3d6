"""Getting the kernels ready. The first time on a computer that takes a while; then they are kept on disk."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from xlsolver.optimize.context import Context
from xlsolver.optimize.processes import Worker
from xlsolver.optimize.solution import Control, Progress, SolverError
from xlsolver.problem.amounts import certain
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Supplier
from xlsolver.problem.tiers import Tiers

if TYPE_CHECKING:
    from xlsolver.optimize.search.prices import Prices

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
        _run_pricing()
        _run_moves()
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
                for worker, run in zip(workers, (_run_pricing, _run_moves), strict=True)
            ]
            while not all(task.done() for task in tasks) and not control.stop.wait(0.05):
                pass
        finally:
            for worker in workers:
                worker.end()


def _prices() -> "Prices":
    from xlsolver.optimize.search.board import Board
    from xlsolver.optimize.search.prices import Prices

    offers, needs = (Offer(0, 0, 0, Tiers.flat(1.0)),), ((Need(certain(1.0)),),)
    return Prices(
        Board(Context(Problem(("1",), (Supplier(""),), (Product(""),), offers, needs, ((Delivery(),),))))
    )


@cache
def _run_pricing() -> None:
    prices = _prices()
    prices.settle(1, 1.0, 1.0, 1.0, Control.lasting(1e9))
    prices.bound(Control.lasting(1e9))


@cache
def _run_moves() -> None:
    from xlsolver.optimize.search.annealing import Shift

    prices = _prices()
    shift = Shift(prices.market, prices.board.limits, prices.guide(), (0,))
    replace(shift.laid_out(prices.board.locked_orders, prices.usage > 0), seconds=1e-3).work()
