"""A finished run, turned into what the caller gets back."""

from xlsolver.analysis import findings
from xlsolver.api import frames
from xlsolver.api.results import Comparison, OtherPlan, Result, Risk
from xlsolver.api.runs import Run
from xlsolver.problem.terms import Problem


def result_of(run: Run) -> Result:
    found, task, describe = run.findings, run.inputs.task, run.inputs.describe
    problem, solution, price = task.problem, found.solution, found.solution.price
    stock = frames.stock(problem, solution)
    return Result(
        status=solution.status,
        cost=solution.cost,
        bound=solution.bound,
        gap=solution.gap,
        seconds=run.seconds,
        stopped=solution.stopped,
        stalled=solution.stalled,
        repeatable=solution.repeatable,
        sampling_error=price.sampling_error if price else 0.0,
        costs=dict(price.costs) if price else {},
        emissions=dict(price.emissions) if price else {},
        orders=frames.orders(problem, solution),
        trucks=frames.trucks(problem, solution),
        stock=stock,
        alternative=frames.alternative(problem, solution, stock),
        rebates=frames.rebates(problem, solution),
        shortfalls=frames.shortfalls(run.inputs, solution),
        risk=_risk(problem, found.risk) if found.risk else None,
        own_plan=_other_plan(run, found.own_plan) if found.own_plan else None,
        simple_policy=_other_plan(run, found.policy) if found.policy else None,
        scenarios=frames.scenarios(found.replays),
        replay=frames.replay(problem, found.replays),
        changes=frames.changes(run.inputs, solution),
        estimates=frames.estimates(task.fits),
        as_read=frames.as_read(run.inputs.as_read),
        reasons=tuple(map(describe, solution.reasons)),
        notes=run.notes,
        warnings=run.warnings,
        questions=run.inputs.questions,
        saved_to=run.saved_to,
    )


def comparison_of(run: Run) -> Comparison:
    what_ifs, saving = run.findings.what_ifs, run.findings.uncertainty_saving
    adapting = run.findings.adaptive_saving
    return Comparison(
        variations=frames.variations(what_ifs),
        costs=frames.variation_costs(what_ifs),
        orders=frames.variation_orders(run.inputs.task.problem, what_ifs),
        rule_costs=frames.rule_costs(run.findings.without_rules),
        uncertainty_saving=saving.saving if saving else None,
        adaptive_saving=adapting.saving if adapting else None,
        seconds=run.seconds,
        stopped=any(one.solution.stopped for one in what_ifs),
        stalled=any(one.solution.stalled for one in what_ifs),
        repeatable=all(one.solution.repeatable for one in what_ifs),
        notes=run.notes,
        warnings=run.warnings,
        questions=run.inputs.questions,
        saved_to=run.saved_to,
    )


def _risk(problem: Problem, risk: findings.Risk) -> Risk:
    return Risk(
        draws=risk.draws,
        mean=risk.mean,
        margin=risk.margin,
        percentiles=risk.percentiles,
        worst_mean=risk.worst_mean,
        unpriced_shortage=risk.unpriced_shortage,
        service=frames.service(problem, risk),
        overruns=frames.overruns(risk),
    )


def _other_plan(run: Run, rival: findings.Rival) -> OtherPlan:
    return OtherPlan(
        cost=rival.price.total,
        costs=dict(rival.price.costs),
        saving=rival.saving,
        breaches=tuple(map(run.inputs.describe, rival.price.breaches)),
        verdict=rival.verdict,
    )
