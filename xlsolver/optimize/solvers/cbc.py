"""PuLP and the CBC that it carries. No other module imports PuLP.

CBC is started here and not by PuLP, which cannot stop it, breaks on a space in the temporary folder,
reads values back with eight digits, and calls a run that hit its time limit optimal.
"""

import math
import re
import signal
import subprocess
import sys
import time
import warnings
from collections.abc import Sequence
from functools import partial
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pulp

from xlsolver.optimize.processes import APART
from xlsolver.optimize.program import Answer, Program
from xlsolver.optimize.solution import Control, SolverError
from xlsolver.optimize.solvers import Watch
from xlsolver.optimize.solvers.confirming import confirmed
from xlsolver.problem.tiers import Floats

_PATIENCE, _PATIENCE_AFTER_STOP = 0.7, 2.0
"""Seconds that CBC gets past the deadline, or once the buyer has stopped it, to hand over its best plan."""
_HANDOVER_SECONDS_PER_WEIGHT = 2e-5
"""CBC solves once more before it writes a plan, so it is told to end this much sooner."""
_WRITING_TO_BUILDING = 2.0
_SPOILT = "Postprocessed model is infeasible"
"""In the log where CBC's preprocessing has changed the problem. It still calls its answer optimal."""
_WARY = ("-preprocess", "off")
_NUMBER = r"(-?\d+\.?\d*(?:e[-+]?\d+)?)"
_SEND_CTRL_C = (
    "import ctypes, sys; k = ctypes.windll.kernel32; k.FreeConsole(); k.SetConsoleCtrlHandler(None, True);"
    " k.AttachConsole(int(sys.argv[1])) and k.GenerateConsoleCtrlEvent(0, 0)"
)


def executable() -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            return str(Path(pulp.PULP_CBC_CMD().path).resolve())
        except pulp.PulpSolverError as error:
            raise SolverError("PuLP has no CBC for this computer. Use the Solver setting auto.") from error


def write(
    program: Program, path: Path, columns: Sequence[str], rows: Sequence[str], control: Control | None = None
) -> bool:
    """Write LP or MPS, by the suffix. Returns False if time ran out first."""
    began, model = time.monotonic(), pulp.LpProblem("xlsolver", pulp.LpMinimize)

    def is_late() -> bool:
        """PuLP's writing cannot be cut short, and takes longer than all before it."""
        return control is not None and control.remaining <= _WRITING_TO_BUILDING * (time.monotonic() - began)

    bounds = zip(columns, program.lower.tolist(), program.upper.tolist(), program.kinds.tolist(), strict=True)
    variables = [
        model.add_variable(
            name, least, most if most < math.inf else None, pulp.LpInteger if kind else pulp.LpContinuous
        )
        for name, least, most, kind in takewhile(lambda _: not is_late(), bounds)
    ]
    if is_late():
        return False
    # Neither format has a constant that all solvers read alike, nor rows without columns.
    one = model.add_variable("one", 1, 1)
    model.setObjective(
        pulp.LpAffineExpression(
            [*zip(variables, program.costs.tolist(), strict=True), (one, program.constant)]
        )
    )
    starts, indices, weights = (
        part.tolist() for part in (program.matrix.indptr, program.matrix.indices, program.matrix.data)
    )
    for row, (name, least, most) in enumerate(
        zip(rows, program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    ):
        if row % 1000 == 0 and is_late():
            return False
        terms = [(variables[indices[i]], weights[i]) for i in range(starts[row], starts[row + 1])] or [
            (one, 0.0)
        ]
        sense = (
            pulp.LpConstraintEQ
            if least == most
            else pulp.LpConstraintLE
            if most < math.inf
            else pulp.LpConstraintGE
        )
        model.addConstraint(
            pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, name, most if most < math.inf else least)
        )
    (model.writeLP if path.suffix.lower() == ".lp" else model.writeMPS)(str(path))
    return True


def solve(
    program: Program, control: Control, gap: float, start: Floats | None = None, watch: Watch | None = None
) -> Answer:
    if not len(program.costs):
        return program.answer_without_columns()
    return confirmed(partial(_solve, control, gap), program, gap, start, watch)


