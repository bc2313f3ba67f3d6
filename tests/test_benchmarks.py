"""The benchmarks measure the same problem in memory and through a workbook."""

import math
from dataclasses import replace

import pytest

from benchmarks.shapes import BENCHMARKS, make
from benchmarks.solving import Run, worst_figures
from benchmarks.workbooks import saved
from xlsolver.workbook.reading import read_file

MIXED = ["trucks+rejects", "recourse+service", "packs+lost", "rebates", "perishable"]


@pytest.mark.parametrize(
    "name", [*(f"{name}:3x4x6" for name in BENCHMARKS), *(f"wholesaler:5x4x6+{terms}" for terms in MIXED)]
)
def test_a_workbook_reads_as_the_problem_that_was_written(name, tmp_path):
    made, read = make(name, 1), read_file(saved(name, 1, tmp_path)).task.problem
    assert replace(read, currency="") == made


def test_the_seed_decides_the_problem():
    assert make("tender:1x4x6", 1) == make("tender:1x4x6", 1) != make("tender:1x4x6", 2)


def test_each_column_has_the_worst_seed():
    quick = Run(1000.0, 990.0, 0.01, [(1.0, 1200.0), (2.0, 1005.0), (3.0, 1000.0)], 4.0, 100.0)
    slow = Run(1004.0, -math.inf, math.inf, [(0.5, 1100.0), (6.0, 1004.0)], 7.0, 90.0)
    figures = ["1,004", "0.400%", "none", "none", "1.0", "6.0", "none", "7.0", "100"]
    assert list(worst_figures([quick, slow], 1000.0)) == figures
