"""Finds the columns that a table cannot do without by what their cells hold, under whatever header."""

from collections.abc import Iterable
from statistics import median_low

from xlsolver.workbook.reading.detection import arithmetic
from xlsolver.workbook.reading.detection.cell_kinds import is_amount, is_date, is_figure, is_unit
from xlsolver.workbook.reading.detection.draft import SAY_SO, Doubt, Draft
from xlsolver.workbook.reading.detection.vocabulary import (
    ALIAS,
    HEADER_WORDS,
    TOLD,
    is_among,
    is_total,
    plain_words,
)
from xlsolver.workbook.reading.values.currencies import currency_of
from xlsolver.workbook.reading.values.dates import moment_of
from xlsolver.workbook.reading.values.given import amount_and_given, given_in
from xlsolver.workbook.reading.values.names import is_all, quoted, text_of
from xlsolver.workbook.schema import accepted
from xlsolver.workbook.schema.analyses import DATE, HISTORY
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import (
    DEMAND,
    ON_HAND,
    ON_ORDER,
    PRODUCTS,
    QUANTITY_ON_HAND,
    QUANTITY_ORDERED,
    QUANTITY_RECEIVED,
)
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.planning import IGNORE
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS

_LONGEST_AMOUNT = 1e9
"""Whole numbers above it are barcodes and the like."""


def takes_exports(draft: Draft) -> bool:
    """Other tables are typed for us, where a header that we do not know is more likely a slip."""
    return draft.table in (PRICES, PRODUCTS, SUPPLIERS) or draft.table.adds_up


def _unexplained(draft: Draft, columns: Iterable[int]) -> list[int]:
    free = draft.free
    return [c for c in columns if c in free and c in draft.bodies and not draft.said(c)]


def _may_name(draft: Draft, columns: Iterable[int]) -> list[int]:
    """A description that would only be shown may be all that names the product."""
    is_name = {
        c for c, one in draft.roles.items() if one.rank != TOLD and getattr(one.part, "is_label", False)
    }
    is_name = {column for column in is_name if is_among(draft.header(column), HEADER_WORDS["names"])}
    return sorted({*_unexplained(draft, columns), *is_name})


def _count_known(draft: Draft, column: int, key: Key) -> int:
    """Small numbers are as likely to be positions or quantities as codes."""
    values = {one for one in draft.bodies.get(column, []) if not is_all(one)}
    return sum(
        draft.knows(key, one, anywhere=True) for one in values if len(text_of(one)) > 2 or not is_figure(one)
    )


def holds_known_names(draft: Draft, column: int, part: Key | Column) -> bool:
    """Then no other answer gives a plan."""
    return part is PRODUCT and _count_known(draft, column, PRODUCT) > 0


def _run_across(draft: Draft, key: Key) -> bool:
    spots = [draft.headings[column].group or draft.headings[column].own for column in draft.free]
    is_wide = draft.table.main is not None and draft.table.main not in draft.found
    return is_wide and any(draft.knows(key, one.value, anywhere=key is PRODUCT) for one in spots)


def find_known_names(draft: Draft, columns: list[int]) -> None:
    """The column whose values are the other tables' products is the product. Likewise for suppliers."""
    for key in (PRODUCT, SUPPLIER) if takes_exports(draft) else ():
        if key not in draft.table.keys or key in draft.found or _run_across(draft, key):
            continue
        counts = {column: _count_known(draft, column, key) for column in _may_name(draft, columns)}
        hinted = [column for column in counts if any(one.part is key for one in draft.meanings(column))]
        best = max(counts, key=lambda column: (counts[column], column in hinted), default=None)
        if best is None or not counts[best] or (key is SUPPLIER and _has_bidders(draft, columns)):
            continue
        is_sure = key is PRODUCT and (best in hinted or sum(map(bool, counts.values())) == 1)
        doubt = Doubt(f"Does {quoted(draft.header(best))} name the {key.name.lower()}?", [IGNORE])
        draft.guess(best, key.name, None if is_sure else doubt)


