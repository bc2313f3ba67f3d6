import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from openpyxl import load_workbook

import xlsolver
from tests import shop
from tests.conftest import REPOSITORY
from xlsolver.api.runs import solving_deadline
from xlsolver.workbook.reading import read_frames


def test_dataframes_in_and_out():
    result = xlsolver.solve(shop.frames())
    assert (result.status, result.cost, result.saved_to) == ("optimal", shop.OPTIMUM, None)
    assert {kind: cost for kind, cost in result.costs.items() if cost} == {
        "order": 50,
        "purchase": 400,
        "holding": 30,
    }
    assert result.orders.to_numpy().tolist() == [[1, "1", "Far", "Tea", 50, 1, 8, 400, 1]]
    assert result.stock["quantity"].tolist() == [30, 0]
    assert result.trucks.empty and result.alternative.empty and result.scenarios.empty
    assert result.risk is None and result.own_plan is None


def test_a_file_is_written_only_when_asked(tmp_path):
    path = shop.saved(tmp_path / "shop.xlsx")
    before = path.read_bytes()
    assert xlsolver.solve(str(path)).cost == shop.OPTIMUM
    assert list(tmp_path.iterdir()) == [path]
    result = xlsolver.solve(path, output=tmp_path / "copy.xlsx")
    assert path.read_bytes() == before
    assert result.saved_to == tmp_path / "copy.xlsx"
    assert "Summary" in load_workbook(result.saved_to).sheetnames


def test_dataframes_have_no_workbook_to_write_into(tmp_path):
    with pytest.raises(xlsolver.InputError, match="need a workbook"):
        xlsolver.solve(shop.frames(), output=tmp_path / "copy.xlsx")


def test_a_results_orders_go_back_in_as_the_own_plan():
    orders = xlsolver.solve(shop.frames()).orders[["period", "supplier", "product", "quantity"]]
    own_plan = xlsolver.solve(shop.frames() | {"OwnPlan": orders}).own_plan
    assert (own_plan.cost, own_plan.saving, own_plan.breaches) == (shop.OPTIMUM, 0, ())


def test_scenarios_are_replayed():
    result = xlsolver.solve(shop.frames(**shop.BUSY))
    assert result.scenarios[["scenario", "cost"]].to_numpy().tolist() == [["Busy", shop.BUSY_COST]]
    assert result.replay["shortfall"].tolist() == [0, 4]


def test_trucks_and_alternatives():
    # Far can send 45 at once, which leaves 5 to buy elsewhere at 9.5: 360 + 50 + 6 + 25 + 47.5.
    tables = shop.frames(
        Prices=[("Supplier", "Product", "Unit price"), ("Far", "Tea", 8)],
        OrderCosts=[("Supplier", "Order cost"), ("Far", 50)],
        Capacity=[("Supplier", "Capacity"), ("Far", 45)],
        Transport=[("Supplier", "Cost per truck", "Truck capacity"), ("Far", 6, 45)],
        Alternatives=[("Period", "Alternative cost"), (1, 30), (2, 9.5)],
    )
    result = xlsolver.solve(tables)
    assert result.cost == pytest.approx(488.5)
    assert result.trucks.to_numpy().tolist() == [[1, "1", "Far", "", 1, 45, 45, 1, 6]]
    assert result.alternative.to_numpy().tolist() == [[2, "2", "Tea", 5]]


def test_risk_of_an_uncertain_demand():
    # The plan buys the mean of 20 from Near for 205. Half the time 10 more are needed, at 15.
    tables = shop.frames(
        Demand=[("Period", "Product", "Demand", "Probability"), (1, "Tea", 10, 0.5), (1, "Tea", 30, 0.5)],
        Holding=[("Product", "Holding cost"), ("Tea", 0)],
        Alternatives=shop.BUSY["Alternatives"],
    )
    risk = xlsolver.solve(tables).risk
    assert risk.mean == pytest.approx(205 + 75, abs=2 * risk.margin)
    assert (risk.percentiles[5], risk.worst_mean) == (205, 355)
    assert risk.service["shortage_chance"].tolist() == pytest.approx([0.5], abs=0.03)


def test_what_if():
    comparison = xlsolver.what_if(shop.frames(WhatIf=shop.WITHOUT_FAR))
    variations = comparison.variations.set_index("variation")
    assert variations["cost"].to_dict() == {"Base": shop.OPTIMUM, "Without Far": 510}
    assert variations.loc["Without Far", ["difference", "suppliers"]].tolist() == [30, ["Near"]]
    assert comparison.orders["quantity"].tolist() == [50, 20, 30]
    assert comparison.costs.groupby("variation")["amount"].sum().tolist() == [shop.OPTIMUM, 510]


def test_no_plan_is_a_result_with_reasons():
    result = xlsolver.solve(shop.frames(Capacity=shop.TOO_LITTLE_CAPACITY))
    assert (result.status, result.cost, result.costs) == ("infeasible", None, {})
    assert "Capacity!B2" in " ".join(result.reasons)
    assert result.orders.empty and "quantity" in result.orders


def test_bad_input_names_its_cell():
    with pytest.raises(xlsolver.InputError) as raised:
        xlsolver.check(shop.frames(Holding=[("Product", "Holding cost"), ("Tea", "tbd")]))
    assert [(problem.sheet, problem.cell) for problem in raised.value.problems] == [("Holding", "B2")]


def test_progress_stop_and_executor(tmp_path):
    xlsolver.new(tmp_path / "plan.xlsx", example="paper")
    stop, seen = threading.Event(), []

    def stop_at_first_plan(progress):
        if progress.cost is not None:
            seen.append(progress.cost)
            stop.set()

    with ThreadPoolExecutor(1) as executor:
        result = xlsolver.solve(
            tmp_path / "plan.xlsx", time_limit=600, progress=stop_at_first_plan, stop=stop, executor=executor
        )
        assert executor.submit(int, "7").result() == 7, "the caller's executor is left open"
    assert result.stopped and result.status == "feasible"
    assert result.cost <= seen[0]


def test_the_solver_has_what_reading_and_writing_leave():
    problem = read_frames(shop.frames(), {"time_limit": 100}).task.problem
    started = time.monotonic() - 30
    assert started + 99.99 < solving_deadline(problem, started, writes=False) < started + 100
    assert started + 99 < solving_deadline(problem, started, writes=True) < started + 100
    before = time.monotonic()
    assert solving_deadline(problem, started - 500, writes=True) > before


def test_every_public_name_exists():
    assert all(getattr(xlsolver, name).__name__ == name for name in xlsolver.__all__)
    assert not hasattr(xlsolver, "run")


def test_the_example_in_the_docs(capsys):
    page = (REPOSITORY / "docs" / "python.md").read_text(encoding="utf-8")
    exec(page.split("```python")[1].split("```")[0], {})
    assert capsys.readouterr().out.startswith(f"optimal {shop.OPTIMUM}.0")


def test_the_docs_name_every_attribute_and_column():
    page = (REPOSITORY / "docs" / "python.md").read_text(encoding="utf-8")
    demand = [("Period", "Product", "Demand", "Std dev"), (1, "Tea", 20, 2)]
    tables = shop.frames(Demand=demand, OwnPlan=shop.OWN_PLAN[:2], WhatIf=shop.WITHOUT_FAR, **shop.BUSY)
    result = xlsolver.solve(tables)
    for answer in (result, result.risk, result.own_plan, xlsolver.what_if(tables, time_limit=1)):
        for name, value in vars(answer).items():
            names = [name, *getattr(value, "columns", ())]
            assert not [one for one in names if f"`{one}`" not in page]
