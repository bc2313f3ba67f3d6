"""The public functions."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from xlsolver.api.actions import Action
from xlsolver.api.answers import comparison_of, result_of
from xlsolver.api.creating import check_file_name, chosen_template
from xlsolver.api.results import Comparison, Result
from xlsolver.api.runs import Source, read, run
from xlsolver.optimize import export
from xlsolver.optimize.solution import Progress
from xlsolver.optimize.upper_bounds import UnboundedError
from xlsolver.problem.terms import Method, Shortfalls, Solver
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.template import Example
from xlsolver.workbook.writing import write_file


def solve(
    source: Source,
    *,
    output: str | PathLike[str] | None = None,
    method: Method | None = None,
    solver: Solver | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int | None = None,
    use_whole_time: bool | None = None,
    shortfalls: Shortfalls | None = None,
    site: str | None = None,
    fresh: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    executor: Executor | None = None,
) -> Result:
    """Find the cheapest plan, with its risk. Your own plan and scenarios are priced where they are given.

    `source` is a workbook's path, or DataFrames by table name. Nothing is written unless `output` is
    given: that file then gets the workbook with its result sheets, and may be `source` itself.
    `method` to `shortfalls` win over the Settings table. `fresh` ignores the plan that the workbook holds,
    whose orders otherwise change only where that clearly pays. Setting `stop`, or Ctrl-C, keeps the best
    plan so far.

    Raises `InputError` for bad input, and `SolverError` if a solver dies.
    """
    settings: dict[str, object] = {"method": method, "solver": solver, "time_limit": time_limit, "gap": gap}
    settings |= {"seed": seed, "use_whole_time": use_whole_time, "shortfalls": shortfalls}
    settings |= {"site": site, "fresh": fresh}
    return result_of(run(Action.SOLVE, source, output, settings, progress, stop, executor))


def what_if(
    source: Source,
    *,
    output: str | PathLike[str] | None = None,
    method: Method | None = None,
    solver: Solver | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int | None = None,
    use_whole_time: bool | None = None,
    shortfalls: Shortfalls | None = None,
    site: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    executor: Executor | None = None,
) -> Comparison:
    """Solve the base and each variation of the WhatIf table, which share the time limit.

    Where amounts are uncertain, the other methods are variations too. The arguments are those of `solve`.
    """
    settings: dict[str, object] = {"method": method, "solver": solver, "time_limit": time_limit, "gap": gap}
    settings |= {"seed": seed, "use_whole_time": use_whole_time, "shortfalls": shortfalls}
    settings["site"] = site
    return comparison_of(run(Action.WHAT_IF, source, output, settings, progress, stop, executor))


def check(source: Source) -> tuple[str, ...]:
    """Read the tables without solving, and return the warnings. Raises `InputError` for bad input."""
    return tuple(map(str, read(source, {}).warnings))


def export_model(source: Source, path: str | PathLike[str], *, method: Method | None = None) -> None:
    """Write the model as an .lp or .mps file."""
    check_file_name(Path(path), ".lp", ".mps")
    inputs = read(source, {"method": method})
    try:
        with TemporaryDirectory() as folder:
            export.export_model(inputs.task.problem, draft := Path(folder, "model" + Path(path).suffix))
            write_file(Path(path), draft.read_bytes(), replace=True)
    except UnboundedError as error:
        raise InputError([Message(inputs.describe(error.reason))]) from None


def new(
    path: str | PathLike[str],
    *,
    starter: bool = False,
    example: Example | None = None,
    periods: int | Sequence[str] | None = None,
    suppliers: int | Sequence[str] | None = None,
    products: int | Sequence[str] | None = None,
    levels: int | None = None,
) -> None:
    """Make an .xlsx workbook: the starter, an example, or a blank one of this size. Never overwrites."""
    check_file_name(Path(path), ".xlsx")
    size = {"periods": periods, "suppliers": suppliers, "products": products, "levels": levels}
    write_file(Path(path), chosen_template(example, size, starter))
