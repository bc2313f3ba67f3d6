"""Which headings over prices are suppliers' names, and which are the buyer's own figures."""

import re
from collections.abc import Collection, Mapping, Sequence

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.detection import arithmetic, by_cells
from xlsolver.workbook.reading.detection.draft import SAY_SO, Draft
from xlsolver.workbook.reading.detection.header_rows import Heading, Spot
from xlsolver.workbook.reading.detection.prices import says_tax_is_in
from xlsolver.workbook.reading.detection.vocabulary import (
    GUESSED,
    HEADER_WORDS,
    meaning,
    meanings,
    plain_words,
)
from xlsolver.workbook.reading.values.given import amount_and_given, given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import as_option, name_key, quoted, some_of, text_of
from xlsolver.workbook.reading.values.units import PACKAGES
from xlsolver.workbook.reading.words import any_of
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.supply import PRICES, UNIT_PRICE

_NO_OFFER = re.compile(
    rf"\b{any_of(HEADER_WORDS['no_offers'])}\b|^column [a-z]+$|^{any_of(HEADER_WORDS['statistics'])}$",
    re.IGNORECASE,
)
_NO_NAME_WORDS = frozenset(HEADER_WORDS["no_names"])
_ALL, _ALL_BUT, _ONLY, _EACH = "all are suppliers", "all but ", " is the one price", "ask about each"
_IS_ONE, _IS_NONE = "a supplier", "not a supplier"


def is_no_name(label: Value) -> bool:
    """ "Lowest bid" and "Engineer's Estimate" are none, though "Best Foods" may be."""
    words = plain_words(label_of(label).words)
    is_ordinary = any(word in _NO_NAME_WORDS for word in words) and all(
        word in _NO_NAME_WORDS or word.isdecimal() or (given_in(word)[1] and word not in PACKAGES)
        for word in words
    )
    return is_ordinary or _makes_no_offer(label)


def _makes_no_offer(name: Value) -> bool:
    """The buyer's own estimate, or a bid that is marked as out."""
    return bool(_NO_OFFER.search(text_of(name).replace("’", "'")))


def part_names_from_terms(draft: Draft) -> None:
    """ "Alder price" and "Price Birch" become Price under each of those names."""
    headings = draft.headings
    plain = (column for column in headings if not _name_in_brackets(draft.header(column)))
    if draft.table is not PRICES or any(
        draft.words.meaning(draft.header(c)) in (SUPPLIER, UNIT_PRICE) for c in plain
    ):
        return
    split = {
        c: two
        for c, one in headings.items()
        if not one.group and not draft.said(c) and (two := _halves(one.own))
    }
    bidders = {
        name: spot for name, spot in reversed(split.values()) if meaning(spot.value, PRICES) is UNIT_PRICE
    }
    if len(bidders) > 1 or any(draft.knows(SUPPLIER, name) for name in bidders):
        for column, (name, spot) in split.items():
            if name in bidders:
                headings[column] = Heading(spot, bidders[name]._replace(value=name))


def _name_in_brackets(value: Value) -> bool:
    unit = label_of(value).unit
    is_remark = says_tax_is_in(unit) or re.search(r"(?i)\b(vat|tax|net|gross|incl?)\b", unit)
    return bool(unit) and not given_in(unit)[1] and not is_remark


def _halves(spot: Spot) -> tuple[str, Spot] | None:
    words, unit = label_of(spot.value)
    if _name_in_brackets(spot.value):
        return (unit, spot._replace(value=words)) if meaning(words, PRICES) else None
    if meaning(spot.value, PRICES):
        return None
    gaps = list(re.finditer(r" ?[-–:/] |[ _]", words))
    ways = [(words[: gap.start()], words[gap.end() :]) for gap in gaps]
    for name, term in (*ways, *((after, before) for before, after in reversed(ways))):
        if any(isinstance(one.part, Column) and one.rank < GUESSED for one in meanings(term, PRICES)):
            return name, spot._replace(value=f"{term} ({unit})" if unit else term)
    return None


