"""A sourcing manager's own files, by imports, answers and settings alone."""

import pytest

import xlsolver
from xlsolver.analysis.tenders.usual import usual_variations
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solving import solve
from xlsolver.workbook.reading import read_file


def test_a_packaging_tender_through_two_rounds(shared, tmp_path):
    folder, path = shared / "jobs" / "tender", tmp_path / "tender.xlsx"
    (tmp_path / "Settings.csv").write_text(
        "Setting,Value\nCost of capital,8%\nSolver,highs\n", encoding="utf-8"
    )
    xlsolver.import_files(path, [folder / "Currencies.csv", tmp_path / "Settings.csv"])
    sheets = {
        "Suppliers": "Bidders",
        "Rebates": "Volume offers",
        "Prices": "Bid comparison",
        "Demand": "Bid comparison",
    }
    for table, sheet in sheets.items():
        xlsolver.import_files(path, folder / "Tender.xlsx", table=table, sheet=sheet)
    xlsolver.import_files(path, folder / "delta_r2.csv", table="Prices", supplier="Delta Pack")
    (score,) = (one.id for one in xlsolver.questions(path) if "score" in one.id)
    assert not xlsolver.answer(path, {score: "0.2"}, accept=True)

    task = read_file(path).task
    costs = [
        solve(one.build(), Control.lasting(600)).cost
        for problem in (task.round_before, task.problem)
        for one in usual_variations(problem)
        if one.name in ("Lowest bid for each line", "No change of supplier")
    ]
    # From a separate model of the raw cells, solved by CBC.
    assert costs == pytest.approx([1_259_195.26, 1_322_868.11, 1_254_164.60, 1_322_868.11], rel=1e-4)
