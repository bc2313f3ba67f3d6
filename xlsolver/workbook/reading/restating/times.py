"""How days become periods."""

import math
from typing import NamedTuple

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.column_questions import ask_about_column
from xlsolver.workbook.reading.values.durations import DAYS, Duration
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.parts import Column, Table
from xlsolver.workbook.schema.supply import LEAD_TIME, REBATE, SUPPLIERS

ADD_LENGTH = "Add the setting Period length, such as week or month."

_SHORT, _LONG = 1 / 3, 5


class Lead(NamedTuple):
    periods: int
    days: float | None = None
    """Where it was given in days or weeks."""


def _in_periods(days: float, period_days: float) -> float:
    """To the nearest tenth, so that 30 and 31 days are both a month."""
    return round(days / period_days, 1)


def lead_periods(days: float, period_days: float) -> int:
    """Rounded up, so that goods are in when their period starts. A short lead time bars no first period."""
    return 0 if days <= _SHORT * period_days else math.ceil(_in_periods(days, period_days))


def shelf_periods(days: float, period_days: float) -> int:
    """Rounded down, so that goods keep through every period that they serve."""
    return max(math.floor(_in_periods(days, period_days)), 1)


class Times:
    def __init__(self, tables: Tables) -> None:
        self._tables, self._log, self._days = tables, tables.log, tables.calendar.days
        self._count = len(tables.calendar.labels)
        self._asked: dict[tuple, bool] = {}

    def periods(self, table: Table, column: Column, cell: Cell) -> Lead | int:
        duration: Duration = cell.value
        days = duration.days
        if days is None or days == 0:
            periods = round(duration.amount)
            self._check_bare(table, column, cell, periods)
        elif self._days is None:
            periods = self._without_length(table, column, cell)
        else:
            periods = (lead_periods if column is LEAD_TIME else shelf_periods)(days, self._days)
            self._log.record(
                "conversion", table.name, cell.place, f"{column.name} of {duration}", str(Duration(periods))
            )
        return Lead(periods, days if self._days else None) if column is LEAD_TIME else max(periods, 1)

    def _check_bare(self, table: Table, column: Column, cell: Cell, periods: int) -> None:
        """Systems give these in days, without saying so."""
        is_long = periods >= self._count or (periods >= _LONG and (self._days or 0) > 27)
        is_bare = periods and not cell.value.unit and self._days != 1
        is_open = is_bare and self._ask(table, column, cell, is_long and periods >= _LONG)
        if is_open and is_long and (column is LEAD_TIME or periods > self._count + 1):
            cause = (
                f"A {column.name.lower()} of {periods} is read as {Duration(periods)},"
                f" in a plan of {self._count}."
            )
            self._log.warn(cell.place, cause, f'If days are meant, head the column "{column.name} (days)".')
        elif not periods and column is not LEAD_TIME:
            cause = (
                f"A {column.name.lower()} of 0 is read as goods that serve only the period of their arrival."
            )
            self._log.warn(cell.place, cause, "Clear the cell if they keep.")

    def _ask(self, table: Table, column: Column, cell: Cell, is_odd: bool) -> bool:
        """Once for a column, as finding its rows takes a while."""
        asked = (cell.place.sheet, cell.place.column, is_odd)
        if asked not in self._asked:
            text = f"Is a {column.name.lower()} of {cell.value.amount:g} so many periods, days or weeks?"
            options = [column.name, f"{column.name} (days)", f"{column.name} (weeks)"]
            is_odd &= column is LEAD_TIME
            self._asked[asked] = ask_about_column(self._tables, table, cell.place, text, options, is_odd)
        return self._asked[asked]

    def _without_length(self, table: Table, column: Column, cell: Cell) -> int:
        duration: Duration = cell.value
        place = (self._tables.heading(table, column) or ("", cell.place))[1]
        if self._count == 1:
            if column is LEAD_TIME:
                cause = (
                    "The plan is one purchase with no date, so a lead time in days or weeks bars no supplier."
                )
                self._log.warn(place, cause, "If goods must be in by some day, plan by dated periods.")
            return 0
        # Format 1 has always read this header's numbers as periods.
        if table is SUPPLIERS and cell.given.time == duration.unit and duration.amount.is_integer():
            cause = f'Lead time is read as a number of periods, though the header says "{duration.unit}s".'
            self._log.warn(place, cause, ADD_LENGTH)
            return round(duration.amount)
        self._log.refuse(
            place,
            f"{column.name} is given in {duration.unit}s, but the length of a period is not known.",
            ADD_LENGTH,
        )
        return 0

    def for_one_period(self, table: Table, column: Column, cell: Cell) -> float:
        """The factor for an amount under a header such as "(per year)"."""
        time = cell.given.time
        if (
            time not in DAYS
            or column is REBATE
            or (self._days and math.isclose(DAYS[time], self._days, rel_tol=0.1))
        ):
            return 1.0
        if self._days and column.per_period:
            factor = self._days / DAYS[time]
            self._log.record(
                "conversion",
                table.name,
                cell.place,
                f"{column.name} per {time}",
                f"times {factor:.4g} for one period",
            )
            return factor
        if self._days or time == "year":
            place = (self._tables.heading(table, column) or ("", cell.place))[1]
            cause = f'This column is read for one period, though the header says "per {time}".'
            self._log.warn(
                place, cause, ADD_LENGTH if column.per_period else f"Convert it, unless a period is a {time}."
            )
        return 1.0
