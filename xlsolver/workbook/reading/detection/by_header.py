"""Gives columns roles by their headers, where the cells bear them out. Of two, the surer header wins."""

from collections.abc import Collection
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.detection import by_cells, by_names, prices
from xlsolver.workbook.reading.detection.cell_kinds import fits, is_amount, is_pair
from xlsolver.workbook.reading.detection.draft import SAY_SO, Doubt, Draft
from xlsolver.workbook.reading.detection.vocabulary import (
    ALIAS,
    GUESSED,
    HEADER_WORDS,
    NAMED,
    SPELLINGS,
    TOLD,
    Meaning,
    is_among,
    plain_words,
)
from xlsolver.workbook.reading.values.dates import moment_of
from xlsolver.workbook.reading.values.names import is_all, quoted, text_of, word_key
from xlsolver.workbook.reading.values.parsing import STATES, says_nothing
from xlsolver.workbook.reading.values.units import PIECE, unit_of
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key, Kind
from xlsolver.workbook.schema.planning import IGNORE
from xlsolver.workbook.schema.quoting import ACTIVE, CONTENTS, DISCOUNTS, UNIT
from xlsolver.workbook.schema.supply import (
    DISCOUNT,
    FROM_QUANTITY,
    PACK_SIZE,
    PRICES,
    REBATE_DISCOUNT,
    SUPPLIERS,
    UNIT_PRICE,
)


class _Claim(NamedTuple):
    column: int
    meant: Meaning


def assign_roles(draft: Draft, in_tiers: Collection[int]) -> None:
    """What the cells themselves show comes after the settled headers, and before guesses by a word."""
    plain = [column for column in draft.free if not draft.headings[column].group and column not in in_tiers]
    claims = [_Claim(column, meant) for column in plain for meant in draft.meanings(column)]
    claims.sort(
        key=lambda one: (one.meant.rank != TOLD and prices.has_tax(draft, one.column), one.meant.rank)
    )
    empty = [one for one in claims if one.column not in draft.bodies and draft.table.required]
    # An article is told from a product's second name only once the product's column is known.
    articles = [one for one in claims if one.meant.part is ARTICLE and one.meant.rank != TOLD]
    first = [one for one in claims if one not in (*empty, *articles)]
    _take_free(draft, [one for one in first if one.meant.rank < GUESSED])
    by_names.find_known_names(draft, plain)
    _take_free(draft, [one for one in first if one.meant.rank >= GUESSED])
    by_names.find_unknown_names(draft, plain)
    _take_free(draft, [one for one in articles if one not in empty])
    for claim in claims:
        if claim.meant.part in draft.found and _is_open(draft, claim):
            _take_second(draft, claim)
    by_names.find_second_names(draft, plain)
    by_cells.find_period(draft, plain)
    # Beside figures that nothing explains, an empty column of prices or demands is not yet the one.
    is_rivalled = any(draft.has_numbers(one) for one in draft.free if one in plain)
    _take_free(draft, [one for one in empty if not (is_rivalled and one.meant.part is draft.table.main)])


def _take_free(draft: Draft, claims: list[_Claim]) -> None:
    for claim in claims:
        column, meant = claim
        if draft.found.keys().isdisjoint((meant.part, meant.second)) and _is_open(draft, claim):
            draft.take(column, meant)
            if meant.rank >= GUESSED and not by_names.holds_known_names(draft, column, meant.part):
                text = f"Does {quoted(draft.header(column))} hold the {meant.part.name}?"
                others = [one.part.name for one in draft.meanings(column)]
                draft.doubts[column] = Doubt(
                    text, [*others, IGNORE], is_minor=meant.part in (PRODUCT, ARTICLE)
                )


