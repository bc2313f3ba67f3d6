"""Plans and findings as DataFrames. Periods count from 1, with their names beside them."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from xlsolver.analysis.findings import Replay, Risk, WhatIf
from xlsolver.analysis.rebates import Standing, rebate_standings
from xlsolver.optimize.solution import Shortfall, Solution
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.task import Fit
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE, Floats
from xlsolver.workbook.reading import Inputs
from xlsolver.workbook.reading.log import Taken
from xlsolver.workbook.report import levels, rows
from xlsolver.workbook.report.changes import ChangeRow, change_rows
from xlsolver.workbook.report.order_lines import has_own_words
from xlsolver.workbook.report.scenarios import further_flows

_PERIOD = ["period", "period_name"]
_REPLAY_FLOWS = ("arrivals", "demand", "shortfall", "alternative", "surplus", "stock")
_SUPPLIERS_WORDS = {
    "article": "article",
    "supplier_quantity": "quantity",
    "supplier_unit": "unit",
    "supplier_price": "price",
    "per": "per",
    "currency": "currency",
    "supplier_amount": "amount",
}


def orders(problem: Problem, solution: Solution) -> pd.DataFrame:
    plan, price = solution.plan, solution.price
    placed = rows.order_rows(problem, plan, price) if plan and price else []
    table = _dated(problem, placed, rows.OrderRow).drop(columns="level")
    lines, units, chances = table.pop("line"), table.pop("unit"), table.pop("chance")
    table["arrival"] += 1
    if problem.settings.method == "adaptive":
        bounds = pd.DataFrame(
            map(levels.bounds, placed), columns=["level", "at_least", "at_most"], dtype=float
        )
        table = table.join(bounds).assign(chance=chances)
    if problem.period_starts:
        table["order_by"] = [line.order_by.isoformat() for line in lines]
    if has_own_words(problem):
        table["unit"] = units
        for column, field in _SUPPLIERS_WORDS.items():
            table[column] = [getattr(line, field) for line in lines]
    return table


def changes(inputs: Inputs, solution: Solution) -> pd.DataFrame:
    return _dated(inputs.task.problem, change_rows(inputs, solution.plan), ChangeRow)


def trucks(problem: Problem, solution: Solution) -> pd.DataFrame:
    plan, price = solution.plan, solution.price
    return _dated(problem, rows.truck_rows(problem, plan, price) if plan and price else [], rows.TruckRow)


def stock(problem: Problem, solution: Solution) -> pd.DataFrame:
    table = _dated(problem, rows.stock_rows(problem, solution.price) if solution.price else [], rows.StockRow)
    table = table if rows.has_backorders(problem) else table.drop(columns="waiting")
    return table.rename(columns={"closing": "quantity"})


def rebates(problem: Problem, solution: Solution) -> pd.DataFrame:
    standings = list(rebate_standings(problem, solution.price)) if solution.price else []
    return pd.DataFrame(standings, columns=list(Standing._fields))


def shortfalls(inputs: Inputs, solution: Solution) -> pd.DataFrame:
    problem = inputs.task.problem
    table = _dated(problem, solution.shortfalls, Shortfall)
    table["product"] = [problem.products[one.product].name for one in solution.shortfalls]
    table["help"] = [inputs.describe(one.help) for one in solution.shortfalls]
    return table


def alternative(problem: Problem, solution: Solution, stock: pd.DataFrame) -> pd.DataFrame:
    if solution.shortfalls:
        # Demand that is missed is not bought.
        stock = stock[np.concatenate([needs.has_alternative for needs in product_needs(problem)])]
    bought = stock.loc[stock["alternative"] > TOLERANCE, [*_PERIOD, "product", "alternative"]]
    return bought.rename(columns={"alternative": "quantity"}).reset_index(drop=True)


def service(problem: Problem, risk: Risk) -> pd.DataFrame:
    return _by_product(
        problem, shortage=risk.shortage, shortage_chance=risk.shortage_chance, fill_rate=risk.fill_rate
    )


def overruns(risk: Risk) -> pd.DataFrame:
    found = [(one.asked, one.chance, one.missed) for one in risk.overruns]
    return pd.DataFrame(found, columns=["limit", "chance", "missed"])


def scenarios(replays: Sequence[Replay]) -> pd.DataFrame:
    totals = [
        (one.name, one.cost, one.shortfall.sum(), one.alternative.sum(), one.surplus.sum(), one.own_plan_cost)
        for one in replays
    ]
    columns = ["scenario", "cost", "shortfall", "alternative", "surplus", "own_plan_cost"]
    return pd.DataFrame(totals, columns=columns)


def replay(problem: Problem, replays: Sequence[Replay]) -> pd.DataFrame:
    flows = [*_REPLAY_FLOWS, *further_flows(problem, problem.settings.method == "adaptive")]
    parts = [
        _by_product(problem, **{flow: getattr(one, flow) for flow in flows}).assign(scenario=one.name)
        for one in replays
    ]
    return _stacked(parts, ["scenario", *_PERIOD, "product", *flows])


def estimates(fits: Iterable[Fit]) -> pd.DataFrame:
    return pd.DataFrame(map(astuple, fits), columns=[field.name for field in fields(Fit)])


def as_read(lines: Iterable[Taken]) -> pd.DataFrame:
    records = ((one.step, one.table, one.found, one.meaning, one.cells, one.times) for one in lines)
    return pd.DataFrame(records, columns=["step", "table", "found", "meaning", "cells", "count"])


def variations(what_ifs: Iterable[WhatIf]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "variation": one.name,
            "changes": one.changes,
            "status": one.solution.status,
            "cost": one.solution.cost,
            "bound": one.solution.bound,
            "gap": one.solution.gap,
            "difference": one.difference,
            "within_gap": one.within_gap,
            "other_method": one.other_method,
            "simulated_cost": one.risk.mean if one.risk else None,
            "suppliers": list(one.spend),
        }
        for one in what_ifs
    )


def rule_costs(without_rules: Iterable[WhatIf]) -> pd.DataFrame:
    costs = [
        (one.name, one.saving, one.solution.cost, one.solution.status, one.within_gap)
        for one in without_rules
    ]
    return pd.DataFrame(costs, columns=["rule", "cost", "cost_without", "status", "within_gap"])


def variation_costs(what_ifs: Iterable[WhatIf]) -> pd.DataFrame:
    costs = [
        (one.name, kind, amount)
        for one in what_ifs
        if one.solution.price
        for kind, amount in one.solution.price.costs.items()
    ]
    return pd.DataFrame(costs, columns=["variation", "kind", "amount"])


def variation_orders(problem: Problem, what_ifs: Iterable[WhatIf]) -> pd.DataFrame:
    # Tier, unit price and arrival are left out: they would follow the base's terms.
    parts = [
        orders(problem, one.solution).assign(variation=one.name) for one in what_ifs if one.solution.plan
    ]
    return _stacked(parts, ["variation", *_PERIOD, "supplier", "product", "quantity", "amount"])


def _dated(problem: Problem, records: Sequence[tuple[Any, ...]], kind: type[NamedTuple]) -> pd.DataFrame:
    """From rows that start with a period's position."""
    named = [(period + 1, problem.periods[period], *rest) for period, *rest in records]
    return pd.DataFrame(named, columns=[*_PERIOD, *kind._fields[1:]])


def _by_product(problem: Problem, **amounts: Floats) -> pd.DataFrame:
    """From arrays by period and product."""
    periods = list(enumerate(problem.periods, 1))
    keys = [(*period, product.name) for product in problem.products for period in periods]
    columns = {name: array.T.ravel() for name, array in amounts.items()}
    return pd.DataFrame(keys, columns=[*_PERIOD, "product"]).assign(**columns)


def _stacked(parts: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
