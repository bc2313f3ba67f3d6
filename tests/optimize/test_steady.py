"""A solve keeps to the plan that the workbook holds."""

import json
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

import xlsolver
from benchmarks.shapes import make
from tests import shop
from tests.problems import SOLVERS, with_settings
from xlsolver.cli import main
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solving import solve
from xlsolver.optimize.steady import Held
from xlsolver.problem.amounts import certain

# The first plan buys 100 Tea and 1,000 Milk from Near, for 11,000. Of that, 0.2% is 22.
TABLES = {
    "Prices": [
        ("Supplier", "Product", "Unit price"),
        ("Near", "Tea", 10),
        ("Far", "Tea", 11),
        ("Near", "Milk", 10),
        ("Far", "Milk", 11),
    ],
    "OrderCosts": [("Order cost",), (0,)],
    "Demand": [("Period", "Product", "Demand"), (1, "Tea", 100), (1, "Milk", 1000)],
}
FAR_TEA, FAR_MILK, TEA_DEMAND = ("Prices", "C3"), ("Prices", "C5"), ("Demand", "C2")


def solved_and_changed(tmp_path, changes):
    path = shop.saved(tmp_path / "shop.xlsx", **TABLES)
    xlsolver.solve(path, output=path, solver="highs")
    workbook = load_workbook(path)
    for (sheet, cell), value in changes.items():
        workbook[sheet][cell] = value
    workbook.save(path)
    return path


def orders(result):
    return set(
        zip(result.orders["supplier"], result.orders["product"], result.orders["quantity"], strict=True)
    )


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("changes", "tea", "milk"),
    [
        ({FAR_TEA: 9.95}, ("Near", 100), "Near"),  # It saves 0.5% of the order.
        ({FAR_TEA: 9.8, FAR_MILK: 9.99}, ("Far", 100), "Near"),  # 2% of one order, and 0.1% of the other.
        ({FAR_MILK: 9.97}, ("Near", 100), "Far"),  # 0.3% of the order, but 30 in all.
        ({TEA_DEMAND: 105, FAR_MILK: 9.99}, ("Near", 105), "Near"),
    ],
)
def test_an_order_changes_only_where_that_is_needed_or_clearly_pays(tmp_path, solver, changes, tea, milk):
    result = xlsolver.solve(solved_and_changed(tmp_path, changes), solver=solver)
    assert orders(result) == {(tea[0], "Tea", tea[1]), (milk, "Milk", 1000)}


def test_the_summary_says_what_a_fresh_plan_saves_and_fresh_takes_it(tmp_path, capsys, monkeypatch):
    path = solved_and_changed(tmp_path, {FAR_TEA: 9.95})
    kept = xlsolver.solve(path, output=path)
    assert (kept.status, kept.cost, kept.bound) == ("feasible", 11_000, pytest.approx(10_995))
    texts = [cell for row in load_workbook(path)["Summary"].values for cell in row if isinstance(cell, str)]
    assert any("Solve afresh, or --fresh, would save 5" in text for text in texts)
    assert xlsolver.solve(path, fresh=True).cost == 10_995
    monkeypatch.setattr("sys.argv", ["xlsolver", "solve", str(path), "--fresh", "--json"])
    with pytest.raises(SystemExit):
        main()
    assert json.loads(capsys.readouterr().out)["cost"] == 10_995


def test_the_search_mends_a_plan_without_moving_the_other_products():
    case, first_plan_only = (
        with_settings(make("wholesaler:16x4x22"), gap=0.0),
        replace(Control.lasting(1e6), effort=0.0),
    )
    held = solve(case, replace(first_plan_only, effort=0.02)).plan.orders
    own = np.array([offer.product == 0 for offer in case.offers])
    *earlier, (need, *others) = case.needs
    more = replace(need, demand=certain(need.demand.mean + 12))
    changed = replace(case, needs=(*earlier, (more, *others)))
    after = Held(held, is_current=False).solve(changed, first_plan_only).plan.orders
    assert after[own].sum() > held[own].sum()
    assert (after == held)[~own & (held > 0)].mean() >= 0.9