def _is_open(draft: Draft, claim: _Claim) -> bool:
    column, (part, rank, _, second) = claim
    if column not in draft.free or rank == TOLD:
        return column in draft.free
    body, is_ours = draft.sample(column), rank <= ALIAS and part in draft.table.parts
    if part in (DISCOUNT, REBATE_DISCOUNT):
        # Over numbers, "Discount" is a share off the price.
        return not draft.has_numbers(column)
    if is_ours:
        # Over dates, "From" is where a price starts to hold.
        return part is not FROM_QUANTITY or not any(map(moment_of, body[:1]))
    if (part is FROM_QUANTITY and draft.has_tiers) or _runs_across(draft, claim):
        return False
    if isinstance(part, Key):
        return rank < GUESSED or _is_key(draft, column, part)
    said = [value for value in body if not says_nothing(value, part)]
    fitting = sum(fits(value, part) or bool(second and is_pair(value)) for value in said)
    if rank < GUESSED:
        # Under its own name, a time or a unit that cannot be read is a question about that cell.
        is_worded = rank == NAMED and part.kind in (Kind.DURATION, Kind.DATE, Kind.UNIT)
        return 2 * fitting >= len(said) or part is draft.table.main or is_worded
    return bool(said) and fitting == len(said) and _is_guessed_rightly(draft, column, part, said)


def _runs_across(draft: Draft, claim: _Claim) -> bool:
    """In appendix form a name is a name, even if it reads like a header: Lead beside Copper and Zinc."""
    table, header, meant = draft.table, draft.header(claim.column), claim.meant
    if table.main is None or table.main in draft.found or draft.has_tiers:
        return False
    keys = [key for key in table.keys if key not in draft.found]
    if any(draft.knows(key, header) for key in keys if key is not PERIOD):
        return True
    others = [draft.header(column) for column in draft.headings if not draft.meanings(column)]
    if meant.part is table.main:
        return any(draft.knows(key, one) for one in others for key in keys)
    has_main = any(draft.words.meaning(draft.header(column)) is table.main for column in draft.headings)
    is_one_word = meant.rank > ALIAS and text_of(header).istitle() and len(plain_words(text_of(header))) == 1
    may_be_a_product = table is PRICES and PRODUCT in keys and draft.has_numbers(claim.column)
    return (
        bool(others) and not has_main and is_one_word and may_be_a_product and isinstance(meant.part, Column)
    )


def _is_key(draft: Draft, column: int, key: Key) -> bool:
    found, header, body = draft.found, draft.header(column), draft.sample(column)
    if key is ARTICLE:
        if PRODUCT not in found or _is_id_beside_name(header, name := draft.header(found[PRODUCT])):
            return False
        # A code that differs within one product is the supplier's. So is a packaging, within one supplier.
        within = (SUPPLIER, PRODUCT) if is_among(header, HEADER_WORDS["packagings"]) else (PRODUCT,)
        is_odoo = (
            is_among(name, SPELLINGS["telling"]["Products: Product"])
            and is_among(header, "product id")
            and "code" in str(header)
        )
        return is_odoo or not draft.determines((found[one] for one in within if one in found), column)
    if key in found:
        return True
    if len(draft.names[key]):
        return any(draft.knows(key, value) for value in body if not is_all(value))
    if draft.table is PRICES and UNIT_PRICE not in found and SUPPLIER in found:
        # The products run across, unless the price stands in tiers.
        return draft.has_tiers and not any(one.group for one in draft.headings.values())
    return (bool(body) and draft.table in (PRICES, PRODUCTS)) or draft.table.adds_up


def _is_id_beside_name(header: Value, other: Value) -> bool:
    """Then rows with the same name and two IDs are two things."""
    ends = [plain_words(text_of(one))[-1:] for one in (header, other)]
    is_article = is_among(header, HEADER_WORDS["article_ids"])
    return ends[0] == ["id"] and ends[1] in (["name"], ["description"]) and not is_article


def _is_guessed_rightly(draft: Draft, at: int, column: Column, body: list[Value]) -> bool:
    found = draft.found
    if column is ACTIVE:
        return all(word_key(value) in STATES for value in body)
    if column.kind is Kind.DATE:
        return not any(map(is_amount, body))
    if column is FROM_QUANTITY and UNIT_PRICE in found:
        named = [found[key] for key in (PERIOD, SUPPLIER, PRODUCT) if key in found]
        tier = {at, found[UNIT_PRICE]}
        continues = any(
            tier <= line.keys() and line.keys().isdisjoint(named) for line in draft.lines.values()
        )
        return not all(map(is_amount, body)) or continues or not draft.determines(named, at)
    if column is UNIT:
        return all(one.known and (one.base == PIECE or one.amount > 1) for one in map(unit_of, body))
    if column in (CONTENTS, PACK_SIZE):
        return prices.is_for_a_pack(draft)[0] == (column is CONTENTS)
    return column is not FROM_QUANTITY