class Bidders:
    """A heading that Suppliers does not list is never taken for a supplier without a question."""

    def __init__(self, draft: Draft, columns: Mapping[Spot, Sequence[int]], listed: Collection[Spot]) -> None:
        """`columns` are those under each heading, its price first."""
        self._draft, self._columns, self._listed = draft, columns, listed
        self._prices = {spot: under[0] for spot, under in columns.items()}
        self._unlisted = [spot for spot in columns if spot not in listed]
        self._derived = arithmetic.derived(draft, list(self._prices.values())) if self._unlisted else {}
        marked = ((at, draft.sample(at)[0]) for at in self._prices.values())
        self._in_money = [
            at for at, one in marked if isinstance(one, str) and amount_and_given(one)[1].currency
        ]
        self.suppliers = list(columns)
        self.only_price: Spot | None = None
        if any(self._is_group(spot) or not is_no_name(spot.value) for spot in self._unlisted):
            self._ask()
        else:
            self.suppliers = list(listed)

    def _is_group(self, spot: Spot) -> bool:
        return self._draft.headings[self._prices[spot]].group is not None

    def _is_alike(self, spot: Spot) -> bool:
        return arithmetic.is_alike(self._draft, self._prices[spot], list(self._prices.values()))

    def _is_odd(self, spot: Spot) -> bool:
        """Like names over like prices vouch for each other."""
        initials = [one for one in self._columns if re.fullmatch(r"[A-Z.]{2,5}", text_of(one.value))]
        has_plain_word = not _NO_NAME_WORDS.isdisjoint(plain_words(text_of(spot.value)))
        return initials == [spot] or has_plain_word or not self._is_alike(spot)

    def _is_out(self, spot: Spot) -> bool:
        """By its name, or where the figures show that they are no prices."""
        draft, column = self._draft, self._prices[spot]
        if is_no_name(spot.value) or column in self._derived:
            return True
        is_plain = len(self._in_money) > 1 and column not in self._in_money
        is_unlike = len(draft.lines) >= arithmetic.MANY_LINES and not self._is_alike(spot)
        return not self._is_group(spot) and (is_plain or is_unlike or arithmetic.is_code(draft, column))

    def _ask(self) -> None:
        draft, unlisted = self._draft, self._unlisted
        out = [one for one in unlisted if self._listed or self._is_out(one)]
        named = [one for one in self._columns if one not in out]
        likeliest = by_cells.amounts_among(draft, (self._prices[one] for one in reversed(unlisted)))
        single = [_named([one]) + _ONLY for at in likeliest for one in unlisted if self._prices[one] == at]
        single *= not self._listed
        odd_first = sorted(unlisted, key=lambda one: (one not in named) + (not self._is_odd(one)))
        changed = [self._option({*out} ^ {one}) for one in odd_first if named != [one]]
        is_alike = arithmetic.has_alike(draft, [self._prices[one] for one in named])
        is_one_list = len(named) < 3 or not is_alike or self._share_a_word(named)
        options = [self._option(out)] * bool(named)
        options += [self._option({*out} - {one}) for one in out if named and self._is_alike(one)][:2]
        options += single + changed if is_one_list else changed + single
        is_foreign = PRODUCT in draft.found and not draft.meanings(draft.found[PRODUCT])
        draft.has_sure_suppliers = bool(self._listed) or (is_alike and not self._share_a_word(named))
        is_own = self._share_a_word(named) + is_foreign + (not is_alike) > 1
        if is_own and not any(map(self._is_group, named)):
            options[:0] = single[:1]
        about = (*draft.scope, "suppliers", *sorted(text_of(one.value) for one in unlisted))
        stored = draft.log.answer_to(about)
        options += [_ALL, *[stored] * stored.startswith(_ALL_BUT), _EACH]
        places = [draft.place_of(one) for one in unlisted]
        text = (
            f"Are the figures under {some_of((quoted(one.value) for one in unlisted), 12)} suppliers' prices?"
        )
        answer = draft.log.ask(about, PRICES.name, places, text, list(dict.fromkeys(options))) or ""
        self._follow(answer, out)
        if not stored:
            draft.warned.update(self._prices[one] for one in unlisted if is_foreign)
            self._warn()

    def _share_a_word(self, spots: Sequence[Spot]) -> bool:
        """As "Prix 2026" and "Prix 2027" do."""
        return len(spots) > 1 and bool(
            set.intersection(*(set(plain_words(text_of(one.value))) for one in spots))
        )

    def _option(self, out: Collection[Spot]) -> str:
        return _ALL_BUT + _named([one for one in self._unlisted if one in out]) if out else _ALL

    def _follow(self, answer: str, assumed_out: Collection[Spot]) -> None:
        draft = self._draft
        if answer == _EACH:
            out = [one for one in self._unlisted if not self._is_supplier(one, one not in assumed_out)]
        elif answer.endswith(_ONLY):
            self.only_price = next(one for one in self._unlisted if _named([one]) + _ONLY == answer)
            out = [one for one in self._unlisted if one != self.only_price]
        else:
            names = set(map(name_key, answer.removeprefix(_ALL_BUT).split(", ")))
            out = [one for one in self._unlisted if name_key(as_option(one.value)) in names]
        self.suppliers = [one for one in self._columns if one not in out]
        for spot in out:
            # Other figures may yet be a term, such as a minimum order.
            if self._is_group(spot) or self._prices[spot] in self._derived or self._is_alike(spot):
                why = self._derived.get(self._prices[spot], f"{quoted(spot.value)} is no supplier")
                draft.passed_over.update(dict.fromkeys(self._columns[spot], why))

    def _is_supplier(self, spot: Spot, is_likely: bool) -> bool:
        return _is_supplier(self._draft, spot, is_likely, "figures under")

    def _warn(self) -> None:
        draft = self._draft
        for spot in self._unlisted if not self.only_price else ():
            column, name = self._prices[spot], quoted(spot.value)
            if column in draft.passed_over:
                cause = f"{name} is not taken for a supplier, so its figures are no offers."
                draft.warn(column, cause, f"List it in Suppliers if it is one. {SAY_SO}")
            elif (
                spot in self.suppliers
                and not self._is_group(spot)
                and (len(self.suppliers) == 1 or self._is_odd(spot))
            ):
                cause = f"{name} is read as a supplier, and its figures as prices."
                draft.warn(column, cause, f"List it in Suppliers if so. {SAY_SO}")


