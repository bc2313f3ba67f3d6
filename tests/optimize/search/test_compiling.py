"""The kernels' cache, tried on a package with one tiny kernel, and solving where numba cannot be had."""

import importlib
import itertools
import json
import os
import subprocess
import sys

import numba
import pytest

from benchmarks.workbooks import saved
from tests import shop
from xlsolver.excel import plans
from xlsolver.optimize.search import compiled
from xlsolver.optimize.search.kernels import compiling
from xlsolver.optimize.solution import SolverError
from xlsolver.workbook.reading import read_frames

KERNEL = """
from xlsolver.optimize.search.kernels.compiling import kernel
from {name}.terms import RATE

@kernel
def cost(quantity):
    return RATE * quantity
"""
NEEDS_THE_SEARCH = "tender:1x40x100"
NUMBERS = itertools.count()


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / f"tiny_{next(NUMBERS)}"
    (folder / "kernels").mkdir(parents=True)
    (folder / "kernels" / "__init__.py").touch()
    (folder / "kernels" / "costs.py").write_text(KERNEL.format(name=folder.name))
    (folder / "terms.py").write_text("RATE = 2")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return folder


def next_run(package):
    """What ten cost as a new process would find it, and whether the kernel came from disk."""
    for name in [name for name in sys.modules if name.partition(".")[0] == package.name]:
        del sys.modules[name]
    for cached in vars(compiling).values():
        getattr(cached, "cache_clear", lambda: None)()
    cost = importlib.import_module(f"{package.name}.kernels.costs").cost
    return cost(10), bool(cost.stats.cache_hits)


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    ("ending", "damage"), [("nbi", lambda _: b""), ("nbc", lambda whole: whole[:99]), ("nbc", flipped)]
)
def test_a_damaged_cache_is_rebuilt(package, ending, damage):
    assert next_run(package) == (20, False)
    (file,) = package.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert [next_run(package), next_run(package)] == [(20, False), (20, True)]


def test_a_constant_from_outside_the_kernels_makes_the_cache_stale(package):
    next_run(package)
    (package / "terms.py").write_text("RATE = 30")
    assert [next_run(package), next_run(package)] == [(300, False), (300, True)]


def test_a_disk_that_takes_no_cache_stops_nothing(package, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert next_run(package) == (20, False)


def test_a_read_only_install_works_and_so_do_two_first_runs_at_once(package, tmp_path):
    (package / "kernels" / "__pycache__").touch()  # No folder can be made there, even by an administrator.
    code = f"from {package.name}.kernels.costs import cost; print(cost(10), cost(0.25))"
    folders = os.pathsep.join([str(tmp_path), *sys.path])
    environment = os.environ | {"PYTHONPATH": folders, "XDG_CACHE_HOME": str(tmp_path / "cache")}
    runs = [
        subprocess.Popen([sys.executable, "-c", code], env=environment, stdout=subprocess.PIPE, text=True)
        for _ in range(2)
    ]
    assert [run.communicate()[0] for run in runs] == ["20 0.5\n"] * 2


def test_a_formula_does_not_keep_excel_waiting_while_the_search_is_compiled(monkeypatch):
    monkeypatch.setattr(compiled, "_load", lambda: False)
    monkeypatch.setattr(compiled, "_compile_side_by_side", lambda _: pytest.fail("it compiles"))
    monkeypatch.setattr(plans, "_quick_plans", {})
    ready = []

    def solve(problem, control, *starts):
        ready.append(compiled.warm_up(control))
        raise SolverError

    monkeypatch.setattr(plans.solving, "solve", solve)
    with pytest.raises(SolverError):
        plans._quick_plan(read_frames(shop.frames(), {}))
    assert ready == [False] and not compiled.failure()


def test_where_numba_cannot_load_solving_goes_on_and_says_how_to_mend_it(tmp_path):
    (tmp_path / "numba.py").write_text("raise OSError('llvmlite.dll is damaged')")
    command = [sys.executable, "-m", "xlsolver", "solve", saved(NEEDS_THE_SEARCH, 0, tmp_path), "--json"]
    command += ["--gap", "90%", "--time-limit", "600"]
    result = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True).stdout)
    assert result["orders"]
    assert "llvmlite.dll is damaged" in result["warnings"][-1] and "again" in result["warnings"][-1]
