"""The orders that differ from those of the plan that the workbook was rolled from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.findings import Findings
from xlsolver.problem.plan import Plan
from xlsolver.problem.wording import amount, when
from xlsolver.workbook.layout import Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.record import named
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.rows import period_cell

KEY = "Changes"


class ChangeRow(NamedTuple):
    period: int
    supplier: str
    product: str
    article: str
    before: float
    quantity: float
    change: float


def change_rows(inputs: Inputs, plan: Plan | None) -> list[ChangeRow]:
    """In the periods that both plans cover."""
    problem, last = inputs.task.problem, inputs.last_plan
    if last is None or plan is None:
        return []
    periods = {label: period for period, label in enumerate(problem.periods) if label in last.periods}
    before, now = (
        last.units,
        {named(problem, problem.offers[i]): plan.orders[i] for i in np.flatnonzero(plan.orders)},
    )
    amounts = (
        (key, before.get(key, 0.0), float(now.get(key, 0.0))) for key in now | before if key[0] in periods
    )
    rows = (ChangeRow(periods[key[0]], *key[1:], old, new, round(new - old, 9)) for key, old, new in amounts)
    return sorted(row for row in rows if amount(row.change) != "0")


def changes_in_words(inputs: Inputs, changes: Sequence[ChangeRow]) -> str:
    if not changes:
        return "No order has changed since the last plan."
    first = sum(row.period == 0 for row in changes)
    count = "1 order has" if len(changes) == 1 else f"{len(changes):,} orders have"
    return f"{count} changed since the last plan, {first or 'none'} in {when(inputs.task.problem, 0)}."


def changes_sheet(inputs: Inputs, findings: Findings) -> Sheet | None:
    if inputs.last_plan is None or findings.solution.plan is None:
        return None
    changes = change_rows(inputs, findings.solution.plan)
    purpose = f"{changes_in_words(inputs, changes)} Periods that the last plan did not cover are left out."
    page = Page(KEY, "Orders that changed", [12, 18, 18, 14, 14, 14, 14], purpose)
    units = styles.quantity(amount for row in changes for amount in (row.before, row.quantity))
    signed = units._replace(number_format=f"+{units.number_format};-{units.number_format}")
    columns = [
        *map(Column, ("Period", "Supplier", "Product", "Article")),
        *(Column("Last plan", units), Column("This plan", units), Column("Change", signed)),
    ]
    rows = [(period_cell(inputs.task.problem, row.period), *row[1:]) for row in changes]
    page.table(columns, rows, name="Plan_Changes", filtered=True)
    return page.sheet
