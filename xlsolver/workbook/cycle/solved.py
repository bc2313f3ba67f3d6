"""The plan that a workbook's result sheets show. Nothing is solved again."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Problem
from xlsolver.workbook import ownership, record
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.cycle.order_pages import Buyer
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.questions import Questionnaire, open_in_words
from xlsolver.workbook.reading import Inputs, read_cells
from xlsolver.workbook.reading.inputs import Site
from xlsolver.workbook.reading.survey import loader_for
from xlsolver.workbook.reading.tables.settings import read_settings
from xlsolver.workbook.reading.values.addresses import area_at
from xlsolver.workbook.reading.values.dates import moment_of
from xlsolver.workbook.reading.values.names import name_key, quoted, text_of
from xlsolver.workbook.record import Record, read_record
from xlsolver.workbook.report import FINGERPRINT
from xlsolver.workbook.report.recording import recorded
from xlsolver.workbook.schema.ordering import ORDER_PREFIX
from xlsolver.workbook.schema.planning import SETTINGS
from xlsolver.workbook.schema.settings import COMPANY, DELIVER_TO


def solved_plan(source: Cells, inputs: Inputs | None) -> Record:
    """`inputs` is None where they can no longer be read."""
    if plan := read_record(source, record.PLAN):
        return _brought_up_to_date(plan, inputs)
    if read_record(source, record.LAST_PLAN) or not _shown(source, "Plan_Orders"):
        raise InputError([Message("This workbook has no plan yet.", "Solve it first.")])
    if inputs and (plan := _from_sheets(source, inputs.task.problem)):
        return _brought_up_to_date(plan, inputs)
    cause = "The inputs have changed since the plan was made, and the workbook keeps no record of its terms."
    raise InputError([Message(cause, "Solve it again.")])


def _brought_up_to_date(plan: Record, inputs: Inputs | None) -> Record:
    """A corrected address needs no new solve. The second release kept no days of the periods."""
    if inputs is None:
        return plan
    problem = inputs.task.problem
    if not plan.starts and problem.periods == plan.periods:
        plan = plan._replace(starts=tuple(day.isoformat() for day in problem.period_starts))
    suppliers = {**plan.paperwork.suppliers, **inputs.paperwork.suppliers}
    return plan._replace(paperwork=inputs.paperwork._replace(suppliers=suppliers))


def period_in(plan: Record, period: int | str | None) -> int:
    """By its name, or else by its place counted from 1. The first where none is given."""
    asked = "" if period is None else name_key(str(period))
    names = [name_key(label) for label in plan.periods]
    months = [moment_of(label) for label in plan.periods]
    if not asked:
        return 0
    for name in (asked, asked.removeprefix("period")):
        if name in names:
            return names.index(name)
    if moment := moment_of(str(period)):
        same = [position for position, month in enumerate(months) if month and moment.same_as(month)]
        if len(same) == 1:
            return same[0]
    # Where periods are named by numbers, a number that is none of them must not be taken for a place.
    if asked.isdecimal() and not any(map(str.isdecimal, names)) and 1 <= int(asked) <= len(names):
        return int(asked) - 1
    remedy = f"The plan covers {plan.periods[0]} to {plan.periods[-1]}."
    raise InputError([Message(f"{quoted(str(period))} is not a period of the plan.", remedy)])


def read_buyer(source: Cells) -> Buyer:
    """From the settings alone, since the other tables may be in the middle of a change."""
    loader = loader_for(source)
    chosen = read_settings(loader.load(SETTINGS), loader, loader.log)
    return Buyer(chosen[COMPANY], chosen[DELIVER_TO], chosen[ORDER_PREFIX])


def at_site(buyer: Buyer, site: Site) -> Buyer:
    """The setting Deliver to may be another site's, so a site with no address is only named."""
    if not site.name:
        return buyer
    is_named = name_key(site.name) in name_key(site.address)
    return buyer._replace(deliver_to=site.address if is_named else f"{site.name}\n{site.address}".strip())


def inputs_as_solved(source: Cells) -> Inputs:
    """For the site of the plan that the workbook holds, which may have come from an option."""
    plan = read_record(source, record.PLAN)
    return read_cells(source, {"site": plan.site if plan else None})


