"""Findings as sheets."""

from collections.abc import Callable

from xlsolver.analysis.findings import Findings
from xlsolver.analysis.quantities import order_contexts
from xlsolver.workbook import record
from xlsolver.workbook.layout import Layout, Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import (
    as_read,
    award,
    award_summary,
    changes,
    history,
    messages,
    notice,
    orders,
    own_plan,
    risk,
    rows,
    scenarios,
    shortfalls,
    stock,
    summary,
    what_if,
)
from xlsolver.workbook.report.demand import demand_layout
from xlsolver.workbook.report.messages import problems
from xlsolver.workbook.report.questions import with_questions
from xlsolver.workbook.report.recording import recorded_with

__all__ = ["FINGERPRINT", "checked", "problems", "report"]

FINGERPRINT = notice.PLAN.name("fingerprint")
"""The name of the cell that holds the fingerprint of the inputs that the plan was made from."""

_PLAN_SHEETS = (orders.ORDERS, orders.GRID, orders.TRUCKS, stock.KEY, record.PLAN)
_FURTHER_SHEETS: dict[str, Callable[[Inputs, Findings], Sheet | None]] = {
    shortfalls.KEY: shortfalls.shortfalls_sheet,
    changes.KEY: changes.changes_sheet,
    risk.KEY: risk.risk_sheet,
    scenarios.KEY: scenarios.replay_sheet,
    own_plan.KEY: own_plan.own_plan_sheet,
    history.KEY: history.estimates_sheet,
    as_read.KEY: lambda inputs, _: as_read.as_read_sheet(inputs.as_read),
}
"""By key. Each gives None where it does not apply."""


_ANSWERS = {
    *(summary.KEY, orders.ORDERS, orders.GRID, orders.TRUCKS, stock.KEY),
    *(shortfalls.KEY, changes.KEY, risk.KEY, scenarios.KEY, own_plan.KEY, what_if.KEY),
}
"""They go in front of the inputs. The workings, such as As read, go behind."""


def report(inputs: Inputs, findings: Findings) -> Layout:
    layout = with_questions(_results(inputs, findings), inputs.questionnaire, position=1)
    for sheet in layout.sheets:
        sheet.leads |= sheet.key in _ANSWERS
    return layout


def _results(inputs: Inputs, findings: Findings) -> Layout:
    if findings.is_comparison:
        return Layout(_comparison_sheets(inputs, findings), [messages.KEY])
    plan, price = findings.solution.plan, findings.solution.price
    made = recorded_with(inputs, plan, price) if plan and price else None
    sheets = _plan_sheets(inputs, findings, made)
    sheets += filter(None, (build(inputs, findings) for build in _FURTHER_SHEETS.values()))
    demand = demand_layout(inputs.task)
    sheets[-1:-1] = (sheet for sheet in demand.sheets if not sheet.hidden)
    sheets = [*notice.PLAN.over(sheets, inputs, findings.solution)]
    sheets += [record.record_sheet(record.PLAN, made)] if made else []
    sheets += (sheet for sheet in demand.sheets if sheet.hidden)
    written = {sheet.key for sheet in sheets}
    retired = [
        key for key in (*_PLAN_SHEETS, *_FURTHER_SHEETS, messages.KEY, messages.TO_DO) if key not in written
    ]
    retired += demand.retired
    return Layout([*_award_sheets(inputs, findings), *_comparison_sheets(inputs, findings), *sheets], retired)


def _comparison_sheets(inputs: Inputs, findings: Findings) -> list[Sheet]:
    if not findings.what_ifs:
        return []
    return notice.COMPARISON.over([what_if.comparison_sheet(inputs, findings)], inputs, findings.solution)


def _award_sheets(inputs: Inputs, findings: Findings) -> list[Sheet]:
    if not (tender := findings.tender):
        return []
    summed_up = award_summary.summary_sheet(inputs, findings, tender)
    sheets = [summed_up, award.award_sheet(inputs, tender), award.targets_sheet(inputs, tender)]
    for sheet in sheets:
        sheet.leads = True
    return notice.AWARD.over(sheets, inputs, findings.solution)


def checked(inputs: Inputs) -> Layout:
    """What Check shows of inputs that can be read: questions, warnings, and As read."""
    warnings = problems(inputs.warnings, "Warnings about the inputs")
    layout = Layout([*warnings.sheets, as_read.as_read_sheet(inputs.as_read)], warnings.retired)
    return with_questions(layout, inputs.questionnaire, 0 if inputs.questions else len(layout.sheets))


def _plan_sheets(inputs: Inputs, findings: Findings, made: record.Record | None) -> list[Sheet]:
    problem, plan, price = inputs.task.problem, findings.solution.plan, findings.solution.price
    if plan is None or price is None:
        return [summary.summary_sheet(inputs, findings, [], None)]
    placed = rows.order_rows(problem, plan, price)
    return [
        summary.summary_sheet(inputs, findings, placed, made),
        orders.orders_sheet(inputs, placed, order_contexts(problem, plan, price)),
        orders.grid_sheet(problem, placed),
        orders.trucks_sheet(problem, rows.truck_rows(problem, plan, price)),
        stock.stock_sheet(problem, rows.stock_rows(problem, price)),
    ]
