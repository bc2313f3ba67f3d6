"""The Replay sheet: what the plan comes to in each scenario."""

from collections.abc import Sequence

import numpy as np

from xlsolver.analysis.findings import Findings, Replay
from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Box, Chart, Content, Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.risk import WHEN_MISSED
from xlsolver.workbook.report.rows import has_backorders, period_cell, unit_values
from xlsolver.workbook.report.status import COST_LABELS

KEY = "Replay"

_MOST_CHARTED = 24
_MOST_LINES = 100_000
_MOST_OVERRUNS = 100
_FLOWS = ("Arrivals", "Demand", "Shortfall", "Alternative purchases", "Surplus lost", "Closing stock")
_PURPOSE = (
    "The plan's orders, with each scenario's demand and rates. What a scenario leaves out is at its mean. "
    "A shortfall is bought elsewhere where there is an alternative cost, and otherwise has no price."
)
_WITH_LEVELS = " Orders with a level follow it, so their quantities differ from scenario to scenario."


def replay_sheet(inputs: Inputs, findings: Findings) -> Sheet | None:
    problem, replays, planned = inputs.task.problem, findings.replays, findings.solution.cost
    if not replays or planned is None:
        return None
    has_levels = bool(findings.solution.plan and findings.solution.plan.levels)
    page = Page(KEY, "Scenario replay", [24, *[14] * 8], _PURPOSE + _WITH_LEVELS * has_levels)
    _overview(page, replays, planned)
    place = page.room_for_chart()
    _costs(page, replays)
    title = "Demand, and how it was met"
    page.sheet.charts.append(Chart("column", title, _chart_table(page, problem, replays), place, "", "Value"))
    _overruns(page, replays)
    _lines(page, problem, replays, has_levels)
    return page.sheet


def _overview(page: Page, replays: Sequence[Replay], planned: float) -> None:
    columns = [
        Column("Scenario"),
        Column("Actual cost", styles.MONEY),
        Column("More than planned", styles.MONEY),
    ]
    columns += (Column(flow, styles.AMOUNT) for flow in _FLOWS[1:])
    has_own_plan = replays[0].own_plan_cost is not None
    columns += [Column("Cost of your own plan", styles.MONEY)] * has_own_plan
    rows = []
    for one in replays:
        flows = (one.demand, one.shortfall, one.alternative, one.surplus, one.stock[-1])
        units = (float(flow.sum()) for flow in flows)
        rows.append((one.name, one.cost, one.cost - planned, *units, *[one.own_plan_cost] * has_own_plan))
    page.table(columns, rows, name="Replay_Scenarios")


def _costs(page: Page, replays: Sequence[Replay]) -> None:
    page.section("Actual costs")
    columns = [Column("Scenario"), *(Column(COST_LABELS[kind], styles.MONEY) for kind in replays[0].costs)]
    page.table(columns, [(one.name, *one.costs.values()) for one in replays], name="Replay_Costs")


def _chart_table(page: Page, problem: Problem, replays: Sequence[Replay]) -> Box:
    """By product where that fits in a chart, and otherwise for all products together."""
    by_product = 1 < len(problem.products) <= _MOST_CHARTED / len(replays)
    shown = f", for the first {_MOST_CHARTED} scenarios" if len(replays) > _MOST_CHARTED else ""
    page.section(f"Value over all periods, at the lowest list price{shown}")
    rows: list[Sequence[Content]] = []
    values = [*unit_values(problem).values()]
    for one in replays[:_MOST_CHARTED]:
        units = np.stack((one.demand, one.arrivals, one.alternative)).sum(axis=1) * values
        label = f"Scenario {one.name}" if one.name.isdigit() else one.name
        if by_product:
            names = (f"{label}: {product.name}" for product in problem.products)
            rows += ((name, *line) for name, line in zip(names, units.T.tolist(), strict=True))
        else:
            rows.append((label, *units.sum(axis=1).tolist()))
    headings = ("Demand", "Arrivals", "Alternative purchases")
    return page.table([Column("Scenario"), *(Column(heading, styles.AMOUNT) for heading in headings)], rows)


def _overruns(page: Page, replays: Sequence[Replay]) -> None:
    lines = [f"{one.name}: {over.asked}, but {over.missed}." for one in replays for over in one.overruns]
    if lines:
        page.section(f"Limits that the levels miss: {len(lines):,}")
        page.paragraph(WHEN_MISSED, styles.HELP)
    for line in lines[:_MOST_OVERRUNS]:
        page.paragraph(line, styles.LONG_TEXT)


def further_flows(problem: Problem, has_levels: bool) -> list[str]:
    """Fields of `Replay` that say something only for some plans."""
    return ["waiting"] * has_backorders(problem) + ["ordered"] * has_levels


def _lines(page: Page, problem: Problem, replays: Sequence[Replay], has_levels: bool) -> None:
    further = further_flows(problem, has_levels)
    listed = replays[: max(_MOST_LINES // replays[0].demand.size, 1)]
    shown = f", for the first {len(listed):,} scenarios" if len(listed) < len(replays) else ""
    page.section(f"Line by line{shown}")
    rows = []
    for one in listed:
        usual = (one.arrivals, one.demand, one.shortfall, one.alternative, one.surplus, one.stock)
        flows = np.stack((*usual, *(getattr(one, flow) for flow in further)))
        for product, lines in zip(problem.products, (flows.T.round(9) + 0.0).tolist(), strict=True):
            rows += [(one.name, product.name, period_cell(problem, t), *line) for t, line in enumerate(lines)]
    keys = [Column("Scenario"), Column("Product"), Column("Period")]
    amounts = [Column(one, styles.AMOUNT) for one in (*_FLOWS, *map(str.capitalize, further))]
    page.table([*keys, *amounts], rows, name="Replay_Lines", filtered=True)