def _named(spots: Sequence[Spot]) -> str:
    return ", ".join(as_option(one.value) for one in spots)


def _is_supplier(draft: Draft, spot: Spot, is_likely: bool, what: str) -> bool:
    about, name = (*draft.scope, "supplier", text_of(spot.value)), quoted(spot.value)
    options = (_IS_ONE, _IS_NONE) if is_likely else (_IS_NONE, _IS_ONE)
    text = f"Is {name} a supplier, so that the {what} it are offers?"
    return draft.log.ask(about, PRICES.name, [draft.place_of(spot)], text, options) == _IS_ONE


def leave_out_estimates(draft: Draft) -> None:
    """A tabulation may list the buyer's own estimate as one more bidder."""
    column = draft.found.get(SUPPLIER, 0) if draft.table is PRICES else 0
    for name in dict.fromkeys(draft.bodies.get(column, [])):
        if not _makes_no_offer(name) or draft.knows(SUPPLIER, name):
            continue
        spots = [
            Spot(name, number, column) for number, line in draft.lines.items() if line.get(column) == name
        ]
        if not spots or _is_supplier(draft, spots[0], False, "rows that name"):
            continue
        if not draft.log.answer_to((*draft.scope, "supplier", text_of(name))):
            cause = f"{quoted(name)} is not taken for a supplier, so its figures are no offers."
            draft.log.warn(draft.place_of(spots[0]), cause, "List it in Suppliers if it is one.")
        for spot in spots:
            del draft.lines[spot.row]
            draft.log.record(
                "left out", PRICES.name, draft.place_of(spot), f"Rows of {quoted(name)}", "no supplier"
            )
