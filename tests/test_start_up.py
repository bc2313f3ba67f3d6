"""Each way in loads only the libraries that it uses."""

import subprocess
import sys

import pytest

from tests import shop

NOT_FOR_SOLVING = {"pandas", "xlwings", "pulp", "rich", "scipy.special", "pyopenvba"}
HEAVY = NOT_FOR_SOLVING | {"numpy", "scipy", "numba", "highspy", "openpyxl", "xlsxwriter", "lxml", "psutil"}


def loaded_by(code):
    ran = subprocess.run(
        [sys.executable, "-c", f"import sys; {code}; print(*sys.modules)"], capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr
    return set(ran.stdout.splitlines()[-1].split())


def loaded_by_command(*arguments):
    return loaded_by(f"from xlsolver.cli.app import execute; assert execute({arguments!r}, 0.0) == 0")


@pytest.mark.parametrize("arguments", [["--version"], ["--help"], ["solve", "--help"]], ids=" ".join)
def test_version_and_help_load_no_library(arguments):
    assert not HEAVY & loaded_by_command(*arguments)


def test_check_loads_no_solver(tmp_path):
    loaded = loaded_by_command("check", str(shop.saved(tmp_path / "shop.xlsx")))
    assert not (NOT_FOR_SOLVING | {"scipy", "numba", "highspy", "xlsxwriter"}) & loaded


def test_solve_loads_neither_pandas_nor_another_solver(tmp_path):
    book = str(shop.saved(tmp_path / "shop.xlsx"))
    assert not NOT_FOR_SOLVING & loaded_by_command("solve", book, "--solver", "highs")


def test_a_click_loads_no_pandas_but_still_can():
    click = "from xlsolver.excel import worker; worker._load_xlwings_alone(); import xlsolver.excel.actions"
    assert not (NOT_FOR_SOLVING - {"xlwings"}) & loaded_by(click)
    assert "pandas" in loaded_by(f"{click}; import pandas")


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("xlsolver", HEAVY),
        ("xlsolver.optimize.solvers.highs", HEAVY - {"numpy", "psutil"}),
        ("xlsolver.optimize.solving", {"pandas", "openpyxl", "xlwings", "pulp"}),
    ],
)
def test_a_worker_process_starts_light(module, unwanted):
    assert not unwanted & loaded_by(f"import {module}")
