"""The way in for every method and solver, with a plan despite shortfalls where the buyer asks for one.

What must be missed is found first, by arithmetic (`unavoidable`) or else by a solver (`least`). The problem
is then restated without it (`easing`), so no engine needs to know of shortfalls.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.shortfalls.least import is_surely_short, least_shortfalls, without_needs
from xlsolver.optimize.shortfalls.unavoidable import unavoidable
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.wording import Remark

Engine = Callable[[Problem, Control, Sequence[Plan]], Solution]

OFFER = Remark(
    "To get a plan all the same, with a list of what is short and what would help, set Shortfalls to plan"
    " in Settings, or add --shortfalls plan to the command."
)
_NEEDS = {"demand", "alternative_cost", "safety_stock", "closing_stock", "service_level"}
_STAYS_HARD = Remark(
    "Shortfalls is plan, but rules, limits and locked orders still hold.", (Fact("shortfalls"),)
)


def solve(
    problem: Problem, control: Control, starts: Sequence[Plan] = (), engine: Engine = planning.solve
) -> Solution:
    """`starts` are plans to beat."""
    if problem.settings.shortfalls == "refuse":
        return _with_offer(engine(problem, control, starts))
    easing = unavoidable(problem)
    eased, fitted = easing.problem, easing.fitted(starts)
    has_valid_start = any(not price(eased, plan).breaches for plan in fitted)
    if has_valid_start or not is_surely_short(eased, control):
        solution = engine(eased, control, fitted)
        if solution.plan or not control.remaining:
            return easing.restored(solution)
    return _with_least_shortfalls(problem, control, starts, engine)


def _with_offer(solution: Solution) -> Solution:
    return _with_remark(solution, OFFER) if _terms_at_fault(solution) & _NEEDS else solution


def _terms_at_fault(solution: Solution) -> set[str]:
    return {fact.term for reason in solution.reasons for fact in reason.facts}


def _with_remark(solution: Solution, remark: Remark) -> Solution:
    """Not where the fault is a cost with no floor, on which shortfalls have no bearing."""
    has_no_floor = _terms_at_fault(solution) & {"salvage_value", "rebate"}
    return solution if has_no_floor else replace(solution, reasons=(*solution.reasons, remark))


def _with_least_shortfalls(
    problem: Problem, control: Control, starts: Sequence[Plan], engine: Engine
) -> Solution:
    control.report(Progress("Finding the least shortfall"))
    if found := least_shortfalls(problem, control):
        easing, plan = found
        own = keeping_leftovers(easing.problem, plan.orders)
        return easing.restored(engine(easing.problem, control, [plan, own, *easing.fitted(starts)]))
    return _without_a_plan(problem, control, engine)


def _without_a_plan(problem: Problem, control: Control, engine: Engine) -> Solution:
    """The reasons must not be needs, since those may be missed."""
    rest = without_needs(problem)
    solution = engine(replace(rest, settings=replace(rest.settings, shortfalls="refuse")), control, ())
    if solution.status == "infeasible":
        return _with_remark(solution, _STAYS_HARD)
    return Solution("no plan found", stopped=solution.stopped, repeatable=solution.repeatable)
