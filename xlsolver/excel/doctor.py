"""Checks an installation step by step, and says how to mend what is wrong."""

import getpass
import importlib.metadata
import locale
import platform
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from pyopenvba import ExcelFile

from xlsolver.excel import building, installing, windows
from xlsolver.optimize.solution import Control, SolverError
from xlsolver.problem.amounts import certain
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Settings, Solver, Supplier
from xlsolver.problem.tiers import Tiers
from xlsolver.workbook.writing import write_file

_LIBRARIES = ("xlsolver", "xlwings", "PuLP", "highspy", "openpyxl", "pandas", "numpy", "scipy")
_REINSTALL = "Run the installer again, or install xlsolver in a new virtual environment."
_INSTALL = 'Close Excel and run the installer again, or "xlsolver install".'
_ALLOW = "Allow macros from Excel's startup folder, and let Excel start programs; see docs/excel.md."
_TELL_US = "Please report this, with the report's file."

State = Literal["ok", "problem", "skipped"]


class Finding(NamedTuple):
    topic: str
    state: State
    detail: str
    remedy: str = ""

    def lines(self) -> list[str]:
        remedy = [f"{'':8} {self.remedy}"] if self.state == "problem" else []
        return [f"{self.state:8} {self.topic}: {self.detail}", *remedy]


def examine() -> Iterator[Finding]:
    yield Finding("System", "ok", f"{platform.platform()}, language {locale.getlocale()[0]}")
    yield Finding("Python", "ok", f"{sys.version.split()[0]} at {sys.executable}")
    yield _attempt("Libraries", _versions, _REINSTALL)
    yield _compiled()
    yield _attempt("Solver auto", lambda: _solve_with("auto"), _REINSTALL)
    yield _attempt("HiGHS", lambda: _solve_with("highs"), _REINSTALL)
    yield _cbc()
    addin, program = installing.addin_path(), excel_program()
    if addin is None or program is None:
        yield Finding("Excel", "skipped", "not on this computer; runs on a file need none")
        return
    yield (finding := _attempt("Add-in", lambda: _current(addin), _INSTALL))
    if finding.state == "ok":
        yield from _try_in_excel(program, addin)


def write_report(findings: Iterable[Finding], path: Path) -> None:
    """For a bug report. No workbook of the user's was read, and their name is taken out of every path."""
    text = "\n".join(line for finding in findings for line in finding.lines()) + "\n"
    text = re.sub(re.escape(str(Path.home())), "~", text, flags=re.IGNORECASE)
    with suppress(KeyError, OSError):
        text = re.sub(rf"(?<=[/\\]){re.escape(getpass.getuser())}\b", "USER", text, flags=re.IGNORECASE)
    write_file(path, text.encode(), replace=True)


def excel_program() -> Path | None:
    program = Path("/Applications/Microsoft Excel.app") if sys.platform == "darwin" else None
    if sys.platform == "win32":
        import winreg

        key = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
        for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            with suppress(OSError):
                program = Path(winreg.QueryValue(root, key).strip('"'))
    return program if program and program.exists() else None


def _attempt(topic: str, check: Callable[[], str], remedy: str) -> Finding:
    try:
        return Finding(topic, "ok", check())
    except Exception as error:
        return Finding(topic, "problem", str(error) or type(error).__name__, remedy)


def _versions() -> str:
    return ", ".join(f"{name} {importlib.metadata.version(name)}" for name in _LIBRARIES)


def _compiled() -> Finding:
    from xlsolver.optimize.search import compiled

    if compiled.warm_up():
        return Finding("Compiled search", "ok", f"ready, with numba {importlib.metadata.version('numba')}")
    state: State = "skipped" if compiled.has_no_numba_wheel() else "problem"
    return Finding("Compiled search", state, compiled.failure(), "Until then, everything else works.")


