"""All tables of a workbook, with their keys resolved to periods, suppliers and products."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import Any

from xlsolver.workbook.cells import Cells, Place
from xlsolver.workbook.reading.tables import listing
from xlsolver.workbook.reading.tables.carrying_on import carried_on
from xlsolver.workbook.reading.tables.horizon import Horizon
from xlsolver.workbook.reading.tables.keys import KeyReader
from xlsolver.workbook.reading.tables.listing import LISTS
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.reading.tables.lookup import Lookup, ReadEntry, single_value
from xlsolver.workbook.reading.tables.made_goods import MadeGoods
from xlsolver.workbook.reading.tables.matches import Matches, lines_of
from xlsolver.workbook.reading.tables.name_questions import join_twin_suppliers, with_names_settled
from xlsolver.workbook.reading.tables.outstanding import net_of_receipts
from xlsolver.workbook.reading.tables.past_names import known_history
from xlsolver.workbook.reading.tables.rolled import Rolled
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.tables.settings import read_settings
from xlsolver.workbook.reading.tables.sites import Sites
from xlsolver.workbook.reading.tables.wanted import Wanted, named_by_descriptions
from xlsolver.workbook.reading.tables.years import give_years
from xlsolver.workbook.reading.values.durations import Duration
from xlsolver.workbook.reading.values.given import PLAIN, Given
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.values.periods import EVERY_PERIOD
from xlsolver.workbook.record import LAST_PLAN, read_record
from xlsolver.workbook.schema import HOMES, TABLES, keys_of
from xlsolver.workbook.schema.analyses import HISTORY
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.limits import MOST_OFFERS
from xlsolver.workbook.schema.matching import DESCRIPTION, MATCHES
from xlsolver.workbook.schema.needs import DEMAND, ON_ORDER, PRODUCTS, QUANTITY_ON_ORDER
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.planning import COLUMNS, PERIODS, SETTINGS
from xlsolver.workbook.schema.recipes import COMPONENT, PARENT, RECIPES
from xlsolver.workbook.schema.settings import PLANNED_SITE
from xlsolver.workbook.schema.supply import PRICES


class Tables:
    """Reading logs its problems and goes on, leaving out the rows whose keys it could not read."""

    def __init__(self, loader: Loader, site: str | None = None) -> None:
        """`site` wins over the setting. An empty one pools all sites."""
        self.loader, self.log, self.names, source = loader, loader.log, loader.names, loader.source
        self.lookups: dict[Column, Lookup] = {}
        self.ranges, self.unreadable, self.filled = loader.ranges, loader.unreadable, loader.filled
        self.uncounted = loader.uncounted
        self._rows: dict[Table, list[Row]] = {COLUMNS: []}
        self._groups: dict[tuple[Table, tuple[Key, ...]], list[list[Row]]] = {}

        told = loader.detector.follow(row.values for row in loader.load(COLUMNS))
        self.chosen = read_settings(self._load(SETTINGS), loader, self.log)
        listed = listing.list_periods(self.names[PERIOD], self._load(PERIODS), self.log)
        self.rolled = Rolled(source, loader.parse, self.log)
        self.ranges |= self.rolled.ranges
        self.horizon = Horizon(self.rolled, listed, self.names[PERIOD], self.chosen, self.log)
        self._load_the_rest()
        self.sites = Sites(self._rows, self.heading, self.log)
        net_of_receipts(self._rows[ON_ORDER], self.heading(ON_ORDER, QUANTITY_ON_ORDER), self.log)
        self.filled[ON_ORDER] = {column for row in self._rows[ON_ORDER] for column in row.values}
        self._check_presence()
        self._choose_site(source, site)
        self.with_values = tuple(
            table for table in TABLES if self._rows[table] or (table is COLUMNS and told)
        )
        demands = self.rows(DEMAND) or self.rows(HISTORY)
        heading = (self.heading(PERIODS, PERIOD) or self.heading(DEMAND, PERIOD) or ("",))[0]
        self.calendar = self.horizon.planned(demands, heading)
        self._check_size()
        self._rows[HISTORY], self.other_history = known_history(self._rows[HISTORY], self.names, self.log)
        keys = KeyReader(self.names, self.calendar, loader.number_format, self.log)
        self._resolve(keys)
        self.with_dated_lines = keys.with_dated_lines
        self._show_names_as_demand_does()
        self.fingerprint = self._fingerprint()
        self.wordings = self._wordings()
        """The suppliers' own words for their lines, by supplier, product and article."""

    def rows(self, table: Table) -> list[Row]:
        return self._rows[table]

    def keep(self, table: Table, rows: Iterable[Row]) -> None:
        """Puts these in place of the table's rows. Only before any of its terms is looked up."""
        self._rows[table] = list(rows)

    def heading(self, table: Table, part: Key | Column) -> tuple[str, Place] | None:
        """As typed, and where."""
        for layout in self.loader.layouts[table]:
            if column := layout.column_of(part):
                return column.header, layout.place_of(column.column)
        return None

    def groups(self, table: Table, keys: tuple[Key, ...] = ()) -> list[list[Row]]:
        """The rows that have the same keys: the table's, or those of one of its terms."""
        keys = keys or table.all_keys
        if (table, keys) not in self._groups:
            scope, groups = [key for key in keys if key is not PERIOD], defaultdict(list)
            for row in self._rows[table]:
                if list(row.scope) != scope or (PERIOD not in keys and row.periods is not EVERY_PERIOD):
                    row = self._projected(row, keys)
                groups[row.periods, *row.scope.values()].append(row)
            self._groups[table, keys] = list(groups.values())
        return self._groups[table, keys]

    def lookup(self, column: Column, read: ReadEntry | None = None) -> Lookup:
        """`read` makes one entry of the rows with the same keys; by default they must agree."""
        if column not in self.lookups:
            table, keys = HOMES[column], keys_of(column)
            groups = self.groups(table, keys) if read or column in self.filled[table] else []
            entries = filter(None, map(read or single_value(column, self.log), groups))
            sizes = {key: len(self.names[key]) if key in LISTS else 0 for key in keys if key is not PERIOD}
            lookup = Lookup(
                column,
                carried_on(entries, column, self.calendar, self.log),
                self.calendar.labels,
                sizes,
                self.log,
            )
            lookup.checks_gaps &= table not in self.unreadable
            self.lookups[column] = lookup
        return self.lookups[column]

    def _projected(self, row: Row, keys: tuple[Key, ...]) -> Row:
        """A key that the term does not go by is dropped, so rows that differ only in it must agree."""
        scope = {key: row.at(key) for key in keys if key is not PERIOD}
        dropped = [key for key in LISTS if key not in keys and row.at(key) is not None]
        kept = [key for key in LISTS if key in keys]
        if dropped and kept and all(scope[key] is None and len(self.names[key]) > 1 for key in kept):
            for column in (column for column in row.values if column in HOMES and keys_of(column) == keys):
                cause = f"{column.name} goes by {kept[0].name.lower()}, not by {dropped[0].name.lower()}."
                self.log.refuse(
                    row.values[column].place, cause, f"Name the {kept[0].name.lower()}, or move it."
                )
        return replace(row, scope=scope, periods=row.periods if PERIOD in keys else EVERY_PERIOD)

    def _wordings(self) -> dict[tuple[int | None, int | None, str], str]:
        matched = {row.place: one.line.wording for one in self.matches.applied for row in one.line.rows}
        return {
            (row.at(SUPPLIER), row.at(PRODUCT), row.at(ARTICLE) or ""): wording
            for row in (self._rows[PRICES] if matched or DESCRIPTION in self.filled[PRICES] else ())
            if (wording := row.get(DESCRIPTION) or matched.get(row.place))
        }

    def _fingerprint(self) -> str:
        """Of what the tables say, wherever they lie. Applications save 15 digits or 17, so fewer count."""
        digest = hashlib.sha256(ascii([self.names[key].spelled for key in LISTS]).encode())
        for table, rows in (self._rows | self.rolled.rows).items():
            lines = [f"{table.name} {row.level} {_said(row)}\n" for row in rows if not _only_labels(row)]
            digest.update("".join(lines).encode())
        return digest.hexdigest()[:32]

    def _load(self, table: Table) -> list[Row]:
        """Gives all rows, but keeps only those that say something."""
        rows = self.loader.load(table)
        if DESCRIPTION in self.filled[table]:
            self.loader.second_names[PRODUCT] += named_by_descriptions(rows, self.names[PRODUCT])
        self._rows[table] = [row for row in rows if row.values or table is PERIODS]
        if table is PRICES and self._rows[table]:
            for row in rows:
                if not row.values and len(row.keys) > 1:
                    self.log.warn(row.place, "This row has no price.", "Type one, or delete the row.")
        return rows

    def _load_the_rest(self) -> None:
        """The names come first: appendix form cannot be read without them."""
        for key, table in LISTS.items():
            listing.list_names(self.names[key], key, self._load(table))
            seconds = self.loader.second_names.pop(key, [])
            listing.add_second_names(self.names[key], seconds)
        self.wanted = Wanted(self.names[PRODUCT], self._rows[PRODUCTS], seconds)
        self._load(PRICES)
        self.matches = Matches(self._load(MATCHES), self.log)
        others = {text_of(a): text_of(b) for a, b in self.loader.second_names.get(PRODUCT, [])}
        left_out = self._match_lines(others)
        prices = self._rows[PRICES] = [row for row in self._rows[PRICES] if row not in left_out]
        if left_out and not prices:
            self.unreadable.add(PRICES)
            cause = "No line of Prices is confirmed as one of your products."
            self.log.refuse(
                self.matches.stored[0].place, cause, "Type yes under Confirmed where it is right."
            )
        join_twin_suppliers(prices, self.names[SUPPLIER], self.log)
        for key in LISTS:
            listing.add_quoted_names(self.names[key], key, prices, self.log)
            listing.add_second_names(self.names[key], self.loader.second_names.pop(key, []))
        articles = (
            (row.keys[PRODUCT], row.keys[ARTICLE])
            for row in prices
            if ARTICLE in row.keys and PRODUCT in row.keys
        )
        listing.add_second_names(
            self.names[PRODUCT], {(a.value, b.value) for a, b in articles if a.value is not None}
        )
        listing.add_second_names(self.names[PRODUCT], self.matches.their_names)
        made = MadeGoods(self.loader.on_trial(RECIPES), self.names[PRODUCT])
        for table in TABLES:
            if table not in self._rows and table is not RECIPES:
                self._load(table)
        self._rows[RECIPES] = made.recipes_in_use(self._rows, lambda: self._load(RECIPES))
        self._want_what_is_needed()
        self.matches.wait_for_strangers(prices, self.wanted.names, self.names[PRODUCT], others)

    def _match_lines(self, second_names: Mapping[str, str]) -> set[Row]:
        """Gives the rows of Prices that are to be left out."""
        lines = lines_of(self._rows[PRICES], second_names) if self.matches else []
        return self.matches.settle(lines, self.names[PRODUCT])

    def _want_what_is_needed(self) -> None:
        for table in (DEMAND, HISTORY):
            rows = self._rows[table] if table in self._rows else self._load(table)
            self.wanted.add_needed(cell.value for cell in listing.naming_cells(rows, PRODUCT))
        recipes = self._rows.get(RECIPES, [])
        self.wanted.add_needed(cell.value for cell in listing.naming_cells(recipes, COMPONENT))
        self.wanted.leave_out(cell.value for cell in listing.naming_cells(recipes, PARENT))

    def _choose_site(self, source: Cells, asked: str | None) -> None:
        """A rolled workbook carries the stock and the orders of the site that it was rolled for."""
        cell = self.chosen.cells.get(PLANNED_SITE) if asked is None else None
        site, place = (cell.value, cell.place) if cell else (asked, None)
        if self.rolled and self.sites.names and (last := read_record(source, LAST_PLAN)):
            if site is not None and self.sites.names.find(site) != self.sites.names.find(last.site):
                cause = f"This workbook carries on the plan of {last.site or 'all sites together'}."
                remedy = "For another site, solve the earlier workbook for that one, and roll it."
                self.log.give_up(place, cause, remedy)
            site = last.site
        self.sites.choose(site or "", place)

    def _show_names_as_demand_does(self) -> None:
        """Of a product's name and its ID, the results show the one that the buyer uses."""
        names = self.names[PRODUCT]
        for cell in listing.naming_cells(self._rows[DEMAND], PRODUCT):
            is_second = (
                names.find_first_name(cell.value) is None and self.names[ARTICLE].find(cell.value) is None
            )
            if is_second and (position := names.find(cell.value)) is not None:
                names.spelled[position] = text_of(cell.value)

    def _check_presence(self) -> None:
        for table in TABLES:
            if self._rows[table] or table in self.unreadable:
                continue
            needed = table.required and not (table is DEMAND and self._rows[HISTORY])
            area = self.ranges.get(table.name)
            near = None if area else self.loader.locator.near_miss(table)
            if needed and area:
                self.log.refuse(area.corner, f"The table {table.name} is empty.", "Fill it in.")
            elif needed:
                hint = f'Did you mean "{near}" to be it? ' if near else ""
                remedy = f'{hint}Name a range, an Excel table or a sheet "{table.name}".'
                self.log.refuse(None, f"The table {table.name} is missing.", remedy)
            elif near:
                cause = f'"{near}" is not read, as no table has that name.'
                self.log.warn(None, cause, f'Did you mean "{table.name}"? If so, rename it.')

    def _check_size(self) -> None:
        for key, table in LISTS.items():
            if len(self.calendar.labels) * len(self.names[key]) > MOST_OFFERS:
                area = self.ranges.get(table.name) or self.ranges.get(PRICES.name)
                cause = f"Periods times {key.name.lower()}s is past the limit of {MOST_OFFERS:,}."
                self.log.give_up(area.corner if area else None, cause, "Plan fewer at once.")

    def _resolve(self, keys: KeyReader) -> None:
        start = self.calendar.starts[0] if self.calendar.starts else date.today()
        for table, rows in self._rows.items():
            if table not in (SETTINGS, PERIODS):
                rows = with_names_settled(table, rows, self.names, self.log)
                give_years(table, rows, self.filled[table], start, self.log)
                self._rows[table] = keys.resolved(table, rows)
                if len(self._rows[table]) < len(rows):
                    self.unreadable.add(table)


def _only_labels(row: Row) -> bool:
    return bool(row.values) and all(column.is_label for column in row.values)


def _said(row: Row) -> str:
    """Solved workbooks keep their fingerprint, so what format 1 could say must go on reading the same."""
    words = [
        f"{part.name}={cell[0]:.12g}"
        if type(cell[0]) is float and cell[2] is PLAIN
        else _cell_said(part, cell[0], cell[2])
        for cells in (row.keys, row.values)
        for part, cell in cells.items()
        if not (isinstance(part, Column) and part.is_label)
    ]
    return ",".join(words)


@lru_cache(maxsize=16_384, typed=True)
def _cell_said(part: Key | Column, value: Any, given: Given) -> str:
    value = round(value.amount) if isinstance(value, Duration) and not value.unit else value
    said = f"{part.name}={value:.12g}" if type(value) is float else f"{part.name}={value!a}"
    return f"{said} {given[1:4]!a}" if given.unit or given.time or given.currency else said
