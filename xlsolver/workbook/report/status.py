"""How good a plan is, and what its costs are called, in the buyer's words."""

import math
from collections.abc import Sequence

from xlsolver.optimize.solution import Solution
from xlsolver.problem.costs import COST_LINES
from xlsolver.problem.wording import money
from xlsolver.workbook.questions import Question, open_in_words

COST_LABELS = {kind: line.label for kind, line in COST_LINES.items()}

_NO_GAP, _HALF_A_CENT = 1e-9, 0.005
_CUT_SHORT = (
    " The time limit cut it short, so another run may give another plan, and a longer limit a cheaper one."
)


def status_sentence(solution: Solution, questions: Sequence[Question] = ()) -> str:
    """Nothing is proven of a plan that rests on open `questions`."""
    sentence = _on_the_inputs_as_read(solution)
    if not questions:
        return sentence
    if solution.plan is None:
        return f"{sentence} That is provisional: {open_in_words(questions)}."
    assumed = "no plan costs less." if "proven" in sentence else sentence[0].lower() + sentence[1:]
    return f"This plan is provisional: {open_in_words(questions)}. On what is assumed, {assumed}"


def _on_the_inputs_as_read(solution: Solution) -> str:
    is_cut_short = solution.plan and not solution.repeatable and not solution.stopped
    is_proven = solution.status == "optimal" or (solution.misses_least and solution.gap == 0)
    return _verdict(solution) + (_CUT_SHORT if is_cut_short and not is_proven else "") + _kept(solution)


def _kept(solution: Solution) -> str:
    if solution.premium < _HALF_A_CENT:
        return ""
    return (
        " Orders of the earlier plan were kept where a change does not clearly pay. Solve afresh, or --fresh,"
        f" would save {money(solution.premium)}."
    )


def _verdict(solution: Solution) -> str:
    ended = "You stopped the search" if solution.stopped else "The search ended"
    if solution.status == "infeasible":
        return "No plan can meet all the terms and rules."
    if solution.status == "no plan found":
        return f"{ended} before it found a plan. There may be one: solve again with more time."
    if solution.shortfalls:
        return _short(solution)
    if solution.plan and solution.plan.levels:
        return (
            "This plan's firm orders meet every term, and its levels meet every rule on average. Its cost is"
            f" a mean over simulated futures. {ended} with no proof of how near that is to the cheapest."
        )
    if solution.gap is None or solution.gap >= 1:
        return (
            f"This plan meets every term and rule. {ended} with no proof of how near it is to the cheapest."
        )
    if solution.gap <= _NO_GAP:
        return "This is the cheapest plan: it is proven that no plan costs less."
    promise = f"no plan can be more than {gap_in_words(solution.gap)} cheaper"
    if solution.status == "optimal":
        return f"This plan is as near to the cheapest as your settings ask: {promise}."
    if _kept(solution) and solution.repeatable:
        return f"This plan meets every term and rule, and {promise}."
    if solution.stalled and not solution.stopped:
        return (
            f"This plan meets every term and rule, and {promise}. The search ended early, as neither the plan"
            ' nor the proof was improving. Set "Use whole time" to yes to search on.'
        )
    return f"This plan meets every term and rule, and {promise}. {ended} before it could prove more."


def _short(solution: Solution) -> str:
    kinds = " and ".join(
        dict.fromkeys("demand" if one.kind == "demand" else "stock" for one in solution.shortfalls)
    )
    least = "No plan can miss less." if solution.misses_least else "Another plan may miss less."
    sentence = f"This plan falls short of some {kinds}, and meets every other term and rule. {least}"
    if solution.gap is None or solution.gap >= 1:
        return sentence
    cheaper = "cheaper" if solution.gap <= _NO_GAP else f"more than {gap_in_words(solution.gap)} cheaper"
    return f"{sentence} None with these shortfalls is {cheaper}."


def gap_in_words(gap: float) -> str:
    """Rounded up, so that it never promises more than was proven."""
    return f"{math.ceil(round(gap * 10_000, 9)) / 100:,.2f}".rstrip("0").rstrip(".") + "%"
