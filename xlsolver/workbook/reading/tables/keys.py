"""From a row's key cells to the periods, supplier and product that they mean."""

from collections import defaultdict
from collections.abc import Callable, Mapping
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
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT
from xlsolver.workbook.schema.needs import ON_ORDER
from xlsolver.workbook.schema.parts import Key, Table
from xlsolver.workbook.schema.planning import EACH, RULES
from xlsolver.workbook.schema.supply import PRICES


def is_each(value: Value) -> bool:
    return name_key(value) == name_key(EACH)


class KeyReader:
    def __init__(
        self, names: Mapping[Key, Names], calendar: Calendar, number_format: Callable[[Place], str], log: Log
    ) -> None:
        self.names, self.calendar, self.number_format, self.log = names, calendar, number_format, log
        self.with_dated_lines: set[Table] = set()
        """Tables with a day that lies inside a period."""

    def resolved(self, table: Table, rows: list[Row]) -> list[Row]:
        """The rows whose keys can all be read, with their periods and scope filled in."""
        known: dict[Key, dict[Value, Any]] = defaultdict(dict)
        everything, kept = dict.fromkeys(key for key in table.all_keys if key is not PERIOD), []
        for row in rows:
            meant, is_sound = everything.copy(), True
            for key, cell in row.keys.items():
                value, by_value = cell.value, known[key]
                try:
                    if value not in by_value and value is not None:
                        by_value[value] = self._meant(table, key, cell)
                    if key is PERIOD and type(value) is datetime:
                        self._refuse_mangled_band(cell)
                except CellError as error:
                    self.log.refuse(cell.place, error.cause, error.remedy)
                    value = None
                if value is None:
                    is_sound = False
                else:
                    meant[key] = by_value[value]
            if is_sound:
                row.periods, row.scope = meant.pop(PERIOD, None) or EVERY_PERIOD, meant
                kept.append(row)
        if ARTICLE in table.more_keys and table is not PRICES and len(self.names[ARTICLE]):
            self._keep_articles_named_as_products(kept)
        return kept

    def _keep_articles_named_as_products(self, rows: list[Row]) -> None:
        """An article's code may stand for its product, but an order for it is for that article alone."""
        articles = self.names[ARTICLE]
        for row in (row for row in rows if PRODUCT in row.keys and ARTICLE not in row.keys):
            value = row.keys[PRODUCT].value
            position = articles.find(value)
            if position is not None and self.names[PRODUCT].find_first_name(value) is None:
                row.scope[ARTICLE] = articles.spelled[position]

    def _meant(self, table: Table, key: Key, cell: Cell) -> Any:
        """A range of periods, a position or a name; None for all."""
        value, names = cell.value, self.names[key]
        refuse_fault(value)
        position = None if key is PERIOD else names.find(value)
        if position is None and (is_all(value) or (table is RULES and (key is PRODUCT or is_each(value)))):
            # A rule's Product may be a group, which is looked up with the rule.
            return None
        if key is PERIOD:
            return self._span(table, cell)
        if position is None:
            if not names.open:
                raise unknown(key, value, names)
            position = names.add(value)
        return position if key in LISTS else names.spelled[position]

    def _span(self, table: Table, cell: Cell) -> range:
        self._refuse_mangled_band(cell)
        span, labels = self._span_or_day(table, cell), self.calendar.labels
        if span.stop <= 0 and table is ON_ORDER and len(span) == 1:
            return span  # Whether it is overdue or has come is settled with the open orders.
        if span.stop <= 0 and self.calendar.past:
            self.log.record("left out", table.name, cell.place, "Rows for earlier periods", "they are past")
        elif span.start >= len(labels) or span.stop <= 0:
            end = "the Last period on the sheet This period" if self.calendar.past else "the setting Periods"
            self.log.record("left out", table.name, cell.place, "Rows for other periods", "outside the plan")
            self.log.warn(
                cell.place,
                f"Period {text_of(cell.value)} lies outside the plan, so {table.name} is not used for it.",
                f"The plan covers {labels[0]} to {labels[-1]}; {end} can change that.",
            )
        return span

    def _span_or_day(self, table: Table, cell: Cell) -> range:
        try:
            return self.calendar.span(cell.value)
        except CellError:
            moment = moment_of(cell.value)
            position = self.calendar.holding(moment) if moment and moment.year and table.adds_up else None
            # A month says nothing of the weeks in it.
            if position is None or not moment or (not moment.day and (self.calendar.days or 0) < 28):
                raise
        self.with_dated_lines.add(table)
        return range(position, position + 1)

    def _refuse_mangled_band(self, cell: Cell) -> None:
        """Excel shows a band that it took for a date as day and month alone: 4-Jan."""
        moment = moment_of(cell.value)
        if moment and moment.day and not self.calendar.lists(cell.value):
            shown = self.number_format(cell.place) if isinstance(cell.value, datetime) else ""
            if not moment.year or (format_shows(shown, "d") and not format_shows(shown, "y")):
                raise mangled_band(cell.value)


def unknown(key: Key, value: Value, names: Names) -> CellError:
    if key not in LISTS:
        remedy = f"{names.suggestion(value)}Use one of: {', '.join(names.spelled)}."
        return CellError(f"{quoted(value)} is not a table with tiers.", remedy)
    if names.is_shared(value):
        return CellError(
            f"{quoted(value)} stands for several {key.name.lower()}s.",
            "Name the one that is meant by its code.",
        )
    return CellError(
        f"{quoted(value)} is an unknown {key.name.lower()}: it is not in {names.home}.",
        f"{names.suggestion(value)}Correct it, or add it to {names.home}.",
    )