def _has_bidders(draft: Draft, columns: list[int]) -> bool:
    """Beside them, a column of suppliers' names says who won, or who supplies it now."""
    numeric = [column for column in _unexplained(draft, columns) if draft.has_numbers(column)]
    return draft.table is PRICES and PRICES.main not in draft.found and arithmetic.has_alike(draft, numeric)


def find_unknown_names(draft: Draft, columns: list[int]) -> None:
    """Where no name is known, the rows would otherwise hold for every product."""
    key, table = SUPPLIER if draft.table is SUPPLIERS else PRODUCT, draft.table
    if key in draft.found or key not in table.keys or not takes_exports(draft) or _run_across(draft, key):
        return
    main = draft.roles.get(draft.found.get(table.main or key, 0))
    is_only_one = len(draft.names[key]) == 1 and len(draft.mentioned(key)) <= 1
    if is_only_one or (table is not PRICES and (len(draft.lines) < 2 or (main and main.rank <= ALIAS))):
        return
    candidates = [column for column in _may_name(draft, columns) if _may_be_names(draft, column)]
    named = [column for column in candidates if is_among(draft.header(column), HEADER_WORDS["names"])]
    candidates = named or [one for one in candidates if not draft.words.is_remark(draft.header(one))]
    if candidates:
        best = max(candidates, key=lambda column: len(draft.sample(column)))
        doubt = Doubt(f"Does {quoted(draft.header(best))} name the {key.name.lower()}?", [IGNORE])
        doubt.is_minor = True
        draft.guess(best, key.name, doubt)
        codes = [one for one in _unexplained(draft, columns) if is_among(draft.header(one), "id")]
        if codes and ARTICLE in table.more_keys and draft.determines(codes[:1], best):
            draft.guess(codes[0], ARTICLE.name, None)


def _may_be_names(draft: Draft, column: int) -> bool:
    sample = draft.sample(column)
    others = sum(is_amount(one) or is_date(one) or is_unit(one) or bool(currency_of(one)) for one in sample)
    return 2 * others < len(sample)


def find_second_names(draft: Draft, columns: list[int]) -> None:
    """The other tables may use a code that stands beside the name, or the reverse."""
    first = draft.found.get(PRODUCT)
    if first is None or not takes_exports(draft) or not (others := _may_name(draft, columns)):
        return
    best = max(others, key=lambda column: _count_known(draft, column, PRODUCT))
    known = _count_known(draft, best, PRODUCT)
    if not known or known <= _count_known(draft, first, PRODUCT):
        return
    draft.release(best)
    if len(draft.names[PRODUCT]) and draft.roles[first].rank != TOLD:
        draft.release(first)
        draft.doubts.pop(first, None)
        draft.guess(
            best, PRODUCT.name, Doubt(f"Does {quoted(draft.header(best))} name your product?", [IGNORE])
        )
        best = first
    draft.layout.second_names[best] = PRODUCT


def find_period(draft: Draft, columns: list[int]) -> None:
    """Of several dates on a line, the latest is when it is due."""
    table = draft.table
    part = next((one for one in (PERIOD, DATE) if one in accepted(table)), None)
    main = draft.roles.get(draft.found.get(DEMAND.main or PERIOD, 0))
    if part is None or part in draft.found or not table.adds_up or (main and main.rank <= ALIAS):
        return
    dated = [column for column in _unexplained(draft, columns) if all(map(is_date, draft.sample(column)))]
    if dated and not _run_across(draft, PERIOD):
        days = {c: [one.month_number for one in map(moment_of, draft.sample(c)) if one] or [0] for c in dated}
        best = max(reversed(dated), key=lambda column: median_low(days[column]))
        text = f"Does {quoted(draft.header(best))} give the date by which each line counts?"
        draft.guess(best, part.name, Doubt(text, [IGNORE], is_minor=len(dated) == 1))


def main_of(draft: Draft) -> Column | None:
    return QUANTITY_ON_HAND if draft.table is ON_HAND else draft.table.main


