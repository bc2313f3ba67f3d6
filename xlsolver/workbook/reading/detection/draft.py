"""A table's columns while the detector works on them: what each is taken for, and what is in doubt."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import NamedTuple

from xlsolver.workbook.cells import Place, Value, column_letters
from xlsolver.workbook.reading.detection.cell_kinds import is_amount, is_figure, number_in
from xlsolver.workbook.reading.detection.header_rows import Heading, Spot, headings
from xlsolver.workbook.reading.detection.vocabulary import (
    ALIAS,
    GUESSED,
    HEADER_WORDS,
    Meaning,
    Vocabulary,
    level_of,
    meanings,
    position_name,
    read_as,
)
from xlsolver.workbook.reading.finding.locating import Block
from xlsolver.workbook.reading.layout import Slot, TableLayout
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.given import PLAIN, Given, given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import Names, loose_key, nearest, quoted, text_of, word_key
from xlsolver.workbook.reading.values.periods import looks_like_period
from xlsolver.workbook.reading.words import any_of
from xlsolver.workbook.schema.analyses import HISTORY
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import DEMAND, OWN_UNIT, PRODUCTS, STOCK_VALUE
from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure
from xlsolver.workbook.schema.recipes import RECIPES
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS

SAY_SO = "Answer its question on the sheet Questions, or say in the table Columns what to read it as."

_NEAR = 0.8
_SAMPLE = 200
_SCALED = re.compile(rf"00|\bk ?[$€£]|[$€£] ?k\b|{any_of(HEADER_WORDS['scales'])}", re.IGNORECASE)
_EVERYDAY_WORDS = (OWN_UNIT, STOCK_VALUE)
"""A header that is near one of these, or mentions it, is seldom meant for it."""


class Context(NamedTuple):
    """What the rest of the workbook tells."""

    names: Mapping[Key, Names]
    mentioned: Callable[[Key], frozenset[str]]
    """The `loose_key` of whatever may be a product or a supplier in the other main tables."""
    log: Log


@dataclass
class Doubt:
    """A question of what one column holds. Every column of the table is an option."""

    text: str
    likely: Sequence[str] = ()
    """The options that come after what is assumed."""
    message: tuple[str, str] | None = None
    """A warning's cause and remedy, for as long as it is open. A refusal's, if nothing is assumed."""
    assumes: bool = True
    assumed: str = ""
    """Where that is not simply what the column is read as."""
    is_minor: bool = False
    """Nothing speaks against what is assumed, so it may share a question with others."""
    share: float = 1.0
    """Of its products' cost that is at stake. 0 where that cannot be told."""


