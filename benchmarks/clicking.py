"""A click on Solve in LibreOffice: its seconds of reading and writing, and its calls into the spreadsheet.

    python -m benchmarks.clicking [--products 30 300]

It uses the live tests' engine, in which a call is what would be one over COM or an Apple event. The baseline
is the same reading and writing on a file. The search is stopped at its first plan.
"""

import argparse
import os
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.writing import cpu_seconds, made_up_findings
from tests.excel import calc_engine
from tests.excel.offices import office
from tests.excel.shop import shop
from xlsolver.excel.building import add_buttons
from xlsolver.excel.host import run_macro
from xlsolver.excel.trial import press
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.report import report
from xlsolver.workbook.writing import with_layout

PERIODS, SUPPLIERS = 26, 3
OUR_OWN_CALLS = ("XlsolverShown", "XlsolverOutcome", "XlsolverStop", "SolveButton", "take_calls")


def workbook(products: int) -> bytes:
    names = [f"Product {number}" for number in range(products)]
    prices = [
        [f"Supplier {s}", name, 5 + (s + i) % 4] for i, name in enumerate(names) for s in range(SUPPLIERS)
    ]
    demand = [[t, name, 10 + (t * i) % 17] for i, name in enumerate(names) for t in range(1, PERIODS + 1)]
    return shop(
        Prices=[["Supplier", "Product", "Unit price"], *prices],
        Demand=[["Period", "Product", "Demand"], *demand],
    )


def timed_click(book) -> tuple[float, float, int]:
    """From the status bar, so each figure includes up to a second of waiting for the timer."""
    calc_engine.call("take_calls")
    press(book, "SolveButton")
    seen: dict[str, float] = {}
    while not run_macro(book.app, "XlsolverOutcome"):
        status = run_macro(book.app, "XlsolverShown")
        if "best cost" in status:
            run_macro(book.app, "XlsolverStop")
        seen.setdefault(status, time.monotonic())
        time.sleep(0.05)
    ended, message = time.monotonic(), run_macro(book.app, "XlsolverOutcome")
    assert message.startswith("Expected total cost"), message
    reading = seen["reading the tables"]
    read = min(moment for moment in seen.values() if moment > reading)
    calls = [call for call in calc_engine.call("take_calls") if not call.endswith(OUR_OWN_CALLS)]
    return read - reading, ended - seen["writing the results"], len(calls)


def on_a_file(path: Path) -> tuple[float, float]:
    inputs = read_file(path, {})
    layout = report(inputs, made_up_findings(inputs.task.problem))
    steps = partial(read_file, path, {}), partial(with_layout, path.read_bytes(), layout)
    return cpu_seconds(steps[0], 1), cpu_seconds(steps[1], 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--products", nargs="+", type=int, default=[30, 300])
    options, os.environ[calc_engine.LENIENT] = parser.parse_args(), "1"
    print(
        "| Products | Click | Reading, s | Writing, s | Calls | On a file: reading, writing, s |\n"
        + "|---" * 6
        + "|"
    )
    with tempfile.TemporaryDirectory() as folder, office(Path(folder)) as app:
        paths = {products: Path(folder, f"{products}.xlsm") for products in options.products}
        for products, path in paths.items():
            path.write_bytes(add_buttons(workbook(products)))
        for products, book in {products: app.books.open(path) for products, path in paths.items()}.items():
            baseline = "{:.1f}, {:.1f}".format(*on_a_file(paths[products]))
            for which in ("first", "again"):
                reading, writing, calls = timed_click(book)
                print(
                    f"| {products} | {which} | {reading:.1f} | {writing:.1f} | {calls} | {baseline} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
