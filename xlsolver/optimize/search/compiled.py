"""Getting the kernels ready. The first time on a computer that takes a while; then they are kept on disk."""

import ctypes
import platform
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.util import find_spec

from xlsolver.optimize.processes import Worker
from xlsolver.optimize.search.exercises import run_moves, run_pricing
from xlsolver.optimize.solution import Control, Progress, SolverError

_WITHOUT = "The fast search cannot run, so Solver auto uses HiGHS alone, which may give dearer plans."

_one_at_a_time = threading.Lock()
_failure = ""


def can_compile() -> bool:
    """False once numba has failed in this process."""
    return not _failure


def failure() -> str:
    """For the buyer, once numba has failed: what follows from that, why, and how to mend it."""
    return _failure


def warm_up(control: Control | None = None) -> bool:
    """Whether the kernels are ready. Compiling takes none of the control's time, and Stop ends it."""
    control = control or Control.lasting(0.0)
    with _one_at_a_time:
        if _attempt(_load):
            return True
        if _failure or not control.may_pause:
            return False
        began = time.monotonic()
        control.report(Progress("Preparing the solver, once only"))
        _compile_side_by_side(control)
        is_ready = not control.stop.is_set() and _attempt(_exercise)
        control.pauses.append(time.monotonic() - began)
        return is_ready


def _attempt(step: Callable[[], bool]) -> bool:
    global _failure
    try:
        return not _failure and step()
    except Exception as error:
        _failure = f"{_WITHOUT} {_cause_and_remedy(error)}"
        return False


def _exercise() -> bool:
    run_pricing()
    run_moves()
    return True


def _load() -> bool:
    from xlsolver.optimize.search.kernels.compiling import NotOnDiskError, loading_only

    with suppress(NotOnDiskError), loading_only():
        return _exercise()
    return False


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


def _cause_and_remedy(error: Exception) -> str:
    if _lacks_cpp_runtime():
        return (
            "This computer lacks the Microsoft Visual C++ Redistributable."
            " Install it from https://aka.ms/vc14/vc_redist.x64.exe"
        )
    if has_no_numba_wheel() and find_spec("numba") is None:
        return "On an Intel Mac it needs Python 3.13 or earlier. Install that, and run the installer again."
    said = " ".join(str(error).split())[:200].rstrip(".")
    return f"The library numba failed ({type(error).__name__}: {said}). Install xlsolver again to mend it."


def has_no_numba_wheel() -> bool:
    return sys.platform == "darwin" and platform.machine() == "x86_64" and sys.version_info >= (3, 14)


def _lacks_cpp_runtime() -> bool:
    """numba needs it, and neither its wheel nor Python brings it."""
    if sys.platform == "win32":
        try:
            ctypes.WinDLL("msvcp140.dll")
        except OSError:
            return True
    return False