def amounts_among(draft: Draft, columns: Iterable[int]) -> list[int]:
    """Those that may hold the table's main figure, the likeliest first."""
    numeric = [column for column in columns if draft.has_numbers(column)]
    derived = arithmetic.derived(draft, numeric) if draft.table is PRICES else {}

    def unlikeliness(column: int) -> tuple:
        numbers = [one for (one,) in draft.numbers(column)]
        is_whole = all(one.is_integer() for one in numbers)
        is_code = is_whole and (
            max(numbers, default=0) > _LONGEST_AMOUNT
            or (
                len(numbers) > 1
                and numbers == [numbers[0] + step for step in range(len(numbers))]
                and numbers[0] < 3
            )
        )
        is_other = is_code or column in derived or is_total(draft.header(column))
        is_money = says_price(draft, column) or _has_currency(draft, column)
        return (
            (is_other, is_money, not is_whole)
            if draft.table is not PRICES
            else (is_other, not is_money, is_whole)
        )

    return sorted(numeric, key=unlikeliness)


def says_price(draft: Draft, column: int) -> bool:
    return not set(HEADER_WORDS["price_words"]).isdisjoint(plain_words(text_of(draft.header(column))))


def _has_currency(draft: Draft, column: int) -> bool:
    texts = (text_of(draft.header(column)), draft.remarks.get(column, ""))
    in_cells = any(amount_and_given(one)[1].currency for one in draft.sample(column) if isinstance(one, str))
    return in_cells or any(given_in(text)[0].currency for text in texts)


def find_named_price(draft: Draft) -> None:
    """As "Price 2027", in a list that has no other price and no names across."""
    if draft.table is not PRICES or PRICES.main in draft.found or draft.has_tiers:
        return
    numeric = [c for c in _unexplained(draft, draft.headings) if draft.has_numbers(c)]
    numeric = [column for column in numeric if not draft.words.is_remark(draft.header(column))]
    priced = [one for one in numeric if says_price(draft, one) and not is_total(draft.header(one))]
    is_long = {SUPPLIER, PRODUCT} <= draft.found.keys() or len(numeric) == 1
    if len(priced) == 1 and is_long and not any(one.group for one in draft.headings.values()):
        take_as_main(draft, priced[0], is_alone=len(numeric) == 1)


def find_main(draft: Draft) -> None:
    main, found = main_of(draft), draft.found
    has_figures = any(isinstance(part, Column) and part in draft.table.columns for part in found)
    if draft.table is HISTORY:
        has_figures = any(part in found for part in HISTORY.columns if part is not DATE)
    elif draft.table is not DEMAND:
        has_figures = main in found or QUANTITY_ORDERED in found
    if main is None or has_figures or draft.layout.groups or not takes_exports(draft):
        return
    numeric = _unexplained(draft, (column for column, one in draft.headings.items() if not one.group))
    numeric = amounts_among(draft, (one for one in numeric if not draft.words.is_remark(draft.header(one))))
    if not numeric or any(draft.near_miss(draft.header(one)) == main.name for one in numeric):
        return
    if draft.table is ON_ORDER and (parts := arithmetic.split_in_two(draft, numeric)):
        for column, part in zip(parts, (QUANTITY_ORDERED, QUANTITY_RECEIVED, main), strict=True):
            meant = "still to come" if part is main else part.name.lower()
            text = f"Is {quoted(draft.header(column))} what is {meant}?"
            others = [main.name, QUANTITY_RECEIVED.name]
            draft.guess(column, part.name, Doubt(text, others, is_minor=part is not main))
    else:
        take_as_main(draft, numeric[0], is_alone=len(numeric) == 1)


def take_as_main(draft: Draft, column: int, is_alone: bool) -> None:
    main, header = main_of(draft), quoted(draft.header(column))
    assert main
    text = f"Does {header} hold the {main.name}? It starts with {text_of(draft.sample(column)[0])}."
    others = [f"{main.name} (per 100)", f"{main.name} (per 1000)"] * (draft.table is PRICES)
    message = f"{header} is read as the {main.name}.", SAY_SO
    draft.guess(column, main.name, Doubt(text, [IGNORE, *others], message, is_minor=is_alone))
