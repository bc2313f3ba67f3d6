"""The sheets of the analysis, written into a workbook and read back by their names."""

from io import BytesIO

import openpyxl
import pytest
from pytest import approx

from xlsolver.analysis import study
from xlsolver.optimize.solution import Control
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.report import report
from xlsolver.workbook.writing import with_layout

# At the means 20 are ordered, for 100. Half the futures then buy 10 more at 20, for 300 in all.
TABLES = {
    "Settings": [["Setting", "Value"], ["Periods", 1], ["Surplus", "lost"]],
    "Prices": [["Supplier", "Product", "Unit price"], ["S1", "P1", 5], ["S2", "P1", 6]],
    "Capacity": [["Supplier", "Capacity"], ["S2", 22]],
    "Demand": [["Demand", "Probability"], [10, 0.5], [30, 0.5]],
    "Alternatives": [["Alternative cost"], [20]],
    "OwnPlan": [["Supplier", "Quantity"], ["S2", 25]],
    "ActualDemand": [["Scenario", "Demand"], ["High", 32], ["Low", 4]],
    "History": [["Product", "Demand"], ["P1", 18], ["P1", 22]],
    "WhatIf": [
        ["Variation", "Input", "Supplier", "Change by", "Set to"],
        ["Without S1", "Available", "S1", None, "no"],
        ["No limit", "Warehouse capacity", None, 0.5, None],
        ["Cornered", "Available", None, None, "no"],
        [None, "Alternative cost", None, None, "none"],
    ],
}


def written(folder, action, tables=TABLES):
    book, path = openpyxl.Workbook(), folder / "plan.xlsx"
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    inputs = read_file(path)
    layout = report(inputs, action(inputs.task, Control.lasting(60)))
    return openpyxl.load_workbook(BytesIO(with_layout(path.read_bytes(), layout)), data_only=True)


def rows_of(book, name):
    ((sheet, cells),) = book.defined_names[name].destinations
    return [tuple(cell.value for cell in row) for row in book[sheet][cells][1:]]


def text_of(sheet):
    return " ".join(str(value) for row in sheet.values for value in row if value)


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    return written(tmp_path_factory.mktemp("solved"), study.solve)


def test_the_risk_sheet(solved):
    figures = dict(rows_of(solved, "Risk_Figures"))
    assert figures["Planned cost"] == figures["25% of futures cost at most"] == 100
    assert figures["Mean cost of the worst 5%"] == figures["75% of futures cost at most"] == 300
    assert figures["Simulated mean cost"] == approx(200, abs=4)
    ((product, period, *service),) = rows_of(solved, "Risk_Periods")
    assert (product, period, service) == ("P1", 1, approx([20, 5, 0.75, 0.5], rel=0.04))
    bars = {row[0]: row[1] for row in solved["Risk"].values if str(row[0])[0].isdigit() and " to " in row[0]}
    assert {label: share for label, share in bars.items() if share} == approx(
        {"100 to 110": 0.5, "300 to 310": 0.5}, abs=0.02
    )


def test_the_replay_sheet(solved):
    # Cost, more than planned, demand, shortfall, alternative, surplus, closing stock, the own plan's cost.
    assert rows_of(solved, "Replay_Scenarios") == [
        ("High", 100 + 12 * 20, 240, 32, 12, 12, 0, 0, 150 + 7 * 20),
        ("Low", 100, 0, 4, 0, 0, 16, 0, 150),
    ]
    assert rows_of(solved, "Replay_Lines")[0] == ("High", "P1", 1, 20, 32, 12, 12, 0, 0)


def test_the_own_plans_sheet(solved):
    assert ("Purchases", 150, 100, 50) in rows_of(solved, "Plan_OwnCosts")
    assert rows_of(solved, "Plan_OwnOrders") == [("P1", "S1", 1, 0, 20), ("P1", "S2", 1, 25, 0)]
    assert "above the supplier's capacity of 22 (Capacity!B2)" in text_of(solved["Own plan priced"])


def test_the_estimates_sheet(solved):
    ((what, _, product, observations, mean, std_dev, used),) = rows_of(solved, "Estimates_Demand")
    assert (what, product, observations, mean, std_dev) == ("Demand (normal)", "P1", 2, 20, approx(8**0.5))
    assert used.startswith("no")


def test_a_sheet_that_does_not_apply_is_left_out(tmp_path):
    tables = {name: TABLES[name] for name in ("Settings", "Prices")} | {"Demand": [["Demand"], [10]]}
    sheets = set(written(tmp_path, study.solve, tables).sheetnames)
    assert "Summary" in sheets
    assert not sheets & {"Risk", "Replay", "Own plan priced", "Estimates", "Comparison"}


def test_the_comparison_sheet(tmp_path):
    book = written(tmp_path, study.what_if)
    assert [(row[0], row[1], *row[3:6]) for row in rows_of(book, "Comparison_Variations")] == [
        ("Base", 100, None, None, "optimal"),
        ("Without S1", 120, 20, "beyond the gap", "optimal"),
        ("No limit", 100, 0, "none", "optimal"),
        ("Cornered", None, None, None, "infeasible"),
        ("Planned for uncertainty", approx(150), approx(50), "by another method", "optimal"),
    ]
    assert rows_of(book, "Comparison_Orders") == [
        ("P1", "S1", 1, 20, 0, 20, 30),
        ("P1", "S2", 1, 0, 20, 0, 0),
    ]
    text = text_of(book["Comparison"])
    assert "up 50%, which changes nothing" in text
    assert "P1 needs 20" in text
    assert "Summary" not in book.sheetnames
