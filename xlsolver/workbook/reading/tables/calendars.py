"""The one calendar of a plan: from the Periods table or from Demand, dated by the settings if need be."""

import math
from collections.abc import Sequence

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.listing import naming_cells
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.tables.settings import Chosen
from xlsolver.workbook.reading.values import periods
from xlsolver.workbook.reading.values.durations import DAYS, time_unit
from xlsolver.workbook.reading.values.names import Names
from xlsolver.workbook.reading.values.rhythm import starts_from
from xlsolver.workbook.schema.analyses import PAST_DEMAND
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.settings import PERIOD_COUNT, PERIOD_LENGTH, START_DATE


def plan_calendar(
    listed: Sequence[Value], names: Names, demands: Sequence[Row], heading: str, chosen: Chosen, log: Log
) -> periods.Calendar:
    """`demands` are the rows of Demand, or else of History. A `heading` such as Week tells a length."""
    length = chosen[PERIOD_LENGTH]
    days = length and length.days
    if length and (days is None or days < 1):
        cause = "Period length must be a day or more, with its unit."
        log.refuse(chosen.cells[PERIOD_LENGTH].place, cause, "Type it as month, week or 14 days.")
        days = None
    calendar = _listed(listed, names, days, chosen, log) if listed else _implied(demands, days, chosen, log)
    if days and calendar.days and not math.isclose(days, calendar.days, rel_tol=0.1):
        cause = f"Period length is {length}, but the periods' names are {calendar.days:.3g} days apart."
        log.refuse(chosen.cells[PERIOD_LENGTH].place, cause, "Clear the setting, or correct it.")
    calendar.days = calendar.days or days or DAYS.get(time_unit(heading))
    if (start := chosen[START_DATE]) and not calendar.starts:
        if calendar.days is None and len(calendar.labels) > 1:
            cause = "A Start date needs the length of a period."
            log.refuse(chosen.cells[START_DATE].place, cause, "Add the setting Period length, such as month.")
        calendar.starts = starts_from(start.first_day, calendar.days or DAYS["month"], len(calendar.labels))
    return calendar


def _listed(
    values: Sequence[Value], names: Names, days: float | None, chosen: Chosen, log: Log
) -> periods.Calendar:
    count = chosen[PERIOD_COUNT]
    if count and count != len(values):
        report = log.refuse if count > len(values) else log.warn
        cause = f"The setting Periods is {count}, but the Periods table lists {len(values)}."
        report(chosen.cells[PERIOD_COUNT].place, cause, "Clear the setting to plan all that are listed.")
    return periods.Listed(values, names, count, days)


def _implied(demands: Sequence[Row], days: float | None, chosen: Chosen, log: Log) -> periods.Calendar:
    """Demand with no period at all is one purchase."""
    cells, count, start = naming_cells(demands, PERIOD), chosen[PERIOD_COUNT], chosen[START_DATE]
    named = [cell.value for cell in cells]
    is_for_each = any(PERIOD in row.keys or PAST_DEMAND in row.values for row in demands)
    if is_for_each and not named and PERIOD_COUNT not in chosen.cells:
        cause = "The number of periods is not given: Demand names none."
        log.refuse(demands[0].place, cause, "Add the setting Periods.")
    calendar = periods.implied_by(named, count)
    as_set = not days or math.isclose(days, calendar.days or 0, rel_tol=0.1)
    if calendar.starts and as_set and not (start and start.first_day != calendar.starts[0]):
        return calendar
    spanning = periods.spanning(named, count, days or calendar.days, start and start.first_day)
    if spanning and not days and not calendar.starts:
        labels, length = spanning.labels, "weeks" if spanning.days == 7 else "months"
        cause = f"The dates of Demand are added up into {length}, from {labels[0]} to {labels[-1]}."
        log.warn(
            cells[0].place,
            cause,
            "For other periods, add the setting Period length or a table named Periods.",
        )
    return spanning or calendar
