"""Whether each solver's verdicts are true, on problems that are built round a valid plan.

python -m benchmarks.verdicts [--count 200] [--first 0] [--seconds 2] [--brief] [--solvers auto cbc highs]

No solver is given that plan. A fault is "infeasible", a bound above any solver's plan or the known one,
and for Solver auto also no plan, or a dearer one than the known.
"""

import argparse
import math
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from logging.handlers import BufferingHandler

from benchmarks.assembling import Size
from benchmarks.mixtures import with_settings
from benchmarks.planted import planted
from xlsolver.optimize.adaptive.planning import solve
from xlsolver.optimize.best import FALSE_BOUNDS
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.problem.pricing import Price, price


def faults(known: Price, solutions: Mapping[str, Solution]) -> Iterator[str]:
    """`solutions` are by solver."""
    prices = [known, *(one.price for one in solutions.values() if one.price)]
    cheapest = min(one.total + 4 * one.sampling_error + 1e-6 * max(abs(one.total), 1.0) for one in prices)
    for solver, solution in solutions.items():
        if solution.status == "infeasible":
            yield f"{solver} says infeasible"
        if solution.bound is not None and solution.bound > cheapest:
            yield f"{solver} says {solution.status} and proves {solution.bound:,.2f}, above {cheapest:,.2f}"
        cost = math.inf if solution.cost is None else solution.cost
        if solver == "auto" and cost > known.total + 4 * known.sampling_error + 1e-6 * abs(known.total):
            yield f"auto says {solution.status} at {cost:,.2f}, where the known plan costs {known.total:,.2f}"


def _control(seconds: float, enough: float, is_adaptive: bool) -> Control:
    def watch(progress: Progress) -> None:
        # Method adaptive proves no bound.
        if (
            (progress.bound is not None or is_adaptive)
            and progress.cost is not None
            and progress.cost <= enough
        ):
            control.stop.set()

    control = replace(Control.lasting(seconds), report=watch)
    return control


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="seed")
    parser.add_argument("--seconds", type=float, default=2.0, help="for each solve")
    parser.add_argument("--brief", action="store_true", help="stop once there is a bound and a plan as cheap")
    parser.add_argument("--solvers", nargs="+", default=["auto", "cbc", "highs"])
    parser.add_argument("--size", type=lambda text: Size(*map(int, text.split("x"))), help="such as 2x3x3")
    parser.add_argument("--scale", type=float, help="a usual demand, such as 5e6")
    options = parser.parse_args()
    statuses: dict[str, Counter[str]] = {solver: Counter() for solver in options.solvers}
    FALSE_BOUNDS.addHandler(withdrawn := BufferingHandler(sys.maxsize))
    found = 0
    for seed in range(options.first, options.first + options.count):
        problem, plan = planted(seed, options.size, options.scale)
        known, solutions, wrong = price(problem, plan), {}, []
        for solver in options.solvers:
            control = _control(
                options.seconds,
                known.total if options.brief else -math.inf,
                problem.settings.method == "adaptive",
            )
            solutions[solver] = solve(with_settings(problem, solver=solver), control)
            statuses[solver][solutions[solver].status] += 1
            wrong += (f"{solver}: {record.getMessage()}" for record in withdrawn.buffer[:1])
            withdrawn.flush()
        print(f"Seed {seed}", end="\r", file=sys.stderr)
        for fault in (*wrong, *faults(known, solutions)):
            found += 1
            print(f"Seed {seed}: {fault}", flush=True)
    for solver, counts in statuses.items():
        print(f"{solver}: {', '.join(f'{count} {status}' for status, count in counts.most_common())}")
    print(f"Faults: {found}")
    sys.exit(bool(found))


if __name__ == "__main__":
    main()
