"""Gives each confirmed line of a supplier's list our product's name, and keeps the unconfirmed ones out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from xlsolver.records.matching.names import Item
from xlsolver.records.matching.packs import read_pack
from xlsolver.records.matching.suggesting import is_another_thing
from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.listing import is_name, naming_cells
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.measures import measure_of
from xlsolver.workbook.reading.values.names import Names, loose_key, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.units import Unit
from xlsolver.workbook.schema import matching
from xlsolver.workbook.schema.keys import ARTICLE, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.matching import BARCODE, DESCRIPTION, MAKERS_NUMBER, MATCHES
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.quoting import CONTENTS, UNIT
from xlsolver.workbook.schema.supply import PACK_SIZE, UNIT_PRICE

_ANY_DIMENSION = ("weight", "volume", "length", "area")
_STILL, _ANOTHER = "yes", "no, leave it out"


@dataclass(eq=False)
class ListLine:
    """One thing that a supplier sells, with its rows of Prices: one for each tier or period."""

    supplier: str
    article: str
    wording: str
    listed_pack: str
    """From a column of its own."""
    name: str
    """What stands under Product."""
    codes: tuple[str, ...]
    place: Place
    rows: list[Row] = field(default_factory=list)

    @cached_property
    def pack(self) -> str:
        return self.listed_pack or pack_in(self.wording)

    @property
    def item(self) -> Item:
        return Item(self.wording, self.codes, self.supplier, self.listed_pack)

    @property
    def in_words(self) -> str:
        code = f" ({self.article})" if self.article and self.article != self.wording else ""
        return f"{quoted(self.wording)}{code}{f' from {self.supplier}' if self.supplier else ''}"


@dataclass(eq=False)
class Match:
    """A row of Matches."""

    supplier: str
    article: str
    wording: str
    product: str
    place: Place
    confirmed: bool | None = None
    contents: Unit | None = None
    unit: str = ""
    pack: str = ""
    suggested: str = ""
    note: Value | None = None


class Found(NamedTuple):
    line: ListLine
    match: Match


def pack_in(wording: str) -> str:
    return read_pack(wording, measure_of).text or read_pack(wording, measure_of, _ANY_DIMENSION).text


def sized_multiple(row: Row) -> str:
    """A Pack size with a unit, such as 16kg. In a wholesale list it is most often what the price is for."""
    cell = row.values.get(PACK_SIZE)
    return f"{cell.value:g}{cell.given.unit.text}" if cell and cell.value and cell.given.unit else ""


def _text(row: Row, key: Key) -> str:
    cell = row.keys.get(key)
    return text_of(cell.value) if cell and is_name(cell.value) else ""


def lines_of(rows: Iterable[Row], second_names: Mapping[str, str]) -> list[ListLine]:
    """`second_names` has the other column's text, where two name the product."""
    lines: dict[tuple[str, ...], ListLine] = {}
    above: ListLine | None = None
    for row in rows:
        name, article, described = _text(row, PRODUCT), _text(row, ARTICLE), row.get(DESCRIPTION) or ""
        supplier, cell = _text(row, SUPPLIER), row.keys.get(PRODUCT)
        is_continued = (
            above and (above.supplier, above.name) == (supplier, name) and not (article or described)
        )
        if above and is_continued and (cell.place == above.place if cell else UNIT_PRICE in row.values):
            above.rows.append(row)
            continue
        cell = cell or row.keys.get(ARTICLE) or row.values.get(DESCRIPTION)
        if not cell or not (name or article or described) or (PRODUCT in row.keys and not name):
            above = None
            continue
        second = "" if described else second_names.get(name, "")
        names = sorted(filter(None, dict.fromkeys((name, second))), key=_letters)
        wording = described or (names.pop() if names else article)
        codes = (article, *(one for one in names if one != wording))
        article = next(filter(None, codes), "")
        pack = " of ".join(unit.text for unit in (row.get(UNIT), row.get(CONTENTS)) if unit)
        pack = pack or sized_multiple(row)
        key = (supplier, loose_key(article or wording), pack)
        if key not in lines:
            known = filter(None, (*codes, row.get(BARCODE), row.get(MAKERS_NUMBER)))
            lines[key] = ListLine(
                supplier, article, wording, pack, name, tuple(known) or (wording,), cell.place
            )
        above = lines[key]
        above.rows.append(row)
    return [line for line in lines.values() if any(UNIT_PRICE in row.values for row in line.rows)]


def _letters(text: str) -> int:
    return sum(map(str.isalpha, text))


