"""Price breaks that run across the columns: "1+ 10+ 100+", or "Qty 1, Price 1, Qty 2, Price 2"."""

import re
from itertools import pairwise
from typing import NamedTuple

from xlsolver.workbook.reading.headers.columns import Columns
from xlsolver.workbook.reading.headers.header_rows import Heading
from xlsolver.workbook.reading.values.given import PLAIN, Given, given_in
from xlsolver.workbook.reading.values.labels import is_among, is_remark, meaning, meanings
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.values.parsing import tier_start
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.supply import FROM_QUANTITY, PRICES, UNIT_PRICE

_NUMBERED = re.compile(
    r"(?P<before>\D*?)[ _#@(]*(?P<side>>=|≥|<=|≤|<|>|up to|below|under|over|above)? ?"
    r"(?P<number>\d[\d.,']*(?:k\b)?(?: ?\+| ?(?:[-–]|to) ?\d[\d.,']*)?)[ _)]*(?P<after>\D*)",
    re.IGNORECASE,
)
_OPEN_ENDED = re.compile(r"[+<>≥≤@]|\b(from|ab|or more|and up|up to|over|above)\b", re.IGNORECASE)
_COUNTED = re.compile(r"\b(pcs|pieces|units|qty|quantity)\b", re.IGNORECASE)
_FILLERS = re.compile(r"(?i)\b(from|ab|at|for|or more|and up|pcs|pc|pieces|units|off|tier|level)\b|[()]")
_QUANTITIES = "price? break|tier? quantity, price? break, quantity break, from|minimum quantity?, moq, volume"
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


def tiers_across(columns: Columns) -> dict[int, Tier]:
    """By the sheet's column. A plain price column before them is the first tier."""
    if columns.table is not PRICES:
        return {}
    free = {column: one for column, one in columns.headings.items() if not is_remark(one.own.value)}
    numbered = {column: parts for column, one in free.items() if (parts := _taken_apart(one))}
    tiers = _pairs(numbered) or _repeated_pairs(free) or _starts(columns, numbered)
    before = [heading.own for column, heading in free.items() if column < min(tiers, default=0)]
    plain = {one.part: (spot, one) for spot in reversed(before) for one in meanings(spot.value, PRICES)[:1]}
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
    for part, _, given in meanings(re.sub(r"(?i)\b(qty|break)\b", "", words), PRICES):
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
            return starts | {c: Tier(c, UNIT_PRICE, meanings(free[c], PRICES)[0].given) for c in prices}
    return {}


def _starts(columns: Columns, numbered: dict[int, _Numbered]) -> dict[int, Tier]:
    """Bare numbers and bands could be periods or codes too. Breaks start low and grow fast."""
    headers = [text_of(columns.headings[column].own.value) for column in numbered]
    names = [columns.names[key] for key in (PERIOD, SUPPLIER, PRODUCT)]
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
        meant.part is PRODUCT
        for one in columns.headings.values()
        for meant in meanings(one.own.value, PRICES)
    )
    if not is_sure and not (grows and has_products):
        return {}
    if not is_sure and not says_price:
        cause = f"The headings {', '.join(headers)} are read as price breaks."
        remedy = "If they are periods or names, list them in their table."
        columns.warn(columns.headings[min(numbered)].own, cause, remedy)
    tiers, after_last = {}, 0.0
    for column, (number, side, _, _, given) in numbered.items():
        start = after_last if side in _ENDS else number + (side in _STARTS_ABOVE)
        tiers[column] = Tier(start, UNIT_PRICE, given, start)
        after_last = number + _ENDS[side] if side in _ENDS else 0.0
    return tiers
