"""CPU time to lay out a plan and write it into its workbook, beside openpyxl writing the same cells.

    python benchmarks/writing.py WORKBOOK.xlsx ...

The plan is made up, with 15 orders a product: only its size matters. No file is changed.
"""

import argparse
import io
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl

from xlsolver.analysis.findings import Findings
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.solution import Solution
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.report import report
from xlsolver.workbook.writing import with_layout

ORDERS_A_PRODUCT = 15


def made_up_findings(problem: Problem) -> Findings:
    random, orders = np.random.default_rng(0), np.zeros(len(problem.offers))
    count = min(ORDERS_A_PRODUCT * len(problem.products), len(orders))
    orders[random.choice(len(orders), count, replace=False)] = random.integers(1, 120, count)
    plan = keeping_leftovers(problem, orders)
    return Findings(Solution("feasible", plan, price(problem, plan)))


def with_openpyxl(content: bytes, layout: Layout) -> None:
    """Values only: no styles and no charts."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    for sheet in layout.sheets:
        page = book.create_sheet(sheet.key)
        for block in sheet.blocks:
            for row, column, value in block.cells():
                page.cell(row, column, value[0] if isinstance(value, tuple) else value)
    book.save(io.BytesIO())


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("workbooks", nargs="+", type=Path)
    parser.add_argument("--repeats", type=int, default=3, help="the fastest run counts")
    options = parser.parse_args()
    print("| Products | Cells written | Layout, s | Writing, s | openpyxl, s |\n" + "|---" * 5 + "|")
    for workbook in options.workbooks:
        content, inputs = workbook.read_bytes(), read_file(workbook, {})
        lay_out = partial(report, inputs, made_up_findings(inputs.task.problem))
        layout = lay_out()
        cells = sum(len(block.rows) * len(block.styles) for sheet in layout.sheets for block in sheet.blocks)
        steps = lay_out, partial(with_layout, content, layout), partial(with_openpyxl, content, layout)
        seconds = " | ".join(f"{cpu_seconds(step, options.repeats):.1f}" for step in steps)
        print(f"| {len(inputs.task.problem.products):,} | {cells:,} | {seconds} |")


if __name__ == "__main__":
    main()
