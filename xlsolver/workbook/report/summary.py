"""The Summary: what to do now, what the plan costs, how good it is, and whom it buys from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xlsolver.analysis.findings import Findings
from xlsolver.analysis.rebates import Standing, rebate_standings
from xlsolver.problem.costs import money_total
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Box, Chart, Content, Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.record import Record
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.next_steps import in_currency, next_steps
from xlsolver.workbook.report.page import NOTICE_ROW, Column, Page
from xlsolver.workbook.report.rows import OrderRow
from xlsolver.workbook.report.status import COST_LABELS, status_sentence

KEY = "Summary"

_MOST_WARNINGS = 30
_LOWEST_CHART = 100
_TABLE_NAMES = ("Plan_Costs", "Plan_Suppliers", "Plan_Figures")


def summary_sheet(
    inputs: Inputs, findings: Findings, orders: Sequence[OrderRow], plan: Record | None
) -> Sheet:
    solution, problem = findings.solution, inputs.task.problem
    page = Page(
        KEY,
        "Provisional purchase plan" if inputs.questions else "Purchase plan",
        [30, 17, 11, 14, 14, 14, 15],
    )
    page.sheet.names["Plan_Notice"] = Box(NOTICE_ROW, 1, NOTICE_ROW, 1)
    next_steps(page, inputs, findings, plan)
    _remarks(page, "Why there is no plan", [*map(inputs.describe, solution.reasons)])
    _headline(page, inputs, findings)
    if solution.price:
        _costs(page, solution.price)
        _suppliers(page, problem, solution.price, orders)
        _rebates(page, problem, solution.price)
        _remarks(page, "The plan in context", [*_in_context(findings, solution.price)])
    else:
        page.sheet.names |= dict.fromkeys(_TABLE_NAMES, Box(page.row, 1, page.row, 1))
    _remarks(page, "Which method", [findings.advice] if findings.advice else [])
    _remarks(page, "Notes", [*map(inputs.describe, findings.notes)])
    _remarks(page, "Warnings about the inputs", _warnings(inputs))
    page.row += 1
    page.paragraph(_footnote(problem), styles.HELP)
    _for_formulas(page, findings)
    return page.sheet


def _headline(page: Page, inputs: Inputs, findings: Findings) -> None:
    solution, problem = findings.solution, inputs.task.problem
    first, last = problem.periods[0], problem.periods[-1]
    span = f"{'periods ' * first.isdigit()}{first} to {last}"
    page.section(f"The whole plan: {span}" if len(problem.periods) > 1 else "The whole plan")
    is_weighted = solution.price is not None and "weighting" in solution.price.costs
    label = in_currency(f"Expected total cost{', with weighting' * is_weighted}", problem.currency)
    page.put(page.row, 1, label, styles.CARD_LABEL, page.last_column)
    money = styles.CARD._replace(number_format="#,##0.00")
    cost = "–" if solution.cost is None else solution.cost
    page.sheet.names["Plan_Cost"] = page.put(page.row + 1, 1, cost, money, page.last_column)
    page.sheet.heights |= {page.row: 22, page.row + 1: 36, page.row + 2: 24}
    page.row += 2
    page.sheet.names["Plan_Verdict"] = page.paragraph(status_sentence(solution, inputs.questions))
    for warning in findings.warnings:
        page.paragraph(warning, styles.WARNING)


def _for_formulas(page: Page, findings: Findings) -> None:
    """In hidden rows: the sentences above say the same to a reader."""
    solution, top = findings.solution, page.row
    named = {"Status": solution.status, "Gap": solution.gap, "Bound": solution.bound}
    for row, (name, value) in enumerate(named.items(), top):
        page.put(row, 1, name, styles.TEXT)
        page.sheet.names[f"Plan_{name}"] = page.put(row, 2, "–" if value is None else value, styles.TEXT)
    page.row += len(named)
    if solution.price:
        columns = [Column("Figure"), Column("Amount", styles.MONEY)]
        widths = dict(page.sheet.widths)
        page.table(columns, [*_figure_rows(findings, solution.price)], name="Plan_Figures")
        page.sheet.widths = widths
    page.hide(range(top, page.row))


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole > 0 else None


def _costs(page: Page, price: Price) -> None:
    page.section("Costs")
    columns = [Column("Cost"), Column("Amount", styles.MONEY), Column("Share", styles.PERCENT)]
    rows = [(COST_LABELS[kind], cost, _share(cost, price.total)) for kind, cost in price.costs.items()]
    table = page.table(
        columns, rows, ("Total", price.total, _share(price.total, price.total)), name="Plan_Costs"
    )
    shown = len(rows) - page.hide_zeros(table, rows)
    height = max(20, _LOWEST_CHART // (shown + 2)) if shown > 1 else 20
    page.sheet.heights |= {row: height for row in range(table.top, page.row) if page.sheet.height(row, row)}
    if shown > 1:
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
        *(Column("Transport", styles.MONEY_OR_DASH), Column("Contract", styles.MONEY_OR_DASH)),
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


def _in_context(findings: Findings, price: Price) -> Iterator[str]:
    if (risk := findings.risk) and round(risk.worst_mean - price.total):
        yield (
            f"Demand and deliveries will vary. Over {risk.draws:,} simulated futures, the plan costs"
            f" {risk.mean:,.0f} on average, and {risk.worst_mean:,.0f} in the worst 5%. See Risk."
        )
    if price.sampling_error:
        yield f"The cost is sampled, so it may be out by about {2 * price.sampling_error:,.2f}."
    yield from (rival.verdict for rival in (findings.policy, findings.own_plan) if rival)
    if price.emissions:
        parts = ", ".join(
            f"{amount:,.2f} from {source}" for source, amount in price.emissions.items() if amount
        )
        total = f"Emissions come to {sum(price.emissions.values()):,.2f}, in the unit of your inputs"
        yield f"{total}: {parts}." if parts else f"{total}."


def _figure_rows(findings: Findings, price: Price) -> Iterator[tuple[str, Content]]:
    yield "Planned cost", price.total
    if price.sampling_error:
        yield "Sampling error", price.sampling_error
    if risk := findings.risk:
        yield "Simulated cost", risk.mean
        yield "Margin of the simulated cost", risk.margin
    for rival, label in ((findings.policy, "the simple policy"), (findings.own_plan, "your own plan")):
        if rival:
            yield f"Saving against {label}", rival.saving and round(rival.saving, 2)
    if price.emissions:
        yield "Emissions", sum(price.emissions.values())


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
