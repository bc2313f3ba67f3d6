"""Which periods a rolled workbook plans. Its tables still count from the first plan."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.calendars import plan_calendar
from xlsolver.workbook.reading.tables.listing import naming_cells
from xlsolver.workbook.reading.tables.rolled import Rolled
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.tables.settings import Chosen
from xlsolver.workbook.reading.values.dates import Moment, moment_of
from xlsolver.workbook.reading.values.durations import Duration
from xlsolver.workbook.reading.values.names import Names, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.periods import Calendar, Listed
from xlsolver.workbook.reading.values.rhythm import whole_months
from xlsolver.workbook.reading.values.succession import following
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.limits import MOST_PERIODS
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.rolled import FIRST_PERIOD, FIRST_PLAN_FROM, FIRST_PLAN_TO, LAST_PERIOD
from xlsolver.workbook.schema.settings import PERIOD_COUNT, PERIOD_LENGTH, START_DATE

_AHEAD = 60
"""A list of periods is carried this far past the plan, for orders that arrive after it."""


class Window(Calendar):
    """A stretch of a longer calendar. A cell keeps the meaning that it has in the buyer's own."""

    def __init__(self, own: Calendar, whole: Calendar, planned: range, first_plan: range) -> None:
        super().__init__(whole.labels[planned.start : planned.stop])
        self._own, self._whole, self.past = own, whole, planned.start
        self.starts, self.days = whole.starts[planned.start : planned.stop + 1], own.days
        self.first_plan = range(first_plan.start - self.past, first_plan.stop - self.past)
        self.label_before = whole.labels[self.past - 1] if self.past else ""

    def holding(self, moment: Moment) -> int | None:
        return super().holding(moment) if self.starts else self._moved(self._whole.holding(moment))

    def lists(self, value: Value) -> bool:
        return self._whole.lists(value)

    def start_of(self, value: Value) -> date | None:
        """The first day of a period, be it past."""
        position = _found(self._whole, value)
        return None if position is None else dict(enumerate(self._whole.starts)).get(position)

    def _position(self, value: Value) -> int | None:
        position = self._own._position(value)
        return self._moved(self._whole._position(value) if position is None else position)

    def _moved(self, position: int | None) -> int | None:
        return None if position is None else position - self.past

    def _doubts(self, moment: Moment) -> bool:
        return self._whole._doubts(moment)

    def _unknown(self, value: Value) -> CellError:
        return self._whole._unknown(value)


