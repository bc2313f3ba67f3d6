"""The Risk sheet: the spread of the plan's cost, and where it runs short."""

import math

import numpy as np

from xlsolver.analysis.findings import Findings, Risk
from xlsolver.analysis.risk import DRAW_COUNTS
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats
from xlsolver.problem.wording import money
from xlsolver.workbook.layout import Chart, Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.rows import period_cell
from xlsolver.workbook.report.status import COST_LABELS

KEY = "Risk"

_MOST_BARS = 24
WHEN_MISSED = (
    "An order below its minimum value is topped up to it. The top-up counts as a cost of ordering, and its"
    " goods as nothing. Past a budget, a share or any other limit, the order is placed as its level says."
)
_SERVICE = (
    Column("Mean demand", styles.AMOUNT),
    Column("Mean units short", styles.AMOUNT),
    Column("Fill rate", styles.PERCENT),
)


def risk_sheet(inputs: Inputs, findings: Findings) -> Sheet | None:
    problem, risk, price = inputs.task.problem, findings.risk, findings.solution.price
    if risk is None or price is None:
        return None
    purpose = f"The plan, played through {risk.draws:,} futures in which demand and rates vary."
    if risk.draws < DRAW_COUNTS[0]:
        purpose += f" With more time there would be {DRAW_COUNTS[0]:,}."
    page = Page(KEY, "Risk", [36, 15, 15, 15, 13, 15], purpose)
    if findings.risk_warning:
        page.paragraph(findings.risk_warning, styles.WARNING)
    elif problem.settings.method != "expected":
        page.paragraph("Run What if to see what this plan saves against the other methods.", styles.HELP)
    else:
        page.row += 1
    _figures(page, risk, price)
    shares = _bars(risk.totals)
    chart_place = page.room_for_chart() if len(shares) > 1 else None
    _costs(page, risk, price)
    if findings.solution.plan and findings.solution.plan.levels:
        _overruns(page, risk)
    _by_product(page, problem, risk)
    page.section("Futures by total cost")
    bars = page.table([Column("Total cost"), Column("Share of futures", styles.PERCENT)], shares)
    title = "Share of futures by total cost"
    if chart_place:
        page.sheet.charts.append(
            Chart("histogram", title, bars, chart_place, "Total cost", number_format="0%")
        )
    _by_period(page, problem, risk)
    return page.sheet


def _figures(page: Page, risk: Risk, price: Price) -> None:
    rows = [
        ("Planned cost", price.total),
        ("Simulated mean cost", risk.mean),
        ("95% confidence in the mean: from", risk.mean - risk.margin),
        ("95% confidence in the mean: to", risk.mean + risk.margin),
        *((f"{share}% of futures cost at most", cost) for share, cost in risk.percentiles.items()),
        ("Mean cost of the worst 5%", risk.worst_mean),
        ("Units short with no alternative cost", risk.unpriced_shortage),
    ]
    page.table([Column("Figure"), Column("Amount", styles.MONEY)], rows, name="Risk_Figures")


def _costs(page: Page, risk: Risk, price: Price) -> None:
    page.section("Where the costs differ from the plan")
    columns = [Column("Cost"), *(Column(one, styles.MONEY) for one in ("Planned", "Simulated", "Difference"))]
    rows = [
        (COST_LABELS[kind], planned, risk.costs[kind], round(risk.costs[kind] - planned, 6) + 0.0)
        for kind, planned in price.costs.items()
    ]
    page.hide_zeros(
        page.table(
            columns, rows, ("Total", price.total, risk.mean, risk.mean - price.total), name="Risk_Costs"
        ),
        rows,
    )


def _overruns(page: Page, risk: Risk) -> None:
    page.section("Limits that the levels can miss")
    page.paragraph(
        WHEN_MISSED if risk.overruns else "No limit on orders is missed in any future.", styles.HELP
    )
    columns = [Column("Limit", styles.LONG_TEXT), Column("Share of futures", styles.PERCENT)]
    table = page.table(columns, [(one.asked, one.chance) for one in risk.overruns], name="Risk_Limits")
    page.put(table.top, 3, "On average in those futures", styles.header(styles.TEXT), page.last_column - 2)
    for row, one in enumerate(risk.overruns, table.top + 1):
        page.wrapped(row, 3, f"{one.missed[0].upper()}{one.missed[1:]}.", styles.REMARK)


def _by_product(page: Page, problem: Problem, risk: Risk) -> None:
    page.section("Service by product")
    page.paragraph("The fill rate is the share of demand met from orders and stock.", styles.HELP)
    figures = np.column_stack((risk.demand.sum(axis=0), risk.shortage.sum(axis=0), risk.product_fill_rate))
    rows = [
        (product.name, *line, product.service_level or None)
        for product, line in zip(problem.products, figures.tolist(), strict=True)
    ]
    columns = [Column("Product"), *_SERVICE, Column("Service level", styles.PERCENT)]
    page.table(columns, rows, name="Risk_Products")


def _by_period(page: Page, problem: Problem, risk: Risk) -> None:
    page.section("Service by product and period")
    figures = np.stack((risk.demand, risk.shortage, risk.fill_rate, risk.shortage_chance)).T.tolist()
    rows = [
        (product.name, period_cell(problem, period), *line)
        for product, lines in zip(problem.products, figures, strict=True)
        for period, line in enumerate(lines)
    ]
    columns = [Column("Product"), Column("Period"), *_SERVICE, Column("Chance of shortage", styles.PERCENT)]
    page.table(columns, rows, name="Risk_Periods", filtered=True)


def _bars(totals: Floats) -> list[tuple[str, float]]:
    """Bars of a round width. The last one takes in a long thin tail, which would squeeze the others."""
    low, high = float(totals.min()), float(np.percentile(totals, 99.8))
    step = _round_step(max((high - low) / (_MOST_BARS - 1), 0.01))
    first, last = math.floor(low / step), math.floor(high / step)
    counts = np.bincount(np.minimum(np.floor(totals / step), last).astype(int) - first)
    labels = [f"{money(bar * step)} to {money((bar + 1) * step)}" for bar in range(first, last + 1)]
    if totals.max() >= (last + 1) * step:
        labels[-1] = f"{money(last * step)} or more"
    return list(zip(labels, (counts / len(totals)).tolist(), strict=True))


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= least)
