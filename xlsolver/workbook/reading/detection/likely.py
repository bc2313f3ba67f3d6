"""What an unread column may be, the likeliest first."""

from itertools import combinations

from xlsolver.workbook.reading.detection import arithmetic, by_cells, counting
from xlsolver.workbook.reading.detection.cell_kinds import (
    fits,
    is_amount,
    is_date,
    is_figure,
    is_pair,
    is_unit,
    number_in,
)
from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.reading.detection.vocabulary import meaning, plain_words
from xlsolver.workbook.reading.values.currencies import currency_of
from xlsolver.workbook.reading.values.given import given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.values.parsing import says_nothing
from xlsolver.workbook.reading.values.units import SIZES
from xlsolver.workbook.schema import accepted, needs, quoting, supply
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.lines import SITE
from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure

_USUAL = (
    *(needs.OPENING_STOCK, needs.QUANTITY_RECEIVED, needs.ALLOCATED, needs.EXPIRY, needs.SAFETY_STOCK),
    *(supply.PACK_SIZE, quoting.CONTENTS, supply.MINIMUM_ORDER, quoting.DISCOUNT_SHARE, supply.LEAD_TIME),
    *(quoting.VALID_TO, quoting.UNIT, supply.ORDER_COST),
)
"""What exports most often hold, where nothing else speaks for one column or another."""
_DAYS = {supply.LEAD_TIME.name: "Lead time (days)", needs.SHELF_LIFE.name: "Shelf life (days)"}
_MOST_WEEKS = 27
"""Larger numbers down a column are seldom periods."""
FEW_LINES = 3


def likely_readings(draft: Draft, column: int) -> list[str]:
    body = [one for one in draft.sample(column) if not says_nothing(one, supply.UNIT_PRICE)]
    named = names_in_header(draft, column)
    scores = (
        {part.name: _score(draft, column, part, part in named) for part in accepted(draft.table)}
        if body
        else {}
    )
    if body and all(map(is_pair, body)) and supply.PACK_SIZE in accepted(draft.table):
        scores[f"{supply.MINIMUM_ORDER.name} / {supply.PACK_SIZE.name}"] = 9
    values = counting.values_in(draft, column)
    is_flag = not any(is_date(one) or is_unit(one) or (is_amount(one) and one not in (0, 1)) for one in body)
    is_flag &= len(values) < len(draft.lines) or len(values) <= FEW_LINES
    for place, way in enumerate(counting.ways_to_count(values)):
        scores[way] = (3.9 if is_flag and place < 3 else 0.9) - place / 100
    ranked = sorted(
        (name for name, score in scores.items() if score > 0), key=scores.__getitem__, reverse=True
    )
    return [way for name in ranked for way in (_DAYS.get(name), name) if way]


def names_in_header(draft: Draft, column: int) -> list[Key | Column]:
    """The table's usual terms whose names are part of the header, as in "agreement_end_date".

    In Products, a weight or a volume in brackets speaks for Size.
    """
    words, body = plain_words(text_of(draft.header(column)))[:8], draft.sample(column)
    runs = (" ".join(words[start:stop]) for start, stop in combinations(range(len(words) + 1), 2))
    parts = [meaning(run, draft.table) for run in runs]
    unit = given_in(label_of(draft.header(column)).unit)[0].unit
    if draft.table is needs.PRODUCTS and unit and SIZES.get(unit.base, ("",))[0] in ("weight", "volume"):
        parts.append(needs.PRODUCTS.column("Size"))
    return [
        part
        for part in parts
        if isinstance(part, Column) and part in _at_home(draft) and not (part.is_label or part.is_forgiving)
        if (part not in draft.found or part is draft.table.main) and all(fits(one, part) for one in body)
    ]


