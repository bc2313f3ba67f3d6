"""The head of the Summary: what is short, what to answer, and what to order by when."""

from collections.abc import Sequence

from xlsolver.analysis.findings import Findings
from xlsolver.problem.wording import day_in_words, when
from xlsolver.workbook.layout import Content
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.record import Order, Record
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.shortfalls import leading_shortfalls

_MOST_ORDERS = 12


def next_steps(page: Page, inputs: Inputs, findings: Findings, plan: Record | None) -> None:
    page.section("What to do now", gap=0)
    for alert in _alerts(inputs, findings):
        page.paragraph(alert, styles.WARNING)
    if plan:
        _orders(page, inputs, plan)
    else:
        page.paragraph("There is no plan to order from. The reasons follow.")


def _alerts(inputs: Inputs, findings: Findings) -> list[str]:
    alerts = leading_shortfalls(inputs, findings.solution)
    if inputs.questions:
        first = inputs.questions[0]
        stake = f", with about {first.at_stake:,.0f} at stake" if round(first.at_stake or 0) else ""
        alerts.append(f"Answer the sheet Questions before you order. First comes this{stake}: {first.text}")
    if inputs.warnings:
        alerts.append("Some inputs look odd: read the warnings at the end of this sheet before you order.")
    return alerts


def _orders(page: Page, inputs: Inputs, plan: Record) -> None:
    problem, early = inputs.task.problem, plan.due_early(0)
    due = sorted([*plan.orders_in(0), *early], key=lambda order: (str(order.placed), -order.cost))
    if not due:
        page.paragraph(_nothing_now(inputs, plan))
        return
    these = "this order" if len(due) == 1 else f"these {len(due):,} orders"
    during = "" if plan.starts or len(plan.periods) == 1 else f" in {when(problem, 0)}"
    text = f"Place {these}{during}. The sheet Orders has the lines."
    text += " For pages to send, click Purchase orders, or run: xlsolver orders"
    if early:
        text += f"\nThose for {when(problem, early[0].period)} must be placed before it starts."
    for late in late_in_words(plan, inputs.last_plan, due):
        page.paragraph(late, styles.WARNING)
    page.paragraph(text)
    columns = [
        *(Column("Supplier"), Column(in_currency("Cost", problem.currency), styles.MONEY)),
        *(Column("Lines", styles.WHOLE), Column("For period")),
        *[Column("Order by", styles.DATE), Column("Delivery", styles.DATE)] * bool(plan.starts),
    ]
    page.table(columns, [_row(plan, order)[: len(columns)] for order in due[:_MOST_ORDERS]])
    if rest := due[_MOST_ORDERS:]:
        cost = sum(order.cost for order in rest)
        page.paragraph(f"... and {len(rest):,} more, which cost {cost:,.2f}.", styles.HELP)
    if any(offer.duty for offer in problem.offers) or any(
        one.tax for one in plan.paperwork.suppliers.values()
    ):
        page.paragraph("These costs are with freight, and before duty and tax.", styles.HELP)


def late_in_words(plan: Record, last_plan: Record | None, orders: Sequence[Order]) -> list[str]:
    """After a roll, the days before the first period are past."""
    is_rolled = last_plan and last_plan.starts and plan.starts
    late = [one for one in orders if is_rolled and one.placed and one.placed.isoformat() < plan.starts[0]]
    return [
        f"The order with {one.supplier} is late: it was due on {day_in_words(one.placed)}. Send it now and"
        " confirm the delivery. If you have already sent one, import your open orders and solve again."
        for one in late
        if one.placed
    ]


def in_currency(heading: str, currency: str) -> str:
    return f"{heading} ({currency})" if currency else heading


def _row(plan: Record, order: Order) -> tuple[Content, ...]:
    days = (order.placed, order.first_delivery)
    return order.supplier, order.cost, len(order.lines), plan.periods[order.period], *days


def _nothing_now(inputs: Inputs, plan: Record) -> str:
    if not plan.orders:
        return "The plan orders nothing."
    first = min(plan.orders, key=lambda order: (order.period, str(order.placed)))
    day = (
        f"by {day_in_words(first.placed)}"
        if first.placed
        else f"in {when(inputs.task.problem, first.period)}"
    )
    return f"Nothing needs ordering now. The first order is with {first.supplier}, {day}."
