"""The Comparison sheet: the base and its variations, side by side."""

from collections.abc import Sequence

from xlsolver.analysis.findings import Findings, WhatIf
from xlsolver.workbook.layout import Chart, Content, Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.differences import differing_orders
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.shortfalls import leading_shortfalls
from xlsolver.workbook.report.status import COST_LABELS, status_sentence

KEY = "Comparison"

_SIGNED = styles.number("+#,##0.00;-#,##0.00;0.00")
_PURPOSE = (
    "Each variation has its own best plan. They shared one time limit, so the base may differ from the plan "
    "that Solve gives. The gap is the most that a longer search could still save."
)


def comparison_sheet(inputs: Inputs, findings: Findings) -> Sheet:
    what_ifs = findings.what_ifs
    page = Page(
        KEY,
        "What if (provisional)" if inputs.questions else "What if",
        [28, 16, 16, 16, 20, 16, 16, 16],
        _PURPOSE,
    )
    if findings.verdicts:
        page.paragraph("\n".join(findings.verdicts))
    else:
        page.row += 1
    if any(one.solution.price and "weighting" in one.solution.price.costs for one in what_ifs):
        page.paragraph("The totals and differences on this sheet are with weighting, which nobody is paid.")
    _overview(page, what_ifs)
    _descriptions(page, inputs, what_ifs)
    rule_costs(page, findings.without_rules, "Comparison_Rules")
    _costs(page, what_ifs)
    _suppliers(page, inputs, what_ifs)
    plans = [(one.name, one.solution.plan) for one in what_ifs if one.solution.plan]
    differing_orders(page, inputs.task.problem, plans, "Comparison_Orders")
    return page.sheet


def _overview(page: Page, what_ifs: Sequence[WhatIf]) -> None:
    columns = [
        *(Column("Variation"), Column("Planned cost", styles.MONEY), Column("Simulated cost", styles.MONEY)),
        *(Column("Planned cost less the base's", _SIGNED), Column("Difference is", styles.LONG_TEXT)),
        *(Column("Status"), Column("Gap", styles.number("0.00%")), Column("Suppliers", styles.WHOLE)),
    ]
    table = page.table(columns, [*map(_overview_row, what_ifs)], name="Comparison_Variations")
    data = table._replace(right=3 if any(one.risk for one in what_ifs) else 2)
    page.sheet.charts.append(Chart("column", "Total cost", data, page.room_for_chart(15)))


def _overview_row(one: WhatIf) -> Sequence[Content]:
    solution, simulated = one.solution, one.risk.mean if one.risk else None
    suppliers = len(one.spend) if solution.plan else None
    return (
        one.name,
        solution.cost,
        simulated,
        one.difference,
        weight(one),
        solution.status,
        solution.gap,
        suppliers,
    )


def weight(one: WhatIf) -> str | None:
    """How far the difference in planned cost can be trusted."""
    if one.difference is None:
        return None
    if one.solution.shortfalls:
        return "with shortfalls"
    if one.other_method:
        return "by another method"
    if one.within_gap and one.solution.gap is None:
        return "not proven"
    if one.within_gap:
        return "within the gap"
    return "beyond the gap" if round(one.difference, 2) else "none"


def _descriptions(page: Page, inputs: Inputs, what_ifs: Sequence[WhatIf]) -> None:
    page.section("What each variation changes")
    for one in what_ifs:
        sentences = [f"{one.changes}.", *["Its plan breaks a rule of the base."] * one.breaks_rules]
        if one.solution.plan is None:
            sentences += (
                map(inputs.describe, one.solution.reasons)
                if one.solution.reasons
                else [status_sentence(one.solution)]
            )
            if any(reason.facts for reason in one.solution.reasons) and one is not what_ifs[0]:
                sentences.append("The cells named hold the values before this variation.")
        elif one.solution.shortfalls:
            sentences += [
                status_sentence(one.solution),
                *leading_shortfalls(inputs, one.solution, is_listed=False),
            ]
        elif one.other_method:
            sentences.append("The methods count planned costs differently: compare the simulated costs.")
        elif one.within_gap and one.solution.plan.levels:
            sentences.append("Method adaptive proves no gap, so a small difference may come from the search.")
        elif one.within_gap:
            sentences.append("The difference may come from the solver stopping early, not from the change.")
        page.put(page.row, 1, one.name, styles.TEXT)
        page.wrapped(page.row, 2, " ".join(sentences), styles.LONG_TEXT)
        page.row += 1


def rule_costs(page: Page, without_rules: Sequence[WhatIf], name: str) -> None:
    if not without_rules:
        return
    page.section("What each rule costs")
    columns = [
        *(Column("Rule", styles.LONG_TEXT), Column("Cost without it", styles.MONEY)),
        *(Column("The rule costs", styles.MONEY), Column("Difference is", styles.LONG_TEXT)),
    ]
    rows = [
        (one.name, one.solution.cost, one.saving, weight(one) or _without_base(one)) for one in without_rules
    ]
    page.table(columns, rows, name=name)


def _without_base(one: WhatIf) -> str:
    return "only without it is there a plan" if one.solution.plan else one.solution.status


def _side_by_side(corner: str, what_ifs: Sequence[WhatIf]) -> list[Column]:
    return [Column(corner), *(Column(one.name, styles.MONEY) for one in what_ifs)]


def _costs(page: Page, what_ifs: Sequence[WhatIf]) -> None:
    page.section("Planned costs")
    costs = [one.solution.price.costs if one.solution.price else {} for one in what_ifs]
    kinds = [kind for kind in COST_LABELS if any(kind in one for one in costs)]
    rows = [(COST_LABELS[kind], *(one.get(kind) for one in costs)) for kind in kinds]
    total = ("Total", *(one.solution.cost for one in what_ifs))
    page.table(_side_by_side("Cost", what_ifs), rows, total, name="Comparison_Costs")


def _suppliers(page: Page, inputs: Inputs, what_ifs: Sequence[WhatIf]) -> None:
    page.section("Spend with each supplier")
    rows = [
        (supplier.name, *(one.spend.get(supplier.name) for one in what_ifs))
        for supplier in inputs.task.problem.suppliers
        if any(supplier.name in one.spend for one in what_ifs)
    ]
    page.table(_side_by_side("Supplier", what_ifs), rows, name="Comparison_Suppliers")
