"""A verdict is our claim and not a solver's: "infeasible", "optimal" and a bound must be true."""

import pytest

from benchmarks.assembling import Size
from benchmarks.planted import planted
from benchmarks.verdicts import faults
from tests.problems import SOLVERS, offer, plan, problem, solved
from xlsolver.optimize import solving
from xlsolver.optimize.best import FALSE_BOUNDS, Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import formulate
from xlsolver.optimize.program import Answer
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solvers import cbc, highs
from xlsolver.problem.pricing import price
from xlsolver.workbook.reading import read_file

TWO_QUOTES = problem([10], offer(3), offer(5, 1))


@pytest.fixture(autouse=True)
def solver_is_asked(monkeypatch):
    """Tiny problems would otherwise be settled by trying every plan."""
    monkeypatch.setattr(solving, "try_every_plan", lambda *_: None)


def with_a_first_run_that_says(answer, solver, monkeypatch):
    module, name = (cbc, "_solve") if solver == "cbc" else (highs, "_run")
    real, lies = getattr(module, name), [answer]
    monkeypatch.setattr(module, name, lambda *arguments: lies.pop() if lies else real(*arguments))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_false_infeasible_is_caught_by_a_second_run(solver, monkeypatch):
    with_a_first_run_that_says(Answer(infeasible=True), solver, monkeypatch)
    solution = solved(TWO_QUOTES, solver)
    assert (solution.status, solution.cost) == ("optimal", 10 * 3)


def test_an_infeasible_that_nothing_confirms_is_no_plan_found(monkeypatch):
    answers = [Answer(), Answer(infeasible=True)]
    monkeypatch.setattr(highs, "_run", lambda *_: answers.pop())
    monkeypatch.setattr(solving, "first_plan", lambda *_: None)
    assert solved(TWO_QUOTES, "highs").status == "no plan found"


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_large_quantities_get_no_false_optimal(shared, solver):
    solution = solved(read_file(shared / "cases" / "large-quantities.xlsx").task.problem, solver)
    assert solution.cost == pytest.approx(764_411, abs=0.5)


# In millions. By itself, one solver or the other calls each of these infeasible, or a dearer plan optimal.
@pytest.mark.parametrize("seed", [37, 80, 111, 126, 193])
def test_neither_plain_solver_refutes_the_other(seed):
    case, known = planted(seed, Size(2, 3, 3), 5e6)
    assert not list(faults(price(case, known), {solver: solved(case, solver) for solver in ("cbc", "highs")}))


def test_an_unfinished_run_on_extreme_numbers_gives_no_false_bound():
    # Overlapping share rules give weights of 1e11. By itself CBC proves ten times the known plan's cost.
    case, known = planted(37)
    answer = cbc.solve(formulate(Context(case)).program.limited(5), Control.lasting(60), 1e-4)
    assert answer.bound <= price(case, known).total


@pytest.mark.parametrize("seed", range(5))
def test_a_problem_built_round_a_valid_plan_gets_one_as_cheap(seed):
    case, known = planted(seed, Size(2, 3, 4), 30)
    assert not list(faults(price(case, known), {solver: solved(case, solver, 5) for solver in SOLVERS}))


@pytest.mark.parametrize("is_plan_first", [True, False])
def test_a_bound_above_a_checked_plan_is_told_and_takes_the_others_with_it(is_plan_first, monkeypatch):
    told, best = [], Best(TWO_QUOTES, Control.lasting(60))
    monkeypatch.setattr(FALSE_BOUNDS, "warning", lambda text, *figures: told.append(text % figures))
    best.prove(30.0)
    steps = [lambda: best.consider(plan(TWO_QUOTES, [10, 0])), lambda: best.prove(50.0)]
    for step in steps if is_plan_first else reversed(steps):
        step()
    assert (best.solution().status, best.bound) == ("feasible", None)
    assert told == [
        "A solver claimed that no plan costs less than 50, but a checked plan costs 30."
        " The claim is withdrawn."
    ]
