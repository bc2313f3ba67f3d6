"""An adaptive plan as the buyer gets it: on the sheets, from Python, and beside the other methods."""

import json

import openpyxl
import pytest
from pytest import approx

import xlsolver
from tests.analysis.test_sheets import rows_of
from tests.problems import offer, problem
from xlsolver.analysis.methods import advice_on_method, other_methods
from xlsolver.cli.exports import as_json
from xlsolver.problem.amounts import normal

# Running short is dear, so each period starts with 30, and orders what the one before it used.
# That costs 300 + 2 x 200 for goods and 3 x 10 for holding. Firm orders cost 900 and 10 + 20 + 30.
TABLES = {
    "Settings": [["Setting", "Value"], ["Periods", 3]],
    "Prices": [["Supplier", "Product", "Unit price"], ["S1", "P1", 10]],
    "Demand": [["Demand", "Probability"], [10, 0.5], [30, 0.5]],
    "Alternatives": [["Alternative cost"], [200]],
    "Holding": [["Holding cost"], [1]],
    "ActualDemand": [["Scenario", "Demand"], ["Low", 10]],
}


@pytest.fixture
def path(tmp_path):
    book = openpyxl.Workbook()
    for name, rows in TABLES.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "plan.xlsx")
    return tmp_path / "plan.xlsx"


def test_levels_and_expected_quantities_reach_the_sheets_and_python(path):
    result = xlsolver.solve(path, output=path, method="adaptive")
    assert result.cost == approx(730, rel=0.002) and result.bound is None and result.stalled
    assert result.orders["quantity"].tolist() == approx([30, 20, 20], rel=0.002)
    assert [one["level"] for one in json.loads(as_json(result))["orders"]] == [None, 30, 30]
    assert result.replay["ordered"].tolist() == [30, 10, 10]
    assert result.risk.overruns.empty
    book = openpyxl.load_workbook(path, data_only=True)
    lines = rows_of(book, "Plan_Order_Lines")
    assert [line[8] for line in lines] == [None, 30, 30]
    assert sum(line[6] for line in lines) == approx(result.costs["purchase"])
    assert [line[-1] for line in rows_of(book, "Replay_Lines")] == [30, 10, 10]
    assert rows_of(book, "Replay_Scenarios")[0][1] == 500 + 3 * 20


def test_what_if_sets_the_three_methods_side_by_side_and_names_the_best(path):
    comparison = xlsolver.what_if(path)
    simulated = comparison.variations.set_index("variation")["simulated_cost"]
    assert simulated.index.tolist() == ["Base", "Planned for uncertainty", "Planned to adapt"]
    assert simulated.tolist()[1:] == approx([960, 730], rel=0.01)
    assert comparison.adaptive_saving == approx(230, rel=0.03)
    assert comparison.uncertainty_saving == approx(simulated["Base"] - 960, abs=2)
    assert comparison.notes[-1].startswith("Method adaptive suits") and "use recourse" in comparison.notes[-1]


@pytest.mark.parametrize(
    ("terms", "others", "advice"),
    [
        ({}, ["recourse", "adaptive"], "Method adaptive suits"),
        ({"method": "recourse"}, ["expected", "adaptive"], "Method adaptive suits"),
        ({"method": "adaptive"}, ["expected", "recourse"], ""),
        ({"service_level": 0.9}, ["adaptive"], "Method adaptive suits"),
        ({"service_level": 0.9, "method": "adaptive"}, ["recourse"], ""),
        ({"surplus": "lost"}, ["recourse"], "Method recourse suits"),
        ({"surplus": "lost", "method": "adaptive"}, ["expected"], "Every order is"),
    ],
)
def test_only_methods_that_would_plan_differently_are_advised_and_compared(terms, others, advice):
    case = problem([normal(100, 30)] * 2, offer(10), alternative_cost=25, **terms)
    assert list(other_methods(case)) == others
    assert " ".join(advice_on_method(case).split()[:3]) == advice


def test_with_nothing_uncertain_no_method_is_advised_or_compared():
    case = problem([100] * 2, offer(10))
    assert (other_methods(case), advice_on_method(case)) == ({}, "")
