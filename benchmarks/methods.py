"""The three methods on the same futures, each run through the command line, as a Markdown table.

python -m benchmarks.methods                                  the wholesaler with uncertain demand
python -m benchmarks.methods lot-sizing+recourse mine.xlsx --time-limit 20

Names are those of benchmarks/solving.py. Time and memory are of the whole run, its risk and sheets included.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.solving import measure, workbook_for

_COLUMNS = ("Problem", "Method", "Planned", "Simulated", "Adaptive saves", "Exit (s)", "Peak (MB)")


def _rows(name: str, options: argparse.Namespace) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        workbook, _ = workbook_for(name, options.problem_seed, Path(folder))
        runs = {
            method: measure(workbook, ["--method", method, "--time-limit", options.time_limit])
            for method in ("expected", "recourse", "adaptive")
        }
    adaptive = runs["adaptive"].risk
    for method, run in runs.items():
        costs = ["no plan" if run.cost == float("inf") else f"{run.cost:,.0f}", "", ""]
        if run.risk:
            costs[1] = f"{run.risk['mean']:,.0f} ± {run.risk['margin']:,.0f}"
        if run.risk and adaptive and method != "adaptive":
            costs[2] = f"{1 - adaptive['mean'] / run.risk['mean']:.1%}"
        yield [Path(name).stem, method, *costs, f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problems", nargs="*", default=["wholesaler+recourse"])
    parser.add_argument("--time-limit", default="58", help="seconds for each run")
    parser.add_argument("--problem-seed", type=int, default=0, help="of the generated problems")
    options = parser.parse_args()
    print(f"| {' | '.join(_COLUMNS)} |\n|---|---|{'--:|' * (len(_COLUMNS) - 2)}")
    for name in options.problems:
        for row in _rows(name, options):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
