"""Orders placed before the plan count towards the rules. Near costs 10 and Far 8, and 50 units are needed."""

import time
from dataclasses import replace

import pytest

from tests import shop
from xlsolver.analysis import study
from xlsolver.optimize.solution import Control
from xlsolver.problem.task import Task
from xlsolver.problem.terms import Rule, RuleKind
from xlsolver.workbook.reading import read_frames

NEAR, FAR = 0, 1
SHOP = {name: table for name, table in shop.frames().items() if name in ("Prices", "Demand")}


@pytest.mark.parametrize("solver", ["auto", "highs"])
@pytest.mark.parametrize(
    ("rule", "from_near"),
    [
        (Rule(RuleKind.MUST_USE, supplier=NEAR), 1),
        (Rule(RuleKind.MUST_USE, supplier=NEAR, before=(5, 0)), 0),
        (Rule(RuleKind.LEAST_SUPPLIERS, 2, before=(5, 0)), 0),
        (Rule(RuleKind.LEAST_SUPPLIERS, 2, product=0, before=(0, 5)), 1),
        (Rule(RuleKind.MOST_SUPPLIERS, 1, before=(5, 0)), 50),
        # Of 100 in all Near must have 30, and has 10.
        (Rule(RuleKind.LEAST_SHARE, 0.3, NEAR, before=(10, 40)), 20),
        # Far has 600 and may have half, so Near must sell far more than is needed.
        (Rule(RuleKind.MOST_SHARE, 0.5, product=0, before=(0, 600)), 600),
        (Rule(RuleKind.LEAST_SPEND, 300, NEAR, 0, before=(180, 0)), 12),
    ],
)
def test_a_rule_counts_what_was_ordered_before(rule, from_near, solver):
    problem = replace(read_frames(SHOP, {"solver": solver}).task.problem, rules=(rule,))
    solution = study.solve(Task(problem), Control(time.monotonic() + 30)).solution
    assert solution.cost == pytest.approx(10 * from_near + 8 * max(50 - from_near, 0))
