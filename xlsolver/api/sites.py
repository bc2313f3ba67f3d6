"""Every site's plan and purchase orders, at one go."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

import pandas as pd

from xlsolver.api.actions import Action, perform
from xlsolver.api.interrupts import ctrl_c_sets
from xlsolver.api.ordering import number_start, order_files, order_lines, order_totals, save_orders
from xlsolver.api.runs import refuse_open_questions, solving_deadline
from xlsolver.optimize.solution import Control, Progress
from xlsolver.problem.terms import Method, Solver
from xlsolver.problem.wording import cents, day_in_words
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.cycle import naming
from xlsolver.workbook.cycle.order_pages import Buyer, numbered
from xlsolver.workbook.cycle.solved import at_site, period_in, read_buyer
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.questions import Question, Questionnaire
from xlsolver.workbook.reading import Inputs, read_cells
from xlsolver.workbook.reading.assembly import site_names
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.record import Record
from xlsolver.workbook.report.by_site import SitePlan, by_site_sheet
from xlsolver.workbook.report.questions import with_questions
from xlsolver.workbook.report.recording import recorded_with
from xlsolver.workbook.report.status import status_sentence
from xlsolver.workbook.writing import open_destination

_Due = tuple[date | None, str, str]
"""An order that cannot wait for its period: its day, its site and that period."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteOrders:
    """One period's orders, one for each site and supplier."""

    period_name: str
    cost: float
    """Of all the orders, in the home currency."""
    sites: pd.DataFrame = field(repr=False)
    totals: pd.DataFrame = field(repr=False)
    lines: pd.DataFrame = field(repr=False)
    files: tuple[Path, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    questions: tuple[Question, ...] = field(repr=False)
    draft: bool = field(repr=False)
    saved_to: Path | None = None


class EverySite(NamedTuple):
    """A workbook as each of its sites reads it."""

    inputs: tuple[Inputs, ...]
    buyer: Buyer
    period: int

    @property
    def period_name(self) -> str:
        return self.inputs[0].task.problem.periods[self.period]

    @property
    def questionnaire(self) -> Questionnaire:
        return Questionnaire.joined([one.questionnaire for one in self.inputs])


def sites(
    source: str | PathLike[str],
    *,
    period: int | str | None = None,
    output: str | PathLike[str] | None = None,
    replace: bool = False,
    method: Method | None = None,
    solver: Solver | None = None,
    time_limit: float | None = None,
) -> SiteOrders:
    """Plan each site by itself, and give the purchase orders of one period: by default the first.

    The sites share the time limit. With `output`, that folder gets the orders and a CSV file of their lines,
    and the workbook gets the sheet By site. No order's file is replaced without `replace`.
    """
    settings = {"method": method, "solver": solver, "time_limit": time_limit}
    return write_sites(Path(source), period, settings, (lambda _: Path(output)) if output else None, replace)


def write_sites(
    source: Path,
    period: int | str | None,
    settings: Mapping[str, Any],
    folder_for: Callable[[str], Path] | None,
    may_replace: bool = False,
    strict: bool = False,
    watch: Callable[[Progress], None] = lambda _: None,
) -> SiteOrders:
    """`folder_for` hears the period's name."""
    started, stop, destination = time.monotonic(), Event(), folder_for and open_destination(source)
    with open_workbook(source) as cells:
        every = read_every_site(cells, period, settings)
    if strict:
        refuse_open_questions(every.questionnaire)
    folder = folder_for and folder_for(every.period_name)
    if folder and not may_replace and any(folder.glob("*.csv")):
        remedy = "Choose another folder, or add --replace if these orders have not been sent."
        raise InputError([Message(f"{folder} has orders already.", remedy)])
    with ctrl_c_sets(stop):
        made, layout = plan_every_site(every, Control(started, stop, watch), started, folder, may_replace)
    if not destination:
        return made
    saved_to, warning = destination.save(layout)
    return replace(made, saved_to=saved_to, warnings=(*made.warnings, *filter(None, [warning])))


def read_every_site(cells: Cells, period: int | str | None, settings: Mapping[str, Any]) -> EverySite:
    if not (names := site_names(cells)):
        raise InputError([Message("The workbook names no site.", "Give Demand or History a column Site.")])
    inputs = tuple(read_cells(cells, {**settings, "site": name, "fresh": True}) for name in names)
    periods = [one.task.problem.periods for one in inputs]
    position = period_in(Record("", periods[0], (), (), {}), period)
    if len({its[position : position + 1] for its in periods}) > 1:
        raise InputError(
            [Message("The sites' plans start in different periods.", "Add the setting Start date.")]
        )
    return EverySite(inputs, read_buyer(cells), position)


def plan_every_site(
    every: EverySite, control: Control, started: float, folder: Path | None, may_replace: bool
) -> tuple[SiteOrders, Layout]:
    plans, files, due = [], dict[str, bytes](), list[_Due]()
    questionnaire = every.questionnaire
    is_draft, taken = bool(questionnaire.open), set[str]()
    for done, inputs in enumerate(every.inputs):
        now, end = time.monotonic(), solving_deadline(inputs.task.problem, started, writes=True)
        its_share = replace(control, deadline=now + max((end - now) / (len(every.inputs) - done), 1.0))
        plans.append(plan := _planned(inputs, every, its_share, taken, due))
        files |= order_files(plan.purchases, at_site(every.buyer, inputs.site), is_draft) if folder else {}
    lines = order_lines([purchase for plan in plans for purchase in plan.purchases])
    site_of = {purchase.number: plan.site for plan in plans for purchase in plan.purchases}
    totals = order_totals(lines)
    for frame in (lines, totals):
        frame.insert(0, "site", frame["order"].map(site_of))
    warnings = [
        *_cannot_wait(due),
        *dict.fromkeys(str(warning) for one in every.inputs for warning in one.warnings),
    ]
    if unaddressed := [one.site.name for one in every.inputs if not one.site.address]:
        warnings.append(
            f"No address is given for {', '.join(unaddressed)}. Add a table Sites with Site and Address."
        )
    if not all(purchase.order.is_firm for plan in plans for purchase in plan.purchases):
        warnings.append(
            "Method adaptive sets these quantities only when their period comes, so they are a forecast."
        )
    first = every.inputs[0]
    starts = tuple(map(str, first.task.problem.period_starts))
    calendar = Record("", first.task.problem.periods, (), (), {}, first.site.name, starts)
    saved, leftovers = save_orders(
        folder, number_start(calendar, every.period, every.buyer), files, lines, may_replace
    )
    made = SiteOrders(
        period_name=every.period_name,
        cost=sum(plan.ordered for plan in plans),
        sites=pd.DataFrame(
            [(plan.site, plan.status, plan.cost, plan.ordered, plan.verdict) for plan in plans],
            columns=["site", "status", "cost", "ordered", "verdict"],
        ),
        totals=totals,
        lines=lines,
        files=saved,
        warnings=(*warnings, *map(str, leftovers)),
        questions=questionnaire.open,
        draft=is_draft,
    )
    return made, with_questions(Layout([by_site_sheet(plans, every.period_name, warnings)]), questionnaire, 1)


def _planned(
    inputs: Inputs, every: EverySite, control: Control, taken: set[str], due: list[_Due]
) -> SitePlan:
    """Adds to `due` each later order that cannot wait."""
    site = inputs.site.name
    solution = perform(Action.SOLVE, inputs, control).solution
    verdict = " ".join([status_sentence(solution, inputs.questions), *map(inputs.describe, solution.reasons)])
    if solution.plan is None or solution.price is None:
        return SitePlan(site, solution.status, None, verdict, ())
    plan = recorded_with(inputs, solution.plan, solution.price)
    due += ((order.placed, site, plan.periods[order.period]) for order in plan.due_early(every.period))
    purchases = numbered(plan, plan.orders_in(every.period), every.buyer.prefix, taken)
    return SitePlan(site, solution.status, solution.cost, verdict, purchases)


def _cannot_wait(due: Sequence[_Due]) -> Iterator[str]:
    for period in dict.fromkeys(period for _, _, period in due):
        first = min(day for day, _, its in due if day and its == period)
        names = ", ".join(dict.fromkeys(site for _, site, its in due if its == period))
        yield (
            f"Some orders for {naming.when(period)} ({names}) must be placed before it starts, the first by"
            f' {day_in_words(first)}. Plan again by then, or make them now with --period "{period}".'
        )


def sites_in_words(made: SiteOrders) -> list[str]:
    lines = []
    for one in made.sites.to_dict("records"):
        ordered = "" if pd.isna(one["cost"]) else f" {cents(one['ordered'])}."
        lines.append(f"{one['site']}:{ordered} {one['verdict']}")
    where = f" They are in {made.files[0].parent}" if made.files else ""
    when = naming.when(made.period_name)
    return [*lines, f"The {'draft ' * made.draft}orders of {when} cost {cents(made.cost)} in all.{where}"]
