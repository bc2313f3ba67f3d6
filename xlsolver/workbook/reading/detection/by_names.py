"""Finds the columns of products and suppliers by the names in them, under whatever header."""

from collections.abc import Iterable

from xlsolver.workbook.reading.detection import arithmetic
from xlsolver.workbook.reading.detection.cell_kinds import is_amount, is_date, is_figure, is_unit
from xlsolver.workbook.reading.detection.draft import Doubt, Draft
from xlsolver.workbook.reading.detection.vocabulary import (
    HEADER_WORDS,
    TOLD,
    is_among,
)
from xlsolver.workbook.reading.values.currencies import currency_of
from xlsolver.workbook.reading.values.names import is_all, loose_key, quoted, text_of
from xlsolver.workbook.schema.keys import ARTICLE, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.matching import DESCRIPTION
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.planning import IGNORE
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS


def _may_name(draft: Draft, columns: Iterable[int]) -> list[int]:
    """A description that would only be shown may be all that names the product."""
    described = [c for c, one in draft.roles.items() if one.part is DESCRIPTION and one.rank != TOLD]
    return sorted({*draft.unexplained(columns), *described})


def _known(draft: Draft, column: int, key: Key) -> tuple[int, int]:
    """How many of its words are known names, and how many of its numbers. Small ones are rather positions."""
    values = {one for one in draft.bodies.get(column, []) if not is_all(one)}
    known = [one for one in values if draft.knows(key, one, anywhere=True)]
    named = [one for one in known if not is_figure(one)]
    return len(named), sum(is_figure(one) and len(text_of(one)) > 2 for one in known)


def holds_known_names(draft: Draft, column: int, part: Key | Column) -> bool:
    """Then no other answer gives a plan."""
    return part is PRODUCT and any(_known(draft, column, PRODUCT))


def _doubt(draft: Draft, column: int, key: Key, is_minor: bool = False) -> Doubt:
    return Doubt(
        f"Does {quoted(draft.header(column))} name the {key.name.lower()}?", [IGNORE], is_minor=is_minor
    )


def find_known_names(draft: Draft, columns: list[int]) -> None:
    """The column whose values are the other tables' products is the product. Likewise for suppliers."""
    for key in (one for one in (PRODUCT, SUPPLIER) if one in draft.table.keys and one not in draft.found):
        counts = {column: _known(draft, column, key) for column in _may_name(draft, columns)}
        is_across = draft.runs_across(key)
        counts = {c: count for c, count in counts.items() if count[0] or (count[1] and not is_across)}
        if (
            not counts
            or not draft.takes_exports
            or (key is SUPPLIER and (is_across or _has_bidders(draft, columns)))
        ):
            continue
        hinted = [column for column in counts if any(one.part is key for one in draft.meanings(column))]
        best = max(counts, key=lambda column: (counts[column], column in hinted))
        rivals = [one for one in counts if one != best and not _are_one_to_one(draft, best, one)]
        is_sure = key is PRODUCT and (best in hinted or not rivals)
        draft.guess(best, key.name, None if is_sure else _doubt(draft, best, key))


def _are_one_to_one(draft: Draft, first: int, second: int) -> bool:
    return draft.determines([first], second) and draft.determines([second], first)


def _has_bidders(draft: Draft, columns: list[int]) -> bool:
    """Beside them, a column of suppliers' names says who won, or who supplies it now."""
    numeric = [column for column in draft.unexplained(columns) if draft.has_numbers(column)]
    return draft.table is PRICES and PRICES.main not in draft.found and arithmetic.has_alike(draft, numeric)


def find_unknown_names(draft: Draft, columns: list[int]) -> None:
    """Where no name is known, the rows would otherwise hold for every product."""
    key, table = SUPPLIER if draft.table is SUPPLIERS else PRODUCT, draft.table
    if key in draft.found or key not in table.keys or not draft.takes_exports or draft.runs_across(key):
        return
    is_only_one = len(draft.names[key]) == 1 and len(draft.mentioned(key)) <= 1
    if is_only_one or (table is not PRICES and (len(draft.lines) < 2 or draft.has_our_main)):
        return
    wanted, free = draft.mentioned(key), _may_name(draft, columns)
    # Short codes are found only all together.
    candidates = [one for one in free if wanted and wanted <= set(map(loose_key, draft.bodies[one]))][:1]
    candidates = candidates or [column for column in free if holds_words(draft, column)]
    named = [column for column in candidates if is_among(draft.header(column), HEADER_WORDS["names"])]
    if candidates := named or [one for one in candidates if not draft.words.is_remark(draft.header(one))]:
        best = max(candidates, key=lambda column: len(draft.sample(column)))
        draft.guess(best, key.name, None if named else _doubt(draft, best, key, is_minor=True))
        codes = [one for one in draft.unexplained(columns) if is_among(draft.header(one), "id")]
        if codes and ARTICLE in table.more_keys and draft.determines(codes[:1], best):
            draft.guess(codes[0], ARTICLE.name, None)


def holds_words(draft: Draft, column: int) -> bool:
    sample = draft.sample(column)
    others = sum(is_amount(one) or is_date(one) or is_unit(one) or bool(currency_of(one)) for one in sample)
    return 2 * others < len(sample)


def find_second_names(draft: Draft, columns: list[int]) -> None:
    """The other tables may use a code that stands beside the name, or the reverse."""
    first = draft.found.get(PRODUCT, 0)
    for column in _may_name(draft, columns) if first and draft.takes_exports else ():
        known = sum(_known(draft, column, PRODUCT))
        is_better = known > sum(_known(draft, first, PRODUCT))
        if not (is_better or (known and column in draft.free and _are_one_to_one(draft, first, column))):
            continue
        draft.release(column)
        if is_better and len(draft.names[PRODUCT]) and draft.roles[first].rank != TOLD:
            draft.release(first)
            draft.doubts.pop(first, None)
            draft.guess(column, PRODUCT.name, _doubt(draft, column, PRODUCT))
            first, column = column, first
        draft.layout.second_names[column] = PRODUCT
