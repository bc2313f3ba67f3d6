"""The award of a tender."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, fields
from os import PathLike
from threading import Event

import pandas as pd

from xlsolver.analysis.tenders.award import Tender
from xlsolver.api import frames
from xlsolver.api.actions import Action
from xlsolver.api.answers import result_of
from xlsolver.api.results import Result
from xlsolver.api.runs import Run, Source, run
from xlsolver.optimize.solution import Progress
from xlsolver.problem.terms import Method, Shortfalls, Solver
from xlsolver.workbook.report import award as sheets

_LINE = ("product", "group", "supplier", "quantity", "unit_price", "last_price", "saving")
_TARGET = ("supplier", "product", "quantity", "price", "target", "currency", "unit", "per", "why")


@dataclass(frozen=True, eq=False, kw_only=True)
class Award(Result):
    """The plan, line by line with its reasons, and what each bidder would have to bid."""

    saving: float | None
    """On the goods, against their last prices."""
    round_gain: float | None = field(repr=False)
    """What the latest round of bidding took off the cost."""
    award: pd.DataFrame = field(repr=False)
    by_supplier: pd.DataFrame = field(repr=False)
    by_group: pd.DataFrame = field(repr=False)
    targets: pd.DataFrame = field(repr=False)
    outsiders: pd.DataFrame = field(repr=False)
    variations: pd.DataFrame = field(repr=False)
    rule_costs: pd.DataFrame = field(repr=False)


def award(
    source: Source,
    *,
    output: str | PathLike[str] | None = None,
    method: Method | None = None,
    solver: Solver | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int | None = None,
    use_whole_time: bool | None = None,
    shortfalls: Shortfalls | None = None,
    site: str | None = None,
    fresh: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    executor: Executor | None = None,
) -> Award:
    """Solve, and say for each line who wins, what it saves, and why. The arguments are those of `solve`."""
    settings: dict[str, object] = {"method": method, "solver": solver, "time_limit": time_limit, "gap": gap}
    settings |= {"seed": seed, "use_whole_time": use_whole_time, "shortfalls": shortfalls, "site": site}
    settings["fresh"] = fresh
    return award_of(run(Action.AWARD, source, output, settings, progress, stop, executor))


def award_of(done: Run) -> Award:
    result, found, problem = result_of(done), done.findings, done.inputs.task.problem
    tender, suppliers, products = found.tender or Tender((), (), ()), problem.suppliers, problem.products
    lines = [
        (
            *(products[one.product].name, products[one.product].group, suppliers[one.supplier].name),
            *(one.quantity, one.unit_price, one.last_price, one.saving, sheets.runner_up(problem, one)),
            None if one.runner_up is None or one.runner_up.obstacle else one.runner_up.extra,
            done.inputs.describe(one.why),
        )
        for one in tender.lines
    ]
    targets = [
        (
            *(suppliers[one.supplier].name, products[one.product].name, one.quantity, one.price, one.target),
            *(quoted.currency or problem.currency, quoted.unit, quoted.per, sheets.why_no_target(one)),
        )
        for one in tender.targets
        for quoted in [problem.offers[one.offer].quoted]
    ]
    outsiders = [(suppliers[one.supplier].name, *one[1:]) for one in tender.outsiders]
    by_supplier, by_group = (
        pd.DataFrame(
            [sheets.total_of(*part) for part in parts.items()], columns=[key, *sheets.Total._fields[1:]]
        )
        for key, parts in (
            ("supplier", sheets.by_supplier(problem, tender)),
            ("group", sheets.by_group(problem, tender)),
        )
    )
    return Award(
        **{one.name: getattr(result, one.name) for one in fields(Result)},
        saving=tender.saving,
        round_gain=tender.round.gain if tender.round else None,
        award=pd.DataFrame(lines, columns=[*_LINE, "runner_up", "runner_up_adds", "why"]),
        by_supplier=by_supplier,
        by_group=by_group,
        targets=pd.DataFrame(targets, columns=list(_TARGET)),
        outsiders=pd.DataFrame(outsiders, columns=["supplier", "cut", "lines", "is_least"]),
        variations=frames.variations(found.what_ifs),
        rule_costs=frames.rule_costs(found.without_rules),
    )
