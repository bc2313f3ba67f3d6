"""The Summary: what the plan costs, how good it is, and whom it buys from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xlsolver.analysis.findings import Findings
from xlsolver.analysis.rebates import Standing, rebate_standings
from xlsolver.optimize.solution import Solution
from xlsolver.problem.costs import money_total
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Box, Chart, Content, Sheet
from xlsolver.workbook.questions import Question
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import NOTICE_ROW, Column, Page
from xlsolver.workbook.report.rows import OrderRow
from xlsolver.workbook.report.shortfalls import leading_shortfalls
from xlsolver.workbook.report.status import COST_LABELS, status_sentence

KEY = "Summary"

_MOST_WARNINGS = 30
_TABLE_NAMES = ("Plan_Costs", "Plan_Suppliers", "Plan_Figures")


def summary_sheet(inputs: Inputs, findings: Findings, orders: Sequence[OrderRow]) -> Sheet:
    solution, problem = findings.solution, inputs.task.problem
    page = Page(
        KEY,
        "Provisional purchase plan" if inputs.questions else "Purchase plan",
        [34, 17, 11, 13, 13, 13, 15],
    )
    page.sheet.names["Plan_Notice"] = Box(NOTICE_ROW, 1, NOTICE_ROW, 1)
    _headline(page, solution, inputs.questions)
    _alerts(page, inputs, findings)
    if solution.price:
        _costs(page, solution.price)
        _suppliers(page, problem, solution.price, orders)
        _rebates(page, problem, solution.price)
        _figures(page, findings, solution.price)
    else:
        page.sheet.names |= dict.fromkeys(_TABLE_NAMES, Box(page.row, 1, page.row, 1))
    _remarks(page, "Why there is no plan", [*map(inputs.describe, solution.reasons)])
    _remarks(page, "Which method", [findings.advice] if findings.advice else [])
    _remarks(page, "Notes", [*map(inputs.describe, findings.notes)])
    _remarks(page, "Warnings about the inputs", _warnings(inputs))
    page.row += 1
    page.paragraph(_footnote(problem), styles.HELP)
    return page.sheet


def _headline(page: Page, solution: Solution, questions: Sequence[Question]) -> None:
    money = styles.CARD._replace(number_format="#,##0.00")
    small = styles.CARD._replace(size=14)
    cards = [
        ("Plan_Cost", "Expected total cost", solution.cost, money, 1),
        ("Plan_Status", "Status (provisional)" if questions else "Status", solution.status, small, 2),
        ("Plan_Gap", "Gap: the most left to save", solution.gap, small._replace(number_format="0.000%"), 2),
        ("Plan_Bound", "No plan costs less than", solution.bound, money._replace(size=14), 2),
    ]
    column = 1
    for name, label, value, style, span in cards:
        page.put(page.row, column, label, styles.CARD_LABEL, span)
        shown = "–" if value is None else value
        page.sheet.names[name] = page.put(page.row + 1, column, shown, style, span)
        column += span
    page.sheet.heights |= {page.row: 22, page.row + 1: 36, page.row + 2: 24}
    page.row += 2
    page.paragraph(status_sentence(solution, questions))


def _alerts(page: Page, inputs: Inputs, findings: Findings) -> None:
    """Always one row, so that the costs stay in the same cells from run to run."""
    alerts = [*leading_shortfalls(inputs, findings.solution), *findings.warnings]
    if inputs.questions:
        first = inputs.questions[0]
        stake = f", with about {first.at_stake:,.0f} at stake" if round(first.at_stake or 0) else ""
        alerts.append(f"Answer the sheet Questions before you order. First comes this{stake}: {first.text}")
    if inputs.warnings:
        alerts.append("Some inputs look odd: read the warnings at the end of this sheet before you order.")
    if alerts:
        page.paragraph("\n".join(alerts), styles.WARNING)
    else:
        page.sheet.heights[page.row] = 2
        page.row += 1


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole > 0 else None


def _costs(page: Page, price: Price) -> None:
    page.section("Costs")
    columns = [Column("Cost"), Column("Amount", styles.MONEY), Column("Share", styles.PERCENT)]
    rows = [(COST_LABELS[kind], cost, _share(cost, price.total)) for kind, cost in price.costs.items()]
    table = page.table(
        columns, rows, ("Total", price.total, _share(price.total, price.total)), name="Plan_Costs"
    )
    page.sheet.heights |= dict.fromkeys(range(table.top, page.row), 20)
    place = Box(table.top, table.right + 1, page.row - 1, page.last_column)
    page.sheet.charts.append(Chart("bar", "", table._replace(right=2), place))
    if "weighting" in price.costs:
        page.put(page.row, 1, "Total without weighting", styles.total(styles.TEXT))
        paid = page.put(page.row, 2, money_total(price.costs), styles.total(styles.MONEY))
        page.sheet.names["Plan_Cost_Without_Weighting"] = paid
        page.row += 1
        page.paragraph("Weighting only steers the choice of suppliers. Nobody is paid it.", styles.HELP)


def _suppliers(page: Page, problem: Problem, price: Price, orders: Sequence[OrderRow]) -> None:
    by_supplier = defaultdict(list)
    for order in orders:
        by_supplier[order.supplier].append(order)
    spent, rows = price.costs["purchase"], []
    for supplier, transport in zip(problem.suppliers, price.transport.sum(axis=(0, 2)).tolist(), strict=True):
        if (placed := by_supplier[supplier.name]) or transport:
            spend = sum(order.amount for order in placed)
            counts = len({order.product for order in placed}), len({order.period for order in placed})
            contract = supplier.contract_cost if placed else 0.0
            rows.append((supplier.name, spend, _share(spend, spent), *counts, transport, contract))
    rows.sort(key=lambda row: -row[1])
    page.section(f"Suppliers chosen: {len(rows)} of {len(problem.suppliers)}")
    columns = [
        *(Column("Supplier"), Column("Spend", styles.MONEY), Column("Share", styles.PERCENT)),
        *(Column("Products", styles.WHOLE), Column("Deliveries", styles.WHOLE)),
        *(Column("Transport", styles.MONEY), Column("Contract", styles.MONEY)),
    ]
    counts = len({order.product for order in orders}), sum(row[4] for row in rows)
    total = ("Total", spent, _share(spent, spent), *counts, price.costs["transport"], price.costs["contract"])
    page.table(columns, rows, total, name="Plan_Suppliers")


def _rebates(page: Page, problem: Problem, price: Price) -> None:
    rows = [
        (one.supplier, _over(one), one.earned, one.value, one.next_from, one.next_rebate, one.to_go)
        for one in rebate_standings(problem, price)
    ]
    if rows:
        page.section("Rebates, and how far it is to the next")
        columns = [
            *(Column("Supplier"), Column("Counts"), Column("Earned", styles.MONEY)),
            *(Column("Value", styles.MONEY), Column("Next from", styles.MONEY)),
            *(Column("Next rebate", styles.PERCENT), Column("Still to go", styles.MONEY)),
        ]
        page.table(columns, rows, name="Plan_Rebates")


def _over(standing: Standing) -> str:
    if standing.over == "plan":
        return "all spend"
    return f"order: {standing.period_name}" if standing.period_name else "each order"


def _figures(page: Page, findings: Findings, price: Price) -> None:
    page.section("The plan in context")
    figures = list(_figure_rows(findings, price))
    first = page.row + 1
    table = page.table([Column("Figure"), Column("Amount", styles.MONEY)], [row[:2] for row in figures])
    page.sheet.names["Plan_Figures"] = table
    page.put(table.top, 3, "What it means", styles.header(styles.TEXT), page.last_column - 2)
    for row, (_, _, meaning) in enumerate(figures, first):
        page.wrapped(row, 3, meaning, styles.REMARK)


def _figure_rows(findings: Findings, price: Price) -> Iterator[tuple[str, Content, str]]:
    yield "Planned cost", price.total, "The expected total cost above."
    if price.sampling_error:
        yield (
            "Sampling error",
            price.sampling_error,
            "The planned cost is sampled. This is its standard error.",
        )
    if risk := findings.risk:
        yield (
            "Simulated cost",
            risk.mean,
            f"The mean of {risk.draws:,} futures in which demand and rates vary.",
        )
        yield "Margin of the simulated cost", risk.margin, "The true mean is this close, with 95% confidence."
    for rival, label in ((findings.policy, "the simple policy"), (findings.own_plan, "your own plan")):
        if rival:
            yield f"Saving against {label}", rival.saving and round(rival.saving, 2), rival.verdict
    if price.emissions:
        parts = ", ".join(f"{amount:,.2f} from {source}" for source, amount in price.emissions.items())
        yield "Emissions", sum(price.emissions.values()), f"In the unit of your inputs: {parts}."


def _warnings(inputs: Inputs) -> list[str]:
    lines = [str(warning) for warning in inputs.warnings[:_MOST_WARNINGS]]
    more = len(inputs.warnings) - len(lines)
    return [*lines, f"... and {more:,} more. Check lists them."] if more else lines


def _remarks(page: Page, heading: str, lines: Sequence[str]) -> None:
    if lines:
        page.section(heading)
    for line in lines:
        page.paragraph(line, styles.LONG_TEXT)


def _footnote(problem: Problem) -> str:
    settings = problem.settings
    return (
        f"Made by xlsolver with Method {settings.method}, Surplus {settings.surplus} "
        f"and Solver {settings.solver}. "
        "Each run replaces the result sheets, so keep your own notes and formulas on other sheets."
    )
