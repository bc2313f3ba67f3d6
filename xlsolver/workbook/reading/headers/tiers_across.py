"""Price breaks that run across the columns: "1+ 10+ 100+", or "Qty 1, Price 1, Qty 2, Price 2"."""

import re
from itertools import pairwise
from typing import NamedTuple

from xlsolver.workbook.reading.headers.columns import Columns
from xlsolver.workbook.reading.headers.header_rows import Heading
from xlsolver.workbook.reading.values.given import PLAIN, Given, given_in
from xlsolver.workbook.reading.values.labels import is_among, is_remark, label_of, meaning, meanings
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.values.parsing import tier_start
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.supply import FROM_QUANTITY, MINIMUM_ORDER, PRICES, UNIT_PRICE

_NUMBERED = re.compile(
    r"(\D*?)[ _#@(]*((?:>=|≥)? ?\d[\d.,']*(?:k\b)?(?: ?\+| ?(?:[-–]|to) ?\d[\d.,']*)?)[ _)]*(\D*)",
    re.IGNORECASE,
)
_SURE = re.compile(r"\+|>=|≥|@|\b(from|ab|or more|and up|pcs|pieces|units|qty|quantity)\b", re.IGNORECASE)
_FILLERS = re.compile(r"(?i)\b(from|ab|at|for|or more|and up|pcs|pc|pieces|units|off|tier|level)\b|[()]")
_QUANTITIES = "price? break|tier? quantity, price? break, from|minimum quantity?, moq, volume"


class Tier(NamedTuple):
    """A column of one tier."""

    number: float
    column: Column
    given: Given = PLAIN
    start: float | None = None
    """Where the heading itself says so."""


def tiers_across(columns: Columns) -> dict[int, Tier]:
    """By the sheet's column. A plain price column beside them is the first tier."""
    if columns.table is not PRICES:
        return {}
    free = {column: one for column, one in columns.headings.items() if not is_remark(one.own.value)}
    numbered = {column: parts for column, one in free.items() if (parts := _taken_apart(one))}
    tiers = _pairs(numbered) or _repeated_pairs(free) or _starts(columns, numbered)
    if tiers:
        plain = {c: found[0] for c, one in free.items() if (found := meanings(one.own.value, PRICES))}
        for column in (
            (UNIT_PRICE, FROM_QUANTITY) if any(t.start is None for t in tiers.values()) else (UNIT_PRICE,)
        ):
            first = next((c for c, one in plain.items() if one.part is column and c < min(tiers)), None)
            if first is not None and (
                column is UNIT_PRICE or any(tier.number < 0 for tier in tiers.values())
            ):
                tiers[first] = Tier(-1, column, plain[first].given)
    return tiers


class _Numbered(NamedTuple):
    number: float
    is_quantity: bool
    given: Given
    has_words: bool


def _taken_apart(heading: Heading) -> _Numbered | None:
    text = text_of(heading.own.value)
    found = _NUMBERED.fullmatch(text)
    if not found or (number := tier_start(found[2].strip())) is None or re.search(r"(?i)(per|/) ?\d", text):
        return None
    words = _FILLERS.sub(" ", f"{found[1]} {found[3]}").strip()
    if is_among(words, _QUANTITIES):
        return _Numbered(number, True, PLAIN, True)
    price = next(
        (
            one
            for one in meanings(re.sub(r"(?i)\b(qty|break)\b", "", words), PRICES)
            if one.part is UNIT_PRICE
        ),
        None,
    )
    given, understood = (price.given, True) if price else given_in(words)
    if not price and (not understood or given.time or given.unit):
        return None
    return _Numbered(
        number, False, given.over(given_in(label_of(text).unit)[0]._replace(unit=None)), bool(price)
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
    """As in "Qty, Price, Qty, Price"."""
    tiers: dict[int, Tier] = {}
    for (left, quantity), (right, price) in pairwise(headings.items()):
        is_quantity = is_among(quantity.own.value, _QUANTITIES) or meaning(quantity.own.value, PRICES) in (
            FROM_QUANTITY,
            MINIMUM_ORDER,
        )
        if is_quantity and meaning(price.own.value, PRICES) is UNIT_PRICE and not price.group:
            given = meanings(price.own.value, PRICES)[0].given
            tiers |= {left: Tier(left, FROM_QUANTITY), right: Tier(left, UNIT_PRICE, given)}
    return tiers if len(tiers) > 2 else {}


def _starts(columns: Columns, numbered: dict[int, _Numbered]) -> dict[int, Tier]:
    """Bare numbers and bands could be periods or codes too. Breaks start low and grow fast."""
    headers = {column: columns.headings[column].own.value for column in numbered}
    names = [columns.names[key] for key in (PERIOD, SUPPLIER, PRODUCT)]
    if not numbered or any(all(one.find(header) is not None for header in headers.values()) for one in names):
        return {}
    starts = sorted({one.number for one in numbered.values()})
    grows = len(starts) > 1 and starts[-1] >= 10 and all(b >= 2 * a for a, b in pairwise(starts))
    is_sure = any(_SURE.search(text_of(header)) for header in headers.values())
    says_price = all(one.has_words for one in numbered.values())
    is_band = all(re.search(r"\d\D+\d", text_of(header)) for header in headers.values())
    # Bands such as 1-4, 5-12 and 13-52 are periods.
    grows &= says_price or starts[-1] >= (100 if is_band else 25)
    if not is_sure and not grows:
        return {}
    if not is_sure and not says_price:
        cause = f"The headings {', '.join(map(text_of, headers.values()))} are read as price breaks."
        columns.warn(
            columns.headings[min(numbered)].own,
            cause,
            "If they are periods or names, list them in their table.",
        )
    return {column: Tier(one.number, UNIT_PRICE, one.given, one.number) for column, one in numbered.items()}
