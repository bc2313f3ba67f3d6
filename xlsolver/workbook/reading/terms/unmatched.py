"""Asks about suppliers' lines that are none of the buyer's products, where they could change an order."""

from collections import defaultdict
from collections.abc import Sequence

from xlsolver.problem.terms import Offer, Problem
from xlsolver.records.matching.suggesting import suggest
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.matches import ListLine
from xlsolver.workbook.reading.terms.stakes import Stakes
from xlsolver.workbook.reading.values.measures import measure_of
from xlsolver.workbook.reading.values.names import quoted, word_key
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.matching import MATCHES
from xlsolver.workbook.schema.supply import PRICES

_WITHOUT, _WAIT = "plan without them", "make no plan until they are matched"
_LIKELY = 0.6
"""Of a product's name, for a line to be worth a question."""


def ask_about_unmatched_lines(tables: Tables, problem: Problem, stakes: Stakes) -> None:
    by_supplier: dict[str, list[ListLine]] = defaultdict(list)
    for line in tables.matches.waiting:
        if not (line.name and stakes.is_needed(line.name)):
            by_supplier[line.supplier].append(line)
    if not by_supplier:
        return
    names, strangers = tables.names[PRODUCT], {line.name for its in by_supplier.values() for line in its}
    needed = [name for name in tables.wanted.items if names.find(name) is None or stakes.is_needed(name)]
    is_needed = set(needed)
    theirs = set(map(names.find, strangers))
    with_ours = {row.place.sheet for row in tables.rows(PRICES) if row.at(PRODUCT) not in theirs}
    for supplier, lines in by_supplier.items():
        position = tables.names[SUPPLIER].find(supplier) if supplier else None
        offers = problem.offers if not supplier else () if position is None else _offers_of(problem, position)
        offered = {offer.product for offer in offers} - theirs
        is_ours = _is_in_our_words(tables, lines)
        suggested = [(line, product) for line in lines if (product := tables.matches.suggested.get(line))]
        if is_ours and offered and not suggested:
            continue
        lacking = [name for name in needed if names.find(name) not in offered]
        unseen = [line for line in lines if line not in tables.matches.suggested]
        alike = [pair for pair in suggested if pair[1] in is_needed] or _alike(tables, unseen, lacking)
        if alike or (unseen and needed and not is_ours and lines[0].place.sheet not in with_ours):
            _ask(tables, supplier, lines, alike)


def _offers_of(problem: Problem, supplier: int) -> list[Offer]:
    return [problem.offers[position] for position in problem.supplier_offers[supplier]]


def _is_in_our_words(tables: Tables, lines: Sequence[ListLine]) -> bool:
    """Under our own header, and with no wording beside it, stand the buyer's own names."""
    header, place = tables.heading(PRICES, PRODUCT) or ("", None)
    is_own_header = place is None or word_key(header) == word_key(PRODUCT.name)
    sheet = place.sheet if place else lines[0].place.sheet
    return is_own_header and all(one.wording == one.name and one.place.sheet == sheet for one in lines)


def _alike(tables: Tables, lines: Sequence[ListLine], products: Sequence[str]) -> list[tuple[ListLine, str]]:
    found = suggest([line.item for line in lines], [tables.wanted.items[one] for one in products], measure_of)
    return [
        (line, products[one.product])
        for line, one in zip(lines, found, strict=True)
        if one.product is not None and (one.is_sure or one.coverage >= _LIKELY)
    ]


def _ask(tables: Tables, supplier: str, lines: Sequence[ListLine], alike: list[tuple[ListLine, str]]) -> None:
    first, whose = alike[0][0] if alike else lines[0], supplier or "Prices"
    counted = f"{len(lines):,} lines that are" if lines[1:] else "a line that is"
    like = f", which may be your {alike[0][1]}" if alike else ""
    text = (
        f"{whose} has {counted} matched to none of your products, such as {quoted(first.wording)}{like}."
        " Plan without them? To buy from them, run Match and confirm its suggestions."
    )
    places, products = [line.place for line in lines], [product for _, product in alike] or None
    about, options = (MATCHES.name, supplier), (_WITHOUT, _WAIT)
    answer = tables.log.ask(about, PRICES.name, places, text, options, products=products, share=bool(alike))
    if answer == _WAIT:
        cause = f"{whose} has {counted} not matched yet, and you chose to wait for that."
        tables.log.refuse(first.place, cause, "Run Match, and give each line yes or no under Confirmed.")
