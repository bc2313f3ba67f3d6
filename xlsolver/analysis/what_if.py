"""The base and its variations, solved in one go and set side by side."""

from collections.abc import Sequence
from dataclasses import replace

from xlsolver.analysis.findings import Findings, WhatIf
from xlsolver.analysis.methods import other_methods, savings
from xlsolver.analysis.policy import simple_plan
from xlsolver.analysis.timing import Timing
from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.best import Best
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.solution import Control, Solution
from xlsolver.problem.plan import Plan
from xlsolver.problem.task import Variation
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import Remark

_HALF_A_CENT = 0.005
_ADAPTIVE_SHARE = 2
"""Of the time, beside the other methods: it has their work to do, and then its own."""


def compare(problem: Problem, variations: Sequence[Variation], control: Control) -> Findings:
    """Each has a share of the time that is left, so one that ends early leaves more for the rest."""
    methods = other_methods(problem)
    cases = [Variation("Base", "The inputs as they stand", lambda: problem), *variations, *methods.values()]
    seconds = problem.settings.time_limit / len(cases)
    shares = [1] * (len(cases) - len(methods)) + [
        _ADAPTIVE_SHARE if one == "adaptive" else 1 for one in methods
    ]
    base = _answer(cases[0], problem, [], seconds, _turn(control, cases, shares, 0))
    varied: list[WhatIf | None] = []
    for position, case in enumerate(cases[1:], 1):
        same_inputs = _plans([base, *varied[len(variations) :]])
        varied.append(_varied(case, problem, same_inputs, seconds, _turn(control, cases, shares, position)))
    base = _with_hindsight(problem, base, _plans(varied), seconds, control)
    answers = (base, *(_beside(base, case, one) for case, one in zip(cases[1:], varied, strict=True)))
    by_method = dict(zip(methods, answers[1 + len(variations) :], strict=True))
    of_recourse, of_adapting, advice = savings(problem, base, by_method)
    return Findings(
        base.solution,
        base.risk,
        advice=advice,
        uncertainty_saving=of_recourse,
        adaptive_saving=of_adapting,
        what_ifs=answers,
    )


def _plans(answers: Sequence[WhatIf | None]) -> list[Plan]:
    return [one.solution.plan for one in answers if one and one.solution.plan]


def _turn(control: Control, cases: Sequence[Variation], shares: Sequence[int], position: int) -> Control:
    stage = f"What if {position + 1} of {len(cases)}: {cases[position].name}"
    share = control.within(control.remaining * shares[position] / sum(shares[position:]))
    return replace(share, report=lambda progress: control.report(replace(progress, stage=stage)))


def _varied(
    case: Variation, problem: Problem, plans: list[Plan], seconds: float, control: Control
) -> WhatIf | None:
    """None where the variation changes nothing."""
    if not control.remaining:
        stopped = control.stop.is_set()
        why = "The run was stopped before its turn." if stopped else "The time ran out before its turn."
        return WhatIf(
            case.name,
            case.changes,
            Solution("no plan found", reasons=(Remark(why),), stopped=stopped),
            None,
            {},
        )
    varied = case.build()
    if varied == problem:
        return None
    answer = _answer(case, varied, plans, seconds, control)
    return replace(answer, other_method=varied.settings.method != problem.settings.method)


def _with_hindsight(
    problem: Problem, base: WhatIf, plans: list[Plan], seconds: float, control: Control
) -> WhatIf:
    """A variation may find a better plan for the base too. Without it, dearer prices could look cheaper."""
    best = Best(problem, replace(control, report=lambda _: None))
    best.prove(base.solution.bound)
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
    doubt = max(base.doubt, answer.doubt)
    return replace(answer, difference=difference, within_gap=doubt >= max(abs(difference), _HALF_A_CENT))


def _answer(case: Variation, problem: Problem, plans: list[Plan], seconds: float, control: Control) -> WhatIf:
    timing = Timing(problem, seconds)
    # However short its time, no answer should be worse than the base plan's orders or the simple policy.
    starts = [one for plan in plans for one in (plan, keeping_leftovers(problem, plan.orders))]
    starts.append(simple_plan(problem))
    solution = planning.solve(problem, timing.before_risk(control), starts)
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
