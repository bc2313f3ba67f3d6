"""The base and its variations, solved in one go and set side by side."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlsolver.analysis.findings import Findings, WhatIf
from xlsolver.analysis.methods import other_methods, savings
from xlsolver.analysis.policy import simple_plan
from xlsolver.analysis.tenders.lines import is_tender
from xlsolver.analysis.tenders.starts import few_winners
from xlsolver.analysis.tenders.usual import usual_variations, without_each_rule
from xlsolver.analysis.timing import Timing
from xlsolver.optimize import shortfalls
from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.best import Best
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.solution import Control, Solution
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import price
from xlsolver.problem.task import Task, Variation
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.wording import Remark

_HALF_A_CENT = 0.005
_ADAPTIVE_SHARE = 2
"""Of the time, beside the other methods: it has their work to do, and then its own."""
_RULES_SHARE = 0.5
"""Beside the variations' time: the most for solving without each of the buyer's rules."""


def variations_of(task: Task) -> Sequence[Variation]:
    return task.variations or usual_variations(task.problem)


def has_cases(task: Task) -> bool:
    problem = task.problem
    return bool(task.variations or problem.rules or any(problem.uncertain) or is_tender(problem))


def compare(task: Task, control: Control, solved: Solution | None = None) -> Findings:
    """Each has a share of the time that is left, so one that ends early leaves more for the rest.

    The methods are compared too, unless the base comes `solved`.
    """
    problem, variations, lifted = task.problem, variations_of(task), without_each_rule(task)
    methods = {} if solved else other_methods(problem)
    cases = [Variation("Base", "The inputs as they stand", lambda: problem), *variations, *methods.values()]
    seconds, count = problem.settings.time_limit / len(cases), len(cases)
    shares = [0.0 if one.impossible else 1.0 for one in cases[: count - len(methods)]]
    shares += [_ADAPTIVE_SHARE if one == "adaptive" else 1.0 for one in methods]
    shares += [min(_RULES_SHARE * sum(shares) / len(lifted), 1.0)] * len(lifted) if lifted else []
    cases += lifted
    if solved:
        base = WhatIf(cases[0].name, cases[0].changes, solved, None, _spend(problem, solved))
    else:
        base = _answer(cases[0], problem, [], seconds, _turn(control, cases, shares, 0))
    varied: list[WhatIf | None] = []
    for position, case in enumerate(cases[1:], 1):
        is_method = len(variations) < position < count
        earlier = _plans(varied[len(variations) :]) if is_method else []
        turn = _turn(control, cases, shares, position)
        varied.append(_varied(case, problem, base, earlier, _plans(varied), seconds, turn))
    base = _with_hindsight(problem, base, _plans(varied), seconds, control)
    answers = (base, *(_beside(base, case, one) for case, one in zip(cases[1:], varied, strict=True)))
    by_method = dict(zip(methods, answers[1 + len(variations) : count], strict=True))
    of_recourse, of_adapting, advice = (None, None, "") if solved else savings(problem, base, by_method)
    return Findings(
        base.solution,
        base.risk,
        advice=advice,
        uncertainty_saving=of_recourse,
        adaptive_saving=of_adapting,
        what_ifs=answers[:count],
        without_rules=answers[count:],
    )


def _plans(answers: Sequence[WhatIf | None]) -> list[Plan]:
    return [one.solution.plan for one in answers if one and one.solution.plan]


def _turn(control: Control, cases: Sequence[Variation], shares: Sequence[float], position: int) -> Control:
    stage = f"What if {position + 1} of {len(cases)}: {cases[position].name}"
    share = control.within(control.remaining * shares[position] / (sum(shares[position:]) or 1.0))
    return replace(share, report=lambda progress: control.report(replace(progress, stage=stage)))


def _varied(
    case: Variation,
    problem: Problem,
    base: WhatIf,
    same_inputs: list[Plan],
    others: list[Plan],
    seconds: float,
    control: Control,
) -> WhatIf | None:
    """None where the variation changes nothing."""
    if case.impossible:
        return WhatIf(
            case.name, case.changes, Solution("infeasible", reasons=(Remark(case.impossible),)), None, {}
        )
    if control.stop.is_set():
        why = "The run was stopped before its turn."
        solution = Solution("no plan found", reasons=(Remark(why),), stopped=True, repeatable=False)
        return WhatIf(case.name, case.changes, solution, None, {})
    varied = case.build()
    if varied == problem:
        return None
    if replace(varied, rules=problem.rules) == problem:
        answer = _under_other_rules(case, problem, varied, base, others, seconds, control)
        if answer.solution.plan and not set(problem.rules) <= set(varied.rules):
            answer = replace(answer, breaks_rules=bool(price(problem, answer.solution.plan).breaches))
    else:
        answer = _answer(case, varied, [*_plans([base]), *same_inputs], seconds, control)
    return replace(
        answer,
        solution=_naming_written_rules(varied, answer.solution),
        other_method=varied.settings.method != problem.settings.method,
    )


def _under_other_rules(
    case: Variation,
    problem: Problem,
    varied: Problem,
    base: WhatIf,
    others: list[Plan],
    seconds: float,
    control: Control,
) -> WhatIf:
    """Any plan so far may keep these rules too. Where they only add to the base's, its bound holds."""
    best = Best(varied, replace(control, report=lambda _: None))
    if is_stricter := set(problem.rules) <= set(varied.rules) and not base.solution.shortfalls:
        best.prove(base.solution.bound)
    for plan in [*_plans([base]), *others]:
        best.consider(plan)
    if best.plan and best.is_settled:
        solution = planning.as_priced(best.solution())
        return WhatIf(
            case.name,
            case.changes,
            solution,
            Timing(varied, seconds).risk(solution, control),
            _spend(varied, solution),
        )
    answer = _answer(case, varied, [best.plan] if best.plan else _plans([base]), seconds, control)
    solution, floor = answer.solution, base.solution.bound
    if (
        is_stricter
        and not solution.shortfalls
        and floor is not None
        and solution.cost is not None
        and (solution.bound or -math.inf) < floor <= solution.cost
    ):
        return replace(answer, solution=replace(solution, bound=floor))
    return answer


