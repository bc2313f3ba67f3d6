"""Appendix form: the products, suppliers, periods and discount levels that run across the columns."""

import re
from collections import defaultdict

from xlsolver.workbook.cells import Fault, Value
from xlsolver.workbook.reading.detection import by_cells
from xlsolver.workbook.reading.detection.bidders import Bidders, is_no_name
from xlsolver.workbook.reading.detection.draft import Doubt, Draft
from xlsolver.workbook.reading.detection.header_rows import Heading, Spot
from xlsolver.workbook.reading.detection.tiers import Tier
from xlsolver.workbook.reading.detection.unread import stray_term
from xlsolver.workbook.reading.detection.vocabulary import GUESSED, HEADER_WORDS, is_total, level_of
from xlsolver.workbook.reading.layout import Group, Slot
from xlsolver.workbook.reading.values.given import PLAIN, Given, given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import is_all, name_key, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell, says_nothing
from xlsolver.workbook.reading.values.succession import following
from xlsolver.workbook.schema.keys import PARAMETER, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.planning import IGNORE
from xlsolver.workbook.schema.supply import FROM_QUANTITY, PRICES, UNIT_PRICE

_MOST_OFFERED = 20


class Across:
    def __init__(self, draft: Draft, tiers: dict[int, Tier]) -> None:
        self._draft, self._table, self._knows, self._tiers = draft, draft.table, draft.knows, tiers
        self._has_parameter = PARAMETER in draft.found
        self._keys = [
            key for key in (PRODUCT, SUPPLIER, PERIOD) if key in self._table.keys and key not in draft.found
        ]
        self._keys += [PERIOD] * bool(self._table.across and self._table.across not in draft.found)
        claimed = self._claim({column: draft.headings[column] for column in draft.free})
        self._labels = {column: self._member_label(column, one) for column, one in claimed.items()}
        named = [label.value for label in self._labels.values() if label]
        # Products 1, 2, 3 look like periods, so the key that knows most of the labels comes first.
        self._keys.sort(
            key=lambda key: (not self._is_open(key), -sum(self._knows(key, one) for one in named))
        )

    def groups(self) -> list[Group]:
        draft, is_named = self._draft, any(self._labels.values())
        for column, label in list(self._labels.items()):
            is_ignored = label and draft.words.is_ignored(label.value)
            if is_ignored or column not in draft.bodies:
                draft.passed_over[column] = "as you said" if is_ignored else "it is empty"
                del self._labels[column]
        slots = self._slots()
        if self._table is PRICES and self._keys[:1] == [SUPPLIER]:
            slots, is_named = self._of_bidders(slots, is_named)
        groups: dict[tuple, Group] = {}
        for column, slot in slots.items():
            label, level, tier = self._labels[column], level_of(draft.header(column)), self._tiers.get(column)
            if label and not self._keys:
                cause = f"{quoted(label.value)} stands over a table that has a column for each of its keys."
                draft.refuse(draft.place_of(label), cause, "Clear it, or leave an empty row below it.")
            elif is_named and not label:
                draft.refuse(
                    draft.place(column), "No name stands over this column.", "Type it in the row above."
                )
            else:
                if (key := (label, level, tier and tier.number)) not in groups:
                    groups[key] = self._group(label, level) if label else Group({}, level)
                groups[key].slots[column], groups[key].is_tier = slot, bool(tier)
                if tier and tier.start is not None:
                    groups[key].fixed[FROM_QUANTITY] = Cell(tier.start, draft.place(column))
        self._doubt_strangers([column for column in slots if not draft.headings[column].group])
        return list(groups.values())

    def _slots(self) -> dict[int, Slot]:
        """A label under a name that we do not know is asked about once, for all the names."""
        draft, main = self._draft, self._table.main
        slots = {column: slot for column in self._labels if (slot := self._slot(column))}
        unknown = [column for column in self._labels if column not in slots and not draft.said(column)]
        has_main = any(slot.column in (main, None) for slot in slots.values())
        for best in by_cells.amounts_among(draft, unknown)[:1] if main and not has_main else ():
            same = [
                column for column in unknown if name_key(draft.header(column)) == name_key(draft.header(best))
            ]
            for column in same:
                by_cells.take_as_main(draft, column, is_alone=len(same) == len(unknown))
                slots[column] = draft.slot(column, main, draft.roles[column].given.over(self._given(column)))
                draft.release(column)
        return dict(sorted(slots.items()))

    def _slot(self, column: int) -> Slot | None:
        draft, heading, given = self._draft, self._draft.headings[column], self._given(column)
        unnamed, level = None if self._has_parameter else self._table.main, level_of(heading.own.value)
        if tier := self._tiers.get(column):
            return draft.slot(column, tier.column, tier.given.over(given), is_named=False)
        if not heading.group and not level:
            return draft.slot(column, unnamed, given, is_named=False)
        for part, rank, own, second in draft.meanings(column):
            if isinstance(part, Column) and rank < GUESSED:
                return draft.slot(column, part, own.over(given))._replace(second=second)
        own = given_in(label_of(heading.own.value).unit)[0]
        return draft.slot(column, unnamed, own.over(given)) if level else None

    def _given(self, column: int) -> Given:
        label = self._labels[column]
        return self._given_by(label.value) if label else PLAIN

    def _of_bidders(self, slots: dict[int, Slot], is_named: bool) -> tuple[dict[int, Slot], bool]:
        under: dict[Spot, list[int]] = defaultdict(list)
        for column, label in sorted(
            self._labels.items(),
            key=lambda one: one[0] not in slots or slots[one[0]].column is not PRICES.main,
        ):
            under[label].append(column) if label else None
        under = dict(sorted(under.items(), key=lambda one: one[0].column))
        bidders = Bidders(self._draft, under, [label for label in under if self._is_member(label.value)])
        kept = {c: slot for c, slot in slots.items() if self._labels[c] in (None, *bidders.suppliers)}
        if bidders.only_price:
            self._labels.update(dict.fromkeys(kept))
            if not self._draft.headings[column := under[bidders.only_price][0]].group:
                self._draft.guess(column, UNIT_PRICE.name, None)
                del kept[column], self._labels[column]
        return kept, is_named and not bidders.only_price and bool(bidders.suppliers)

    def _doubt_strangers(self, columns: list[int]) -> None:
        """A heading that is no known name may be a key, a term, or a slip for the name that is missing."""
        draft, key = self._draft, next(iter(self._keys), PERIOD)
        labelled = [column for column in columns if self._labels[column]]
        known = [column for column in labelled if self._is_member(draft.header(column))]
        last_key = max(
            (column for column, one in draft.roles.items() if isinstance(one.part, Key)), default=0
        )
        is_open = self._is_open(key)
        for column in (
            one for one in labelled if one not in known and (key is not SUPPLIER or self._table is not PRICES)
        ):
            header = draft.header(column)
            if is_open and (column > last_key or self._knows(key, header, anywhere=True)):
                continue
            present = {draft.names[key].find(draft.header(one)) for one in known}
            missing = [name for at, name in enumerate(draft.names[key].spelled) if at not in present]
            before = [draft.header(one) for one in known if one < column]
            missing += [text_of(following(before))] if key is PERIOD and before else []
            likely = [
                f"{key.name}: {name}" for name in (*[text_of(header)] * is_open, *missing[:_MOST_OFFERED])
            ]
            text = f"Which {key.name.lower()} is {quoted(header)}, or what else does its column hold?"
            others = [one.name for one in self._keys if one is not key]
            draft.doubts[column] = Doubt(
                text,
                [*likely, IGNORE, *others],
                assumes=is_open or self._table.listed,
                assumed=likely[0] if is_open else "",
            )

    def _member_label(self, column: int, heading: Heading) -> Spot | None:
        if heading.group:
            return (
                None
                if name_key(heading.group.value) in HEADER_WORDS["captions_over_groups"]
                else heading.group
            )
        return None if level_of(heading.own.value) or column in self._tiers else heading.own

    def _claim(self, unclaimed: dict[int, Heading]) -> dict[int, Heading]:
        main = self._table.main
        grouped = {
            column: one
            for column, one in unclaimed.items()
            if one.group or column in self._tiers or (main and level_of(one.own.value))
        }
        if grouped or not (self._has_parameter or (main and main not in self._draft.found)):
            return grouped
        known = {column for column, heading in unclaimed.items() if self._is_member(heading.own.value)}
        if not known and not any(map(self._is_open, self._keys)):
            return {}
        return {c: one for c, one in unclaimed.items() if c in known or self._may_be_member(one.own)}

    def _is_open(self, key: Key) -> bool:
        """Whether this table may be the first to name the suppliers, or the products."""
        return key is not PERIOD and self._draft.names[key].open

    def _is_member(self, value: Value) -> bool:
        spellings = (value, self._without_unit(value))
        known = any(is_all(one) or self._knows(key, one) for key in self._keys for one in spellings)
        return known or bool(self._pair(value))

    def _may_be_member(self, spot: Spot) -> bool:
        """An unknown label over numbers is a new name or a mistyped one. Over text, it is a comment."""
        draft, body = self._draft, self._draft.bodies.get(spot.column, [])
        # "Product A" is a product's name, not a slip for "Product".
        is_slip = draft.near_miss(spot.value) not in (None, *(key.name for key in self._keys))
        if (
            is_slip
            or draft.words.is_remark(spot.value)
            or draft.said(spot.column)
            or stray_term(spot.value, self._table)
        ):
            return False
        if self._table is PRICES and self._keys[:1] == [PERIOD] and is_no_name(spot.value):
            return False
        is_sum = is_total(spot.value) and (self._table.adds_up or self._keys[:1] == [SUPPLIER])
        if is_sum or re.fullmatch(r"Column [A-Z]+|Field [A-Z]+ of \d+", text_of(spot.value)):
            return False
        main = self._table.main
        declines = bool(main and body) and all(main and says_nothing(value, main) for value in body)
        return declines or any(isinstance(value, Fault) for value in body) or draft.has_numbers(spot.column)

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
        value, place = self._without_unit(label.value), self._draft.place_of(label)
        key = next((key for key in self._keys if self._is_open(key) or self._knows(key, value)), None)
        if key is None and (pair := self._pair(value)):
            return Group({key: Cell(half, place) for key, half in pair.items()}, level, is_pair=True)
        return Group({key or self._keys[0]: Cell(value, place)}, level)
