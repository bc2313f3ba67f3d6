"""Price breaks that run across the columns: "1+ 10+ 100+", or "Qty 1, Price 1, Qty 2, Price 2"."""

import re
from itertools import pairwise
from typing import NamedTuple

from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.reading.detection.header_rows import Heading
from xlsolver.workbook.reading.detection.vocabulary import HEADER_WORDS, is_among, meaning, meanings
from xlsolver.workbook.reading.values.given import PLAIN, Given, given_in
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.values.parsing import tier_start
from xlsolver.workbook.reading.words import any_of
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.supply import FROM_QUANTITY, PRICES, UNIT_PRICE

_NUMBERED = re.compile(
    r"(?P<before>\D*?)[ _#@(]*(?P<side>>=|≥|<=|≤|<|>|up to|below|under|over|above)? ?"
    r"(?P<number>\d[\d.,']*(?:k\b)?(?: ?\+| ?(?:[-–]|to) ?\d[\d.,']*)?)[ _)]*(?P<after>\D*)",
    re.IGNORECASE,
)
_OPEN_ENDED = re.compile(rf"[+<>≥≤@]|\b{any_of(HEADER_WORDS['open_ended'])}\b", re.IGNORECASE)
_COUNTED = re.compile(rf"\b{any_of(HEADER_WORDS['counted'])}\b", re.IGNORECASE)
_FILLERS = re.compile(rf"\b{any_of(HEADER_WORDS['tier_fillers'])}\b|[()]", re.IGNORECASE)
_QUANTITIES = HEADER_WORDS["tier_quantities"]
_BREAKS, _NO_BREAKS = "price breaks", "not price breaks"
_ENDS = {"<": 0, "below": 0, "under": 0, "<=": 1, "≤": 1, "up to": 1}
"""For a heading that gives its tier's end: how far above that number the next tier starts."""
_STARTS_ABOVE = (">", "over", "above")


class Tier(NamedTuple):
    """A column of one tier."""

    number: float
    column: Column
    given: Given = PLAIN
    start: float | None = None
    """Where the heading itself says so."""


class _Numbered(NamedTuple):
    number: float
    side: str
    is_quantity: bool
    has_words: bool
    given: Given = PLAIN


def tiers_across(draft: Draft) -> dict[int, Tier]:
    """By the sheet's column. A plain price column before them is the first tier."""
    if draft.table is not PRICES:
        return {}
    free = {column: one for column, one in draft.headings.items() if not draft.words.is_remark(one.own.value)}
    numbered = {
        column: parts
        for column, one in free.items()
        if not draft.said(column) and (parts := _taken_apart(one))
    }
    tiers = _pairs(numbered) or _repeated_pairs(free) or _starts(draft, numbered)
    before = [heading.own for column, heading in free.items() if column < min(tiers, default=0)]
    plain = {
        one.part: (spot, one) for spot in reversed(before) for one in draft.words.meanings(spot.value)[:1]
    }
    if UNIT_PRICE in plain:
        in_pairs = all(tier.start is None for tier in tiers.values())
        for column in (UNIT_PRICE, FROM_QUANTITY) if in_pairs and FROM_QUANTITY in plain else (UNIT_PRICE,):
            spot, meant = plain[column]
            tiers[spot.column] = Tier(-1, column, meant.given)
    return tiers


def _taken_apart(heading: Heading) -> _Numbered | None:
    text = text_of(heading.own.value)
    found = _NUMBERED.fullmatch(text)
    number = tier_start(found["number"]) if found and not re.search(r"(?i)(\bper|/) ?\d", text) else None
    if not found or number is None:
        return None
    side, words = (
        (found["side"] or "").lower(),
        _FILLERS.sub(" ", f"{found['before']} {found['after']}").strip(),
    )
    if is_among(words, _QUANTITIES):
        return _Numbered(number, side, is_quantity=True, has_words=True)
    for part, _, given, _ in meanings(text_of(re.sub(r"(?i)\b(qty|break)\b", "", words)), PRICES):
        if part is UNIT_PRICE:
            return _Numbered(number, side, False, True, given)
    given, understood = given_in(words)
    return (
        _Numbered(number, side, False, False, given)
        if understood and not (given.time or given.unit)
        else None
    )


