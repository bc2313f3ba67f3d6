from dataclasses import replace

from pytest import approx

from tests.analysis.cases import one_product, quote
from xlsolver.analysis import study
from xlsolver.optimize import solving
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.solution import Control, Solution
from xlsolver.problem.amounts import discrete
from xlsolver.problem.pricing import price
from xlsolver.problem.task import Task, Variation
from xlsolver.problem.terms import Need

BASE = one_product([10], [quote(5), quote(6)])


def variation(name, *quotes):
    return Variation(name, "", lambda: one_product([10], quotes))


def compared(problem, *variations, control=None):
    return study.what_if(Task(problem, variations=variations), control or Control.lasting(60))


def test_variations_stand_beside_the_base_and_one_with_no_plan_says_why():
    base, dearer, none = compared(
        BASE,
        variation("S1 dearer", quote(7), quote(6)),
        variation("Scarce", quote(5, capacity=3), quote(6, capacity=4)),
    ).what_ifs
    assert (base.solution.cost, base.spend, base.difference) == (50, {"S1": 50}, None)
    assert (dearer.spend, dearer.difference, dearer.within_gap) == ({"S2": 60}, 10, False)
    assert (none.solution.status, none.difference) == ("infeasible", None)
    assert "P1" in none.solution.reasons[0].text


def test_a_difference_within_the_solvers_gap_is_marked(monkeypatch):
    solve = solving.solve

    def solve_with_a_gap_of_3(*arguments):
        solution = solve(*arguments)
        return replace(solution, status="feasible", bound=solution.cost - 3)

    monkeypatch.setattr(solving, "solve", solve_with_a_gap_of_3)
    _, slight, clear = compared(
        BASE, variation("Slight", quote(5.2), quote(6)), variation("Clear", quote(5.4), quote(6))
    ).what_ifs
    assert (slight.difference, slight.within_gap) == (approx(2), True)
    assert (clear.difference, clear.within_gap) == (approx(4), False)
    # Ordering the mean of 10 costs 50 + 0.5 * 12, and ordering 11 costs 55.
    unsure = one_product(
        [discrete([(9, 0.5), (11, 0.5)])], [quote(5)], Need(alternative_cost=12), surplus="lost"
    )
    assert "within the solver's gap" in compared(unsure).uncertainty_saving.verdict


def test_planning_both_ways_shows_what_planning_for_uncertainty_saves():
    # At the means 20 are ordered: 100 + 0.5 * 10 * 20 = 200. For the variation, 30 are: 150.
    for method in ("expected", "recourse"):
        demand = discrete([(10, 0.5), (30, 0.5)])
        problem = one_product([demand], [quote(5)], Need(alternative_cost=20), surplus="lost", method=method)
        found = compared(problem)
        saving = found.uncertainty_saving
        assert found.what_ifs[method == "expected"].risk.mean == approx(150)
        assert "gap" not in saving.verdict
        assert saving.saving == approx(50, abs=2 * saving.margin)
        assert saving.margin == approx(1.96 * 100 / 10_000**0.5, rel=0.01)


def test_with_no_time_the_base_is_no_worse_than_the_simple_policy():
    problem = one_product([10], [quote(5)], Need(alternative_cost=20))
    assert compared(problem, control=Control.lasting(0)).solution.cost == 10 * 5


def test_stop_keeps_the_answers_so_far_and_names_the_rest():
    control = Control.lasting(60)
    stages = []

    def stop_at_the_second(progress):
        stages.append(progress.stage)
        if "First" in progress.stage:
            control.stop.set()

    base, _, last = compared(
        BASE,
        variation("First", quote(7), quote(6)),
        variation("Second", quote(8), quote(6)),
        control=replace(control, report=stop_at_the_second),
    ).what_ifs
    assert stages[0] == "What if 1 of 3: Base"
    assert base.solution.cost == 50
    assert "stopped" in last.solution.reasons[0].text


def test_a_better_plan_that_a_variation_finds_serves_the_base_too(monkeypatch):
    solve = solving.solve

    def solve_the_base_badly(problem, control, starts):
        if problem is not BASE:
            return solve(problem, control, starts)
        from_s2 = keeping_leftovers(BASE, [0, 10])
        return Solution("feasible", from_s2, price(BASE, from_s2), bound=40)

    monkeypatch.setattr(solving, "solve", solve_the_base_badly)
    base, dearer = compared(BASE, variation("S1 dearer", quote(5.5), quote(6))).what_ifs
    assert (base.solution.cost, base.solution.bound, dearer.difference) == (10 * 5, 40, 10 * 0.5)
