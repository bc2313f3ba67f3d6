"""Groups, shares of money and incumbents, against trying every award."""

from dataclasses import replace

import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import assert_agrees
from tests.problems import SOLVERS, offer, problem
from tests.tenders.seeded import tiny_tender
from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import normal
from xlsolver.problem.terms import Rule, RuleKind


@pytest.mark.parametrize("seed", range(15))
def test_solvers_agree_with_brute_force(seed):
    tender = tiny_tender(seed)
    optimum = brute_force.optimum(tender)
    for solver in SOLVERS:
        assert_agrees(tender, solver, optimum)


@pytest.mark.parametrize("method", ["recourse", "adaptive"])
def test_a_group_keeps_one_supplier_where_demand_varies(method):
    # Apart, each product would go to the supplier that asks 5. Together, S1 asks 11 and S2 asks 14.
    case = problem(
        {product: [normal(20, 4)] * 2 for product in (0, 1)},
        *(offer(5, 0, 0), offer(9, 1, 0), offer(6, 0, 1), offer(5, 1, 1)),
        group="A",
        rules=[Rule(RuleKind.MOST_SUPPLIERS, 1, group="A")],
        alternative_cost=30,
        holding=1,
        method=method,
        solver="highs",
        gap=0.1,
    )
    solution = planning.solve(case, replace(Control.lasting(60), effort=0.1), [])
    assert {case.offers[i].supplier for i in solution.plan.orders.nonzero()[0]} == {0}
