"""The award within one deadline: the plan, its variations, the round before, and the targets."""

from dataclasses import replace
from typing import NamedTuple

from xlsolver.analysis import study
from xlsolver.analysis.findings import Findings
from xlsolver.analysis.tenders.award import Tender, awarded_lines, targets
from xlsolver.analysis.tenders.lines import is_tender
from xlsolver.analysis.tenders.moves import Move, all_moves
from xlsolver.analysis.tenders.outsiders import entries
from xlsolver.analysis.tenders.rounds import round_gain, solved_before
from xlsolver.analysis.tenders.trials import Award
from xlsolver.analysis.what_if import compare
from xlsolver.optimize.best import Best
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.problem.task import Task
from xlsolver.problem.terms import Problem

_SECONDS_PER_OFFER = 2e-4
"""Kept back for pricing the last moves and the outsiders' cuts."""
_AWARD_SHARE, _OUTSIDERS_SHARE = 0.3, 0.1
_MOST_PASSES, _MOST_TRIED = 2, 12
_HALF_A_CENT = 0.005


class _Held(NamedTuple):
    solution: Solution
    award: Award
    moves: list[dict[int, Move]]


def award(task: Task, control: Control) -> Findings:
    problem, before = task.problem, task.round_before
    kept_back = min(_SECONDS_PER_OFFER * len(problem.offers), control.remaining / 3)
    control = control.within(control.remaining - kept_back)
    compares, goes_to_cheapest = (
        bool(task.variations) or is_tender(problem),
        is_tender(problem) or bool(before),
    )
    if goes_to_cheapest and task.held_orders and not task.held_is_current:
        # A bidder that meets its target must win, however little that gains. The last award is only a start.
        task = replace(task, held_orders={}, last_orders=task.held_orders)
    found = study.solve(
        task, control.within(control.remaining * (_AWARD_SHARE if compares or before else 0.8))
    )
    if found.solution.plan is None:
        return found
    control.report(Progress("Working out the targets", found.solution.cost, found.solution.bound))
    held = _with_moves(problem, found.solution)
    if goes_to_cheapest:
        held = _polished(problem, held, control)
    was = None
    if before:
        control.report(Progress("Solving the round before"))
        was = solved_before(
            before, problem, held.award.plan, control.within(control.remaining / (4 if compares else 2))
        )
    compared = Findings(held.solution)
    if compares:
        compared = compare(task, control.within(control.remaining * (1 - _OUTSIDERS_SHARE)), held.solution)
    if compared.solution is not held.solution:
        held = _with_moves(problem, compared.solution)
    if held.solution is not found.solution:
        found = study.solve(task, control, held.solution)
    control.report(Progress("Working out the cuts", held.solution.cost, held.solution.bound))
    tender = Tender(
        awarded_lines(held.award, held.moves, held.solution.doubt),
        targets(held.award, held.moves),
        entries(held.award, held.moves, control),
        round_gain(task.round, before, was, problem, held.solution) if before and was else None,
    )
    return replace(found, what_ifs=compared.what_ifs, without_rules=compared.without_rules, tender=tender)


def _with_moves(problem: Problem, solution: Solution) -> _Held:
    assert solution.plan
    assert solution.price
    held = Award(problem, solution.plan, solution.price)
    return _Held(solution, held, all_moves(held))


def _polished(problem: Problem, held: _Held, control: Control) -> _Held:
    """Within its gap a solver may leave a line with a dearer bidder, which no buyer could defend."""
    for _ in range(_MOST_PASSES):
        cheapest = (
            min((one for one in line.values() if not one.obstacle), key=lambda one: one.extra, default=None)
            for line in held.moves
        )
        gaining = sorted(
            (one for one in cheapest if one and one.extra < -_HALF_A_CENT), key=lambda one: one.extra
        )
        if not gaining or held.solution.shortfalls or held.award.plan.levels:
            break
        best = Best(problem, replace(control, report=lambda _: None))
        best.prove(held.solution.bound)
        best.consider(held.award.plan)
        # All at once, and where they share a limit or a threshold, one by one.
        for moves in [gaining, *([one] for one in gaining[:_MOST_TRIED])]:
            orders = (best.plan or held.award.plan).orders.copy()
            for move in moves:
                orders[list(move.trial.orders)] = list(move.trial.orders.values())
            if best.plan is None or (orders != best.plan.orders).any():
                best.consider(keeping_leftovers(problem, orders))
        if best.cost is None or best.cost > held.award.price.total - _HALF_A_CENT:
            break
        found = best.solution()
        held = _with_moves(
            problem,
            replace(
                held.solution, status=found.status, plan=found.plan, price=found.price, bound=found.bound
            ),
        )
    return held
