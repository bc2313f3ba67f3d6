"""From a row's key cells to the periods, supplier and product that they mean."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.listing import LISTS
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.dates import moment_of
from xlsolver.workbook.reading.values.names import Names, is_all, name_key, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell, format_shows, refuse_fault
from xlsolver.workbook.reading.values.periods import EVERY_PERIOD, Calendar, mangled_band
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.parts import Key, Table
from xlsolver.workbook.schema.planning import EACH, RULES


def is_each(value: Value) -> bool:
    return name_key(value) == name_key(EACH)


@dataclass(frozen=True)
class KeyReader:
    names: Mapping[Key, Names]
    calendar: Calendar
    number_format: Callable[[Place], str]
    log: Log

    def resolved(self, table: Table, rows: list[Row]) -> list[Row]:
        """The rows whose keys can all be read, with their periods and scope filled in."""
        known: dict[tuple[Key, Value], Any] = {}
        scope_keys, kept = [key for key in table.keys if key is not PERIOD], []
        for row in rows:
            meant = {}
            for key, cell in row.keys.items():
                try:
                    if (key, cell.value) not in known and cell.value is not None:
                        known[key, cell.value] = self._meant(table, key, cell)
                    if key is PERIOD and isinstance(cell.value, datetime):
                        self._refuse_mangled_band(cell)
                except CellError as error:
                    self.log.refuse(cell.place, error.cause, error.remedy)
                    continue
                if cell.value is not None:
                    meant[key] = known[key, cell.value]
            if len(meant) == len(row.keys):
                row.periods = meant.get(PERIOD) or EVERY_PERIOD
                row.scope = {key: meant.get(key) for key in scope_keys}
                kept.append(row)
        return kept

    def _meant(self, table: Table, key: Key, cell: Cell) -> Any:
        """A range of periods, a position or a name; None for all."""
        value, names = cell.value, self.names[key]
        refuse_fault(value)
        position = None if key is PERIOD else names.find(value)
        if position is None and (is_all(value) or (table is RULES and is_each(value))):
            return None
        if key is PERIOD:
            return self._span(table, cell)
        if position is None:
            if not names.open:
                raise _unknown(key, value, names)
            position = names.add(value)
        return position if key in LISTS else names.spelled[position]

    def _span(self, table: Table, cell: Cell) -> range:
        self._refuse_mangled_band(cell)
        span, labels = self.calendar.span(cell.value), self.calendar.labels
        if span.start >= len(labels) or span.stop <= 0:
            self.log.warn(
                cell.place,
                f"Period {text_of(cell.value)} lies outside the plan, so {table.name} is not used for it.",
                f"The plan covers {labels[0]} to {labels[-1]}; the setting Periods can change that.",
            )
        return span

    def _refuse_mangled_band(self, cell: Cell) -> None:
        """Excel shows a band that it took for a date as day and month alone: 4-Jan."""
        moment = moment_of(cell.value)
        if moment and moment.day and not self.calendar.lists(cell.value):
            shown = self.number_format(cell.place) if isinstance(cell.value, datetime) else ""
            if not moment.year or (format_shows(shown, "d") and not format_shows(shown, "y")):
                raise mangled_band(cell.value)


def _unknown(key: Key, value: Value, names: Names) -> CellError:
    if key not in LISTS:
        remedy = f"{names.suggestion(value)}Use one of: {', '.join(names.spelled)}."
        return CellError(f"{quoted(value)} is not a table with tiers.", remedy)
    return CellError(
        f"{quoted(value)} is an unknown {key.name.lower()}: it is not in {names.home}.",
        f"{names.suggestion(value)}Correct it, or add it to {names.home}.",
    )
