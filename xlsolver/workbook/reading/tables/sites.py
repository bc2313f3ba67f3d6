"""Keeps the rows of the site that is planned. With none chosen, all sites are pooled."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import Names, is_all, name_key, quoted, some_of, word_key
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.analyses import ACTUAL_DEMAND, HISTORY
from xlsolver.workbook.schema.lines import SITE
from xlsolver.workbook.schema.needs import DEMAND, ON_HAND, ON_ORDER, OPENING_STOCK, PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.planning import LOCKED_ORDERS, OWN_PLAN
from xlsolver.workbook.schema.sites import LISTED_SITE, SITE_ADDRESS, SITES
from xlsolver.workbook.schema.supply import UNIT_PRICE

Heading = Callable[[Table, Key | Column], tuple[str, Place] | None]

_OF_GOODS = (DEMAND, HISTORY, ON_HAND, ON_ORDER, PRODUCTS, ACTUAL_DEMAND, LOCKED_ORDERS, OWN_PLAN)
"""Their lines are goods in some place. Counted at every site, they would count several times."""
_QUALIFIERS = {column for table in TABLES for column in table.qualifiers} | {SITE}
_EVERY, _NONE, _ABOVE = "every site", "no site", "the site above"


class Sites:
    def __init__(self, rows: Mapping[Table, list[Row]], heading: Heading, log: Log) -> None:
        self._rows, self._heading, self._log = rows, heading, log
        self.of: dict[Row, Cell] = {
            row: cell for its in rows.values() for row in its if (cell := row.values.get(SITE)) and cell.value
        }
        self.tables = {table for table, its in rows.items() if any(map(self.of.__contains__, its))}
        """Those that name any site."""
        self.names, self.chosen, self.address = Names(), "", ""
        for name in self._listed():
            self.names.add(name)

    def _listed(self) -> Iterable[str]:
        """A stock export's Site may be a shelf, so it counts only where nothing else names a site."""
        if listed := [name for row in self._rows[SITES] if (name := row.get(LISTED_SITE))]:
            return listed
        for tables in ((DEMAND, HISTORY), (ON_HAND, PRODUCTS, ON_ORDER)):
            named = {
                self.of[row].value: None for table in tables for row in self._rows[table] if row in self.of
            }
            if names := [name for name in named if not is_all(name)]:
                return names
        return []

    def choose(self, site: str, place: Place | None) -> None:
        if site and not is_all(site):
            self._take(site, place)
        for table, rows in self._rows.items():
            if self.chosen and len(self.names) + bool(table in self.tables) > 1:
                rows[:] = self._of_chosen(table, rows)
            if table in self.tables and SITE not in (*table.columns, *table.qualifiers):
                for row in rows:
                    cell = row.values.pop(SITE, None)
                    row.marks += (cell and name_key(cell.value or ""),)
                rows[:] = [row for row in rows if row.values]

    def _take(self, site: str, place: Place | None) -> None:
        if (position := self.names.find(site)) is None:
            remedy = f"{self.names.suggestion(site)}The sites are {some_of(self.names.spelled, 12)}."
            if not self.names:
                remedy = "Give Demand or History a column Site, or plan with no site."
            self._log.give_up(place, f"{quoted(site)} is not a site.", remedy)
        self.chosen = self.names.spelled[position]
        listed = (row for row in self._rows[SITES] if self.names.find(row.get(LISTED_SITE) or "") == position)
        self.address = next(filter(None, (row.get(SITE_ADDRESS) for row in listed)), "")

    def _of_chosen(self, table: Table, rows: list[Row]) -> list[Row]:
        if table not in _OF_GOODS and not (table in self.tables and self._names_our_sites(table, rows)):
            return rows
        at = self._placed(table, rows)
        own = [row for row in rows if at[row] == self.chosen]
        for row in rows:
            if at[row] not in (self.chosen, _EVERY) and row in self.of:
                self._log.record("left out", table.name, self.of[row].place, "Rows", f"not for {self.chosen}")
        if not table.adds_up and not table.listed:
            _let_win(own, [row for row in rows if at[row] == _EVERY])
        return [row for row in rows if at[row] in (self.chosen, _EVERY) and row.values]

    def _names_our_sites(self, table: Table, rows: list[Row]) -> bool:
        """Beside a supplier or a price, a Location may well be the supplier's."""
        header, place = self._heading(table, SITE) or (SITE.name, rows[0].place)
        named = {self.of[row].value for row in rows if row in self.of}
        ours = {name for name in named if self.names.find(name) is not None}
        if not ours or word_key(header) == word_key(SITE.name):
            return bool(ours)
        options = ["yes", "no"] if all(is_all(name) for name in named - ours) else ["no", "yes"]
        text = f"Does {quoted(header)} in {table.name} say which of your sites a row is for?"
        return self._log.ask((SITE.name, table.name, header), table.name, [place], text, options) == "yes"

    def _placed(self, table: Table, rows: list[Row]) -> dict[Row, str]:
        """Each row's site, or every site, or none."""
        by_name: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            by_name[self.of[row].value if row in self.of else ""].append(row)
        is_ours = any(self.names.find(name) is not None for name in by_name)
        if not is_ours:
            by_name = {"": rows}
        at: dict[Row, str] = {}
        for name, same in by_name.items():
            position = self.names.find(name)
            site = (
                self._asked(table, name, same, is_ours) if position is None else self.names.spelled[position]
            )
            at |= dict.fromkeys(same, site)
        above = _NONE
        for row in rows:
            at[row] = above = above if at[row] == _ABOVE else at[row]
        return at

    def _asked(self, table: Table, name: str, rows: list[Row], others_have_one: bool) -> str:
        goods = [row for row in rows if table is not PRODUCTS or row.get(OPENING_STOCK)]
        if is_all(name) or not (name or (table in _OF_GOODS and goods and len(self.names) > 1)):
            return _EVERY
        if name:
            text = (
                f"{table.name} has rows for {quoted(name)}, which is none of your sites. Where do they count?"
            )
            options = [_NONE, *self.names.spelled]
        else:
            which = "Some rows" if others_have_one else "The rows"
            text = f"{which} of {table.name} name none of your sites. Where do they count?"
            text += " At every site, they count in full at each."
            options = [_EVERY, *[_ABOVE] * others_have_one, *self.names.spelled, _NONE]
        places = [self.of[row].place if row in self.of else row.place for row in goods or rows]
        return self._log.ask((SITE.name, table.name, name), table.name, places, text, options) or _NONE


def _let_win(own: list[Row], general: list[Row]) -> None:
    """What a site's own row says is taken off a row for every site that has the same keys."""

    def keys(row: Row) -> frozenset:
        return frozenset((key, name_key(cell.value)) for key, cell in row.keys.items() if cell.value)

    said: dict[frozenset, set[Column]] = defaultdict(set)
    for row in own:
        said[keys(row)].update(row.values)
    for row in general if said else ():
        columns = said.get(keys(row), set())
        # Tiers go together: a site's own price takes the place of them all.
        if UNIT_PRICE in columns & row.values.keys():
            row.values = {}
        for column in columns - _QUALIFIERS:
            row.values.pop(column, None)