class Draft:
    """Headings, bodies, roles and doubts are by the sheet's column."""

    def __init__(self, block: Block, words: Vocabulary, rows: tuple[int, int], context: Context) -> None:
        self.table, self.words, self.scope = words.table, words, (words.table.name, block.part)
        self.names, self.mentioned, self.log = context
        top, bottom = rows
        self.headings = headings(block.grid, words, top, bottom)
        self.corner = Place(block.area.sheet, max(top, 1), min(self.headings))
        self.lines = {number: row for number, row in block.grid.items() if number > bottom}
        self.layout = TableLayout(self.table, block.area.sheet, bottom, self.lines)
        self._twins: set[int] = set()
        self.remarks = self._take_second_row()
        """What a second row of the header says of a column, such as its unit."""
        self.bodies: dict[int, list[Value]] = {}
        for row in self.lines.values():
            for column, value in row.items():
                self.bodies.setdefault(column, []).append(value)
        self.headless = self.bodies.keys() - self.headings.keys()
        self._name_every_column()
        self.roles: dict[int, Meaning] = {}
        self.found: dict[Key | Column, int] = {}
        """The first column of each key and value that has a role."""
        self.passed_over: dict[int, str] = {}
        """Why a column is not read, where the reason is known."""
        self.doubts: dict[int, Doubt] = {}
        self.warned: set[int] = set()
        self.refusals: list[tuple[Place, str, str]] = []
        self.unknown_terms: list[int] = []
        """Unread columns that look like terms, and share one warning."""
        self.has_sure_suppliers = True
        self.has_tiers = any(level_of(heading.own.value) for heading in self.headings.values())
        """Whether discount levels or price breaks run across."""
        self.sample = cache(self._sample)

    def _take_second_row(self) -> dict[int, str]:
        """Text over figures, right under the header, is part of it: "EUR", "days"."""
        number = next(iter(self.lines), None)
        if number is None or len(self.lines) < 2 or (self.table.listed and not self.table.adds_up):
            return {}
        row, below = self.lines[number], list(islice(self.lines.values(), 1, 20))
        over_figures = [c for c in row if any(is_amount(line.get(c)) for line in below)]
        figures = sum(is_figure(one) or is_amount(one) for one in row.values())
        # A wide header may carry a grand total.
        if len(over_figures) <= figures or 5 * figures > len(row):
            return {}
        texts = {
            c: re.sub(r"^[(\[](.*)[)\]]$", r"\1", text_of(one))
            for c, one in row.items()
            if not is_figure(one)
        }
        first = texts.get(min(self.headings))
        is_unkeyed = first is None or (given_in(first)[1] and not first[:1].isdigit() and first.strip("-–"))
        is_foreign = not any(one.rank <= ALIAS for c in over_figures for one in self.meanings(c)[:1])
        is_named = any(self.knows(key, one, True) for key in (PRODUCT, SUPPLIER) for one in row.values())
        if is_named or not (is_unkeyed or (is_foreign and self.mentioned(PRODUCT))):
            return {}
        del self.lines[number]
        for column in texts.keys() - self.headings.keys():
            self.headings[column] = Heading(Spot(texts.pop(column), number, column))
        place = Place(self.corner.sheet, number, min(row))
        self.log.record("conversion", self.table.name, place, ", ".join(texts.values()), "a row of units")
        return texts

    def _name_every_column(self) -> None:
        """So that each can be asked about."""
        for column in self.headless:
            self.headings[column] = Heading(Spot(position_name(column), self.layout.header_row, column))
        self.headings = dict(sorted(self.headings.items()))
        plain = {column: word_key(one.own.value) for column, one in self.headings.items() if not one.group}
        counts = Counter(plain.values())
        self._twins = {column for column, key in plain.items() if counts[key] > 1}

    def header(self, column: int) -> Value:
        return self.headings[column].own.value

    def label(self, column: int) -> str:
        """Its header, told from any that is equal."""
        return text_of(self.header(column)) + f" in column {column_letters(column)}" * (column in self._twins)

    def about(self, column: int) -> tuple[str, ...]:
        return (*self.scope, self.label(column))

    def is_ours(self, column: int) -> bool:
        """Whether its header is in our own words."""
        found = meanings(text_of(self.header(column)), self.table)
        return bool(level_of(self.header(column))) or any(one.rank <= ALIAS for one in found[:1])

    def is_member(self, column: int) -> bool:
        """Whether it is headed by a name that runs across, or by a price break."""
        return not self.headings[column].group and any(column in one.slots for one in self.layout.groups)

    def products_on(self, rows: Iterable[int], *columns: int) -> set[Value] | None:
        """Those that a doubt about these cells bears on. None for any, as where it may hide a need."""
        may_name = self.found.get(PRODUCT) in columns or self.found.get(PRODUCT) in self.doubts
        return None if may_name or self.table in (DEMAND, HISTORY, RECIPES) else self.layout.products_on(rows)

    def said(self, column: int) -> str:
        return self.words.said(self.label(column)) or self.words.said(self.header(column))

    def meanings(self, column: int) -> tuple[Meaning, ...]:
        if column not in self.headings:
            return ()
        is_twin = column in self._twins and self.words.said(self.label(column))
        return self.words.meanings(self.label(column) if is_twin else self.header(column))

    def place(self, column: int) -> Place:
        return self.place_of(self.headings[column].own)

    def place_of(self, spot: Spot) -> Place:
        return Place(self.corner.sheet, max(spot.row, 1), spot.column)

    def _sample(self, column: int) -> list[Value]:
        """Its first distinct values."""
        return list(islice(dict.fromkeys(self.bodies.get(column, [])), _SAMPLE))

    def has_numbers(self, column: int) -> bool:
        return any(map(is_amount, self.sample(column))) or float in map(type, self.bodies.get(column, []))

    def numbers(self, *columns: int) -> list[tuple[float, ...]]:
        """Of the first lines that have one in each of these columns."""
        rows = ([number_in(line.get(c)) for c in columns] for line in islice(self.lines.values(), _SAMPLE))
        return [tuple(one or 0.0 for one in row) for row in rows if None not in row]

    def determines(self, columns: Iterable[int], other: int) -> bool:
        """Whether rows that are alike in these columns are alike in the other, where it is filled."""
        seen: dict[tuple, Value] = {}
        columns = list(columns)
        return all(
            seen.setdefault(tuple(map(line.get, columns)), line[other]) == line[other]
            for line in self.lines.values()
            if other in line and (not columns or any(column in line for column in columns))
        )

    def knows(self, key: Key, value: Value, anywhere: bool = False) -> bool:
        """Whether an earlier table names it, or with `anywhere` any of the main ones."""
        names = self.names[key]
        if key is PERIOD:
            return looks_like_period(value, names)
        return names.find(value) is not None or (anywhere and loose_key(value) in self.mentioned(key))

    @property
    def free(self) -> list[int]:
        """The columns of which nothing is decided."""
        layout = self.layout
        across = {column for group in layout.groups for column in group.slots}
        taken = (self.roles, self.passed_over, layout.second_names, across)
        return [column for column in self.headings if not any(column in one for one in taken)]

    def unexplained(self, columns: Iterable[int]) -> list[int]:
        """Those of them that are free and filled, and of which the buyer has said nothing."""
        free = set(self.free)
        return [one for one in columns if one in free and one in self.bodies and not self.said(one)]

    @property
    def takes_exports(self) -> bool:
        """Other tables are typed for us, where a header that we do not know is more likely a slip."""
        return self.table in (PRICES, PRODUCTS, SUPPLIERS) or self.table.adds_up

    @property
    def has_our_main(self) -> bool:
        return any(one.part is self.table.main and one.rank <= ALIAS for one in self.roles.values())

    def runs_across(self, key: Key) -> bool:
        """Whether known names, or periods, head the columns."""
        spots = (self.headings[column].group or self.headings[column].own for column in self.free)
        is_wide = self.table.main is not None and self.table.main not in self.found
        return is_wide and any(self.knows(key, one.value, anywhere=key is PRODUCT) for one in spots)

    @property
    def absent(self) -> list[Key | Column]:
        across = (self.table.main, self.table.tier_start) if self.has_tiers else ()
        return [part for part in self.table.parts if part not in (*self.found, *across, *_EVERYDAY_WORDS)]

    def near_miss(self, value: Value) -> str | None:
        """The absent column that this header may be a slip for."""
        return nearest(label_of(value).words, (part.name for part in self.absent), _NEAR)

    def take(self, column: int, meant: Meaning) -> None:
        self.release(column)
        self.roles[column] = meant
        for part in filter(None, (meant.part, meant.second)):
            self.found.setdefault(part, column)

    def release(self, column: int) -> None:
        self.roles.pop(column, None)
        self.found = {part: at for part, at in self.found.items() if at != column}

    def guess(self, column: int, choice: str, doubt: Doubt | None) -> None:
        """Reads the column just as that answer would."""
        meant = read_as(self.header(column), choice, self.table, GUESSED)
        assert meant
        self.take(column, meant)
        if doubt:
            doubt.assumed, self.doubts[column] = choice, doubt

    def warn(self, column: int, cause: str, remedy: str) -> None:
        self.warned.add(column)
        self.log.warn(self.place(column), cause, remedy)

    def refuse(self, place: Place, cause: str, remedy: str) -> None:
        self.layout.usable = False
        self.warned.update([place.column] * (place is not self.corner))
        self.refusals.append((place, cause, remedy))

    def slot(self, at: int, column: Column | None, given: Given, is_named: bool = True) -> Slot:
        """A unit in the header is only a remark, unless it changes what the numbers mean."""
        header, text = text_of(self.header(at)) * is_named, self.remarks.get(at)
        if text:
            given = given.over(given_in(text, bool(column and column.kind is Kind.DURATION))[0])
        text = text or label_of(header).unit
        is_restated = given.unit and column and column.measure not in (Measure.NONE, Measure.MONEY)
        is_bare_count = given.unit and not given.unit.base and column and column.measure is Measure.PRICE
        if is_restated and not (
            is_bare_count and not re.search(r"(?i)/|\b(per|je|for)\b", f"{header} {text}")
        ):
            text = re.sub(r"(?i)[1-9][\d,.]*00|thousand|dozen", "", text)
        is_in_cents = re.search(r"(?i)\b(cents?|pence)\b", text) and not (given.in_cents or given.percent)
        if (_SCALED.search(text) or is_in_cents) and not (column and column.kind is Kind.DATE):
            remedy = "Give the amounts in full and for one unit, and take that out of the header."
            self.refuse(self.place(at), f"The header {quoted(header)} scales its numbers.", remedy)
        return Slot(column, PLAIN if given == PLAIN else given)
