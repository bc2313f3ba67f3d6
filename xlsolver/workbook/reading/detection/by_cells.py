"""Finds a table's dates and main figures by what their cells hold, under whatever header."""

import re
from collections.abc import Iterable
from itertools import pairwise
from statistics import median_low

from xlsolver.workbook.reading.detection import arithmetic
from xlsolver.workbook.reading.detection.by_names import holds_words
from xlsolver.workbook.reading.detection.cell_kinds import is_date, number_in
from xlsolver.workbook.reading.detection.draft import SAY_SO, Doubt, Draft
from xlsolver.workbook.reading.detection.vocabulary import (
    HEADER_WORDS,
    is_total,
    plain_words,
)
from xlsolver.workbook.reading.values.dates import moment_of
from xlsolver.workbook.reading.values.given import amount_and_given, given_in
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.schema import accepted
from xlsolver.workbook.schema.analyses import DATE, HISTORY
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER, TRUCK_TYPE
from xlsolver.workbook.schema.needs import (
    DEMAND,
    ON_HAND,
    ON_ORDER,
    QUANTITY_ON_HAND,
    QUANTITY_ORDERED,
    QUANTITY_RECEIVED,
)
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.planning import IGNORE
from xlsolver.workbook.schema.supply import PRICES, REBATE
from xlsolver.workbook.schema.tenders import LAST_PRICE


def find_period(draft: Draft, columns: list[int]) -> None:
    """Of several dates on a line, the latest is when it is due."""
    table = draft.table
    part = next((one for one in (PERIOD, DATE) if one in accepted(table)), None)
    if part is None or part in draft.found or not table.adds_up or (table is DEMAND and draft.has_our_main):
        return
    dated = [column for column in draft.unexplained(columns) if all(map(is_date, draft.sample(column)))]
    if dated and not draft.runs_across(PERIOD):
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
        is_whole = all(one.is_integer() for (one,) in draft.numbers(column))
        is_other = arithmetic.is_code(draft, column) or column in derived or is_total(draft.header(column))
        is_money = says_price(draft, column) or has_currency(draft, column)
        if draft.table is not PRICES:
            return is_other, is_money, not is_whole
        # Of many products, hardly two have one price.
        return (
            is_other,
            not is_money,
            is_whole,
            -round(3 * len(draft.sample(column)) / len(draft.bodies[column][:200])),
        )

    return sorted(numeric, key=unlikeliness)


def says_price(draft: Draft, column: int) -> bool:
    return not set(HEADER_WORDS["price_words"]).isdisjoint(plain_words(text_of(draft.header(column))))


def has_currency(draft: Draft, column: int) -> bool:
    texts = (text_of(draft.header(column)), draft.remarks.get(column, ""))
    in_cells = any(amount_and_given(one)[1].currency for one in draft.sample(column) if isinstance(one, str))
    return in_cells or any(given_in(text)[0].currency for text in texts)


def find_named_price(draft: Draft) -> None:
    """ "Price 2027" is the price of a list that has no other. Beside bids, it is last year's."""
    if draft.table is not PRICES or PRICES.main in draft.found or draft.has_tiers:
        return
    numeric = [c for c in draft.unexplained(draft.headings) if draft.has_numbers(c)]
    numeric = [column for column in numeric if not draft.words.is_remark(draft.header(column))]
    priced = [one for one in numeric if says_price(draft, one) and not is_total(draft.header(one))]
    is_long = {SUPPLIER, PRODUCT} <= draft.found.keys() or len(numeric) == 1
    if len(priced) != 1 or any(one.group for one in draft.headings.values()):
        return
    header = draft.header(priced[0])
    bids = [one for one in numeric if one not in priced and arithmetic.is_alike(draft, one, priced)]
    if is_long:
        take_as_main(draft, priced[0], is_alone=len(numeric) == 1)
    elif len(bids) > 1 and LAST_PRICE not in draft.found and re.search(r"\b20\d\d\b", text_of(header)):
        doubt = Doubt(
            f"Is {quoted(header)} what you have paid until now?", [IGNORE], is_minor=True, share=0.0
        )
        draft.guess(priced[0], LAST_PRICE.name, doubt)


def find_main(draft: Draft) -> None:
    main, found = main_of(draft), draft.found
    has_figures = any(isinstance(part, Column) and part in draft.table.columns for part in found)
    if draft.table is HISTORY:
        has_figures = any(part in found for part in HISTORY.columns if part is not DATE)
    elif draft.table is not DEMAND:
        has_figures = main in found or QUANTITY_ORDERED in found
    if main is None or has_figures or draft.layout.groups or not draft.takes_exports:
        return
    numeric = draft.unexplained((column for column, one in draft.headings.items() if not one.group))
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


def find_what_tells_rows_apart(draft: Draft) -> None:
    """Rows that would give two prices for one thing are tiers, or several suppliers'."""
    table, found = draft.table, draft.found
    rate = found.get(table.main or REBATE)
    keys = [c for c, one in draft.roles.items() if c != rate and not getattr(one.part, "is_label", False)]
    if rate is None or table.tier_start is None or table.tier_start in found or draft.determines(keys, rate):
        return
    for column in (one for one in draft.unexplained(draft.headings) if draft.determines([*keys, one], rate)):
        header = quoted(draft.header(column))
        if draft.near_miss(draft.header(column)):
            continue
        if _are_tiers(draft, keys, column, rate):
            doubt = Doubt(f"Is {header} the amount from which each row holds?", [PERIOD.name, IGNORE])
            return draft.guess(column, table.tier_start.name, doubt)
        things = {tuple(map(line.get, keys)) for line in draft.lines.values()}
        is_shared = 4 * len(things) <= 3 * len(draft.lines)
        if table is PRICES and SUPPLIER not in found and holds_words(draft, column) and is_shared:
            return draft.guess(
                column, SUPPLIER.name, Doubt(f"Does {header} name the supplier?", [ARTICLE.name])
            )


def find_truck_types(draft: Draft) -> None:
    """Words that tell a supplier's rows apart, such as "20ft" and "40ft"."""
    if TRUCK_TYPE not in draft.table.keys or TRUCK_TYPE in draft.found or draft.table.main not in draft.found:
        return
    keys = [c for part, c in draft.found.items() if isinstance(part, Key) or part is draft.table.tier_start]
    for column in draft.unexplained(draft.headings):
        is_worded = all(isinstance(one, str) and not is_date(one) for one in draft.sample(column))
        if is_worded and not draft.determines(keys, column):
            doubt = Doubt(
                f"Does {quoted(draft.header(column))} name the type of truck or container?", [IGNORE]
            )
            return draft.guess(column, TRUCK_TYPE.name, doubt)


def _are_tiers(draft: Draft, keys: list[int], start: int, rate: int) -> bool:
    """Whether more is always cheaper, or earns more back. 1, 2, 3 are rather periods."""
    sets: dict[tuple, list[tuple[float, float]]] = {}
    for line in draft.lines.values():
        first, second = number_in(line.get(start)), number_in(line.get(rate))
        if first is not None and second is not None:
            sets.setdefault(tuple(map(line.get, keys)), []).append((first, second))
    steps = [pair for tiers in sets.values() for pair in pairwise(sorted(tiers))]
    sign = 1 if draft.table.main else -1
    return any(b[0] - a[0] > 1 for a, b in steps) and all(sign * (a[1] - b[1]) >= 0 for a, b in steps)
