"""The award within one deadline: the plan, its variations, the round before, and the targets."""

from dataclasses import replace

from xlsolver.analysis import study
from xlsolver.analysis.findings import Findings
from xlsolver.analysis.tenders.award import Tender, awarded_lines, targets
from xlsolver.analysis.tenders.lines import is_tender
from xlsolver.analysis.tenders.moves import all_moves
from xlsolver.analysis.tenders.outsiders import entries
from xlsolver.analysis.tenders.rounds import round_gain, solved_before
from xlsolver.analysis.tenders.trials import Award
from xlsolver.analysis.what_if import compare
from xlsolver.optimize.solution import Control, Progress
from xlsolver.problem.task import Task

_SECONDS_PER_OFFER = 3e-4
"""Kept back for pricing every move."""
_AWARD_SHARE, _OUTSIDERS_SHARE = 0.35, 0.15


def award(task: Task, control: Control) -> Findings:
    problem, before = task.problem, task.round_before
    control = control.within(
        control.remaining - min(_SECONDS_PER_OFFER * len(problem.offers), control.remaining / 3)
    )
    compares = bool(task.variations) or is_tender(problem)
    found = study.solve(
        task, control.within(control.remaining * (_AWARD_SHARE if compares or before else 0.8))
    )
    if found.solution.plan is None:
        return found
    was = None
    if before:
        control.report(Progress("Solving the round before"))
        was = solved_before(
            before, problem, found.solution.plan, control.within(control.remaining / (4 if compares else 2))
        )
    if compares:
        compared = compare(task, control.within(control.remaining * (1 - _OUTSIDERS_SHARE)), found.solution)
        if compared.solution is not found.solution:
            found = study.solve(task, control, compared.solution)
        found = replace(found, what_ifs=compared.what_ifs, without_rules=compared.without_rules)
    solution = found.solution
    assert solution.plan
    assert solution.price
    control.report(Progress("Working out the targets", solution.cost, solution.bound))
    held = Award(problem, solution.plan, solution.price)
    moves = all_moves(held)
    tender = Tender(
        awarded_lines(held, moves, solution.doubt),
        targets(held, moves),
        entries(held, moves, control),
        round_gain(task.round, before, was, problem, solution) if before and was else None,
    )
    return replace(found, tender=tender)
