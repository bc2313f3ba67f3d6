"""Appendix form: the products, suppliers, periods and discount levels that run across the columns."""

import re

from xlsolver.workbook.cells import Fault, Value
from xlsolver.workbook.reading.headers.bidders import is_no_name, warn_of_weak_evidence
from xlsolver.workbook.reading.headers.columns import Columns, Group
from xlsolver.workbook.reading.headers.header_rows import Heading, Spot
from xlsolver.workbook.reading.headers.tiers_across import Tier
from xlsolver.workbook.reading.headers.unread import stray_term
from xlsolver.workbook.reading.values.given import PLAIN, Given, given_in
from xlsolver.workbook.reading.values.labels import (
    is_ignored,
    is_remark,
    is_total,
    label_of,
    level_of,
    meanings,
    typed_header,
)
from xlsolver.workbook.reading.values.names import is_all, name_key, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell, says_nothing
from xlsolver.workbook.schema.keys import PARAMETER, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.supply import FROM_QUANTITY, PRICES

_CAPTIONS = {"discountlevel", "discountlevels", "goods"}


class Across:
    def __init__(self, columns: Columns, unclaimed: dict[int, Heading], tiers: dict[int, Tier]) -> None:
        """`unclaimed` are the columns that are neither a key nor a value by their name."""
        self._columns, self._table, self._knows, self._tiers = columns, columns.table, columns.knows, tiers
        self._has_parameter = PARAMETER in columns.found
        self._keys = [
            key for key in (PRODUCT, SUPPLIER, PERIOD) if key in self._table.keys and key not in columns.found
        ]
        self.passed_over: dict[int, str] = {}
        self.headings = self._claim(unclaimed)

    def groups(self) -> list[Group]:
        labels = {column: self._member_label(column, heading) for column, heading in self.headings.items()}
        named = [label.value for label in labels.values() if label]
        # Products 1, 2, 3 look like periods, so the key that knows most of the labels comes first.
        self._keys.sort(
            key=lambda key: (not self._is_open(key), -sum(self._knows(key, one) for one in named))
        )
        groups: dict[tuple, Group] = {}
        for column, heading in self.headings.items():
            label, level, tier = labels[column], level_of(heading.own.value), self._tiers.get(column)
            if column not in self._columns.bodies or (
                label and heading.group and self._passes_over(column, label)
            ):
                continue
            if label and not self._keys:
                cause = f"{quoted(label.value)} stands over a table that has a column for each of its keys."
                self._columns.refuse(label, cause, "Clear it, or leave an empty row below it.")
            elif named and not label:
                self._columns.refuse(
                    heading.own, "No name stands over this column.", "Type it in the row above."
                )
            else:
                if (key := (label, level, tier and tier.number)) not in groups:
                    groups[key] = self._group(label, level) if label else Group({}, level)
                self._add(groups[key], column, heading, label)
        self._check_new_suppliers(list(groups.values()))
        return list(groups.values())

    def _add(self, group: Group, column: int, heading: Heading, label: Spot | None) -> None:
        given = self._given_by(label.value) if label else PLAIN
        unnamed = None if self._has_parameter else self._table.main
        if tier := self._tiers.get(column):
            group.is_tier = True
            group.slots[column] = self._columns.slot(
                heading.own._replace(value=""), tier.column, tier.given.over(given)
            )
            if tier.start is not None:
                group.fixed[FROM_QUANTITY] = Cell(tier.start, self._columns.place(heading.own))
        elif not heading.group and not level_of(heading.own.value):
            group.slots[column] = self._columns.slot(heading.own._replace(value=""), unnamed, given)
        else:
            found = (one for one in meanings(heading.own.value, self._table) if isinstance(one.part, Column))
            part, _, own = next(found, (unnamed, 0, given_in(label_of(heading.own.value).unit)[0]))
            assert not isinstance(part, Key)
            group.slots[column] = self._columns.slot(heading.own, part, own.over(given))

    def _member_label(self, column: int, heading: Heading) -> Spot | None:
        if heading.group:
            return None if name_key(heading.group.value) in _CAPTIONS else heading.group
        return None if level_of(heading.own.value) or column in self._tiers else heading.own

    def _claim(self, unclaimed: dict[int, Heading]) -> dict[int, Heading]:
        main = self._table.main
        grouped = {
            column: one
            for column, one in unclaimed.items()
            if one.group or column in self._tiers or (main and level_of(one.own.value))
        }
        if grouped or not (self._has_parameter or (main and main not in self._columns.found)):
            return grouped
        known = {column for column, heading in unclaimed.items() if self._is_member(heading.own.value)}
        if not known and not any(map(self._is_open, self._keys)):
            return {}
        return {c: one for c, one in unclaimed.items() if c in known or self._may_be_member(one.own)}

    def _passes_over(self, column: int, label: Spot) -> bool:
        """The buyer's own estimate stands among the bids, but is none."""
        if is_ignored(label.value):
            self.passed_over[column] = "as the table Columns says"
        elif self._table is PRICES and self._keys[:1] == [SUPPLIER] and self._is_no_name(label.value):
            self.passed_over[column] = f"{quoted(label.value)} is no supplier"
            cause = f"{quoted(label.value)} is not taken for a supplier, so its figures are no offers."
            self._columns.warn(
                label, cause, 'List it in Suppliers if it is one, or give it "ignore" in the table Columns.'
            )
        return column in self.passed_over

    def _is_no_name(self, label: Value) -> bool:
        return is_no_name(label) and not self._is_member(label)

    def _check_new_suppliers(self, groups: list[Group]) -> None:
        if self._table is PRICES and not len(self._columns.names[SUPPLIER]):
            labels = [
                (self.headings[column].own, column)
                for group in groups
                for column in group.slots
                if SUPPLIER in group.members and not self.headings[column].group
            ]
            warn_of_weak_evidence(self._columns, labels)

    def _is_open(self, key: Key) -> bool:
        """Whether this table may be the first to name the suppliers, or the products."""
        return key is not PERIOD and self._columns.names[key].open

    def _is_member(self, value: Value) -> bool:
        spellings = (value, self._without_unit(value))
        known = any(is_all(one) or self._knows(key, one) for key in self._keys for one in spellings)
        return known or bool(self._pair(value))

    def _may_be_member(self, spot: Spot) -> bool:
        """An unknown label over numbers is a new name or a mistyped one. Over text, it is a comment."""
        columns, body = self._columns, self._columns.bodies.get(spot.column, [])
        # "Product A" is a product's name, not a slip for "Product".
        is_slip = columns.near_miss(spot.value) not in (None, *(key.name for key in self._keys))
        if is_slip or is_remark(spot.value) or stray_term(spot.value, self._table):
            return False
        if self._table is PRICES and self._keys[:1] != [PRODUCT] and is_no_name(spot.value):
            return False
        if self._table.adds_up and is_total(spot.value):
            return False
        if re.fullmatch(r"Column [A-Z]+", typed_header(spot.value)):
            return False
        main = self._table.main
        declines = bool(main and body) and all(main and says_nothing(value, main) for value in body)
        return declines or any(isinstance(value, Fault) for value in body) or columns.has_numbers(spot.column)

    def _pair(self, value: Value) -> dict[Key, str]:
        """From "P1/S1" or "-/S4", where one header serves products and suppliers."""
        if not self._has_parameter or not {PRODUCT, SUPPLIER} <= set(self._keys):
            return {}
        text = text_of(value)
        for slash in re.finditer("/", text[:200]):
            halves = {PRODUCT: text[: slash.start()], SUPPLIER: text[slash.end() :]}
            pair = {key: half for key, half in halves.items() if half.strip(" -–—")}
            if any(self._knows(key, half) for key, half in pair.items()):
                return pair
        return {}

    def _given_by(self, label: Value) -> Given:
        """As in "P1 (%)" or "Alder (USD)", but not in a product named "Milk (3%)" or "Flour (25 kg)"."""
        unit = label_of(label).unit
        if (
            not unit
            or not text_of(label).endswith((")", "]"))
            or any(self._knows(key, label) for key in self._keys)
        ):
            return PLAIN
        given, understood = given_in(unit)
        is_new_product = self._keys[:1] == [PRODUCT] and self._is_open(PRODUCT)
        is_of_the_numbers = unit == "%" or given.currency or (given.unit and not is_new_product)
        return given if understood and is_of_the_numbers else PLAIN

    def _without_unit(self, label: Value) -> Value:
        return label if self._given_by(label) is PLAIN else label_of(label).words

    def _group(self, label: Spot, level: int) -> Group:
        value, place = self._without_unit(label.value), self._columns.place(label)
        key = next((key for key in self._keys if self._is_open(key) or self._knows(key, value)), None)
        if key is None and (pair := self._pair(value)):
            return Group({key: Cell(half, place) for key, half in pair.items()}, level, is_pair=True)
        return Group({key or self._keys[0]: Cell(value, place)}, level)