def _take_second(draft: Draft, claim: _Claim) -> None:
    column, meant = claim
    part, at = meant.part, draft.found[meant.part]
    first, header = draft.roles[at], draft.header(at)
    is_twin = meant.rank == first.rank <= NAMED or draft.header(column) == header
    if isinstance(part, Key) and part in (SUPPLIER, PRODUCT) and not is_twin:
        return _take_second_name(draft, claim, part)
    if part is DISCOUNTS[0] and (further := next((one for one in DISCOUNTS if one not in draft.found), None)):
        text = f"Is {quoted(draft.header(column))} a further discount, after {quoted(header)}?"
        return draft.guess(column, further.name, None if meant.rank == TOLD else Doubt(text, [IGNORE]))
    cells = [(line.get(at), line[column]) for line in draft.lines.values() if column in line]
    if meant.rank >= GUESSED:
        return None
    if cells and meant.rank == first.rank and meant.given.currency and all(one is None for one, _ in cells):
        # One column for each currency.
        return draft.take(column, meant)
    draft.passed_over[column] = f"{quoted(header)} gives the {part.name}"
    differing = next((pair for pair in cells if pair[0] != pair[1]), None)
    if differing is None or first.rank == TOLD != meant.rank:
        return None
    cause = f"This column and {draft.place(at)} both give the {part.name}"
    ours, theirs = ("a blank" if one is None else text_of(one) for one in differing)
    text = f"Is the {part.name} in {quoted(header)} ({ours}), or in {quoted(draft.label(column))} ({theirs})?"
    doubt = Doubt(f"{text} Choose {part.name} for the second.", [IGNORE, part.name])
    doubt.share, doubt.is_minor = prices.swing(draft, at, column), part is not UNIT_PRICE
    if prices.has_tax(draft, column) != prices.has_tax(draft, at):
        doubt.is_minor = True
    elif is_twin or meant.rank == first.rank <= ALIAS:
        doubt.assumes, doubt.message = False, (f"{cause}.", 'Keep one of them, or give the other "ignore".')
    elif meant.rank > ALIAS and not is_among(header, HEADER_WORDS["net_prices"]):
        doubt.message = f"{cause}, and only that one is read.", SAY_SO
    draft.doubts[column] = doubt
    return None


def _take_second_name(draft: Draft, claim: _Claim, key: Key) -> None:
    """The first name must tell the things apart, and be the one that earlier tables used."""
    column, first, is_guess = claim.column, draft.found[key], claim.meant.rank >= GUESSED
    is_finer = not draft.determines([first], column)
    if is_guess and is_finer and draft.table not in (PRODUCTS, SUPPLIERS):
        return
    known = [sum(draft.knows(key, one) for one in set(draft.bodies.get(c, []))) for c in (first, column)]
    is_better = known[1] > known[0] and draft.roles[first].rank > NAMED
    is_id = (
        is_finer and known[1] >= known[0] and _is_id_beside_name(draft.header(column), draft.header(first))
    )
    is_article = not is_guess and _are_suppliers_codes(draft, first, column)
    if is_better or is_id or is_article:
        draft.release(first)
        draft.doubts.pop(first, None)
        draft.take(column, claim.meant)
        column = first
    if is_article:
        draft.guess(
            column, ARTICLE.name, Doubt(f"Is {quoted(draft.header(column))} the supplier's own code?")
        )
    else:
        draft.layout.second_names[column] = key


def _are_suppliers_codes(draft: Draft, codes: int, names: int) -> bool:
    """Whether an SKU is the supplier's article: no two suppliers share one, though they share products."""
    supplier = draft.found.get(SUPPLIER)
    if supplier is None or ARTICLE in draft.found or ARTICLE not in draft.table.more_keys:
        return False
    is_theirs = draft.determines([codes], supplier) and draft.determines([codes], names)
    return is_among(draft.header(codes), "sku id?") and is_theirs and not draft.determines([names], supplier)