def _solve_with(solver: Solver) -> str:
    """Nine units cost 27, and ten reach the discount and cost 20."""
    # Imported late, so that a broken solver is a finding.
    from xlsolver.optimize import solving

    offers = (Offer(0, 0, 0, Tiers((0.0, 10.0), (3.0, 2.0))),)
    needs, deliveries = ((Need(certain(9.0)),),), ((Delivery(),),)
    parties = (Supplier("S"),), (Product("P"),)
    problem = Problem(("1",), *parties, offers, needs, deliveries, settings=Settings(solver=solver))
    solution = solving.solve(problem, Control.lasting(60))
    if solution.cost != 20:
        raise RuntimeError(f"a test whose best plan costs 20 gave {solution.cost} ({solution.status})")
    return "solves a test"


def _cbc() -> Finding:
    """PuLP's CBC for macOS is an Intel program, and it has none for Windows on ARM."""
    finding = _attempt(
        "CBC", lambda: _solve_with("cbc"), f"Set Solver to auto, which needs no CBC. {_REINSTALL}"
    )
    on_arm = sys.platform in ("darwin", "win32") and platform.machine().lower() == "arm64"
    if finding.state == "problem" and on_arm and not _cbc_starts():
        wanting = (
            "it needs Apple's Rosetta" if sys.platform == "darwin" else "there is none for Windows on ARM"
        )
        return Finding("CBC", "skipped", f"{wanting}; Solver auto and highs work without it")
    return finding


def _cbc_starts() -> bool:
    with suppress(ImportError, OSError, SolverError, subprocess.SubprocessError):
        from xlsolver.optimize.solvers.cbc import executable

        subprocess.run([executable(), "-quit"], stdin=subprocess.DEVNULL, capture_output=True, timeout=30)
        return True
    return False


def _current(addin: Path) -> str:
    script = installing.script_path()
    with installing.explained():
        for path in filter(None, (addin, script)):
            if not path.exists():
                raise RuntimeError(f"{path} is missing")
        installing.check_in_place(addin)
        with ExcelFile(addin) as file:
            installed = file.vba_modules()
        same_script = not script or script.read_bytes() == (building.vba_folder() / script.name).read_bytes()
    has_server = "Declare" in installed.get("FunctionServer", "")
    if has_server and windows.bars_win32_calls():
        raise RuntimeError("it calls into Windows, for which a rule of Defender's here may block all of it")
    wanted = building.addin_modules(Path(sys.executable), has_server)
    if not (same_script and all(installed.get(name, "").endswith(text) for name, text in wanted.items())):
        raise RuntimeError("it was made for another Python, or by another version of xlsolver or xlwings")
    return str(addin)


def _try_in_excel(program: Path, addin: Path) -> Iterator[Finding]:
    try:
        # Imported late, since on Windows importing xlwings already reaches for Excel.
        from xlsolver.excel import trial

        with trial.in_new_excel(program) as test:
            yield (finding := _attempt("Startup folder", lambda: test.startup(addin), f"{_INSTALL} {_ALLOW}"))
            if finding.state == "problem":
                return
            yield _attempt("Excel", test.versions, _TELL_US)
            yield _attempt("Ribbon", test.ribbon, f"A policy may bar custom ribbons. {_TELL_US}")
            yield (finding := _attempt("Solve", test.solve, installing.out_of_reach() or _ALLOW))
            if finding.state == "ok":
                checks = {"Cells": test.cells, "Names": test.names, "Charts": test.charts}
                for topic, check in (checks | {"Functions": test.functions}).items():
                    yield _attempt(topic, check, _TELL_US)
                if trouble := test.facts().get("server"):
                    detail = f"no COM server ({trouble}), so the functions give the last Solve's plan"
                    yield Finding("Solving from a formula", "skipped", detail)
                else:
                    yield _attempt("Solving from a formula", test.formula_solves, _TELL_US)
    except Exception as error:
        yield Finding(
            "Excel", "problem", str(error), "Start Excel, answer any question it asks, and try again."
        )