def doubts(source: Cells, inputs: Inputs | None, plan: Record, period: int) -> list[Message]:
    """Why the plan's orders of this period may not be those that the buyer means."""
    found = []
    if inputs is None or inputs.fingerprint != plan.fingerprint:
        cause = (
            "The inputs have changed since the plan was made. Its orders and prices are used as they were."
        )
        found.append(Message(cause, "If the changes should alter these orders, solve again first."))
    label, planned = plan.periods[period], defaultdict[tuple[str, str], float](float)
    for order in plan.orders_in(period):
        for line in order.lines:
            planned[order.supplier, line.product] += line.units
    shown = _table(source, "Plan_Orders", "Period", "Supplier", "Product", "Quantity")
    for when, supplier, product, units in shown:
        if text_of(when) == label:
            planned[str(supplier), str(product)] -= units if isinstance(units, float) else math.inf
    if shown and (edited := [key for key, units in planned.items() if abs(units) > 1e-4]):
        supplier, product = edited[0]
        cause = f"The Orders sheet was edited ({product} from {supplier}), but the plan's orders are used."
        found.append(Message(cause, "To change an order, put it in LockedOrders and solve again."))
    return found


def why_provisional(plan: Record, questionnaire: Questionnaire, is_read: bool = True) -> Message | None:
    """Unless the inputs could be read to their end, not all of the answers were reached."""
    if questionnaire.open:
        cause = f"The plan is provisional: {open_in_words(questionnaire.open)}."
        return Message(cause, "Answer the sheet Questions, and solve again.", rank="question")
    if is_read and plan.fingerprint.partition("-")[2] != questionnaire.digest:
        return Message("The plan was made with other answers.", "Solve again.", rank="question")
    return None


def _from_sheets(source: Cells, problem: Problem) -> Record | None:
    """For results with no record, as the first release wrote them. They must still cost what they say."""
    periods = {label: position for position, label in enumerate(problem.periods)}
    suppliers = {one.name: position for position, one in enumerate(problem.suppliers)}
    products = {one.name: position for position, one in enumerate(problem.products)}
    plan = Plan.empty(problem)
    try:
        for when, supplier, product, units in _table(
            source, "Plan_Orders", "Period", "Supplier", "Product", "Quantity"
        ):
            (position,) = problem.offers_at[periods[text_of(when)], suppliers[supplier], products[product]]
            plan.orders[position] = units
        for when, supplier, name, count in _table(
            source, "Plan_Trucks", "Period", "Supplier", "Truck type", "Trucks"
        ):
            at = periods[text_of(when)], suppliers[supplier]
            kinds = [truck.name for truck in problem.deliveries[at[0]][at[1]].trucks]
            plan.trucks[at][kinds.index(name or "")] = count
        for when, product, *amounts in _table(
            source, "Plan_Stock", "Period", "Product", "Alternative", "Closing"
        ):
            at = periods[text_of(when)], products[product]
            plan.alternative[at], plan.stock[at] = amounts
        ((cost,),), ((fingerprint,),) = _shown(source, "Plan_Cost"), _shown(source, FINGERPRINT)
        # The method may have come from a button or an option, and not from the settings.
        for method in ("expected", "recourse"):
            solved = replace(problem, settings=replace(problem.settings, method=method))
            priced = price(solved, plan)
            if math.isclose(priced.total, cost, abs_tol=0.005 + 5 * priced.sampling_error):
                return recorded(solved, plan, priced, fingerprint)
    except (LookupError, ValueError, TypeError):
        pass
    return None


def _table(source: Cells, name: str, *headings: str) -> list[list[Any]]:
    """These columns of a result table. No rows where it is gone."""
    header, *rows = _shown(source, name) or [[]]
    if not set(headings) <= set(header):
        return []
    columns = [header.index(heading) for heading in headings]
    return [[row[column] for column in columns] for row in rows if row[0] is not None]


def _shown(source: Cells, name: str) -> list[list[Any]]:
    """The cells of one of our names, which has a number added where the buyer had taken it."""
    ours = ownership.our_sheets(source.sheets(), source.defined_names()).values()
    for one in source.defined_names():
        sheet = ownership.sheet_of(one.refers_to)
        is_meant = one.scope is None and name in (one.name, one.name.rstrip("0123456789").removesuffix("_"))
        if (
            is_meant
            and sheet
            and sheet in ours
            and (area := area_at(sheet, one.refers_to.rpartition("!")[2]))
        ):
            grid, columns = source.values(area), range(area.left, area.right + 1)
            return [[grid[row].get(column) for column in columns] for row in sorted(grid)]
    return []
