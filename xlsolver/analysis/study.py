"""The two actions, each within one deadline: solve, and compare variations."""

from dataclasses import replace

from xlsolver.analysis.findings import Findings
from xlsolver.analysis.last_plan import allowed_orders, resumed_plans
from xlsolver.analysis.methods import advice_on_method
from xlsolver.analysis.notes import explain_plan
from xlsolver.analysis.notes.timing import holding_warning
from xlsolver.analysis.policy import simple_plan
from xlsolver.analysis.replay import replay
from xlsolver.analysis.risk import overrun_notes, risk_warning
from xlsolver.analysis.rivals import PricedPlan, beside_own_plan, beside_policy, price_own_plan, priced
from xlsolver.analysis.timing import Timing
from xlsolver.analysis.what_if import compare
from xlsolver.optimize import shortfalls
from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.solution import Control, Progress, Solution
from xlsolver.optimize.steady import Held
from xlsolver.problem.task import Task


def solve(task: Task, control: Control, solved: Solution | None = None) -> Findings:
    """The plan with its risk, notes and saving; the buyer's own plan and scenarios where they are given."""
    problem = task.problem
    timing = Timing(problem, problem.settings.time_limit)
    # The rivals come first: the optimiser then has all the time left, and Stop need not wait for them.
    policy = priced(problem, simple_plan(problem))
    own_plan = _own_plan(task, control)
    may_fall_short = problem.settings.shortfalls == "plan"
    starts = [one.plan for one in (policy, own_plan) if one and (may_fall_short or not one.price.breaches)]
    starts = [*resumed_plans(problem, task.last_orders), *starts]
    held = Held(allowed_orders(problem, task.held_orders), task.held_is_current) if task.held_orders else None
    engine = held.solve if held else planning.solve
    solution = solved or shortfalls.solve(problem, timing.before_risk(control), starts, engine)
    findings = Findings(solution, own_plan=own_plan and beside_own_plan(solution, own_plan))
    if solution.plan is None or solution.price is None:
        return findings

    plan, price = solution.plan, solution.price
    control.report(Progress("Assessing the plan", solution.cost, solution.bound))
    risk = timing.risk(solution, control)
    return replace(
        findings,
        risk=risk,
        risk_warning=risk_warning(problem, price.total, risk) if risk else "",
        holding_warning=holding_warning(problem, plan, price),
        policy=beside_policy(solution, policy),
        advice=advice_on_method(problem),
        notes=(*overrun_notes(risk), *explain_plan(problem, plan, price)),
        replays=replay(problem, plan, price, task.scenarios, findings.own_plan),
    )


def what_if(task: Task, control: Control) -> Findings:
    """The base and every variation, side by side. Where amounts are uncertain, the other methods too."""
    return compare(task, control)


def _own_plan(task: Task, control: Control) -> PricedPlan | None:
    if task.own_plan is None:
        return None
    control.report(Progress("Pricing your own plan"))
    return price_own_plan(task.problem, task.own_plan, control)
