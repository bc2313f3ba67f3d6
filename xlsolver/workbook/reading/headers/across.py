"""Appendix form: the products, suppliers, periods and discount levels that run across the columns."""

import re

from xlsolver.workbook.cells import Fault, Value
from xlsolver.workbook.reading.headers.columns import Columns, Group, Slot
from xlsolver.workbook.reading.headers.header_rows import Heading, Spot
from xlsolver.workbook.reading.headers.unread import stray_term
from xlsolver.workbook.reading.values.labels import is_remark, label_of, level_of, meaning
from xlsolver.workbook.reading.values.names import is_all, name_key, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.keys import PARAMETER, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key

_CAPTIONS = {"discountlevel", "discountlevels", "goods"}


class Across:
    def __init__(self, columns: Columns, unclaimed: dict[int, Heading]) -> None:
        """`unclaimed` are the columns that are neither a key nor a value by their name."""
        self._columns, self._table, self._knows = columns, columns.table, columns.knows
        self._has_parameter = PARAMETER in columns.found
        self._keys = [
            key for key in (PRODUCT, SUPPLIER, PERIOD) if key in self._table.keys and key not in columns.found
        ]
        self.headings = self._claim(unclaimed)

    def groups(self) -> list[Group]:
        labels = {column: _member_label(heading) for column, heading in self.headings.items()}
        named = [label.value for label in labels.values() if label]
        # Products 1, 2, 3 look like periods, so the key that knows most of the labels comes first.
        self._keys.sort(
            key=lambda key: (not self._is_open(key), -sum(self._knows(key, one) for one in named))
        )
        groups: dict[tuple[Spot | None, int], Group] = {}
        for column, heading in self.headings.items():
            label, level = labels[column], level_of(heading.own.value)
            if column not in self._columns.bodies:
                continue
            if label and not self._keys:
                cause = f"{quoted(label.value)} stands over a table that has a column for each of its keys."
                self._columns.refuse(label, cause, "Clear it, or leave an empty row below it.")
            elif named and not label:
                self._columns.refuse(
                    heading.own, "No name stands over this column.", "Type it in the row above."
                )
            else:
                if (label, level) not in groups:
                    groups[label, level] = self._group(label, level) if label else Group({}, level)
                groups[label, level].slots[column] = self._slot(heading)
        return list(groups.values())

    def _claim(self, unclaimed: dict[int, Heading]) -> dict[int, Heading]:
        main = self._table.main
        grouped = {c: one for c, one in unclaimed.items() if one.group or (main and level_of(one.own.value))}
        if grouped or not (self._has_parameter or (main and main not in self._columns.found)):
            return grouped
        known = {column for column, heading in unclaimed.items() if self._is_member(heading.own.value)}
        if not known and not any(map(self._is_open, self._keys)):
            return {}
        return {c: one for c, one in unclaimed.items() if c in known or self._may_be_member(one.own)}

    def _is_open(self, key: Key) -> bool:
        """Whether this table may be the first to name the suppliers, or the products."""
        return key is not PERIOD and self._columns.names[key].open

    def _is_member(self, value: Value) -> bool:
        spellings = (value, _without_percent(value))
        known = any(is_all(one) or self._knows(key, one) for key in self._keys for one in spellings)
        return known or bool(self._pair(value))

    def _may_be_member(self, spot: Spot) -> bool:
        """An unknown label over numbers is a new name or a mistyped one. Over text, it is a comment."""
        columns = self._columns
        # "Product A" is a product's name, not a slip for "Product".
        is_slip = columns.near_miss(spot.value) not in (None, *(key.name for key in self._keys))
        if is_slip or is_remark(spot.value) or stray_term(spot.value, self._table):
            return False
        has_faults = any(isinstance(value, Fault) for value in columns.bodies.get(spot.column, []))
        return has_faults or columns.has_numbers(spot.column)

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

    def _is_in_percent(self, label: Value) -> bool:
        """As in "P1 (%)", but not in a product named "Milk (3%)"."""
        return _without_percent(label) != label and not any(self._knows(key, label) for key in self._keys)

    def _group(self, label: Spot, level: int) -> Group:
        value, place = label.value, self._columns.place(label)
        value = _without_percent(value) if self._is_in_percent(value) else value
        key = next((key for key in self._keys if self._is_open(key) or self._knows(key, value)), None)
        if key is None and (pair := self._pair(value)):
            return Group({key: Cell(half, place) for key, half in pair.items()}, level, is_pair=True)
        return Group({key or self._keys[0]: Cell(value, place)}, level)

    def _slot(self, heading: Heading) -> Slot:
        unnamed = None if self._has_parameter else self._table.main
        if not heading.group and not level_of(heading.own.value):
            return Slot(unnamed, self._is_in_percent(heading.own.value))
        part = meaning(heading.own.value, self._table)
        return self._columns.slot(heading.own, part if isinstance(part, Column) else unnamed)


def _member_label(heading: Heading) -> Spot | None:
    if heading.group:
        return None if name_key(heading.group.value) in _CAPTIONS else heading.group
    return None if level_of(heading.own.value) else heading.own


def _without_percent(value: Value) -> Value:
    words, unit = label_of(value)
    return words if unit == "%" and text_of(value).endswith((")", "]")) else value