class Horizon:
    """Made before the other tables are read, since they may have a new period's name as a header."""

    def __init__(
        self, rolled: Rolled, listed: Sequence[Value], names: Names, chosen: Chosen, log: Log
    ) -> None:
        self._ends, self._names, self._chosen, self._log = rolled.horizon, names, chosen, log
        self._own, self._listed = listed, list(listed)
        if rolled and not listed and _is_bare_month(origin := self._ends[FIRST_PLAN_FROM].value):
            # Such months cannot wrap round the year unless they are listed.
            self._listed = [origin]
            names.add(origin)
        if rolled and self._listed:
            while len(self._listed) < MOST_PERIODS and not self._lists_the_end():
                _extend(self._listed, names, len(self._listed) + _AHEAD)
            _extend(self._listed, names, len(self._listed) + _AHEAD)

    def planned(self, demands: Sequence[Row], heading: str) -> Calendar:
        self._demands, self._heading = demands, heading
        self._calendar = self._window() if self._ends else self._built(self._listed, self._names, {})
        return self._calendar

    def labels(self, count: int) -> tuple[str, ...]:
        """Of this many periods from the plan's first, however far past its end."""
        calendar = self._calendar
        listed = list(self._listed or (calendar.labels if _is_bare_month(calendar.labels[0]) else ()))
        names, stop = _named(listed), calendar.past + count
        _extend(listed, names, stop if listed else 0)
        labels = self._built(listed, names, {PERIOD_COUNT: len(listed) or stop}).labels
        return (*calendar.labels, *labels[calendar.past + len(calendar.labels) :])[:count]

    @property
    def lasting(self) -> dict[Column, str]:
        """What each roll hands on unchanged."""
        calendar = self._calendar
        if self._ends:
            kept = (FIRST_PLAN_FROM, FIRST_PLAN_TO, PERIOD_LENGTH)
            return {row: self._typed(row) for row in kept if row in self._ends}
        lasting = {FIRST_PLAN_FROM: calendar.labels[0], FIRST_PLAN_TO: calendar.labels[-1]}
        if calendar.days and not self._listed and _has_year(calendar.labels[0]):
            months = whole_months(calendar.days)
            lasting[PERIOD_LENGTH] = str(
                Duration(months, "month") if months else Duration(calendar.days, "day")
            )
        return lasting

    def _window(self) -> Window:
        if self._listed:
            listed = self._own or self._listed[:1]
            own = self._built(listed, _named(listed), {PERIOD_COUNT: len(listed)})
            # A name such as "Jul (2)" hides the length of a period, which the buyer's own names tell.
            length = (
                {PERIOD_LENGTH: Duration(own.days, "day")} if own.days and not _has_year(listed[0]) else {}
            )
            known = self._built(self._listed, self._names, {PERIOD_COUNT: len(self._listed), **length})
        else:
            own = known = self._built([], self._names, {})
        first, last = (self._position(known, end) for end in (FIRST_PERIOD, LAST_PERIOD))
        if not 0 <= first <= last < MOST_PERIODS:
            cause = f"No plan can run from {self._typed(FIRST_PERIOD)} to {self._typed(LAST_PERIOD)}."
            remedy = f"Start no earlier than {known.labels[0]}, and end no earlier than you start."
            self._log.give_up(self._ends[FIRST_PERIOD].place, cause, remedy)
        whole = known if self._listed else self._built([], self._names, {PERIOD_COUNT: last + 1})
        if self._listed and not self._own:
            _spell_as(whole, [cell.value for cell in naming_cells(self._demands, PERIOD)])
        # The buyer may have taken past periods out of the list.
        began, ended = (_found(known, self._ends[end].value) for end in (FIRST_PLAN_FROM, FIRST_PLAN_TO))
        first_plan = range(began or 0, 0 if ended is None else ended + 1)
        return Window(own, whole, range(first, last + 1), first_plan)

    def _built(self, listed: Sequence[Value], names: Names, settings: Mapping[Column, Any]) -> Calendar:
        cells = dict(self._chosen.cells)
        if length := self._ends.get(PERIOD_LENGTH):
            # A fresh export of dated lines must fall into the same periods as the old one.
            origin = self._ends[FIRST_PLAN_FROM]
            cells = {PERIOD_LENGTH: length, START_DATE: Cell(moment_of(origin.value), origin.place)} | cells
        cells |= {setting: Cell(value, Place("", 1, 1)) for setting, value in settings.items()}
        return plan_calendar(listed, names, self._demands, self._heading, Chosen(cells), self._log)

    def _lists_the_end(self) -> bool:
        return _found(Listed(self._listed, self._names, None), self._ends[LAST_PERIOD].value) is not None

    def _typed(self, row: Column) -> str:
        value = self._ends[row].value
        return str(value) if isinstance(value, Duration) else text_of(value)

    def _position(self, calendar: Calendar, end: Column) -> int:
        value, place, *_ = self._ends[end]
        if (position := _found(calendar, value)) is None:
            cause = f"The {end.name} is {quoted(value)}, which is none of the periods."
            self._log.give_up(place, cause, f"Type one in the style of {calendar.labels[0]}.")
        return position


def _found(calendar: Calendar, value: Value) -> int | None:
    with suppress(CellError):
        return span.start if len(span := calendar.span(value)) == 1 else None
    return None


def _spell_as(calendar: Calendar, typed: Sequence[Value]) -> None:
    spelled = {_found(calendar, value): text_of(value) for value in reversed(typed) if _is_bare_month(value)}
    calendar.labels = tuple(spelled.get(position, label) for position, label in enumerate(calendar.labels))


def _has_year(value: Value) -> bool:
    return bool((moment := moment_of(value)) and moment.year)


def _is_bare_month(value: Value) -> bool:
    return bool(moment_of(value)) and not _has_year(value)


def _named(values: Sequence[Value]) -> Names:
    names = Names()
    for value in values:
        names.add(value)
    return names


def _extend(values: list[Value], names: Names, count: int) -> None:
    while len(values) < count:
        values.append(following(values))
        names.add(values[-1])