def _pairs(numbered: dict[int, _Numbered]) -> dict[int, Tier]:
    quantities = {one.number for one in numbered.values() if one.is_quantity}
    prices = {one.number for one in numbered.values() if one.has_words and not one.is_quantity}
    if not quantities & prices:
        return {}
    # The first price may stand without a quantity.
    return {
        column: Tier(one.number, FROM_QUANTITY if one.is_quantity else UNIT_PRICE, one.given)
        for column, one in numbered.items()
        if one.has_words and one.number in prices and (one.number in quantities or one.number == min(prices))
    }


def _repeated_pairs(headings: dict[int, Heading]) -> dict[int, Tier]:
    """As in "Qty, Price, Qty, Price", or with each price first."""
    free = {column: one.own.value for column, one in headings.items() if not one.group}
    prices = [column for column, header in free.items() if meaning(header, PRICES) is UNIT_PRICE]
    for side in (-1, 1) if len(prices) > 1 else ():
        if all(is_among(free.get(column + side, ""), _QUANTITIES) for column in prices):
            starts = {column + side: Tier(column, FROM_QUANTITY) for column in prices}
            return starts | {
                c: Tier(c, UNIT_PRICE, meanings(text_of(free[c]), PRICES)[0].given) for c in prices
            }
    return {}


def _starts(draft: Draft, numbered: dict[int, _Numbered]) -> dict[int, Tier]:
    """Bare numbers and bands could be periods or codes too. Breaks start low and grow fast."""
    headers = [text_of(draft.headings[column].own.value) for column in numbered]
    names = [draft.names[key] for key in (PERIOD, SUPPLIER, PRODUCT)]
    if not numbered or any(all(one.find(header) is not None for header in headers) for one in names):
        return {}
    numbers = sorted({one.number for one in numbered.values()})
    # Alone, "Price (100 pcs)" is a price for 100.
    is_sure = any(map(_OPEN_ENDED.search, headers)) or (
        len(numbers) > 1 and any(map(_COUNTED.search, headers))
    )
    says_price = all(one.has_words for one in numbered.values())
    # Bands such as 1-4, 5-12 and 25-52 are periods.
    least = 10 if says_price else 50 if all(re.search(r"\d\D+\d", header) for header in headers) else 25
    grows = len(numbers) > 1 and numbers[-1] >= least and all(b >= 2 * a for a, b in pairwise(numbers))
    has_products = any(
        any(meant.part is PRODUCT for meant in draft.meanings(column))
        or any(
            draft.knows(PRODUCT, one, anywhere=True) for one in draft.sample(column) if isinstance(one, str)
        )
        for column in draft.headings
    )
    if not is_sure and not (grows and has_products and _are_breaks(draft, list(numbered), says_price)):
        return {}
    tiers, after_last = {}, 0.0
    for column, (number, side, _, _, given) in numbered.items():
        start = after_last if side in _ENDS else number + (side in _STARTS_ABOVE)
        tiers[column] = Tier(start, UNIT_PRICE, given, start)
        after_last = number + _ENDS[side] if side in _ENDS else 0.0
    return tiers


def _are_breaks(draft: Draft, columns: list[int], says_price: bool) -> bool:
    headers = ", ".join(text_of(draft.header(column)) for column in columns)
    about, text = (
        (*draft.scope, "breaks", headers),
        f"Are the headings {headers} the quantities from which each price holds?",
    )
    if not says_price and not draft.log.answer_to(about):
        remedy = "If they are periods or names, list them in their table."
        draft.warn(columns[0], f"The headings {headers} are read as price breaks.", remedy)
    return (
        draft.log.ask(about, PRICES.name, map(draft.place, columns), text, (_BREAKS, _NO_BREAKS)) == _BREAKS
    )
