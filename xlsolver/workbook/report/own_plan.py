"""The buyer's own plan, priced beside the optimised one."""

from xlsolver.analysis.findings import Findings, Rival
from xlsolver.problem.pricing import Price
from xlsolver.workbook.layout import Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.differences import differing_orders
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.status import COST_LABELS

KEY = "Own plan priced"

_MOST_BREACHES = 50
_YOURS, _OPTIMISED = "Your plan", "Optimised plan"
_PURPOSE = (
    "Your orders as they stand, with the best trucks, stock and alternative purchases that go with them."
)


def own_plan_sheet(inputs: Inputs, findings: Findings) -> Sheet | None:
    own, best = findings.own_plan, findings.solution
    if own is None:
        return None
    page = Page(KEY, "Your own plan", [30, 17, 17, 17, 17], _PURPOSE)
    page.paragraph(own.verdict, styles.WARNING if own.price.breaches else styles.PARAGRAPH)
    _costs(page, own, best.price)
    _breaches(page, inputs, own.price)
    plans = [(_YOURS, own.plan), *([(_OPTIMISED, best.plan)] if best.plan else [])]
    differing_orders(page, inputs.task.problem, plans, "Plan_OwnOrders")
    return page.sheet


def _costs(page: Page, own: Rival, best: Price | None) -> None:
    page.section("Saving by cost")
    columns = [Column("Cost"), *(Column(one, styles.MONEY) for one in (_YOURS, _OPTIMISED, "Saving"))]
    rows = [
        (COST_LABELS[kind], cost, best.costs[kind] if best else None, own.savings.get(kind))
        for kind, cost in own.price.costs.items()
    ]
    total = ("Total", own.price.total, best.total if best else None, own.saving)
    page.hide_zeros(page.table(columns, rows, total, name="Plan_OwnCosts"), rows)


def _breaches(page: Page, inputs: Inputs, price: Price) -> None:
    page.section(f"Terms and rules that your plan breaks: {len(price.breaches) or 'none'}")
    for breach in price.breaches[:_MOST_BREACHES]:
        page.paragraph(inputs.describe(breach), styles.LONG_TEXT)
    if (more := len(price.breaches) - _MOST_BREACHES) > 0:
        page.paragraph(f"... and {more:,} more.", styles.LONG_TEXT)