def _naming_written_rules(varied: Problem, solution: Solution) -> Solution:
    """A rule has another position in a variation than in the base, and a usual variation's has no cell."""

    def written(facts: Sequence[Fact]) -> Iterator[Fact]:
        for fact in facts:
            if fact.term != "rule" or fact.rule is None:
                yield fact
            elif (row := varied.rules[fact.rule].row) is not None:
                yield Fact("written rule", rule=row)

    return replace(
        solution, reasons=tuple(Remark(text, tuple(written(facts))) for text, facts in solution.reasons)
    )


def _with_hindsight(
    problem: Problem, base: WhatIf, plans: list[Plan], seconds: float, control: Control
) -> WhatIf:
    """A variation may find a better plan for the base too. Without it, dearer prices could look cheaper."""
    best = Best(problem, replace(control, report=lambda _: None))
    best.prove(None if base.solution.shortfalls else base.solution.bound)
    for plan in [*_plans([base]), *plans]:
        best.consider(plan)
    if best.cost is None or best.cost == base.solution.cost:
        return base
    solution = planning.as_priced(best.solution())
    risk = Timing(problem, seconds).risk(solution, control)
    return WhatIf(base.name, base.changes, solution, risk, _spend(problem, solution))


def _beside(base: WhatIf, case: Variation, answer: WhatIf | None) -> WhatIf:
    if answer is None:
        difference = None if base.solution.cost is None else 0.0
        return replace(
            base, name=case.name, changes=f"{case.changes}, which changes nothing", difference=difference
        )
    if base.solution.cost is None or answer.solution.cost is None:
        return answer
    difference = answer.solution.cost - base.solution.cost
    doubt = max(base.solution.doubt, answer.solution.doubt)
    return replace(answer, difference=difference, within_gap=doubt >= max(abs(difference), _HALF_A_CENT))


def _answer(case: Variation, problem: Problem, plans: list[Plan], seconds: float, control: Control) -> WhatIf:
    timing = Timing(problem, seconds)
    # However short its time, no answer should be worse than the base plan's orders or the simple policy.
    starts = [one for plan in plans for one in (plan, keeping_leftovers(problem, plan.orders))]
    starts += [simple_plan(problem), *few_winners(problem)]
    solution = shortfalls.solve(problem, timing.before_risk(control), starts)
    return WhatIf(
        case.name, case.changes, solution, timing.risk(solution, control), _spend(problem, solution)
    )


def _spend(problem: Problem, solution: Solution) -> dict[str, float]:
    if solution.plan is None or solution.price is None:
        return {}
    return {
        supplier.name: float(solution.price.purchase[positions].sum())
        for supplier, positions in zip(problem.suppliers, problem.supplier_offers, strict=True)
        if solution.plan.orders[positions].any()
    }
