"""The plan that the workbook holds, and the one that it was rolled from."""

from contextlib import suppress
from dataclasses import replace

from xlsolver.problem.task import Task
from xlsolver.problem.terms import Problem
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.record import LAST_PLAN, PLAN, Record, named, read_record


def read_last_plan(source: Cells, tables: Tables) -> Record | None:
    """With its periods spelled as the tables spell them now."""
    plan = read_record(source, LAST_PLAN) if tables.rolled else None
    if plan is None:
        return None
    labels = list(plan.periods)
    for position, label in enumerate(plan.periods):
        with suppress(CellError):
            for period in tables.calendar.planned(tables.calendar.span(label)):
                labels[position] = tables.calendar.labels[period]
    return plan._replace(periods=tuple(labels))


def with_held_plan(task: Task, source: Cells, fingerprint: str, is_fresh: bool, site: str) -> Task:
    """A plan for another site is no start."""
    if is_fresh:
        return replace(task, last_orders={})
    if (plan := read_record(source, PLAN)) and plan.site == site:
        is_current = plan.fingerprint == fingerprint
        return replace(task, held_orders=last_orders(plan, task.problem), held_is_current=is_current)
    return replace(task, held_orders=task.last_orders)


def last_orders(plan: Record | None, problem: Problem) -> dict[int, float]:
    """By offer position."""
    units = plan.units if plan else {}
    keys = (named(problem, offer) for offer in problem.offers) if units else ()
    return {position: units[key] for position, key in enumerate(keys) if key in units}
