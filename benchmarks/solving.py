"""Solver auto beside plain CBC and HiGHS, each run through the command line, as a Markdown table.

python -m benchmarks.solving                                  every shape but the huge ones
python -m benchmarks.solving wholesaler+trucks tender:1x20x500 example@10 mine.xlsx@30 --seeds 0 1 2

A name is one of benchmarks/shapes.py, `example`, or a workbook; after @ comes a time limit in seconds.
Each column has the worst over the seeds. "Above best", "1%" and "0.1%" compare with the cheapest plan of any
run on that problem, or with a lower cost given after = as in mine.xlsx@30=122317. Times count from launch.
"""

import argparse
import json
import math
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

import xlsolver
from benchmarks.shapes import BENCHMARKS
from benchmarks.workbooks import saved

_COLUMNS = (
    *("Problem", "Limit (s)", "Solver", "Cost", "Above best", "Bound", "Gap"),
    *("First plan (s)", "1% (s)", "0.1% (s)", "Exit (s)", "Peak (MB)"),
)
_TRACED = """
import contextlib, time
from xlsolver.cli import main, terminal

def note(progress):
    if progress.cost is not None:
        print(time.time(), progress.cost, flush=True)

terminal.progress_line = lambda: contextlib.nullcontext(note)
main()
"""
"""The command line, with each plan's time and cost printed in place of the progress line."""


@dataclass(frozen=True)
class Run:
    """A cost or gap is infinite, and a bound minus infinite, where the run gave none."""

    cost: float
    bound: float
    gap: float
    plans: list[tuple[float, float]]
    """Seconds from launch, and the cost by then."""
    seconds: float
    megabytes: float
    risk: dict | None = None
    """As in the JSON."""

    def seconds_to(self, cost: float) -> float:
        return next((seconds for seconds, reached in self.plans if reached <= cost), math.inf)


def launched(
    command: str, workbook: Path, options: list[str]
) -> tuple[dict, list[tuple[float, float]], float, float]:
    """The JSON, each plan's seconds and cost, the seconds to exit, and the peak in MB."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        arguments = [command, str(workbook), "--output", str(folder / workbook.name), "--json", *options]
        with (folder / "out").open("wb") as out, (folder / "messages").open("wb") as messages:
            started, peak = time.time(), 0
            process = psutil.Popen([sys.executable, "-c", _TRACED, *arguments], stdout=out, stderr=messages)
            while process.poll() is None:
                peak = max(peak, _memory(process))
                with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                    process.wait(0.1)
            seconds = time.time() - started
        *trace, last = (folder / "out").read_text().splitlines() or [""]
        if not last.startswith("{"):
            sys.exit((folder / "messages").read_text(errors="replace"))
    plans = [(float(when) - started, float(reached)) for when, reached in map(str.split, trace)]
    return json.loads(last), plans, seconds, peak / 1e6


def measure(workbook: Path, options: list[str]) -> Run:
    result, plans, seconds, megabytes = launched("solve", workbook, options)
    cost, bound, gap = (
        missing if result[key] is None else result[key]
        for key, missing in (("cost", math.inf), ("bound", -math.inf), ("gap", math.inf))
    )
    return Run(cost, bound, gap, plans, seconds, megabytes, result.get("risk"))


def _memory(process: psutil.Process) -> int:
    """Of the process and all that it has started."""
    total = 0
    with suppress(psutil.Error):
        for one in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += one.memory_info().rss
    return total


def worst_figures(runs: list[Run], best: float) -> Iterator[str]:
    def shown(figure: float, form: str) -> str:
        return format(figure, form) if math.isfinite(figure) else "none"

    cost = max(run.cost for run in runs)
    yield shown(cost, ",.0f")
    yield shown((cost - best) / (abs(best) or 1.0), ".3%")
    yield shown(min(run.bound for run in runs), ",.0f")
    yield shown(max(run.gap for run in runs), ".2%")
    for within in (math.inf, best + 0.01 * abs(best), best + 0.001 * abs(best)):
        yield shown(max(run.seconds_to(within) for run in runs), ".1f")
    yield f"{max(run.seconds for run in runs):.1f}"
    yield f"{max(run.megabytes for run in runs):,.0f}"


def workbook_for(name: str, seed: int, folder: Path) -> tuple[Path, float]:
    """With its usual time limit."""
    if name == "example":
        xlsolver.new(path := folder / "example.xlsx", example="paper")
        return path, 10
    is_file = name.lower().endswith((".xlsx", ".xlsm"))
    path = Path(name) if is_file else saved(name, seed, folder)
    usual = BENCHMARKS.get(path.stem if is_file else re.split("[:+]", name)[0])
    return path, usual.seconds if usual else 30


def _rows(case: str, options: argparse.Namespace) -> Iterator[list[str]]:
    parts = re.fullmatch(r"(.+?)(?:@([\d.]+))?(?:=([\d.]+))?", case)
    assert parts
    with tempfile.TemporaryDirectory() as folder:
        workbook, usual = workbook_for(parts[1], options.problem_seed, Path(folder))
        limit = parts[2] or f"{usual:g}"
        flags = ["--time-limit", limit, *(["--use-whole-time"] if options.use_whole_time else [])]
        runs = {
            solver: [
                measure(workbook, [*flags, "--solver", solver, "--seed", seed]) for seed in options.seeds
            ]
            for solver in options.solvers
        }
    best = min(float(parts[3] or math.inf), *(run.cost for some in runs.values() for run in some))
    for solver, some in runs.items():
        yield [Path(parts[1]).stem, limit, solver, *worst_figures(some, best)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    usual = ["example", *(name for name in BENCHMARKS if not name.endswith("huge"))]
    parser.add_argument("problems", nargs="*", default=usual)
    parser.add_argument("--solvers", nargs="+", default=["auto", "cbc", "highs"])
    parser.add_argument("--seeds", nargs="+", default=["0"], help="of the search")
    parser.add_argument("--problem-seed", type=int, default=0, help="of the generated problems")
    parser.add_argument("--use-whole-time", action="store_true")
    options = parser.parse_args()
    print(f"| {' | '.join(_COLUMNS)} |\n|---|--:|---|{'--:|' * (len(_COLUMNS) - 3)}")
    for case in options.problems:
        for row in _rows(case, options):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
