"""The paper's example: every figure that is reported, against a separate simulation."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.analysis.cases import studied
from tests.analysis.separate_simulation import simulate_separately
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.template import template


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    path = tmp_path_factory.mktemp("example") / "plan.xlsx"
    path.write_bytes(template("paper"))
    return read_file(path).task.problem


@pytest.mark.parametrize(
    ("method", "surplus", "whole_stock"),
    [("recourse", "lost", True), ("recourse", "carried", False), ("expected", "carried", True)],
)
def test_the_reported_figures_match_a_separate_simulation(example, method, surplus, whole_stock):
    # However good the plan is after so short a time, its figures must be right.
    settings = replace(example.settings, method=method, surplus=surplus, whole_stock=whole_stock)
    problem = replace(example, settings=settings)
    findings = studied(problem, seconds=1.5)
    outcome, risk = simulate_separately(problem, findings.solution.plan), findings.risk
    if method == "recourse":
        assert findings.solution.cost == approx(outcome.totals.mean(), rel=0.005)
    assert risk.mean == approx(outcome.totals.mean(), abs=3 * risk.margin)
    assert risk.percentiles[75] == approx(np.percentile(outcome.totals, 75), rel=0.02)
    assert risk.shortage_chance == approx((outcome.short > 1e-6).mean(axis=2).T, abs=0.03)
    assert risk.fill_rate == approx(
        1 - (outcome.short.mean(axis=2) / outcome.demand.mean(axis=2)).T, abs=0.01
    )
