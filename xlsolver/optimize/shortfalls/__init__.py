"""The way in for every method and solver, with a plan despite shortfalls where the buyer asks for one.

What must be missed is found first, by arithmetic (`unavoidable`), or else by a solver (`least`) or the search
(`weighing`). The problem is then restated without it (`easing`), so no engine needs to know of it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.shortfalls.easing import easing_for, without_needs
from xlsolver.optimize.shortfalls.least import is_surely_short, least_shortfalls
from xlsolver.optimize.shortfalls.unavoidable import unavoidable
from xlsolver.optimize.shortfalls.weighing import missing_little, quick_plan
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.problem.limits import limits
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.wording import Remark

Engine = Callable[[Problem, Control, Sequence[Plan]], Solution]

OFFER = Remark(
    "To get a plan all the same, with a list of what is short and what would help, set Shortfalls to plan"
    " in Settings, or add --shortfalls plan to the command."
)
_FEW_OFFERS = 100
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
    if _may_have_a_plan(eased, fitted, control):
        solution = engine(eased, control, fitted)
        if solution.plan or solution.stopped:
            return easing.restored(solution)
    return _with_least_shortfalls(problem, control, starts, engine)


def _may_have_a_plan(problem: Problem, starts: Sequence[Plan], control: Control) -> bool:
    """So that no time goes on a search that cannot succeed. The quickest checks come first."""
    if all(limit.facts[0].term == "minimum_order_value" for limit in limits(problem)):
        return True
    if any(not price(problem, plan).breaches for plan in starts):
        return True
    is_small = len(problem.offers) <= _FEW_OFFERS
    return bool(not is_small and quick_plan(problem, control)) or not is_surely_short(problem, control)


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
    is_small = len(problem.offers) <= _FEW_OFFERS
    plan, is_least = least_shortfalls(problem, control) if is_small else (None, False)
    if not (plan := plan or missing_little(problem, control)):
        return _without_a_plan(problem, control, engine)
    easing, plan = easing_for(problem, plan)
    easing.is_least = is_least
    own = keeping_leftovers(easing.problem, plan.orders)
    return easing.restored(engine(easing.problem, control, [plan, own, *easing.fitted(starts)]))


def _without_a_plan(problem: Problem, control: Control, engine: Engine) -> Solution:
    """The reasons must not be needs, since those may be missed."""
    rest = without_needs(problem)
    solution = engine(replace(rest, settings=replace(rest.settings, shortfalls="refuse")), control, ())
    if solution.status == "infeasible":
        return _with_remark(solution, _STAYS_HARD)
    return Solution("no plan found", stopped=solution.stopped, repeatable=solution.repeatable)
