"""The columns that hold one key or one value each. Of two that may be the same, the surer header wins."""

from collections.abc import Collection
from typing import NamedTuple

from xlsolver.workbook.reading.headers.columns import Columns, Slot
from xlsolver.workbook.reading.headers.evidence import are_suppliers_codes, is_borne_out, is_id_beside_name
from xlsolver.workbook.reading.headers.header_rows import Spot
from xlsolver.workbook.reading.headers.told import SAY_SO
from xlsolver.workbook.reading.values.given import given_in
from xlsolver.workbook.reading.values.labels import (
    ALIAS,
    GUESSED,
    NAMED,
    TOLD,
    Meaning,
    is_among,
    is_remark,
    is_total,
    label_of,
    meaning,
    meanings,
    plain_words,
    typed_header,
)
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.schema.keys import ARTICLE, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.quoting import DISCOUNT_SHARE
from xlsolver.workbook.schema.spellings import NET_PRICES
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS, UNIT_PRICE


class _Claim(NamedTuple):
    spot: Spot
    meaning: Meaning


class Ordinary:
    """Keys, second names and slots are by the sheet's column."""

    def __init__(self, columns: Columns, taken: Collection[int]) -> None:
        self._columns = columns
        self.keys: dict[int, Key] = {}
        self.second_names: dict[int, Key] = {}
        """An ID beside a name, or a name beside an ID."""
        self.slots: dict[int, Slot] = {}
        self.firsts: set[str] = set()
        """What the headers say comes first in their dates."""
        self.passed_over: dict[int, str] = {}
        """Why a column that we know is not read."""
        spots = [one.own for column, one in columns.headings.items() if not one.group and column not in taken]
        claims = [_Claim(spot, one) for spot in spots for one in meanings(spot.value, columns.table)]
        self._ranks: dict[Key | Column, int] = {}
        # An article is told from a product's second name only once the product's column is known.
        for claim in sorted(
            claims,
            key=lambda one: (one.meaning.part is ARTICLE and one.meaning.rank != TOLD, one.meaning.rank),
        ):
            if claim.meaning.part not in columns.found and self._is_open(claim):
                self._take(claim)
        for claim in claims:
            if claim.meaning.part in columns.found and self._is_open(claim):
                self._take_second(claim)
        for spot in spots:
            self._take_two_in_one(spot)
        self._take_lone_price([spot for spot in spots if spot.column not in self])
        self._spare_net_prices_the_discount()
        self.keys, self.slots = dict(sorted(self.keys.items())), dict(sorted(self.slots.items()))

    def __contains__(self, column: int) -> bool:
        return any(column in one for one in (self.keys, self.slots, self.second_names, self.passed_over))

    def _is_open(self, claim: _Claim) -> bool:
        return claim.spot.column not in self and is_borne_out(self._columns, *claim)

    def _take(self, claim: _Claim) -> None:
        spot, (part, rank, given) = claim
        self._columns.found[part], self._ranks[part] = spot, rank
        self.firsts.update(filter(None, [given.first]))
        if isinstance(part, Key):
            self.keys[spot.column] = part
        else:
            self.slots[spot.column] = self._columns.slot(spot, part, given)

    def _take_second(self, claim: _Claim) -> None:
        columns, (spot, (part, rank, given)) = self._columns, claim
        first, first_rank = columns.found[part], self._ranks[part]
        is_twin = rank == first_rank == NAMED or typed_header(spot.value) == typed_header(first.value)
        if isinstance(part, Key) and part in (SUPPLIER, PRODUCT) and not is_twin:
            return self._take_second_name(claim, part)
        if rank >= GUESSED:
            return None
        cells = [
            (line.get(first.column), line[spot.column])
            for line in columns.lines.values()
            if spot.column in line
        ]
        if (
            cells
            and rank == first_rank
            and isinstance(part, Column)
            and given.currency
            and all(one is None for one, _ in cells)
        ):
            # One column for each currency.
            self.slots[spot.column] = columns.slot(spot, part, given)
            return None
        self.passed_over[spot.column] = f"{quoted(typed_header(first.value))} gives the {part.name}"
        cause = f"This column and {columns.place(first)} both give the {part.name}"
        if all(one == other for one, other in cells) or first_rank == TOLD != rank:
            return None
        if is_twin or rank == first_rank <= ALIAS:
            columns.refuse(
                spot, f"{cause}.", 'Keep one of them, or give the other "ignore" in the table Columns.'
            )
        elif rank > ALIAS and not is_among(first.value, NET_PRICES):
            columns.warn(spot, f"{cause}, and only that one is read.", SAY_SO)
        return None

    def _take_second_name(self, claim: _Claim, key: Key) -> None:
        """The first name must tell the things apart, and be the one that earlier tables used."""
        columns, spot, is_guess = self._columns, claim.spot, claim.meaning.rank >= GUESSED
        first = columns.found[key]
        is_finer = not columns.determines([first.column], spot.column)
        if is_guess and is_finer and columns.table not in (PRODUCTS, SUPPLIERS):
            return
        known = [
            sum(columns.knows(key, one) for one in set(columns.bodies.get(c.column, [])))
            for c in (first, spot)
        ]
        is_better = known[1] > known[0] and self._ranks[key] > NAMED
        is_id = is_finer and known[1] >= known[0] and is_id_beside_name(spot.value, first.value)
        is_article = not is_guess and are_suppliers_codes(columns, first, spot)
        if is_better or is_id or is_article:
            del self.keys[first.column]
            self.keys[spot.column], columns.found[key], spot = key, spot, first
        if is_article:
            self.keys[spot.column], columns.found[ARTICLE], self._ranks[ARTICLE] = ARTICLE, spot, GUESSED
        else:
            self.second_names[spot.column] = key

    def _take_two_in_one(self, spot: Spot) -> None:
        """As in "Min/Mult" over "100/100"."""
        columns, halves = self._columns, text_of(spot.value).split("/")
        if len(halves) == 2 and spot.column not in self:
            first, second = (meaning(half, columns.table) for half in halves)
            is_free = first is not second and first not in columns.found and second not in columns.found
            if isinstance(first, Column) and isinstance(second, Column) and is_free:
                columns.found[first] = columns.found[second] = spot
                self.slots[spot.column] = Slot(first, second=second)

    def _take_lone_price(self, spots: list[Spot]) -> None:
        """As "Price 2027", in a list that has no other price and no names across."""
        columns = self._columns
        if columns.table is not PRICES or UNIT_PRICE in columns.found or columns.has_tiers:
            return
        numeric = [spot for spot in spots if columns.has_numbers(spot.column) and not is_remark(spot.value)]
        priced = [spot for spot in numeric if {"price", "cost"} & set(plain_words(text_of(spot.value)))]
        is_long = {SUPPLIER, PRODUCT} <= columns.found.keys() or len(numeric) == 1
        if (
            len(priced) == 1
            and is_long
            and not is_total(priced[0].value)
            and not any(one.group for one in columns.headings.values())
        ):
            header = text_of(priced[0].value)
            given = given_in(label_of(header).unit or "".join(header.lower().partition(" per ")[1:]))[0]
            self._take(_Claim(priced[0], Meaning(UNIT_PRICE, GUESSED, given)))
            columns.warn(priced[0], f"{quoted(header)} is read as the Unit price.", SAY_SO)

    def _spare_net_prices_the_discount(self) -> None:
        columns = self._columns
        price, discount = columns.found.get(UNIT_PRICE), columns.found.get(DISCOUNT_SHARE)
        if price and discount and is_among(price.value, NET_PRICES) and self._ranks[DISCOUNT_SHARE] != TOLD:
            del self.slots[discount.column]
            self.passed_over[discount.column] = "the price is net"
            cause = f"{quoted(discount.value)} is not taken off, as {quoted(price.value)} is after discount."
            has_list_price = any(
                meaning(columns.headings[c].own.value, PRICES) is UNIT_PRICE for c in self.passed_over
            )
            if any(columns.bodies.get(discount.column, [])) and not has_list_price:
                columns.warn(
                    discount, cause, 'If it is not, read this one as "Discount %" in the table Columns.'
                )