def _solve(
    control: Control, gap: float, program: Program, start: Floats | None, watch: Watch | None, is_wary: bool
) -> Answer:
    # PuLP sorts columns by name, and "one" comes after these.
    columns = [f"C{i:07}" for i in range(len(program.costs))]
    with TemporaryDirectory(prefix="xlsolver-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        rows = [f"R{i:07}" for i in range(len(program.row_lower))]
        if not write(program, folder / "model.mps", columns, rows, control) or not control.remaining:
            control.cut_short.set()
            return Answer()
        handover = min(_HANDOVER_SECONDS_PER_WEIGHT * program.matrix.nnz, control.remaining / 4)
        searching = control.within(control.remaining - handover)
        arguments = ["model.mps", "-timeMode", "elapsed", *(_WARY if is_wary else ())]
        arguments += ["-ratioGap", repr(gap), "-integerTolerance", repr(program.whole_tolerance)]
        if math.isfinite(program.most_steps):
            arguments += ["-maxNodes", str(int(program.most_steps))]
        if start is not None and program.kinds.any():
            lines = [f"{i} {columns[i]} {round(start[i])}\n" for i in np.flatnonzero(program.kinds)]
            (folder / "start.txt").write_text("Start\n" + "".join(lines), encoding="ascii")
            arguments += ["-mipStart", "start.txt"]
        exit_code = _run(arguments, folder, searching, handover, watch)
        if _SPOILT in _log(folder):
            exit_code = _run([*arguments, *_WARY], folder, searching, handover, watch)
        return _outcome(program, folder, exit_code, searching)


def _outcome(program: Program, folder: Path, exit_code: int, control: Control) -> Answer:
    if exit_code == 0 and (folder / "values.bin").exists():
        if "Stopped on time" in _log(folder):
            control.cut_short.set()
        answer = _read(program, folder)
        # CBC also says "infeasible" when its time runs out in preprocessing.
        return Answer() if answer.infeasible and not control.remaining else answer
    if control.remaining:
        raise SolverError(
            f"The solver CBC ended unexpectedly (code {exit_code}). Try the Solver setting auto."
        )
    return Answer(bound=_bound_so_far(_log(folder)))


def _log(folder: Path) -> str:
    return (folder / "log.txt").read_text(encoding="ascii", errors="replace")


def _run(arguments: list[str], folder: Path, control: Control, handover: float, watch: Watch | None) -> int:
    (folder / "values.bin").unlink(missing_ok=True)
    arguments = [*arguments, "-seconds", f"{min(control.remaining, 1e8) + 0.01:.2f}", "-solve"]
    arguments += ["-solution", "status.txt", "-saveSolution", "values.bin"]
    with (folder / "log.txt").open("wb") as log:
        try:
            process = subprocess.Popen(
                [executable(), *arguments],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                **APART,
            )
        except OSError as error:
            raise SolverError(
                f"The solver CBC could not be started ({error}). Try the Solver setting auto."
            ) from error
    try:
        while control.remaining and not _ends_within(process, min(0.2, control.remaining)):
            if watch and (bound := _bound_so_far(_log(folder))) is not None:
                watch(Answer(bound=bound))
        stopped = control.stop.is_set()
        if not _ends_within(process, 0.0 if stopped else 0.1):
            _interrupt(process)
            _ends_within(process, _PATIENCE_AFTER_STOP if stopped else handover + _PATIENCE)
    finally:
        process.kill()
    return process.wait()


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    end = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < end:
        time.sleep(0.003)
    return process.poll() is not None


def _interrupt(process: subprocess.Popen[bytes]) -> None:
    """On Ctrl-C, CBC writes its best plan and ends. On Windows that must come from within its console."""
    if sys.platform == "win32":
        subprocess.run([sys.executable, "-I", "-c", _SEND_CTRL_C, str(process.pid)], check=False, **APART)
    else:
        process.send_signal(signal.SIGINT)


def _rounded_down(number: str) -> float:
    """The log rounds to the digits it shows, and a bound must not be rounded up."""
    digits, _, exponent = number.partition("e")
    return float(number) - 0.5 * 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


def _bound_so_far(log: str) -> float | None:
    found = re.findall(
        rf"(?:Cbc0010I.*best possible|Continuous objective value is|Lower bound:)\s+{_NUMBER}", log
    )
    return _rounded_down(found[-1]) if found else None


def _read(program: Program, folder: Path) -> Answer:
    with (folder / "status.txt").open(encoding="ascii", errors="replace") as file:
        status = file.readline()
    log = _log(folder)
    if "nfeasible" in status:
        return Answer(infeasible=True)
    if "no integer solution" in status or not status.startswith(("Optimal", "Stopped")):
        return Answer(bound=_bound_so_far(log))
    # Two counts, the cost, values and duals of the rows, then values and duals of the columns.
    saved = (folder / "values.bin").read_bytes()
    rows = int(np.frombuffer(saved, np.int32, 1)[0])
    values = np.frombuffer(saved, np.float64, len(program.costs), offset=16 + 16 * rows).copy()
    if not status.startswith("Optimal"):
        return Answer(values, _bound_so_far(log))
    left_open = re.findall(rf"Exiting as integer gap of {_NUMBER}", log)
    return Answer(values, program.cost(values) - (float(left_open[-1]) if left_open else 0.0))