class Matches:
    """False where the workbook has none."""

    def __init__(self, rows: Sequence[Row], log: Log) -> None:
        self._log = log
        self.stored = [match for row in rows if (match := _match_in(row)).article or match.wording]
        self.is_damaged = any(row.is_damaged for row in rows)
        self.applied: list[Found] = []
        """The lines that are offers by a match."""
        self.waiting: list[ListLine] = []
        """Those that are left out, and that the buyer has not turned down."""
        self.suggested: dict[ListLine, str] = {}
        """The product, if any, that Matches has for such a line."""

    def __bool__(self) -> bool:
        return bool(self.stored)

    def remembered(self, lines: Sequence[ListLine]) -> dict[ListLine, Match]:
        """By the supplier's code, or else by the wording. Of one code's packs, each has its own row."""
        if not self.stored:
            return {}
        by_key: dict[tuple[str, str, str], list[Match]] = defaultdict(list)
        for match in self.stored:
            article = loose_key(match.article)
            by_key[loose_key(match.supplier), article, "" if article else loose_key(match.wording)].append(
                match
            )
        candidates = {line: next(filter(None, map(by_key.get, _keys(line))), []) for line in lines}
        found = {}
        for line, matches in candidates.items():
            if same := [
                one for one in matches if not one.pack or loose_key(one.pack) == loose_key(line.pack)
            ]:
                found[line] = self._agreed(same)
        taken = set(found.values())
        for line, matches in candidates.items():
            if line not in found and (free := [one for one in matches if one not in taken]):
                found[line] = free[0]
        return found

    def _agreed(self, same: list[Match]) -> Match:
        first, *others = [one for one in same if one.confirmed is not None] or same[:1]
        for other in others:
            said = [(one.confirmed, loose_key(one.product), one.contents) for one in (first, other)]
            if said[0] != said[1]:
                cause = f"This row and {first.place} conflict: they match the same line in different ways."
                self._log.refuse(other.place, cause, "Delete or correct one of the two.")
        return first

    def settle(self, lines: Sequence[ListLine], products: Names) -> set[Row]:
        """Names the confirmed lines' products, and gives the rows that are to be left out."""
        remembered, left_out = self.remembered(lines), set()
        matched = {loose_key(match.supplier) for match in self.stored}
        for line in lines:
            match, is_ours = remembered.get(line), line.name and products.find(line.name) is not None
            if match and match.confirmed and match.product and self._is_still_so(line, match):
                self.apply(line, match)
            elif match and match.confirmed is not None and (match.product or not match.confirmed):
                left_out.update(line.rows)
            elif not is_ours and (match or (not products.open and loose_key(line.supplier) in matched)):
                left_out.update(line.rows)
                self.waiting.append(line)
                self.suggested.update({line: match.product} if match else {})
        for row in left_out:
            self._log.record("left out", MATCHES.name, row.place, "Suppliers' lines", "not confirmed")
        return left_out

    def wait_for_strangers(
        self, prices: Sequence[Row], wanted: Names, names: Names, second_names: Mapping[str, str]
    ) -> None:
        """They stay in Prices, as products that nobody needs."""
        ours = {*map(names.find, wanted.spelled), *(names.find(one.match.product) for one in self.applied)}
        named = (cell.value for cell in naming_cells(prices, PRODUCT))
        if strangers := {name for name in named if names.find(name) is None or names.find(name) not in ours}:
            rows = (row for row in prices if PRODUCT in row.keys and row.keys[PRODUCT].value in strangers)
            self.waiting += lines_of(rows, second_names)

    def apply(self, line: ListLine, match: Match) -> None:
        self.applied.append(Found(line, match))
        is_renamed = loose_key(line.name) != loose_key(match.product)
        for row in line.rows:
            row.keys[PRODUCT] = Cell(match.product, match.place)
            if is_renamed or line.article:
                row.keys.setdefault(ARTICLE, Cell(line.article or line.wording, line.place))

    @property
    def their_names(self) -> list[tuple[Value, Value]]:
        """Each matched product, with the name under which a supplier's list has it."""
        return [(match.product, line.name) for line, match in self.applied if line.name]

    def _is_still_so(self, line: ListLine, match: Match) -> bool:
        if not is_reworded(line, match):
            return True
        text = (
            f"Is {line.in_words} still your {match.product}? It was {quoted(match.wording)} when confirmed."
        )
        about = (MATCHES.name, line.supplier, line.article, line.wording)
        options, products = (_STILL, _ANOTHER), [match.product]
        return self._log.ask(about, MATCHES.name, [line.place], text, options, products=products) == _STILL


def is_reworded(line: ListLine, match: Match) -> bool:
    """So much that the supplier may have given the code to another thing."""
    if not match.wording or line.wording in (match.wording, line.article):
        return False
    return is_another_thing(match.wording, line.wording, match.product, measure_of)


def _keys(line: ListLine) -> Iterator[tuple[str, str, str]]:
    for supplier in (loose_key(line.supplier), ""):
        yield supplier, loose_key(line.article or line.wording), ""
        yield supplier, "", loose_key(line.wording)


def _match_in(row: Row) -> Match:
    def text(column: Column) -> str:
        return "" if row.get(column) is None else text_of(row.get(column))

    product, wording = row.values.get(matching.MATCHED_PRODUCT), text(matching.WORDING)
    return Match(
        text(matching.LINE_SUPPLIER),
        text(matching.LINE_ARTICLE),
        wording,
        text(matching.MATCHED_PRODUCT),
        product.place if product else row.place,
        row.get(matching.CONFIRMED),
        row.get(matching.MATCHED_CONTENTS),
        text(matching.CONTENTS_UNIT),
        text(matching.LINE_PACK),
        text(matching.SUGGESTED),
        row.get(matching.NOTE),
    )
