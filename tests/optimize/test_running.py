"""Time limits, Stop, awkward folders and names."""

import tempfile
from dataclasses import replace
from random import Random
from threading import Event

import highspy
import psutil
import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import assert_agrees, tiny
from tests.problems import SOLVERS, offer, problem, solved, truck
from xlsolver.optimize.context import Context
from xlsolver.optimize.export import export_model
from xlsolver.optimize.formulation import formulate
from xlsolver.optimize.program import Answer, OutOfTimeError
from xlsolver.optimize.solution import Control, SolverError
from xlsolver.optimize.solvers import cbc, highs
from xlsolver.optimize.solving import solve
from xlsolver.problem.pricing import price


def hard(solver):
    """Whole stock with fractional yields, and trucks: nothing proves this optimal within minutes."""
    dice = Random(0)
    offers = [
        offer(
            {0: 20 + dice.random() * 5, 6: 19, 16: 15 + dice.random() * 3},
            s,
            p,
            capacity=60,
            reject_rate=0.075,
            late_rate=0.05,
        )
        for s in range(5)
        for p in range(5)
    ]
    return problem(
        {p: [dice.uniform(30, 90) for _ in range(8)] for p in range(5)},
        *offers,
        trucks=(truck(50, {0: 200, 3: 190, 6: 180}),),
        order_cost=50,
        holding=1,
        alternative_cost=90,
        whole_stock=True,
        solver=solver,
    )


def children():
    return {child.pid for child in psutil.Process().children(recursive=True)}


def assert_honest(case, solution):
    assert solution.status == "feasible"
    assert price(case, solution.plan).breaches == ()
    assert solution.bound is None or solution.bound < solution.cost


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seconds", [0, 1])
def test_the_time_limit_keeps_a_plan_and_leaves_no_process(solver, seconds):
    before = children()
    solution = solved(hard(solver), seconds=seconds)
    assert_honest(hard(solver), solution)
    assert not solution.stopped
    assert children() <= before


@pytest.mark.parametrize("solver", SOLVERS)
def test_stop_keeps_the_best_plan_and_leaves_no_process(solver):
    before, costs = children(), []

    def stop_once_under_way(progress):
        costs.append(progress.cost or float("inf"))
        if progress.bound is not None:
            control.stop.set()

    control = replace(Control.lasting(120), report=stop_once_under_way)
    solution = solve(hard(solver), control)
    assert solution.stopped
    assert_honest(hard(solver), solution)
    assert solution.cost <= min(costs)
    assert children() <= before


def test_cbc_runs_in_a_temporary_folder_with_spaces_and_accents_and_leaves_it_empty(tmp_path, monkeypatch):
    folder = tmp_path / "Zoë's temp folder"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert solved(problem([9], offer({0: 10, 40: 2})), "cbc").cost == 80
    assert not list(folder.iterdir())


def test_a_missing_cbc_is_a_clear_error(tmp_path, monkeypatch):
    monkeypatch.setattr(cbc, "executable", lambda: str(tmp_path / "cbc"))
    with pytest.raises(SolverError, match="CBC could not be started"):
        solved(problem([9], offer(10)), "cbc")


@pytest.mark.parametrize("suffix", [".lp", ".mps", ".LP"])
def test_an_exported_model_has_the_same_optimum_whatever_the_names(tmp_path, suffix):
    names = ["=1+1", "a<b&c", "a b c", "钢铁", "木材", "e1\nEnd", "Müller " * 40, "Müller " * 41]
    case = problem(
        [10],
        *(offer(5 + i, i, capacity=2) for i in range(len(names))),
        offer(1, 7, locked=2),
        contract_cost=3,
    )
    suppliers = tuple(replace(one, name=name) for one, name in zip(case.suppliers, names, strict=True))
    path = tmp_path / f"the model{suffix}"
    export_model(replace(case, suppliers=suppliers), path)

    assert "balance_1_P1" in path.read_text(encoding="ascii")
    reader = highspy.Highs()
    reader.setOptionValue("output_flag", False)
    reader.readModel(str(path.rename(tmp_path / f"model{suffix.lower()}")))
    reader.run()
    assert reader.getObjectiveValue() == pytest.approx(2 * (1 + 5 + 6 + 7 + 8) + 5 * 3)


def test_building_a_model_ends_when_the_time_is_up():
    with pytest.raises(OutOfTimeError):
        formulate(Context(hard("highs")), control=Control.lasting(0))


def test_a_highs_that_ignores_its_time_limit_is_left_behind_with_what_it_found(monkeypatch):
    program, released = formulate(Context(problem([9], offer(10)))).program, Event()

    def deaf(program, control, start, options, watch):
        watch(Answer(program.upper))
        watch(Answer(bound=80.0))
        released.wait(60)
        return Answer(infeasible=True)

    monkeypatch.setattr(highs, "_solve", deaf)
    answer = highs.solve(program, Control.lasting(0.2), 0.0)
    released.set()
    assert (answer.values is program.upper, answer.bound, answer.infeasible) == (True, 80.0, False)


def test_an_answer_that_the_preprocessing_of_cbc_has_spoilt_is_solved_again():
    case = tiny(2430, commercial=0.2, most_plans=200)
    assert_agrees(case, "cbc", brute_force.optimum(case))
