"""All tables of a workbook, with their keys resolved to periods, suppliers and products."""

import hashlib
from collections import defaultdict

from xlsolver.workbook.cells import Cells
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables import listing
from xlsolver.workbook.reading.tables.keys import KeyReader
from xlsolver.workbook.reading.tables.listing import LISTS
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.reading.tables.lookup import Lookup, ReadEntry, single_value
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.tables.settings import read_settings
from xlsolver.workbook.reading.values.names import Names
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.keys import PERIOD, TIERS_OF
from xlsolver.workbook.schema.limits import MOST_OFFERS
from xlsolver.workbook.schema.needs import DEMAND
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.planning import PERIODS, SETTINGS
from xlsolver.workbook.schema.questions import HISTORY
from xlsolver.workbook.schema.supply import PRICES


class Tables:
    """Reading logs its problems and goes on, leaving out the rows whose keys it could not read."""

    def __init__(self, source: Cells) -> None:
        self.log = Log()
        self.names: dict[Key, Names] = defaultdict(Names, {TIERS_OF: listing.tiered_tables()})
        self.lookups: dict[tuple[Table, Column], Lookup] = {}
        self._loader = loader = Loader(source, self.names, self.log)
        self.ranges, self.unreadable, self.parse = loader.ranges, loader.unreadable, loader.parse
        self._rows: dict[Table, list[Row]] = {}
        self._groups: dict[Table, list[list[Row]]] = {}

        self.chosen = read_settings(self._load(SETTINGS), loader, self.log)
        listed = listing.list_periods(self.names[PERIOD], self._load(PERIODS), self.log)
        self._load_the_rest()
        self._check_presence()
        if listed:
            self.calendar = listing.listed_calendar(listed, self.names[PERIOD], self.chosen, self.log)
        else:
            self.calendar = listing.implied_calendar(
                self.rows(DEMAND) or self.rows(HISTORY), self.chosen, self.log
            )
        self._check_size()
        self._resolve(KeyReader(self.names, self.calendar, loader.number_format, self.log))

    def rows(self, table: Table) -> list[Row]:
        return self._rows[table]

    def groups(self, table: Table) -> list[list[Row]]:
        """The rows that have the same keys."""
        if table not in self._groups:
            groups: dict[tuple, list[Row]] = {}
            for row in self._rows[table]:
                groups.setdefault((row.periods, *row.scope.values()), []).append(row)
            self._groups[table] = list(groups.values())
        return self._groups[table]

    def lookup(self, table: Table, column: Column, read: ReadEntry | None = None) -> Lookup:
        """`read` makes one entry of the rows with the same keys; by default they must agree."""
        if (table, column) not in self.lookups:
            groups = self.groups(table) if read or column in self._loader.filled[table] else []
            entries = filter(None, map(read or single_value(column, self.log), groups))
            sizes = [len(self.names[key]) if key in LISTS else 0 for key in table.keys if key is not PERIOD]
            lookup = Lookup(column, entries, self.calendar.labels, sizes, self.log)
            lookup.checks_gaps &= table not in self.unreadable
            self.lookups[table, column] = lookup
        return self.lookups[table, column]

    def move(self, column: Column, source: Table, target: Table) -> None:
        """For a column that may stand in either table."""
        for row in self._rows[source]:
            if column in row.values:
                scope = {key: row.at(key) for key in target.keys}
                self._rows[target].append(Row(row.keys, {column: row.values[column]}, scope=scope))
                self._loader.filled[target].add(column)

    def fingerprint(self) -> str:
        """Of what the tables say, wherever they lie. Applications save 15 digits or 17, so fewer count."""
        digest = hashlib.sha256(ascii([self.names[key].spelled for key in LISTS]).encode())
        for table, rows in self._rows.items():
            for row in rows:
                said = [
                    f"{part.name}={cell.value:.12g}"
                    if type(cell.value) is float
                    else f"{part.name}={cell.value!a}"
                    for cells in (row.keys, row.values)
                    for part, cell in cells.items()
                ]
                digest.update(f"{table.name} {row.level} {','.join(said)}\n".encode())
        return digest.hexdigest()[:32]

    def _load(self, table: Table) -> list[Row]:
        """Gives all rows, but keeps only those that say something."""
        rows = self._loader.load(table)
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
        self._load(PRICES)
        for key in LISTS:
            if self.names[key].open:
                listing.add_quoted_names(self.names[key], key, self._rows[PRICES], self.log)
        for table in TABLES:
            if table not in self._rows:
                self._load(table)

    def _check_presence(self) -> None:
        for table in TABLES:
            if self._rows[table] or table in self.unreadable:
                continue
            needed = table.required and not (table is DEMAND and self._rows[HISTORY])
            area = self.ranges.get(table.name)
            near = None if area else self._loader.locator.near_miss(table)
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
        for table, rows in self._rows.items():
            if table not in (SETTINGS, PERIODS):
                self._rows[table] = keys.resolved(table, rows)
                if len(self._rows[table]) < len(rows):
                    self.unreadable.add(table)
