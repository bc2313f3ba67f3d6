"""Other ways to buy, set beside the optimised plan: the simple policy and the buyer's own plan."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.findings import Rival
from xlsolver.analysis.policy import POLICY
from xlsolver.optimize.completion import complete
from xlsolver.optimize.solution import Control, Solution
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price, price
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import money


class PricedPlan(NamedTuple):
    plan: Plan
    price: Price


def priced(problem: Problem, plan: Plan) -> PricedPlan:
    return PricedPlan(plan, price(problem, plan))


def price_own_plan(problem: Problem, own_orders: Mapping[int, float], control: Control) -> PricedPlan:
    """The orders stand as given; trucks, stock and alternatives are the best that go with them."""
    orders = np.zeros(len(problem.offers))
    orders[list(own_orders)] = list(own_orders.values())
    return priced(problem, complete(problem, orders, control))


def beside_policy(solution: Solution, policy: PricedPlan) -> Rival:
    return _beside(solution, policy, POLICY, "That policy")


def beside_own_plan(solution: Solution, own_plan: PricedPlan) -> Rival:
    return _beside(solution, own_plan, "your own plan", "Your plan")


def _beside(solution: Solution, rival: PricedPlan, name: str, subject: str) -> Rival:
    cost, breaches = rival.price.total, rival.price.breaches
    if solution.price is None:
        savings, verdict = {}, f"{subject} costs {money(cost)}. There is no other plan to set beside it."
    else:
        savings = {kind: part - solution.price.costs[kind] for kind, part in rival.price.costs.items()}
        verdict = _comparison(sum(savings.values()), cost, name)
    if round(rival.price.costs.get("weighting", 0.0), 2) or round(savings.get("weighting", 0.0), 2):
        verdict = f"With weighting, {verdict[0].lower()}{verdict[1:]}"
    if breaches:
        broken = "a term or rule" if len(breaches) == 1 else f"{len(breaches):,} terms or rules"
        verdict += f" {subject} breaks {broken}, so its cost is not like for like."
        # Beside the optimised plan, "the plan" would be taken for that one.
        first = breaches[0].text.replace(", but the plan ", f", but {subject.lower()} ")
        verdict += f" {'' if len(breaches) == 1 else 'The first: '}{first}"
    elif round(sum(savings.values()), 2) < 0:
        verdict += " The search ended above that cost: solve again with more time or a lower Gap."
    return Rival(rival.plan, rival.price, savings, verdict)


def _comparison(saving: float, cost: float, name: str) -> str:
    if not round(saving, 2):
        return f"The optimised plan costs the same as {name}."
    size = money(abs(saving)) + (f" ({abs(saving) / cost:.1%})" if cost > 0 else "")
    compared = f"saves {size} against" if saving > 0 else f"costs {size} more than"
    return f"The optimised plan {compared} {name}, which costs {money(cost)}."
