"""Time and memory of the risk simulation, beside playing the same plan one future at a time.

    python benchmarks/simulation.py [WORKBOOK ...]

It takes the example and the workbooks, or with none a generated problem of 100 products. The plan is the
simple policy's, which needs no solver.
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path

from generate import Shape, generate

from xlsolver.analysis.policy import simple_plan
from xlsolver.analysis.risk import simulate
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Problem
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.template import template

DRAWS = 10_000
BASELINE_DRAWS = 10


def problems(paths: list[str]) -> Iterator[tuple[str, Problem]]:
    with tempfile.TemporaryDirectory() as folder:
        example = Path(folder, "example.xlsx")
        example.write_bytes(template("paper"))
        for path in (example, *map(Path, paths)):
            yield path.name, read_file(path).task.problem
    if not paths:
        yield "generated", generate(Shape(suppliers=25, products=100))


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_megabytes(work: Callable[[], object]) -> float:
    """What the work allocates, arrays included. Tracing slows it, so this is a run of its own."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(problem: Problem) -> tuple[float, float, float]:
    plan = simple_plan(problem)
    priced = price(problem, plan)
    one_by_one = cpu_seconds(lambda: [simulate(problem, plan, priced, 1) for _ in range(BASELINE_DRAWS)])
    return (
        cpu_seconds(lambda: simulate(problem, plan, priced, DRAWS)),
        peak_megabytes(lambda: simulate(problem, plan, priced, DRAWS)),
        one_by_one * DRAWS / BASELINE_DRAWS,
    )


def main() -> None:
    print(f"| Problem | Size | {DRAWS:,} draws | Memory | One at a time, scaled from {BASELINE_DRAWS} |")
    print("|---|---|---|---|---|")
    for name, problem in problems(sys.argv[1:]):
        size = " x ".join(str(len(part)) for part in (problem.periods, problem.suppliers, problem.products))
        seconds, megabytes, baseline = measure(problem)
        print(f"| {name} | {size} | {seconds:.2f} s | {megabytes:.0f} MB | {baseline:,.0f} s |")


if __name__ == "__main__":
    main()
