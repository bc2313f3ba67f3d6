"""The three methods side by side, and which of them suits the inputs."""

from collections.abc import Mapping
from dataclasses import replace

from xlsolver.analysis.findings import Risk, Saving, WhatIf, margin_of_mean
from xlsolver.problem.levels import reacting_products
from xlsolver.problem.task import Variation
from xlsolver.problem.terms import Method, Problem
from xlsolver.problem.wording import amount, money

_VARIATIONS: dict[Method, str] = {
    "expected": "Planned at the means",
    "recourse": "Planned for uncertainty",
    "adaptive": "Planned to adapt",
}
_PLANS: dict[Method, str] = {
    "expected": "the plan made at the means",
    "recourse": "the recourse plan",
    "adaptive": "the adaptive plan",
}
_IF_FREE = "if you can set each quantity when you place its order"


def _planned_by(problem: Problem, method: Method) -> Problem:
    if method == problem.settings.method:
        return problem
    return replace(problem, settings=replace(problem.settings, method=method))


def can_adapt(problem: Problem) -> bool:
    return bool(reacting_products(_planned_by(problem, "adaptive")))


def _ignores_variation(problem: Problem) -> bool:
    """Whether some uncertain product is planned at its means."""
    return any(varies and not problem.uses_recourse(i) for i, varies in enumerate(problem.uncertain))


def _stands_for(problem: Problem, method: Method) -> Method:
    """Methods that give the same plan for these inputs go by the name of recourse."""
    if method == "expected" and _ignores_variation(_planned_by(problem, method)):
        return method
    return method if method == "adaptive" and can_adapt(problem) else "recourse"


def other_methods(problem: Problem) -> dict[Method, Variation]:
    """Those that would plan differently. Adaptive is last, so that it can start from the others' plans."""
    own = _stands_for(problem, problem.settings.method)

    def variation(method: Method) -> Variation:
        return Variation(_VARIATIONS[method], f"Method set to {method}", lambda: _planned_by(problem, method))

    return {one: variation(one) for one in _VARIATIONS if own != one == _stands_for(problem, one)}


def better_method(problem: Problem) -> Method | None:
    """Where the plan takes no account of some variation: the method that would take the most."""
    if not _ignores_variation(problem):
        return None
    return "adaptive" if can_adapt(problem) else "recourse"


def advice_on_method(problem: Problem) -> str:
    """From the inputs alone. Empty where nothing is uncertain, or the method in use suits."""
    method = problem.settings.method
    compare = "Choose one under Method in Settings, or run What if to compare them."
    if not any(problem.uncertain):
        return ""
    if method != "adaptive" and can_adapt(problem):
        return f"Method adaptive suits these inputs {_IF_FREE}, and recourse if all are fixed now. {compare}"
    if _ignores_variation(problem):
        return f"Method recourse suits these inputs: amounts vary, and {_why_firm(problem)}. {compare}"
    if method == "adaptive" and not can_adapt(problem):
        return f"Every order is firm, as under Method recourse: {_why_firm(problem)}."
    return ""


def _why_firm(problem: Problem) -> str:
    if len(problem.periods) > 1 and problem.settings.surplus == "lost":
        return "with Surplus lost the stock is fixed ahead, so no order can react to it"
    return "no later order of an uncertain product is free to react"


def savings(
    problem: Problem, base: WhatIf, others: Mapping[Method, WhatIf]
) -> tuple[Saving | None, Saving | None, str]:
    """What recourse saves against the means, what adapting saves against recourse, and the advice."""
    answers = {_stands_for(problem, problem.settings.method): base, **others}
    risks = {method: answer.risk for method, answer in answers.items() if answer.risk}
    # All met the same futures, unless Stop cut a simulation short.
    if len({risk.draws for risk in risks.values()}) != 1:
        return None, None, ""
    planning = _saving("Planning for uncertainty", risks, "expected", "recourse")
    if planning:
        doubt = max(answers["expected"].solution.doubt, answers["recourse"].solution.doubt)
        if doubt > max(abs(planning.saving), planning.margin, 0.005):
            caution = "That is within the solver's gap, so a longer time limit may change it."
            planning = replace(planning, verdict=f"{planning.verdict} {caution}")
    fixed: Method = "recourse" if "recourse" in risks else "expected"
    adapting = _saving("Setting quantities as you go", risks, fixed, "adaptive")
    return planning, adapting, _advice(risks) if len(risks) == len(answers) > 1 else ""


def _saving(what: str, risks: Mapping[Method, Risk], before: Method, after: Method) -> Saving | None:
    if before not in risks or after not in risks:
        return None
    old, new = risks[before], risks[after]
    saving, margin = old.mean - new.mean, margin_of_mean(old.totals - new.totals)
    if saving > margin:
        outcome = f"saves {money(saving)} on average, give or take {money(margin)}"
    elif saving < -margin:
        outcome = f"costs {money(-saving)} more on average, give or take {money(margin)}"
    else:
        outcome = "makes no clear difference"
    verdict = (
        f"{what} {outcome}: over the same {old.draws:,} futures {_PLANS[after]}"
        f" costs {money(new.mean)}, and {_PLANS[before]} {money(old.mean)}."
    )
    if round(old.unpriced_shortage + new.unpriced_shortage, 1):
        short = (amount(round(risk.unpriced_shortage, 1)) for risk in (new, old))
        verdict += f" Their shortages of {' and '.join(short)} units have no price and are not counted."
    return Saving(saving, margin, verdict)


def _advice(risks: Mapping[Method, Risk]) -> str:
    """The simplest method that no other clearly beats."""
    fixed: Method = "recourse"
    if "expected" in risks:
        at_means, with_recourse = risks["expected"], risks["recourse"]
        runs_short = at_means.unpriced_shortage > 1.05 * with_recourse.unpriced_shortage + 0.05
        if not runs_short and not _is_clearly_cheaper(with_recourse, at_means):
            fixed = "expected"
    if "adaptive" in risks and _is_clearly_cheaper(risks["adaptive"], risks[fixed]):
        return f"Method adaptive suits these inputs {_IF_FREE}. If all must be fixed now, use {fixed}."
    return f"Method {fixed} suits these inputs."


def _is_clearly_cheaper(new: Risk, old: Risk) -> bool:
    return old.mean - new.mean > margin_of_mean(old.totals - new.totals)