def _score(draft: Draft, column: int, part: Key | Column, is_named: bool) -> float:
    """0 where the cells cannot be that, 1 to 2 where they can, and more for each sign that they are."""
    body, main = draft.sample(column), by_cells.main_of(draft)
    own = set(plain_words(text_of(draft.header(column))))
    taken = draft.found.get(part)
    # "Discount 2" beside "Discount", in whatever language.
    is_namesake = bool(
        taken and own & {one for one in plain_words(text_of(draft.header(taken))) if one.isalpha()}
    )
    is_across = any(slot.column is part for group in draft.layout.groups for slot in group.slots.values())
    if is_across or (taken and part not in (main, quoting.DISCOUNT_SHARE)):
        return 0
    hint = 4 * (is_named or is_namesake or any(one.part is part for one in draft.meanings(column)))
    is_needed = not taken and (part in draft.table.needs or (part is main and not draft.layout.groups))
    hint += 2 * bool(own & set(plain_words(part.name))) + 5 * is_needed
    is_numeric, is_dated = all(map(is_figure, body)), all(map(is_date, body))
    keys = [column for column, one in draft.roles.items() if isinstance(one.part, Key)]
    may_tell_apart = isinstance(part, Key) or part in (SITE, draft.table.tier_start)
    tells_apart = 3 * (may_tell_apart and not draft.determines(keys, column))
    if isinstance(part, Key):
        if part is PERIOD:
            is_counted = not is_numeric or all(number_in(one) in range(1, _MOST_WEEKS) for one in body)
            is_period = is_counted and all(draft.knows(PERIOD, one) for one in body)
            return is_period * (0.8 + hint + tells_apart + 4 * is_dated)
        is_known = any(draft.knows(part, one, anywhere=True) for one in body)
        return (1 - 0.8 * (is_numeric or is_dated)) * (1.5 + hint + tells_apart + 4 * is_known)
    said = [one for one in body if not says_nothing(one, part)]
    if 2 * sum(fits(one, part) for one in said) <= len(said) or (is_dated and part.kind is Kind.UNIT):
        return 0
    usual = 1 + (1 - _USUAL.index(part) / len(_USUAL) if part in _USUAL else 0) * (part in _at_home(draft))
    return usual + hint + _by_kind(draft, column, part) + tells_apart * (not is_numeric or part is not SITE)


def _at_home(draft: Draft) -> tuple[Key | Column, ...]:
    """The table's own columns, and those of others that it most often holds too."""
    guests = {
        supply.PRICES: (*supply.CAPACITY.columns, supply.LEAD_TIME),
        supply.SUPPLIERS: (supply.ORDER_COST,),
        needs.PRODUCTS: (needs.SAFETY_STOCK,),
    }
    return (*draft.table.columns, *draft.table.qualifiers, *guests.get(draft.table, ()))


def _by_kind(draft: Draft, column: int, part: Column) -> float:
    body, numbers = draft.sample(column), [one for (one,) in draft.numbers(column)]
    is_text, is_whole = not any(map(is_figure, body)), all(one.is_integer() for one in numbers)
    main = draft.found.get(by_cells.main_of(draft) or part)
    match part.kind:
        case Kind.DATE:
            return 3 * (not numbers)
        case Kind.DURATION:
            return 4 * is_text
        case Kind.CURRENCY:
            return 5 if all(map(currency_of, body)) else -9
        case Kind.UNIT if not numbers:
            return 3 + (part is quoting.UNIT) if 2 * sum(map(is_unit, body)) > len(body) else -0.9
        case Kind.UNIT if part is quoting.UNIT:
            return -0.9
        case Kind.FRACTION:
            is_marked = any("%" in str(one) for one in (draft.header(column), *body))
            is_round = all(one % 5 == 0 and one <= 30 for one in numbers) or max(numbers, default=1) < 1
            return 3 * is_marked + 0.5 * is_round - 9 * (max(numbers, default=0) > 100)
        case Kind.TEXT | Kind.ANY:
            return -0.5
    if by_cells.has_currency(draft, column) and part.measure in (Measure.MONEY, Measure.PRICE):
        return 2
    if part is quoting.PER and set(numbers) <= {1, 10, 100, 1000} and max(numbers, default=0) > 10:
        return 1
    if main and draft.found.get(part) == main:
        return 1.5 * arithmetic.is_alike(draft, column, [main]) + (not is_whole)
    return -0.8 * (not is_whole and part in (supply.PACK_SIZE, quoting.CONTENTS, supply.MINIMUM_ORDER))
