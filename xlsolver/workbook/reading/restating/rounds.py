"""Rounds of bidding: a bidder's later price for a line replaces its earlier one, and the rest stands."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.currencies import currency_in_format
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.keys import ARTICLE, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.quoting import ACTIVE, CONTENTS, CURRENCY, PER, UNIT, VALID_FROM, VALID_TO
from xlsolver.workbook.schema.supply import FROM_QUANTITY, LEAD_TIME, PACK_SIZE, PRICES, UNIT_PRICE
from xlsolver.workbook.schema.tenders import LAST_BID, ROUND

_LATER, _BOTH = "a later round", "read both"
Line = tuple[int | None, int | None]


def _line(row: Row) -> Line:
    return row.at(SUPPLIER), row.at(PRODUCT)


def _by_line(rows: Iterable[Row]) -> dict[Line, list[Row]]:
    lines = defaultdict(list)
    for row in rows:
        lines[_line(row)].append(row)
    return dict(lines)


def _round(row: Row) -> int:
    return max(int(row.get(ROUND) or 1), 1)


class Rounds:
    """Made before the prices are converted. `settle` follows once they are."""

    def __init__(self, tables: Tables, until: int | None) -> None:
        """Rounds after `until` are left out."""
        self._tables = tables
        self._number_lists_that_quote_again()
        rows = tables.rows(PRICES)
        if ROUND in tables.filled[PRICES]:
            rows = self._with_new_prices([row for row in rows if until is None or _round(row) <= until])
        self._numbers = sorted({_round(row) for row in rows}) if ROUND in tables.filled[PRICES] else [1]
        self.latest = max(self._numbers, default=1)
        self._withdrawn = [row for row in rows if self.latest > 1 and row.get(ACTIVE) is False]
        if self.latest > 1:
            for same in _by_line(row for row in rows if UNIT_PRICE in row.values).values():
                self._quote_as_before(sorted(same, key=_round))
        tables.keep(PRICES, rows)

    def settle(self, part_articles: Callable[[Tables], None]) -> None:
        """Each round's rows are sorted into articles by themselves, lest two rounds pass for two tiers."""
        tables, rows, held = self._tables, self._tables.rows(PRICES), list[Row]()
        if len(self._numbers) < 2:
            part_articles(tables)
            return
        for number in self._numbers:
            tables.keep(PRICES, (row for row in rows if _round(row) == number))
            part_articles(tables)
            earlier = _by_line(row for row in held if UNIT_PRICE in row.values)
            new = [*tables.rows(PRICES), *(row for row in self._withdrawn if _round(row) == number)]
            for line, later in _by_line(row for row in new if UNIT_PRICE in row.values).items():
                if line in earlier:
                    self._replace(earlier[line], later)
            held += tables.rows(PRICES)
        tables.keep(PRICES, held)

    def _replace(self, earlier: list[Row], later: list[Row]) -> None:
        """From the later round's first tier up. The earlier row's other terms, such as a minimum, stay."""
        articles = {row.at(ARTICLE) for row in earlier}
        for new in later:
            if new.at(ARTICLE) is None and len(articles) == 1:
                new.scope[ARTICLE] = next(iter(articles))
            elif new.at(ARTICLE) is None and "" in articles:
                new.scope[ARTICLE] = ""
            elif new.at(ARTICLE) is None and new.get(ACTIVE) is not False:
                cause = "The bidder has several articles of this product, and its new price names none."
                self._tables.log.refuse(new.values[UNIT_PRICE].place, cause, "Give the row its Article.")
        for old in earlier:
            if any(_replaces(new, old) for new in later):
                place = old.values.pop(UNIT_PRICE).place
                old.values.pop(FROM_QUANTITY, None)
                self._tables.log.record("left out", PRICES.name, place, "Price", "replaced by a later round")

    def _with_new_prices(self, rows: list[Row]) -> list[Row]:
        """A line that the bidder left blank keeps its earlier price, and so does a blank tier."""
        offers = {(_round(row), row.periods, *row.scope.values()) for row in rows if UNIT_PRICE in row.values}
        kept = []
        for row in rows:
            if UNIT_PRICE not in row.values and _round(row) > 1 and row.get(LAST_BID) is not None:
                if (_round(row), row.periods, *row.scope.values()) not in offers:
                    place = row.values[LAST_BID].place
                    self._tables.log.record("left out", PRICES.name, place, "No new price", "the last stands")
                    continue
                row.values[UNIT_PRICE] = row.values[LAST_BID]
            kept.append(row)
        return kept

    def _quote_as_before(self, rows: list[Row]) -> None:
        """A new price that names no currency or no unit is in those of the bidder's earlier one."""
        for new in rows:
            earlier = [
                old
                for old in rows
                if _round(old) < _round(new) and new.at(ARTICLE) in (None, old.at(ARTICLE))
            ]
            if not earlier:
                continue
            old, price = earlier[-1], new.values[UNIT_PRICE]
            taken: dict = {}
            if not self._currency(new) and (currency := self._currency(old)):
                taken[CURRENCY] = Cell(currency, old.values[UNIT_PRICE].place)
            if (
                not price.given.unit
                and new.values.keys().isdisjoint((PER, CONTENTS))
                and _may_match(old, new, UNIT)
            ):
                taken |= {
                    one: old.values[one]
                    for one in (UNIT, PER, CONTENTS)
                    if one in old.values and one not in new.values
                }
                if unit := old.values[UNIT_PRICE].given.unit:
                    taken[PER] = Cell(unit, old.values[UNIT_PRICE].place)
            new.values |= taken
            self._tables.filled[PRICES].update(taken)
            for column in taken:
                found = f"New price with no {column.name}"
                self._tables.log.record(
                    "conversion", PRICES.name, price.place, found, "as in the round before"
                )

    def _currency(self, row: Row) -> str:
        price = row.values[UNIT_PRICE]
        shown = currency_in_format(self._tables.loader.number_format(price.place))
        return price.given.currency or row.get(CURRENCY) or shown or ""

    def _number_lists_that_quote_again(self) -> None:
        """One bidder's own list, with other prices for the same things than a sheet of many bidders has."""
        tables = self._tables
        if sum(name.startswith(PRICES.name) for name in tables.ranges) < 2:
            return
        sheets = defaultdict(list)
        for row in tables.rows(PRICES):
            if UNIT_PRICE in row.values and ROUND not in row.values:
                sheets[row.values[UNIT_PRICE].place.sheet].append(row)
        bidders = {sheet: {row.at(SUPPLIER) for row in rows} for sheet, rows in sheets.items()}
        first = _by_line(row for sheet, rows in sheets.items() if len(bidders[sheet]) > 1 for row in rows)
        for sheet, rows in sheets.items():
            clashes = [
                (old, new)
                for new in (rows if len(bidders[sheet]) == 1 else ())
                for old in first.get(_line(new), ())
                if _clashes(old, new)
            ]
            if clashes and self._is_later(sheet, clashes):
                for row in rows:
                    row.values[ROUND] = Cell(2, row.values[UNIT_PRICE].place)
                tables.filled[PRICES].add(ROUND)

    def _is_later(self, sheet: str, clashes: list[tuple[Row, Row]]) -> bool:
        old, new = clashes[0]
        who, before = (
            self._tables.names[SUPPLIER].spelled[new.at(SUPPLIER) or 0],
            old.values[UNIT_PRICE].place.sheet,
        )
        text = (
            f'On the sheet "{sheet}", {who} has other prices for {len(clashes):,} of its lines'
            f' than on "{before}". Is that a later round, which replaces them?'
        )
        places = [row.values[UNIT_PRICE].place for _, row in clashes]
        return self._tables.log.ask(("round", who), PRICES.name, places, text, (_LATER, _BOTH)) == _LATER


def _start(row: Row) -> float:
    return max(row.get(FROM_QUANTITY) or 0.0, 1.0)


def _replaces(new: Row, old: Row) -> bool:
    covers = new.periods.start <= old.periods.start and old.periods.stop <= new.periods.stop
    return (
        covers
        and new.at(ARTICLE) in (None, old.at(ARTICLE))
        and (_start(new) <= _start(old) or bool(old.level))
    )


def _may_match(old: Row, new: Row, column: Column) -> bool:
    values = [
        getattr(cell.value, "key", cell.value) for row in (old, new) if (cell := row.values.get(column))
    ]
    return len(values) < 2 or values[0] == values[1]


def _clashes(old: Row, new: Row) -> bool:
    """They could be neither two tiers, two articles nor two spells of one offer."""
    return (
        (old.periods, old.at(ARTICLE), _start(old), old.level)
        == (new.periods, new.at(ARTICLE), _start(new), new.level)
        and old.get(UNIT_PRICE) != new.get(UNIT_PRICE)
        and all(old.get(column) == new.get(column) for column in (VALID_FROM, VALID_TO))
        and all(_may_match(old, new, column) for column in (UNIT, PACK_SIZE, LEAD_TIME))
    )
